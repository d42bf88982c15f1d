"""docs/validation.md, from the records of all studies."""

import re
from collections.abc import Sequence
from pathlib import Path

from .lab import SCHEMES, Study
from .records import Finding, Record, Row
from .targets import figure

INTRODUCTION = Path(__file__).with_name("introduction.md")
DEPARTURES = "departures"
MARK = "<!-- The study `departures` writes this table. -->"


def table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines)


def outcome(row: Row, found: Finding | None) -> str:
    if found is None:
        return ""
    text = "no result" if found.value is None else figure(found.value)
    if found.value is not None and row.reference and row.criterion.endswith("%"):
        text += f" ({100 * (found.value / row.reference - 1):+.2f}%)"
    return text + {True: ", met", False: ", **missed**", None: ""}[found.met]


def cost(found: Finding) -> str:
    runs = f" in {found.runs} runs" if found.runs > 1 else ""
    return f"{found.nodes:,} / {found.steps:,} / {found.cpu_seconds:.0f}{runs}"


def rows_table(record: Record) -> str:
    schemes = [scheme for scheme in SCHEMES if any(scheme in row.findings for row in record.rows)]
    costs = ["; ".join(cost(row.findings[name]) for name in schemes if name in row.findings) for row in record.rows]
    rows = [
        [
            row.quantity,
            "" if row.reference is None else figure(row.reference),
            row.criterion,
            *(outcome(row, row.findings.get(scheme)) for scheme in schemes),
            "" if own == above else own,
        ]
        for row, own, above in zip(record.rows, costs, ["", *costs], strict=False)
    ]
    headings = [f"{scheme.capitalize()} scheme" for scheme in schemes]
    return table(["Quantity", "Reference", "Criterion", *headings, "Nodes / steps / CPU s"], rows)


def write_departures(record: Record, page: Path) -> None:
    """Replaces the table between the two marks in docs/method.md."""
    rows = [
        [*row.quantity.split(": ", 1), *(short(row.findings.get(scheme)) for scheme in SCHEMES)] for row in record.rows
    ]
    before, _, after = page.read_text().split(MARK)
    figures = table(["Key, set back to", "Measure", "With the default", "With the paper's"], rows)
    page.write_text(f"{before}{MARK}\n\n{figures}\n\n{MARK}{after}")


def short(found: Finding | None) -> str:
    return "fails" if found is None or found.value is None else figure(found.value, 2)


def overview(study: Study, record: Record | None) -> list[str]:
    anchor = re.sub(r"[^\w\- ]", "", study.title.lower()).replace(" ", "-")
    cells = [f"[{study.title}](#{anchor})", f"`{study.name}`"]
    if record is None:
        return [*cells, "not run", ""]
    verdicts = record.verdicts()
    missed = f", **{verdicts.count(False)} missed**" if not all(verdicts) else ""
    return [*cells, f"{verdicts.count(True)} met{missed}", f"{record.cpu_seconds:.0f}"]


def section(study: Study, record: Record | None, folder: Path) -> list[str]:
    parts = [f"## {study.title}", study.method]
    if record is None:
        return [*parts, f"Not run. `make validate ONLY={study.name}` runs it."]
    if study.name == DEPARTURES:
        return parts
    plot = [f"![{study.title}]({folder.name}/{study.name}.png)"] if (folder / f"{study.name}.png").exists() else []
    return [*parts, rows_table(record), *record.notes, *plot]


def write_page(studies: Sequence[Study], folder: Path) -> None:
    records = [(study, Record.load(folder / f"{study.name}.json")) for study in studies]
    machines = sorted({record.machine for _, record in records if record})
    summary = table(["Study", "Name", "Criteria", "CPU s"], [overview(*pair) for pair in records])
    if machines:
        summary += f"\n\nMeasured on: {'; '.join(machines)}."
    parts = [INTRODUCTION.read_text().strip().replace("{overview}", summary)]
    parts += [part for study, record in records for part in section(study, record, folder)]
    folder.with_suffix(".md").write_text("\n\n".join(parts) + "\n")
    departures, method = Record.load(folder / f"{DEPARTURES}.json"), folder.with_name("method.md")
    if departures and method.exists():
        write_departures(departures, method)
