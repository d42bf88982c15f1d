"""Measures cost and accuracy. Run it on an idle machine."""

import argparse
import shutil
import sys
from pathlib import Path

from validation.lab import machine
from validation.page import outcome, table
from validation.runs import ROOT, Run, RunError, Runner
from validation.targets import figure

from .bench import Bench
from .benchmarks import BENCHMARKS, BY_NAME


def parse_arguments() -> argparse.Namespace:
    names = " ".join(BENCHMARKS)
    parser = argparse.ArgumentParser("python3 -m benches", description=__doc__, epilog=f"Benchmarks: {names}")
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help=f"the benchmarks to run; by default all but {', '.join(BY_NAME)}")
    add("--binary", type=Path, default=ROOT / "target/release/spindrift", metavar="PATH", help="the program to run")
    add("--results", type=Path, default=ROOT / "results/bench", metavar="DIR", help="where the runs write")
    peer = Path(__file__).with_name("interfoam.py") if shutil.which("interFoam") else None
    add("--peer", type=Path, default=peer, metavar="PATH", help="runs interFoam; by default benches/interfoam.py")
    add("--reference", type=Path, metavar="DIR", help="a folder of published series")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="change every case")
    add("--reuse", action="store_true", help="take finished runs from the results folder instead of timing them again")
    arguments = parser.parse_args()
    for name in set(arguments.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark `{name}`; choose from {names}")
    for path in (arguments.binary, arguments.peer):
        if path and not path.is_file():
            parser.error(f"{path} is missing")
    return arguments


def describe(run: Run) -> str:
    summary = run.summary
    phases = sorted(summary["seconds_by_phase"].items(), key=lambda phase: -phase[1])
    split = ", ".join(f"{name} {seconds / summary['wall_seconds']:.0%}" for name, seconds in phases if seconds > 0)
    passes = run["passes"].sum()
    return (
        f"{summary['case']}: {summary['nodes']:,} nodes, {summary['ranks']} rank(s), "
        f"{summary['versions']['instruction_set']}, {summary['status']} at t = {summary['time']:.4g}\n"
        f"  {run.cpu_seconds:.2f} CPU s, {summary['steps']} steps, "
        f"{summary['microseconds_per_node_step'] or 0:.2f} microseconds a node and step, "
        f"{summary['peak_memory_bytes']['total'] / 1e6:.0f} MB\n"
        f"  {passes / max(summary['steps'], 1):.2f} passes a step; iterations a pass: "
        f"flow {run.iterations_per_pass('flow'):.2f}, phase field {run.iterations_per_pass('phase'):.2f}\n"
        f"  {split}"
    )


def report(lab: Bench) -> str:
    rows = [
        [row.quantity, "" if row.reference is None else figure(row.reference), row.criterion, outcome(row, found)]
        + [figure(lab.theirs[row.quantity]) if row.quantity in lab.theirs else ""] * bool(lab.theirs)
        for row in lab.record.rows
        for found in row.findings.values()
    ]
    figures = table(["Quantity", "Reference", "Criterion", "Found"] + ["interFoam"] * bool(lab.theirs), rows)
    return "\n".join([*map(describe, lab.runs.values()), *lab.record.notes, "", figures])


def main() -> None:
    arguments = parse_arguments()
    runner = Runner(arguments.binary.resolve(), arguments.results, not arguments.reuse, arguments.set)
    print(machine())
    for name in arguments.names or [name for name in BENCHMARKS if name not in BY_NAME]:
        print(f"\n## {name}: {BENCHMARKS[name].__doc__}", flush=True)
        bench = Bench(runner, arguments.reference, arguments.peer)
        BENCHMARKS[name](bench)
        print(report(bench), flush=True)


if __name__ == "__main__":
    try:
        main()
    except RunError as error:
        sys.exit(f"error: {error}")
