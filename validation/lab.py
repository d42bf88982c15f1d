"""What a study works with: runs, measured series, its rows and its plot."""

import csv
import io
import math
import os
import platform
from collections.abc import Callable
from dataclasses import dataclass
from inspect import cleandoc
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from .guarantees import assert_guarantees, drift, overshoot
from .records import Finding, Record, Row
from .runs import Array, Overrides, Run, Runner
from .targets import Target, at_most, reported

SCHEMES = ("default", "paper")


@dataclass(frozen=True)
class Study:
    """A function whose docstring is a title, then the method as the page gives it."""

    perform: Callable[["Lab"], None]

    @property
    def name(self) -> str:
        return self.perform.__name__

    @property
    def title(self) -> str:
        return cleandoc(self.perform.__doc__ or "").partition("\n\n")[0].rstrip(".")

    @property
    def method(self) -> str:
        return cleandoc(self.perform.__doc__ or "").partition("\n\n")[2]


def thickness_of(scheme: str, published: float) -> Overrides:
    """The paper's scheme runs with the paper's thickness, and the default with its own."""
    return {"interface.thickness": published} if scheme == "paper" else {}


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores"


class Lab:
    def __init__(self, runner: Runner, reference: Path | None, earlier: Record | None) -> None:
        self.runner, self.reference, self.earlier = runner, reference, earlier
        self.record = Record(machine(), notes=[f"Run with `--set {change}`." for change in runner.changes])
        self.runs: dict[Path, Run] = {}
        self.figure: Figure | None = None
        self.missing_series: list[str] = []

    def run(
        self,
        case: str,
        overrides: Overrides | None = None,
        *,
        scheme: str = "default",
        ranks: int = 1,
        fields: bool = False,
        simd: str | None = None,
        repeat: int = 0,
    ) -> Run:
        environment = {"SPINDRIFT_SIMD": simd} if simd else None
        run = self.runner.run(
            case, overrides, scheme=scheme, ranks=ranks, fields=fields, environment=environment, repeat=repeat
        )
        if run.folder not in self.runs:
            assert_guarantees(run)
            self.runs[run.folder] = run
            self.record.cpu_seconds = round(self.record.cpu_seconds + run.cpu_seconds, 2)
            if not run.done:
                self.record.notes.append(f"A run of `{case}` ({scheme}) failed at t = {run.summary['time']:.4g}.")
            for verdict in run.summary["expect"]:
                if not verdict["met"]:
                    print(f"  {case}.yaml misses its own `expect:` {verdict['description']}: {verdict['value']}")
        return run

    def add(self, quantity: str, target: Target, value: Any, *runs: Run, judge: bool = True) -> None:
        """Records a figure under the scheme of its runs. One from a failed run is no figure, and so a miss."""
        value = float(value) if all(run.done for run in runs) else math.nan
        row = next((row for row in self.record.rows if row.quantity == quantity), None)
        if row is None:
            row = Row(quantity, target.reference, target.criterion)
            self.record.rows.append(row)
        row.findings[runs[0].scheme] = Finding(
            value=float(f"{value:.7g}") if math.isfinite(value) else None,
            met=target.is_met_by(value) if judge else None,
            runs=len(runs),
            nodes=max(run.summary["nodes"] for run in runs),
            steps=sum(run.summary["steps"] for run in runs),
            cpu_seconds=round(sum(run.cpu_seconds for run in runs), 1),
        )

    def add_failures(self) -> None:
        """A run that fails is a miss. One that ends is nothing to count."""
        if failed := [run for run in self.runs.values() if not run.done]:
            self.add("Runs that fail", at_most(0), len(failed), *failed)

    def add_conservation(self, *runs: Run, corrected: float | None = 1e-4, label: str = "") -> None:
        """The most that the correction moved in some runs; for runs without it, what it would have hidden."""
        if runs[0].case["scheme"]["volume_correction"]:
            moved = max(run["volume_corrected"][-1] / run["volume"][0] for run in runs)
            limit = at_most(corrected) if corrected else reported()
            self.add(f"{label}`volume_corrected` over the volume", limit, moved, *runs)
        else:
            self.add(f"{label}Volume drift", reported(), max(map(drift, runs)), *runs)
            self.add(f"{label}Phi beyond ±1", reported(), max(map(overshoot, runs)), *runs)

    def add_energy_rises(self, run: Run, label: str = "") -> None:
        rises = 100 * np.maximum(np.diff(run.energy), 0).sum() / run.energy[0]
        self.add(f"{label}Sum of all rises of the energy, %", at_most(0.5), rises, run)

    def series(self, name: str) -> dict[str, Array] | None:
        """The numeric columns of a file in the reference folder."""
        if self.reference is None or not (self.reference / name).exists():
            print(f"  no {name} in --reference: what needs it keeps its recorded state")
            self.missing_series.append(name)
            return None
        lines = (self.reference / name).read_text(encoding="utf-8-sig").splitlines()
        header, *rows = csv.reader(line for line in lines if line.strip() and not line.startswith("#"))
        return dict(zip(header, np.array([[number(cell) for cell in row] for row in rows]).T, strict=True))

    def keep_earlier_rows(self) -> None:
        """Keeps the recorded rows that could not be worked out for want of a series."""
        if not self.missing_series:
            return
        known = {row.quantity for row in self.record.rows}
        kept = [row for row in self.earlier.rows if row.quantity not in known] if self.earlier else []
        self.record.rows += kept
        outcome = "is kept from an earlier run" if self.earlier else "is left out"
        self.record.notes.append(f"Run without {', '.join(self.missing_series)}: what needs the series {outcome}.")

    def axes(self, columns: int, rows: int = 1, height: float = 2.9) -> list[Any]:
        self.figure = Figure(figsize=(9 if columns > 1 else 7, height * rows), layout="constrained")
        return list(self.figure.subplots(rows, columns, squeeze=False).flat)

    def save_plot(self, path: Path) -> None:
        if self.figure is None:
            path.unlink(missing_ok=True)
            return
        if self.missing_series and path.exists():
            return
        for axes in self.figure.axes:
            if axes.get_legend_handles_labels()[0]:
                axes.legend(fontsize="small")
        picture = io.BytesIO()
        self.figure.savefig(picture, dpi=100)
        # A palette makes the file a third of the size.
        Image.open(picture).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def rms_error(run: Run, probe: str, measured: dict[str, Array], times: Array) -> float:
    """Of a probe against the measured series of the same name."""
    return rms(run.sample(probe, times) - np.interp(times, measured["t"], measured[probe]))
