"""Water against structures, in 3D."""

import math

import numpy as np

from ..lab import Lab, rms
from ..plots import draw_surface
from ..runs import Array
from ..targets import at_least, at_most, reported, within, within_percent
from .flumes import PERIOD, height_of

# A pressure well above the noise of the sensor, and when the measured P1 passes it.
RISE_PRESSURE, MEASURED_RISE_TIME = 2000, 0.394
# By steepness: the half-height of the band of thin cells, and their thickness.
RUNUP_LAYERS = {0.138: (0.105, 0.015), 0.215: (0.16, 0.02)}


def rise_time(times: Array, pressure: Array) -> float:
    above = int(np.argmax(pressure > RISE_PRESSURE))
    pair = slice(above - 1, above + 1)
    return float(np.interp(RISE_PRESSURE, pressure[pair], times[pair])) if above else math.nan


def marin(lab: Lab) -> None:
    """Dam break against a box.

    `dam_break_3d.yaml`, on tets, against the MARIN experiment: Kleefsman et al., J. Comput. Phys. 206 (2005). P1 and P2
    are on the face of the box, H1 is behind it, H2 before it and H4 in the reservoir. P1 rises when it passes 2 kPa.
    The error of a pressure is the rms difference from 0.6 to 3 s over the rms of the measurement; that of a height is
    the rms difference over 6 s. The mesh fills half of the tank.

    Three figures are missed. The pressures are about 800 Pa high from 0.7 to 1.7 s on every mesh tried, from 13,000
    nodes in the whole tank up: on a slip floor the stream reaches the foot of the box at full speed. A no-slip floor
    removes that excess but, with no wall law, delays the impact by 0.15 s on the coarsest mesh. H4 errs through the
    returning bores, which come about 0.25 s late.
    With ε = 0.022 instead of 0.025 the three improve by a twentieth, but `volume_corrected` triples and is missed.
    """
    run = lab.run("dam_break_3d")
    lab.add("Nodes", at_least(60_000), run.summary["nodes"], run)
    lab.add_completion("Time reached", run)
    lab.add("P1 rises at, s", within(0.04, MEASURED_RISE_TIME), rise_time(run["time"], run["P1"]), run)
    lab.add("Peak of P1, Pa", within_percent(25, 11_200), run["P1"].max(), run)
    lab.add_conservation(run, corrected=1e-2)

    measured = lab.series("marin_dambreak_obstacle.csv")
    panels = lab.axes(3, 3, height=2.3)
    for axes, probe in zip(panels, ("P1", "P2", "H4", "H2", "H1"), strict=False):
        is_pressure = probe.startswith("P")
        axes.plot(run["time"], run[probe], linewidth=1, label="default" if probe == "P1" else "")
        axes.set(xlabel="t, s", ylabel=f"{probe}, {'Pa' if is_pressure else 'm'}", xlim=(0, 6))
        if not measured:
            continue
        axes.plot(
            measured["t"], measured[probe], "k", linewidth=0.7, zorder=1, label="measured" if probe == "P1" else ""
        )
        times = np.linspace(0.6, 3, 1201, dtype=float) if is_pressure else np.linspace(0, 6, 1201, dtype=float)
        theirs = np.interp(times, measured["t"], measured[probe])
        error = rms(run.sample(probe, times) - theirs)
        if is_pressure:
            lab.add(f"Error of {probe}, %", at_most(15), 100 * error / rms(theirs), run)
        else:
            lab.add(f"Error of {probe}, m", at_most(0.03) if probe == "H4" else reported(), error, run)
    for axes, time in zip(panels[5:], (0.3, 0.6, 1, 2), strict=True):
        view = draw_surface(axes, run, time, (3.22, 1, 1))
        view.bar3d(2.3955, 0.2985, 0, 0.161, 0.403, 0.161, color="orange", alpha=0.5)


def runup(lab: Lab) -> None:
    """Run-up on a truncated cylinder.

    `runup_cylinder.yaml`: the paper's cylinder at ka = 0.208, in half of a shorter tank, on tets. As in the paper, A is
    the first harmonic at x = 2 m, and R the mean of the highest elevation on the front face in each of periods 4 to 9.
    The reference is the linear theory of MacCamy and Fuchs (1954) for a cylinder that reaches the bed.
    """
    runs = {0.04: lab.run("runup_cylinder")}
    for steepness, (band, layer) in RUNUP_LAYERS.items():
        overrides = {"waves.height": height_of(steepness), "mesh.parameters.band": band, "mesh.parameters.layer": layer}
        runs[steepness] = lab.run("runup_cylinder", overrides)
    record, trend = lab.axes(2)
    for steepness, run in runs.items():
        label, amplitude = f"kA = {steepness}: ", run.analysis("runup", "incident_amplitude")
        linear = within_percent(5, 1.05) if steepness == 0.04 else reported(1.05)
        lab.add(f"{label}A, m", reported(height_of(steepness) / 2), amplitude, run)
        lab.add(f"{label}first harmonic on the face over A", linear, run.analysis("runup", "first_harmonic_ratio"), run)
        lab.add(f"{label}R/A", reported(), run.analysis("runup", "ratio"), run)
        still = -float(run.case["probes"]["front"]["interface"]["from"][2])
        record.plot(run["time"] / PERIOD, (run["front"] - still) / amplitude, label=f"kA = {steepness}")
    ratios = [run.analysis("runup", "ratio") for run in runs.values()]
    lab.add("Least rise of R/A from one kA to the next", at_least(0), np.diff(ratios).min(), *runs.values())
    lab.add_conservation(*runs.values(), closed=False)
    record.set(xlabel="t / T", ylabel="Elevation on the face over A", xlim=(4, 9))
    trend.plot(list(runs), ratios, "o-", label="default")
    trend.axhline(1.05, color="black", linestyle="--", label="linear theory")
    trend.set(xlabel="kA", ylabel="R/A")


def bed_cylinder(lab: Lab) -> None:
    """Force on a cylinder.

    `bed_cylinder.yaml`: the same wave at kA = 0.04 on a cylinder that stands on the bed, against the linear theory of
    MacCamy and Fuchs (1954). The force is the first harmonic on the whole cylinder, and A is measured at x = 2 m.
    """
    run = lab.run("bed_cylinder")
    amplitude = run.analysis("runup", "incident_amplitude")
    force = 2 * run.analysis("forces", "load_x", "amplitude")
    lab.add("In-line force over A, N/m", within_percent(7, 623), force / amplitude, run)
    lab.add("A, m", reported(height_of(0.04) / 2), amplitude, run)
    lab.add("First harmonic on the face over A", reported(1.05), run.analysis("runup", "first_harmonic_ratio"), run)
    lab.add_conservation(run, closed=False)
    (axes,) = lab.axes(1)
    axes.plot(run["time"] / PERIOD, 2 * run["load_x"] / amplitude, label="default")
    axes.hlines([-623, 623], 0, 9, color="black", linestyle="--", label="linear theory")
    axes.set(xlabel="t / T", ylabel="In-line force over A, N/m", ylim=(-900, 900))
