"""The paper's two large cases, on its own mesh size and in its own scheme."""

import numpy as np

from ..guarantees import drift
from ..lab import Lab, rms_error
from ..plots import draw_surface
from ..runs import Overrides, Run
from ..targets import at_least, at_most, reported, within, within_percent
from .flumes import PERIOD
from .structures import MEASURED_RISE_TIME, add_linear_diffraction, rise_time

# The last gives the paper's 430,000 nodes.
WHOLE_TANK_SIZES = (0.07, 0.052, 0.035, 0.0174)
PAPER_STEP = 0.005


def marin_meshes(lab: Lab) -> None:
    """Dam break against a box, up to the paper's mesh.

    The whole tank through the impact, to t = 1 s, on four meshes. Only the finest, which has as many nodes as the
    paper's, is judged. The errors are rms differences from the measurements over that second.
    """
    measured, times = lab.series("marin_dambreak_obstacle.csv"), np.linspace(0, 1, 1001, dtype=float)
    panels = lab.axes(3, 2, height=2.6)
    for size in WHOLE_TANK_SIZES:
        mesh = {"mesh.parameters": {"half": 0, "size": size}}
        run = lab.run("dam_break_3d", {**mesh, "time.end": 1, "probes.load": None})
        label, judge = f"Size {size} m: ", size == WHOLE_TANK_SIZES[-1]
        lab.add(f"{label}front at t = 0.3, m", within(0.03, 1.97), run.at("front", 0.3), run, judge=judge)
        rise = rise_time(run["time"], run["P1"])
        lab.add(f"{label}P1 rises at, s", within(0.04, MEASURED_RISE_TIME), rise, run, judge=judge)
        lab.add(f"{label}peak of P1, Pa", within_percent(15, 11_200), run["P1"].max(), run, judge=judge)
        if measured:
            for probe, unit in (("P2", "Pa"), ("H2", "m")):
                error = rms_error(run, probe, measured, times)
                lab.add(f"{label}error of {probe}, {unit}", reported(), error, run)
        for axes, probe in zip(panels, ("P1", "P2", "H2"), strict=False):
            nodes = f"{run.summary['nodes']:,} nodes" if probe == "P1" else ""
            axes.plot(run["time"], run[probe], linewidth=1, label=nodes)
    lab.add_energy_rises(run, label)
    lab.add_conservation(run, corrected=1e-2, label=label)
    for axes, probe, unit in zip(panels, ("P1", "P2", "H2"), ("Pa", "Pa", "m"), strict=False):
        axes.set(xlabel="t, s", ylabel=f"{probe}, {unit}", xlim=(0.3, 1))
        if measured:
            axes.plot(measured["t"], measured[probe], "k", linewidth=0.7, label="measured" if probe == "P1" else "")
    for axes, time in zip(panels[3:], (0.4, 0.6, 1), strict=True):
        draw_surface(axes, run, time, (3.22, 1, 1))


def run_marin(lab: Lab, size: float, end: float, step: float | None, more: Overrides | None = None) -> Run:
    overrides = {"mesh.parameters.size": size, "time.end": end, "time.step": step, "probes.top": {"flow_rate": "ymax"}}
    return lab.run("dam_break_3d", {**overrides, **(more or {})}, scheme="paper")


def water_lost(run: Run) -> float:
    """In per cent, beyond what has left by the open top."""
    left = np.trapezoid(run["top"], run["time"])
    return float(100 * (1 - (run["volume"][-1] + left) / run["volume"][0]))


def marin_paper_scheme(lab: Lab) -> None:
    """Dam break against a box, in the paper's scheme.

    Half of the tank on 12,000 nodes, with the paper's step of 0.005 s, and with the steps that the Courant number allows.
    The paper's mesh is three times as fine, so the figures of the default scheme are only reported here.

    The scheme loses water, since it carries phi with a velocity whose divergence the stabilisation leaves in proportion to
    the step. The last rows show that loss until t = 1 s, without what leaves by the open top, at a fixed ε of 0.06 m. It
    falls with the step and with the spacing, and `fine_scale_advection` alone removes it.
    """
    fixed, free = (run_marin(lab, 0.05, 6, step) for step in (PAPER_STEP, None))
    lab.add("Front at t = 0.3, m", reported(1.97), fixed.at("front", 0.3), fixed)
    lab.add("P1 rises at, s", reported(MEASURED_RISE_TIME), rise_time(fixed["time"], fixed["P1"]), fixed)
    lab.add("Peak of P1, Pa", reported(11_200), fixed["P1"].max(), fixed)
    measured, times = lab.series("marin_dambreak_obstacle.csv"), np.linspace(0, 6, 1201, dtype=float)
    pressure, height, volume = lab.axes(3)
    for axes, probe, unit in ((pressure, "P1", "Pa"), (height, "H4", "m")):
        axes.plot(fixed["time"], fixed[probe], linewidth=1)
        axes.set(xlabel="t, s", ylabel=f"{probe}, {unit}", xlim=(0, 6))
        if measured:
            axes.plot(measured["t"], measured[probe], "k", linewidth=0.7, label="measured")
    if measured:
        lab.add("Error of H4, m", reported(), rms_error(fixed, "H4", measured, times), fixed)
    for run, name in ((fixed, "the paper's step"), (free, "free steps")):
        lab.add(f"Drift of the volume in 6 s with {name}, %", reported(), 100 * drift(run), run)
        volume.plot(run["time"], 100 * (run["volume"] / run["volume"][0] - 1), label=name)
    volume.set(xlabel="t, s", ylabel="Change of the volume, %")

    thick = {"interface.thickness": 0.06}
    by_step = {f"step {step}": run_marin(lab, 0.07, 1, step, thick) for step in (0.01, PAPER_STEP, 0.0025)}
    by_size = {f"size {size}": run_marin(lab, size, 1, PAPER_STEP, thick) for size in (0.1, 0.07, 0.05, 0.035)}
    for series, fixed_part, name in ((by_step, "size 0.07", "step"), (by_size, f"step {PAPER_STEP}", "spacing")):
        for label, run in series.items():
            lab.add(f"Water lost at {fixed_part}, {label}, %", reported(), water_lost(run), run)
        losses = np.array([water_lost(run) for run in series.values()])
        fall = (losses[:-1] / losses[1:]).min()
        lab.add(f"Least factor by which it falls with the {name}", at_least(1), fall, *series.values())
    cured = run_marin(lab, 0.07, 1, PAPER_STEP, {**thick, "scheme": {"preset": "paper", "fine_scale_advection": True}})
    lab.add("Water lost with `fine_scale_advection`, %", at_most(0.01), abs(water_lost(cured)), cured)


def runup_paper_scheme(lab: Lab) -> None:
    """Run-up in the paper's scheme.

    `runup_cylinder.yaml` at kA = 0.04 in the paper's 2 m wide tank, judged as the [default scheme](#run-up-on-a-truncated-cylinder)
    is. The mesh is the same, with a hundred and fiftieth of the paper's nodes.
    """
    run = lab.run("runup_cylinder", scheme="paper")
    amplitude = run.analysis("runup", "incident_amplitude")
    lab.add("A, m", reported(0.5 * run.case["waves"]["height"]), amplitude, run)
    lab.add("R/A", reported(), run.analysis("runup", "ratio"), run)
    add_linear_diffraction(lab, run, 2, with_walls=True)
    lab.add_conservation(run)
    (axes,) = lab.axes(1)
    for probe in ("incident", "front", "back"):
        still = -float(run.case["probes"][probe]["interface"]["from"][2])
        axes.plot(run["time"] / PERIOD, (run[probe] - still) / amplitude, label=probe)
    axes.set(xlabel="t / T", ylabel="Elevation over A", xlim=(0, 9))
