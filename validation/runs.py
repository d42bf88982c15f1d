"""Running the shipped cases, with their results kept from one call to the next."""

import csv
import hashlib
import json
import math
import os
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
SOLUTION_FAILED = 3
EARLIER_CPU = "earlier_cpu_seconds"

Array = NDArray[np.float64]
Overrides = Mapping[str, object]


class RunError(Exception):
    """A run was refused or stopped, or broke a guarantee, so that there is nothing to judge."""


@dataclass
class Run:
    """The results folder of a run that ended or failed. A figure that it does not hold is NaN."""

    folder: Path
    scheme: str = "default"

    @cached_property
    def summary(self) -> Any:
        return json.loads((self.folder / "summary.json").read_text())

    @cached_property
    def case(self) -> Any:
        return yaml.safe_load((self.folder / "case.yaml").read_text())

    @cached_property
    def columns(self) -> dict[str, Array]:
        columns: dict[str, Array] = {}
        for name in ("probes.csv", "history.csv"):
            with (self.folder / name).open(newline="") as file:
                header, *rows = csv.reader(file)
            columns.update(zip(header, np.array(rows, dtype=float).reshape(-1, len(header)).T, strict=True))
        return columns

    def __getitem__(self, column: str) -> Array:
        return self.columns[column]

    @property
    def done(self) -> bool:
        return bool(self.summary["status"] == "done")

    @property
    def cpu_seconds(self) -> float:
        """Over all ranks, and over all parts of a run that was restarted."""
        earlier = self.folder / EARLIER_CPU
        return float(self.summary["cpu_seconds"]) + (float(earlier.read_text()) if earlier.exists() else 0)

    @property
    def energy(self) -> Array:
        """Kinetic and potential."""
        return self["kinetic_energy"] + self["potential_energy"]

    def iterations_per_pass(self, solve: str) -> float:
        """Of the `flow` or the `phase` solve."""
        return float(self[f"{solve}_iterations"].sum() / self["passes"].sum())

    def event_seconds(self, event: str) -> float:
        """The time of one of PETSc's events, from a run with `-log_view`."""
        rows = (line.split() for line in (self.folder / "log.txt").read_text().splitlines())
        return next((float(row[3]) for row in rows if row[:1] == [event]), math.nan)

    def sample(self, column: str, times: Array) -> Array:
        return np.asarray(np.interp(times, self["time"], self[column], right=math.nan))

    def at(self, column: str, time: float) -> float:
        return float(self.sample(column, np.array([time]))[0])

    def between(self, column: str, start: float, end: float) -> Array:
        inside = self[column][(self["time"] >= start) & (self["time"] <= end)]
        return inside if inside.size else np.array([math.nan])

    def analysis(self, *keys: str) -> float:
        found = self.summary.get("analysis")
        for key in keys:
            found = (found or {}).get(key)
        return math.nan if found is None else float(found)


@dataclass
class Runner:
    binary: Path
    results: Path
    fresh: bool = False
    # KEY=VALUE changes to every case, after those of the study.
    changes: list[str] = field(default_factory=list)
    started: set[Path] = field(default_factory=set)

    @cached_property
    def program(self) -> str:
        """Tells this binary from any other, so that no figure comes from an earlier one."""
        return hashlib.sha256(self.binary.read_bytes()).hexdigest()

    def run(
        self,
        name: str,
        overrides: Overrides | None = None,
        *,
        scheme: str = "default",
        ranks: int = 1,
        fields: bool = False,
        environment: Mapping[str, str] | None = None,
        repeat: int = 0,
    ) -> Run:
        """Runs cases/NAME.yaml unless its results are there. An interrupted run goes on; a failed one starts anew."""
        path = ROOT / "cases" / f"{name}.yaml"
        settings = {"scheme": scheme, "output.fields": fields, "output.report": False, **(overrides or {})}
        if overrides or scheme != "default":
            settings["expect"] = []
        changes = [f"{key}={json.dumps(value)}" for key, value in settings.items()] + self.changes
        suffix = f"-{repeat}" if repeat else ""
        folder = self.results / f"{name}-{fingerprint(path, [self.program, changes, ranks, environment])}{suffix}"
        status = Run(folder).summary["status"] if (folder / "summary.json").exists() else None
        if folder not in self.started and (self.fresh or status != "done"):
            resume = status in ("running", "stopped") and not self.fresh and any(folder.glob("checkpoints/*"))
            print(f"  {'continuing' if resume else 'running'} {folder}", flush=True)
            folder.mkdir(parents=True, exist_ok=True)
            (folder / EARLIER_CPU).write_text(str(Run(folder).cpu_seconds if resume else 0))
            arguments = ["run", str(path), "-o", str(folder), "--restart" if resume else "--overwrite"]
            arguments += [f"--set={change}" for change in [*changes, "checkpoint.wall_interval=120"]]
            self.launch(arguments, ranks, environment or {}, folder / "log.txt")
            self.started.add(folder)
        return Run(folder, scheme)

    def launch(self, arguments: list[str], ranks: int, environment: Mapping[str, str], log: Path) -> None:
        launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
        command = [*launcher, str(self.binary), *arguments]
        with log.open("w") as output:
            variables = {**open_mpi_settings(ranks), **os.environ, **environment}
            code = subprocess.run(command, stdout=output, stderr=output, env=variables, check=False).returncode
        if code not in (0, SOLUTION_FAILED) or not log.with_name("history.csv").exists():
            raise RunError(f"exit code {code}; {log} ends with:\n{log.read_text()[-1000:]}")


def open_mpi_settings(ranks: int) -> dict[str, str]:
    """Lets Open MPI run in a container, beside other runs and on more ranks than cores."""
    return {
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
        "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
        "OMPI_MCA_hwloc_base_binding_policy": "none",
        "OMPI_MCA_mpi_yield_when_idle": str(int(ranks > 1)),
    }


def shipped(name: str) -> Any:
    """The content of cases/NAME.yaml."""
    return yaml.safe_load((ROOT / "cases" / f"{name}.yaml").read_text())


def fingerprint(path: Path, settings: object) -> str:
    """Changes with the settings, the case and its geometry; comments and `expect:` cannot."""
    case = {key: value for key, value in shipped(path.stem).items() if key not in ("description", "expect")}
    mesh = (path.parent / case["mesh"]["file"]).read_text() if "file" in case["mesh"] else ""
    geometry = [line.split("//")[0].strip() for line in mesh.splitlines()]
    return hashlib.sha256(json.dumps([case, "".join(geometry), settings]).encode()).hexdigest()[:10]
