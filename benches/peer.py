"""Another solver's cost on the same case, from a script that the user gives.

The script is called with `dam2d`, `bubble --cells 40`, `standing` or `marin`, runs OpenFOAM's interFoam on one rank, and
prints one JSON object. `cpu_seconds` is required, and for `marin` also `front`, a map from time to the front's position.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from validation.runs import RunError


def run_peer(script: Path, *arguments: str) -> Any:
    print(f"  running {script.name} {' '.join(arguments)}", flush=True)
    done = subprocess.run([sys.executable, script, *arguments], capture_output=True, text=True, check=False)
    if done.returncode:
        raise RunError(f"{script} failed:\n{done.stderr[-1000:]}")
    return json.loads(done.stdout)
