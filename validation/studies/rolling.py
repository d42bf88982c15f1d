"""The impacts of shallow water in a rolling tank."""

import hashlib
from pathlib import Path

import numpy as np

from ..lab import Lab
from ..runs import Array
from ..targets import at_most, reported, within_percent

# Windows that hold one impact each, and a pressure above that of the water which stands at the sensor afterwards.
WINDOWS = [(start, start + 0.6) for start in (2.1, 3.75, 5.4, 7)]
ONSET_PRESSURE = 1000
# The record is thinned unevenly, and its angle is smooth only at this interval.
SAMPLING = 0.02


def onset(times: Array, pressure: Array, window: tuple[float, float]) -> float:
    struck = times[(times > window[0]) & (times < window[1]) & (pressure > ONSET_PRESSURE)]
    return float(struck[0]) if struck.size else np.nan


def first_impulse(times: Array, pressure: Array) -> float:
    """From 0.02 s before the first onset to 0.1 s after it."""
    span = onset(times, pressure, WINDOWS[0]) + np.linspace(-0.02, 0.1, 1201)
    return float(0.12 * np.interp(span, times, pressure).mean())


def write_motion(measured: dict[str, Array], folder: Path) -> Path:
    """The file is named by its content, so that stored runs follow it."""
    times = np.arange(0, measured["t"][-1], SAMPLING)
    angles = np.interp(times, measured["t"], measured["angle"])
    text = "t,rotation\n" + "".join(f"{time:.2f},{angle:.6f}\n" for time, angle in zip(times, angles, strict=True))
    folder.mkdir(parents=True, exist_ok=True)
    path = folder.resolve() / f"roll-{hashlib.sha256(text.encode()).hexdigest()[:10]}.csv"
    path.write_text(text)
    return path


def rolling_tank(lab: Lab) -> None:
    """Rolling tank.

    `rolling_tank.yaml` at h = 0.01 m, moved by the recorded angle of SPHERIC test 10: Delorme et al., Ocean Eng. 36
    (2009). An impact begins when the pressure passes 1 kPa, and its impulse covers the next 0.1 s. The peak is met on
    this mesh but does not converge: no air cushions it, so it grows as the front sharpens, while the impulse stays. The
    later impacts are chaotic: changes at the level of the solver's tolerance move their error between 0.03 and 0.06 s.
    """
    measured = lab.series("sloshing_spheric10.csv")
    if not measured:
        return
    motion = {"motion": {"record": str(write_motion(measured, lab.runner.results)), "center": [0.45, 0]}}
    run = lab.run("rolling_tank", motion)
    finer = lab.run("rolling_tank", {**motion, "mesh.box.cells": [180, 102], "time.end": WINDOWS[0][1]})
    record = measured["t"], measured["p"]
    lags = [onset(run["time"], run["sensor"], window) - onset(*record, window) for window in WINDOWS]
    lab.add("Largest error in the times of four impacts, s", at_most(0.05), np.abs(lags).max(), run)
    whole, first = lab.axes(2)
    for label, target, own in (("", within_percent(30, 3700), run), ("Half the spacing: ", reported(3700), finer)):
        lab.add(f"{label}First peak, Pa", target, own.between("sensor", *WINDOWS[0]).max(), own)
        impulse = first_impulse(own["time"], own["sensor"])
        lab.add(f"{label}First impulse, Pa s", reported(first_impulse(*record)), impulse, own)
        first.plot(own["time"], own["sensor"], label=f"{own.summary['nodes']:,} nodes")
    whole.plot(run["time"], run["sensor"], linewidth=1)
    for axes, span in ((whole, (0, 7.6)), (first, (2.33, 2.5))):
        axes.plot(*record, "k", linewidth=0.6, zorder=1, label="measured" if axes is first else "")
        axes.set(xlabel="t, s", ylabel="Pressure, Pa", xlim=span)
