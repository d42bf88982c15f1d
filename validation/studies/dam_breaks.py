"""The collapse of a column of water in 2D."""

import math
from typing import Any

import numpy as np

from ..fields import Frame, frame, frame_paths
from ..lab import SCHEMES, Lab, thickness_of
from ..plots import draw_phi, draw_reference
from ..runs import Run
from ..targets import at_least, at_most, reported, within_percent

WIDTH = 0.146
GRAVITY = 9.81
# The tolerance in per cent, and by time the values of a run at twice the resolution.
FINER_RUN = {
    "front": (2, {0.05: 0.178, 0.1: 0.248, 0.15: 0.340, 0.2: 0.449}),
    "height": (1, {0.05: 0.2814, 0.1: 0.2517, 0.15: 0.2117, 0.2: 0.1730}),
}


def add_errors(lab: Lab, run: Run, label: str = "") -> None:
    for probe, (percent, references) in FINER_RUN.items():
        errors = [abs(100 * (run.at(probe, time) / value - 1)) for time, value in references.items()]
        lab.add(f"{label}Largest error of the {probe}, %", at_most(percent), np.max(errors), run)


def add_collapse(lab: Lab, run: Run) -> None:
    add_errors(lab, run)
    thickness = run.summary["thickness"]
    fog = max(Frame(time, path).fog(thickness) for time, path in frame_paths(run).items())
    lab.add("Fog", at_most(0.01), fog, run, judge=run.scheme == "default")
    lab.add_conservation(run, corrected=1e-3)


def draw_collapse(panels: list[Any], run: Run) -> None:
    for axes, time in zip(panels, (0.2, 0.4, 0.7, 1), strict=True):
        shown = frame(run, time)
        draw_phi(axes, shown, f"{run.scheme}, t = {shown.time:.2g}")


def dam_break_2d(lab: Lab) -> None:
    """Dam break in 2D.

    `dam_break_2d.yaml`, on 134 × 100 quads. The front and the height at the wall at t = 0.05, 0.1, 0.15 and 0.2 are
    judged against regression values, those of global transport at twice the resolution. The measurements of Martin and
    Moyce, Phil. Trans. R. Soc. A 244 (1952), are compared without a shift in time; their front lags, as the paper also
    notes. Fog is the volume of either fluid that is mixed into the other more than 5ε from phi = 0, over the volume of
    water, in the worst frame. The default's ε is half the paper's, so its distance is too. What it counts are films
    thinner than a cell, which the splash leaves on the slip walls and the lid; global transport dissolves those.
    """
    panels = lab.axes(4, 3, height=2)
    grid = panels[0].get_gridspec()
    front, height = (panels[0].figure.add_subplot(grid[2, start : start + 2]) for start in (0, 2))
    for unused in panels[8:]:
        unused.remove()
    runs = [lab.run("dam_break_2d", thickness_of(scheme, 0.005), scheme=scheme, fields=True) for scheme in SCHEMES]
    for row, run in enumerate(runs):
        add_collapse(lab, run)
        parallel = lab.run("dam_break_2d", thickness_of(run.scheme, 0.005), scheme=run.scheme, ranks=2)
        add_errors(lab, parallel, "2 ranks: ")
        draw_collapse(panels[4 * row : 4 * row + 4], run)
        front.plot(run["time"], run["front"], label=run.scheme)
        height.plot(run["time"], run["height"])
    for axes, probe, (clock, speed), (column, length) in (
        (front, "front", ("T", 2 * GRAVITY), ("Z", WIDTH)),
        (height, "height", ("tau", GRAVITY), ("H", 2 * WIDTH)),
    ):
        axes.set(xlabel="t, s", ylabel=f"{probe.capitalize()}, m", xlim=(0, 0.4))
        if measured := lab.series(f"martin_moyce_{probe}.csv"):
            times, values = measured[clock] * math.sqrt(WIDTH / speed), measured[column] * length
            draw_reference(axes, times, values, "measured")
            early = times < 0.25
            for run in runs:
                excess = 100 * np.mean(run.sample(probe, times[early]) / values[early] - 1)
                lab.add(f"Mean excess of the {probe} over the measured one until t = 0.25, %", reported(), excess, run)
    front.set_ylim(0.1, 0.6)


def dam_break_triangles(lab: Lab) -> None:
    """Dam break on triangles.

    `dam_break_triangles.yaml`: the same collapse on irregular triangles from gmsh, with the same references.
    """
    run = lab.run("dam_break_triangles", fields=True)
    add_collapse(lab, run)
    draw_collapse(lab.axes(4, height=2), run)


# Times and fronts; regression values.
SQUARE_FRONTS = ((0.1, 0.2487), (0.2, 0.452))


def dam_break_square(lab: Lab) -> None:
    """Dam break in a square tank.

    `dam_break_square.yaml`, run on to 10 s. The references for the front are regression values. Energy is kinetic and
    potential.
    """
    (axes,) = lab.axes(1)
    for cells in (64, 128):
        run, label = lab.run("dam_break_square", {"mesh.box.cells": [cells] * 2, "time.end": 10}), f"{cells} cells: "
        for time, front in SQUARE_FRONTS:
            lab.add(f"{label}Front at t = {time}", within_percent(1, front), run.at("front", time), run)
        left = 100 * run.energy / run.energy[0]
        lab.add(f"{label}Energy left at t = 0.6, %", at_least(95), np.interp(0.6, run["time"], left), run)
        lab.add_energy_rises(run, label)
        lab.add_conservation(run, corrected=2e-3, label=label)
        axes.plot(run["time"], left, label=f"{cells} cells")
    axes.set(xlabel="t, s", ylabel="Energy, % of the start")


def iterations(lab: Lab) -> None:
    """GMRES iterations.

    The mean number of iterations of the flow system in a pass of the 2D dam break. The finer mesh has half the spacing;
    it runs through the impact, to t = 0.4, and is compared over the same span.
    """
    serial = lab.run("dam_break_2d", fields=True)
    parallel = lab.run("dam_break_2d", ranks=2)
    finer = lab.run("dam_break_2d", {"mesh.box.cells": [268, 200], "time.end": 0.4})
    lab.add("1 rank", at_most(6), serial.iterations_per_pass("flow"), serial)
    lab.add("2 ranks", at_most(6), parallel.iterations_per_pass("flow"), parallel)
    lab.add("4 times the nodes", reported(), finer.iterations_per_pass("flow"), finer)
    early = serial.between("flow_iterations", 0, 0.4).sum() / serial.between("passes", 0, 0.4).sum()
    lab.add("4 times the nodes, over the shipped mesh", at_most(1.5), finer.iterations_per_pass("flow") / early, finer)
