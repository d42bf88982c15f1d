"""Runs the validation studies, and writes their tables and plots into docs/validation.md."""

import argparse
import sys
import traceback
from pathlib import Path

from .lab import Lab, Study
from .page import rows_table, write_page
from .records import Record
from .runs import ROOT, RunError, Runner
from .studies import STUDIES

MISSED = 5


def parse_arguments() -> argparse.Namespace:
    names = [study.name for study in STUDIES]
    parser = argparse.ArgumentParser("python3 -m validation", description=__doc__, epilog=f"Studies: {' '.join(names)}")
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help="the studies to run; by default all")
    add("--binary", type=Path, default=ROOT / "target/release/spindrift", metavar="PATH", help="the program to run")
    add("--results", type=Path, default=ROOT / "results/validation", metavar="DIR", help="where runs are kept")
    add("--reference", type=Path, metavar="DIR", help="a folder of published series")
    add("--docs", type=Path, default=ROOT / "docs", metavar="DIR", help="where the page is written")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="change every case; the page says so")
    add("--fresh", action="store_true", help="run again what has been run before")
    add("--page-only", action="store_true", help="run nothing; write the page from the recorded figures")
    add("--strict", action="store_true", help=f"exit with code {MISSED} if a criterion is missed")
    arguments = parser.parse_args()
    for name in set(arguments.names) - set(names):
        parser.error(f"there is no study `{name}`; choose from {', '.join(names)}")
    if arguments.reference and not arguments.reference.is_dir():
        parser.error(f"--reference: {arguments.reference} is not a folder")
    if not arguments.page_only and not arguments.binary.is_file():
        parser.error(f"{arguments.binary} is missing; build it with `cargo build --release`, or give --binary")
    arguments.names = [] if arguments.page_only else arguments.names or names
    return arguments


def perform(study: Study, runner: Runner, reference: Path | None, folder: Path) -> Record:
    path = folder / f"{study.name}.json"
    lab = Lab(runner, reference, Record.load(path))
    try:
        study.perform(lab)
    except (ArithmeticError, LookupError, ValueError):
        # A failed run may leave too little to measure. That is a miss, and must replace the recorded figures.
        if all(run.done for run in lab.runs.values()):
            raise
    lab.add_failures()
    lab.keep_earlier_rows()
    lab.record.save(path)
    lab.save_plot(path.with_suffix(".png"))
    return lab.record


def main() -> int:
    arguments = parse_arguments()
    runner = Runner(arguments.binary.resolve(), arguments.results, arguments.fresh, arguments.set)
    folder = arguments.docs / "validation"
    folder.mkdir(parents=True, exist_ok=True)
    write_page(STUDIES, folder)
    studies = {study.name: study for study in STUDIES}
    broken, verdicts = [], []
    for name in arguments.names:
        print(f"{name}: {studies[name].title}", flush=True)
        try:
            record = perform(studies[name], runner, arguments.reference, folder)
        except (RunError, OSError, ArithmeticError, LookupError, ValueError) as error:
            print(f"error: {name}: {error if isinstance(error, RunError) else traceback.format_exc()}", file=sys.stderr)
            broken.append(name)
            continue
        print(rows_table(record), *record.notes, "", sep="\n", flush=True)
        verdicts += record.verdicts()
        write_page(STUDIES, folder)
    print(f"{verdicts.count(True)} criteria met, {verdicts.count(False)} missed; wrote {folder.with_suffix('.md')}")
    if broken:
        print(f"error: not carried out, and left as recorded: {' '.join(broken)}", file=sys.stderr)
        return 1
    return MISSED if arguments.strict and not all(verdicts) else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("interrupted; the same command goes on from here")
