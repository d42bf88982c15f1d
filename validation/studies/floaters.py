"""Floating bodies against experiments."""

import math
import re
import subprocess

import numpy as np

from ..lab import Lab, rms
from ..plots import draw_reference
from ..runs import ROOT, Array, Overrides
from ..targets import at_most, reported, within_percent


def crossing_period(times: Array, heave: Array) -> float:
    """Twice the time between passes through zero, by a straight line through all of them."""
    before = np.flatnonzero(heave[1:] * heave[:-1] < 0)
    crossings = times[before] + np.diff(times)[before] * heave[before] / -np.diff(heave)[before]
    return float(2 * np.polyfit(np.arange(len(crossings)), crossings, 1)[0])


def sphere_decay(lab: Lab) -> None:
    """Heave decay of a sphere.

    `sphere_decay.yaml` for 3 s, against the measurements of Kramer et al., Energies 14 (2021) 269 (CC BY 4.0). The drop of
    150 mm starts with the sphere just clear of the water. Both periods come from the passes through zero.
    """
    judge_sphere(lab, "sphere_decay", {"mesh.parameters.stroke": 0.13})


def judge_sphere(lab: Lab, case: str, for_the_high_drop: Overrides) -> None:
    measured = lab.series("sphere_decay_kramer2021.csv")
    if not measured:
        return
    high: Overrides = {"bodies.sphere.start.z": 0.15, **for_the_high_drop}
    drops: tuple[tuple[float, str, Overrides], ...] = ((0.03, "z_01D", {}), (0.15, "z_05D", high))
    times = measured["t"][measured["t"] <= 3]
    for axes, (drop, column, overrides) in zip(lab.axes(2), drops, strict=True):
        run, label, theirs = lab.run(case, overrides), f"{1000 * drop:.0f} mm", measured[column][: len(times)]
        heave = run.sample("sphere_z", times) / drop
        lab.add(
            f"{label}: period, s", within_percent(2, crossing_period(times, theirs)), crossing_period(times, heave), run
        )
        lab.add(f"{label}: heave over the drop, rms error", at_most(0.04), rms(heave - theirs), run)
        axes.plot(times, heave)
        draw_reference(axes, times, theirs, "measured")
        axes.set(xlabel="t, s", ylabel=f"Heave over the drop of {label}")


def free_box(lab: Lab) -> None:
    """Free box in waves.

    `free_box.yaml`, over five periods once the drift has settled, against Ren et al., Appl. Ocean Res. 50 (2015). The
    references are first harmonics and slopes that we fitted to their curves, as the authors of FloatStepper read them off.
    The pitch is near resonance, so it hangs on an inertia that is not published: with a uniform box's 0.325 kg m² and slip
    it is 3.3 and 20 degrees. The measured wave of the steeper case is 6% lower than was asked for; the last row has that.
    So little changes the pitch by a quarter or more: a faster drift meets the crests nearer to the natural period.
    """
    judge_box(lab, "free_box", {"mesh.parameters.band": 0.07, "analysis.from": 8.4})


def judge_box(lab: Lab, case: str, for_the_steep_wave: Overrides) -> None:
    steep: Overrides = {"waves.height": 0.1, "time.end": 14.4, **for_the_steep_wave}
    cases: tuple[tuple[float, Overrides, list[float]], ...] = (
        (0.04, {}, [0.0251, 2.82, 0.0245]),
        (0.1, steep, [0.0475, 11.1, 0.101]),
    )
    figures = (
        ("heave, m", 10, "y", "amplitude"),
        ("pitch, degrees", 20, "rotation", "amplitude"),
        ("drift, m/s", 25, "x", "drift"),
    )
    panels = lab.axes(3, height=2.6)
    for height, overrides, measured in cases:
        run = lab.run(case, overrides)
        for axes, (label, percent, motion, key), theirs in zip(panels, figures, measured, strict=True):
            lab.add(
                f"H = {height}: {label}",
                within_percent(percent, theirs),
                run.analysis("bodies", "box", motion, key),
                run,
            )
            axes.plot(run["time"], run[f"box_{motion}"], linewidth=0.8, label=f"H = {height}" * (motion == "x"))
            axes.set(xlabel="t, s", ylabel=label.capitalize().removesuffix("/s"))
    lower = lab.run(case, {**steep, "waves.height": 0.094})
    lab.add(
        "H = 0.094: pitch, degrees", reported(11.1), lower.analysis("bodies", "box", "rotation", "amplitude"), lower
    )


def moored_box(lab: Lab) -> None:
    """Moored box.

    `moored_box.yaml`, the set-up of Wu et al., Energies 12 (2019) 1834; we have no measured series of it. The parts of the
    tension are those that `spindrift check` prints, at the draft of the set-up. The chains then pull the box 4 mm deeper.
    """
    run = lab.run("moored_box")
    command = [str(lab.runner.binary), "check", str(ROOT / "cases/moored_box.yaml")]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    for part, expected in (("horizontal", 0.32), ("vertical", 0.42)):
        values = [float(value) for value in re.findall(rf"([\d.]+) {part}", printed)]
        worst = max(values, key=lambda value: abs(value - expected))
        lab.add(f"At rest: {part} tension at a fairlead, N", within_percent(3, expected), worst, run)
    calm = run.sample("box_tension_1", np.linspace(0, 1.5, 100)).mean()
    lab.add("Mean tension before the waves arrive, N", within_percent(3, math.hypot(0.32, 0.42)), calm, run)
    for label, motion in (("Surge", "x"), ("Heave", "z")):
        lab.add(
            f"{label} over the wave's amplitude", reported(), run.analysis("bodies", "box", motion, "response"), run
        )
    lab.add("Greatest tension of the weather chain, N", reported(), run.analysis("forces", "box_tension_1", "max"), run)
    panels = {"Displacement, m": ("x", "z"), "Pitch, degrees": ("pitch",), "Tension, N": ("tension_1", "tension_2")}
    for axes, (label, columns) in zip(lab.axes(1, 3, height=1.8), panels.items(), strict=True):
        for column in columns:
            axes.plot(run["time"], run[f"box_{column}"], linewidth=1, label=column * (len(columns) > 1))
        axes.set(xlabel="t, s", ylabel=label)
