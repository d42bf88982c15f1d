"""The phase field alone."""

import math

import numpy as np

from ..fields import frame, frame_paths
from ..guarantees import drift
from ..lab import SCHEMES, Lab
from ..runs import Array, Run
from ..targets import at_least, at_most, reported, within_percent

SPECTRAL_RADII = {50: (0.08704, 0.15787), 100: (0.06257, 0.16906)}
CIRCLES = ("Small", "Large")
# The paper's errors of the final small radius in per cent, by elements across the interface.
PAPER_RADIUS_ERRORS = {3: 10.39, 4: 5.29, 5: 3.26, 6: 1.54, 7: 0.91, 8: 0.58}
PAPER_FIELD_ERRORS = {72: 0.01729, 144: 0.004418}


def run_circles(lab: Lab, scheme: str, cells: int, end: float = 100, step: float = 0.1) -> Run:
    overrides = {
        "scheme": {"preset": scheme, "mobility": 1},
        "mesh.box.cells": [cells, cells],
        "time": {"end": end, "step": step},
    }
    return lab.run("two_circles", overrides, scheme=scheme, fields=True)


def radii(run: Run, time: float) -> Array:
    centres, areas = frame(run, time).first_fluid()
    in_small = centres[:, 0] + centres[:, 1] < 0.77
    return np.array([math.sqrt(areas[inside].sum() / math.pi) for inside in (in_small, ~in_small)])


def two_circles(lab: Lab) -> None:
    """Two circles.

    `two_circles.yaml`: with no flow, global transport and a mobility of 1, a small circle shrinks into a large one. There are 10 elements
    across the interface. A radius is that of the circle with the area inside phi = 0, and its reference is a converged
    spectral solution of the same equation. The paper's scheme just misses the small radius at t = 100. That is its error
    in space, which the next study finds to be of second order and equal to the published one.
    """
    small, large = lab.axes(2)
    for scheme in SCHEMES:
        run = run_circles(lab, scheme, 240)
        for time, references in SPECTRAL_RADII.items():
            for name, percent, reference, radius in zip(CIRCLES, (1, 0.2), references, radii(run, time), strict=True):
                lab.add(f"{name} radius at t = {time}", within_percent(percent, reference), radius, run)
        if scheme == "default":
            lab.add_conservation(run)
        else:
            energy = run["free_energy"]
            lab.add(
                "Largest relative change of free energy in a step", at_most(0), np.diff(energy).max() / energy[0], run
            )
            lab.add("Volume drift without correction", at_most(1e-6), drift(run), run)
        times = list(frame_paths(run))
        for axes, history in zip((small, large), np.array([radii(run, time) for time in times]).T, strict=True):
            axes.plot(times, history, label=scheme)
    for index, axes in enumerate((small, large)):
        axes.plot(list(SPECTRAL_RADII), [pair[index] for pair in SPECTRAL_RADII.values()], "k.", label="spectral")
        axes.set(xlabel="t", ylabel=f"{CIRCLES[index]} radius")


def on_grid(run: Run, cells: int) -> Array:
    """The last phi at the nodes of a grid with so many cells, which is the run's own or coarser."""
    last = frame(run)
    places = last.points[:, :2] * cells
    shared = np.all(np.abs(places - places.round()) < 1e-6, axis=1)
    phi = np.zeros((cells + 1, cells + 1))
    phi[tuple(places[shared].round().astype(int).T)] = last["phi"][shared]
    return phi


def differences(runs: list[Run], cells: int) -> Array:
    fields = np.array([on_grid(run, cells) for run in runs])
    return np.asarray(np.linalg.norm(np.diff(fields, axis=0), axis=(1, 2)) / np.linalg.norm(fields[-1]))


def two_circles_convergence(lab: Lab) -> None:
    """Two circles: convergence.

    The references are the paper's own figures. The error of a final radius is taken against the run with 10 elements
    across the interface. Orders come from the L2 differences of phi at t = 50 between successive runs: 72, 144 and 288
    cells a side, and steps from 0.1 to 0.0125 on 72 cells. The error of phi is 4/3 of such a difference. The paper's
    order in time is that between its two largest steps, 0.025 and 0.0125.
    """
    finest = run_circles(lab, "paper", 240)
    for across, published in PAPER_RADIUS_ERRORS.items():
        run = run_circles(lab, "paper", 24 * across)
        errors = 100 * np.abs(radii(run, 100) / radii(finest, 100) - 1)
        lab.add(f"Error of the small radius, {across} elements across, %", reported(published), errors[0], run)

    meshes = [run_circles(lab, "paper", cells, end=50) for cells in (72, 144, 288)]
    in_space = differences(meshes, 72)
    for index, (cells, reference) in enumerate(PAPER_FIELD_ERRORS.items()):
        lab.add(
            f"Error of phi, {cells} cells", reported(reference), 4 / 3 * in_space[index], *meshes[index : index + 2]
        )
    lab.add("Order in space", at_least(1.8, 2), np.log2(in_space[0] / in_space[1]), *meshes)

    steps = [0.1, 0.05, 0.025, 0.0125]
    runs = [run_circles(lab, "paper", 72, end=50, step=step) for step in steps]
    in_time = differences(runs, 72)
    lab.add("Order in time", reported(1.01), np.log2(in_time[-2] / in_time[-1]), *runs)

    space, time = lab.axes(2)
    space.loglog([1 / 72, 1 / 144], 4 / 3 * in_space, "o-", label="paper scheme")
    space.loglog(
        [1 / cells for cells in PAPER_FIELD_ERRORS], list(PAPER_FIELD_ERRORS.values()), "k.", label="published"
    )
    space.set(xlabel="h", ylabel="Error of phi")
    time.loglog(steps[:-1], in_time, "o-")
    time.set(xlabel="Step", ylabel="Difference from half the step")
    for axes, ticks in ((space, {1 / 72: "1/72", 1 / 144: "1/144"}), (time, {step: str(step) for step in steps[:-1]})):
        axes.set_xticks(list(ticks), list(ticks.values()))
        axes.set_xticks([], minor=True)
