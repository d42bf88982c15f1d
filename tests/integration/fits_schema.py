"""Prints for each case file on the command line, after the schema, whether the schema takes it."""

import json
import sys
from pathlib import Path

import yaml
from jsonschema import Draft7Validator

if __name__ == "__main__":
    schema = json.loads(Path(sys.argv[1]).read_text())
    Draft7Validator.check_schema(schema)
    for name in sys.argv[2:]:
        print(Draft7Validator(schema).is_valid(yaml.safe_load(Path(name).read_text())))
