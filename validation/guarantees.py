"""What every run must do by construction. It is asserted here, and counts as no evidence."""

import numpy as np

from .runs import Run, RunError

ROUND_OFF = 1e-10
WALLS = ("slip", "no_slip")


def is_closed(run: Run) -> bool:
    """Whether nothing adds or takes fluid."""
    rules = run.case["boundaries"].values()
    sealed = all(rule in WALLS or (isinstance(rule, dict) and rule.keys() & {"wall", "periodic"}) for rule in rules)
    return sealed and not run.case.keys() & {"waves", "phase_source", "velocity"}


def drift(run: Run) -> float:
    return float(np.abs(run["volume"] / run["volume"][0] - 1).max())


def overshoot(run: Run) -> float:
    return float(max(run["phi_max"].max() - 1, -1 - run["phi_min"].min(), 0))


def assert_guarantees(run: Run) -> None:
    """With the volume correction, phi keeps its bounds and a closed domain its volume."""
    if not run.done or not run.case["scheme"]["volume_correction"]:
        return
    if run.summary["time"] != run.summary["end_time"]:
        raise RunError(f"{run.folder}: it is done, but not at its end time")
    if overshoot(run) > 0:
        raise RunError(f"{run.folder}: phi leaves its bounds by {overshoot(run):.2g}")
    if is_closed(run) and drift(run) > ROUND_OFF:
        raise RunError(f"{run.folder}: the volume drifts by {drift(run):.2g}")
