"""The figures of a study, as they are kept under docs/validation/."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path


@dataclass
class Finding:
    """One scheme's figure, and the cost of the runs behind it. The value is None if they did not yield it."""

    value: float | None
    met: bool | None
    runs: int
    nodes: int
    steps: int
    cpu_seconds: float


@dataclass
class Row:
    quantity: str
    reference: float | None
    criterion: str
    findings: dict[str, Finding] = field(default_factory=dict)


@dataclass
class Record:
    machine: str
    # Of all runs, each counted once.
    cpu_seconds: float = 0
    notes: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def verdicts(self) -> list[bool]:
        return [found.met for row in self.rows for found in row.findings.values() if found.met is not None]

    def save(self, path: Path) -> None:
        """Writes a row a line, so that a change of one figure is a change of one line."""
        head = json.dumps({key: value for key, value in asdict(self).items() if key != "rows"})
        rows = ",\n".join(json.dumps(asdict(row)) for row in self.rows)
        path.write_text(f'{head[:-1]}, "rows": [\n{rows}\n]}}\n')

    @staticmethod
    def load(path: Path) -> "Record | None":
        if not path.exists():
            return None
        record = json.loads(path.read_text())
        for row in record["rows"]:
            row["findings"] = {scheme: Finding(**found) for scheme, found in row["findings"].items()}
        return Record(**{**record, "rows": [Row(**row) for row in record["rows"]]})
