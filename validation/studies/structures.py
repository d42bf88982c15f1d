"""Water against structures, in 3D."""

import math

import numpy as np

from ..channel import diffraction
from ..lab import Lab, rms, rms_error
from ..plots import draw_reference, draw_surface
from ..runs import Array, Run
from ..targets import at_least, at_most, reported, within, within_percent
from .channels import mean_after
from .flumes import PERIOD, WAVENUMBER, height_of

# A pressure well above the noise of the sensor, and when the measured P1 passes it.
RISE_PRESSURE, MEASURED_RISE_TIME = 2000, 0.394
BESIDE_H4 = {f"H4_{i}": {"from": [0.582, 0, 0.5 + i / 8], "to": [0.582, 1, 0.5 + i / 8]} for i in range(1, 5)}
ON_FACE, IN_LINE = 1.047 / 0.987, 349 / 0.987
# By steepness: the half-height of the band of thin cells, and their thickness.
RUNUP_LAYERS = {0.138: (0.105, 0.015), 0.215: (0.16, 0.02)}


def rise_time(times: Array, pressure: Array) -> float:
    above = int(np.argmax(pressure > RISE_PRESSURE))
    pair = slice(above - 1, above + 1)
    return float(np.interp(RISE_PRESSURE, pressure[pair], times[pair])) if above else math.nan


def add_pressure_error(lab: Lab, run: Run, probe: str, measured: dict[str, Array]) -> None:
    times = np.linspace(0.6, 3, 1201, dtype=float)
    theirs = np.interp(times, measured["t"], measured[probe])
    lab.add(f"Error of {probe}, %", at_most(15), 100 * rms_error(run, probe, measured, times) / rms(theirs), run)


def marin(lab: Lab) -> None:
    """Dam break against a box.

    `dam_break_3d.yaml`, on tets, against the MARIN experiment: Kleefsman et al., J. Comput. Phys. 206 (2005). P1 and P2
    are on the face of the box, H1 is behind it, H2 before it and H4 in the reservoir. P1 rises when it passes 2 kPa.
    The error of a pressure is the rms difference from 0.6 to 3 s over the rms of the measurement; that of a height is
    the rms difference over 6 s. The mesh fills half of the tank.

    The pressures after the impact are too high because on a slip floor the stream reaches the foot of the box at full
    speed; [with the wall law](#dam-break-against-a-box-with-the-wall-law) they are met.
    H4 stands on the plane of symmetry, where the box's wake leaves a wave across the tank that slip walls do not
    damp. Its strength is chaotic: on meshes of 11,000 to 32,000 nodes the error of H4 scatters from 0.021 to 0.037 m.
    The mean over the width is free of that wave, and a mesh that is [no finer at the box](performance.md#beside-interfoam)
    has less of it.
    """
    run = lab.run("dam_break_3d", {f"probes.{name}": {"wetted": line} for name, line in BESIDE_H4.items()})
    lab.add("Front at t = 0.3, m", within(0.03, 1.97), run.at("front", 0.3), run)
    lab.add("P1 rises at, s", within(0.04, MEASURED_RISE_TIME), rise_time(run["time"], run["P1"]), run)
    lab.add("Peak of P1, Pa", within_percent(15, 11_200), run["P1"].max(), run)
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
        if is_pressure:
            add_pressure_error(lab, run, probe, measured)
            continue
        times = np.linspace(0, 6, 1201, dtype=float)
        error = rms_error(run, probe, measured, times)
        lab.add(f"Error of {probe}, m", at_most(0.022) if probe == "H4" else reported(), error, run)
        if probe == "H4":
            theirs = np.interp(times, measured["t"], measured[probe])
            mean = np.average([run.sample(name, times) for name in ("H4", *BESIDE_H4)], axis=0, weights=[1, 2, 2, 2, 1])
            lab.add("Error of H4 as a mean over the width, m", reported(), rms(mean - theirs), run)
    for axes, time in zip(panels[5:], (0.3, 0.6, 1, 2), strict=True):
        view = draw_surface(axes, run, time, (3.22, 1, 1))
        view.bar3d(2.3955, 0.2985, 0, 0.161, 0.403, 0.161, color="orange", alpha=0.5)


def marin_with_friction(lab: Lab) -> None:
    """Dam break against a box, with the wall law.

    The same to t = 3 s, with the law on every wall but the plane of symmetry, and so with the eddy viscosity.
    """
    walls = {"ymax": "open", "zmin": "slip", "default": {"wall": "law"}}
    run = lab.run("dam_break_3d", {"boundaries": walls, "time.end": 3})
    lab.add("P1 rises at, s", within(0.04, MEASURED_RISE_TIME), rise_time(run["time"], run["P1"]), run)
    lab.add("Peak of P1, Pa", reported(11_200), run["P1"].max(), run)
    measured = lab.series("marin_dambreak_obstacle.csv")
    for axes, probe in zip(lab.axes(2), ("P1", "P2"), strict=True):
        axes.plot(run["time"], run[probe], linewidth=1, label="default")
        axes.set(xlabel="t, s", ylabel=f"{probe}, Pa", xlim=(0, 3))
        if measured:
            axes.plot(measured["t"], measured[probe], "k", linewidth=0.7, zorder=1, label="measured")
            add_pressure_error(lab, run, probe, measured)


def wigley(lab: Lab) -> None:
    """Wigley's hull.

    `wigley.yaml`. The profile along the hull is 2gη/U², averaged from 4 to 8 s, which is one period of the swing that the
    sudden start leaves. It is compared with the mean of two towing tanks, those of the University of Tokyo and the Ship
    Research Institute, as the authors of WaveBEM read them off a figure. The friction's reference is the ITTC line of 1957.
    """
    length, speed, stations = 2.5, 1.565, np.linspace(-0.5, 0.5, 41)
    places = [[length * x, length / 20 * (1 - 4 * x**2) + 5e-4] for x in stations.tolist()]
    lines = {f"probes.s{i}": {"interface": {"from": [*at, -0.1], "to": [*at, 0.1]}} for i, at in enumerate(places)}
    run = lab.run("wigley", lines)
    profile = np.array([mean_after(run, f"s{i}", 4) - 0.1 for i in range(len(places))]) * 2 * 9.81 / speed**2
    (axes,) = lab.axes(1)
    axes.plot(stations, profile, label="default")
    axes.set(xlabel="x / L, from the bow", ylabel="2gη / U²")
    if measured := lab.series("wigley_wave_profile.csv"):
        x, first, second = (measured[column][measured["Fr"] == 0.316] for column in ("x", "z1", "z2"))
        draw_reference(axes, np.r_[x, x], np.r_[first, second], "measured")
        error = rms(np.interp(x, stations, profile) - (first + second) / 2)
        lab.add("Rms error of the profile", at_most(0.05), error, run)
    on_half_the_hull = 0.5 * 1000 * speed**2 * 0.1488 * length**2 / 2
    ittc = 0.075 / (math.log10(speed * length / 1e-6) - 2) ** 2
    for name, reference in (("friction", ittc), ("pressure", None)):
        coefficient = mean_after(run, f"drag_{name}_x", 4) / on_half_the_hull
        lab.add(f"Coefficient of the drag by {name}", reported(reference), coefficient, run)


def add_linear_diffraction(lab: Lab, run: Run, width: float, with_walls: bool) -> None:
    label = f"kA = 0.04, {width} m wide: "
    face, gauge, in_line = np.divide(diffraction(WAVENUMBER, 0.1, width, 1.6), diffraction(WAVENUMBER, 0.1, None, 1.6))
    force = 2 * run.analysis("forces", "load_x", "amplitude") / run.analysis("runup", "incident_amplitude")
    for name, found, open_water, walls in (
        ("first harmonic on the face over A", run.analysis("runup", "first_harmonic_ratio"), ON_FACE, face / gauge),
        ("in-line force over A, N/m", force, IN_LINE, in_line / gauge),
    ):
        lab.add(f"{label}{name}", within_percent(5, open_water * (walls if with_walls else 1)), found, run)
        lab.add(f"{label}the walls change the {name.partition(' over')[0]} by, %", reported(), 100 * (walls - 1), run)


def runup(lab: Lab) -> None:
    """Run-up on a truncated cylinder.

    `runup_cylinder.yaml`: the paper's cylinder at ka = 0.208, in half of a shorter tank, on tets. As in the paper, A is
    the first harmonic at x = 2 m, and R the mean of the highest elevation on the front face in each of periods 4 to 9.
    Linear diffraction in open water, by Capytaine 3.0, gives 1.047 on the face, 0.987 at that gauge and a force of
    349 N/m, each for a unit amplitude; the references are their ratios. The tank's walls mirror the cylinder, by a share
    that is taken from linear theory for a cylinder on the bed. The paper's width of 2 m is judged with that share. At
    4.5 m it almost vanishes, and that tank is judged against open water.
    """
    runs = {0.04: lab.run("runup_cylinder")}
    for steepness, (band, layer) in RUNUP_LAYERS.items():
        overrides = {"waves.height": height_of(steepness), "mesh.parameters.band": band, "mesh.parameters.layer": layer}
        runs[steepness] = lab.run("runup_cylinder", overrides)
    record, trend = lab.axes(2)
    for steepness, run in runs.items():
        label, amplitude = f"kA = {steepness}: ", run.analysis("runup", "incident_amplitude")
        lab.add(f"{label}R/A", reported(), run.analysis("runup", "ratio"), run)
        still = -float(run.case["probes"]["front"]["interface"]["from"][2])
        record.plot(run["time"] / PERIOD, (run["front"] - still) / amplitude, label=f"kA = {steepness}")
    add_linear_diffraction(lab, runs[0.04], 2, with_walls=True)
    add_linear_diffraction(lab, lab.run("runup_cylinder", {"mesh.parameters.width": 4.5}), 4.5, with_walls=False)
    ratios = [run.analysis("runup", "ratio") for run in runs.values()]
    lab.add("Least rise of R/A from one kA to the next", at_least(0), np.diff(ratios).min(), *runs.values())
    lab.add_conservation(*runs.values(), corrected=None)
    record.set(xlabel="t / T", ylabel="Elevation on the face over A", xlim=(4, 9))
    trend.plot(list(runs), ratios, "o-", label="default")
    trend.axhline(ON_FACE, color="black", linestyle="--", label="linear theory")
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
    lab.add_conservation(run, corrected=None)
    (axes,) = lab.axes(1)
    axes.plot(run["time"] / PERIOD, 2 * run["load_x"] / amplitude, label="default")
    axes.hlines([-623, 623], 0, 9, color="black", linestyle="--", label="linear theory")
    axes.set(xlabel="t / T", ylabel="In-line force over A, N/m", ylim=(-900, 900))
