"""Surface tension at rest."""

import math

import numpy as np

from ..fields import frame
from ..lab import SCHEMES, Lab, thickness_of
from ..plots import draw_phi
from ..runs import Array, Run
from ..targets import at_most, within, within_percent

RADII = (0.2, 0.25, 0.3, 0.35, 0.4)
TENSIONS = (0.5, 0.25, 0.05)
SPACINGS = {"default": 0.01, "paper": 0.005}


def jump(run: Run) -> Array:
    """The mean over each pair of steps."""
    across = run["inside"] - run["outside"]
    return (across[1:] + across[:-1]) / 2


def run_bubble(lab: Lab, scheme: str, radius: float, tension: float) -> Run:
    half = round(radius + 0.08, 2)
    overrides = {
        "mesh.box": {"min": [-half, -half], "max": [half, half], "cells": [round(2 * half / SPACINGS[scheme])] * 2},
        **thickness_of(scheme, 0.01),
        "surface_tension": tension,
        "initial.fill": [{"distance": f"hypot(x, y) - {radius}"}],
        "time": {"end": 0.2, "step": 0.01},
        "output.every": 0.2,
        "probes": {"inside": {"pressure": [0, 0]}, "outside": {"pressure": [0.95 * half] * 2}},
    }
    return lab.run("laplace_young", overrides, scheme=scheme)


def laplace_young(lab: Lab) -> None:
    """Laplace-Young law.

    `laplace_young.yaml`: a bubble at rest in a periodic box, at a density ratio of 1000, holds the jump σ/R. The paper's
    five radii and three tensions run with its step in a box of side 2R + 0.16, to t = 0.2; its scheme has its ε = 0.01
    and h = ε/2, and the default h = 0.01. A jump is the mean of two steps, since the paper's undamped time stepping
    leaves it alternating by about 2%. The stirring and the volume account are those of the case as shipped.
    """
    (axes,) = lab.axes(1)
    for scheme, marker in zip(SCHEMES, "ox", strict=True):
        runs = {(radius, tension): run_bubble(lab, scheme, radius, tension) for tension in TENSIONS for radius in RADII}
        errors = [100 * (jump(run)[-1] * radius / tension - 1) for (radius, tension), run in runs.items()]
        lab.add("Largest error of the 15 jumps, %", at_most(1), np.abs(errors).max(), *runs.values())
        unsteady = max(np.ptp(jump(run)[-4:]) / abs(jump(run)[-1]) for run in runs.values())
        lab.add("Largest relative change of a jump in the last fifth", at_most(0.002), unsteady, *runs.values())
        axes.plot([radius for radius, _ in runs], errors, marker, label=scheme)

        run = lab.run("laplace_young", thickness_of(scheme, 0.01), scheme=scheme)
        stirring = float(run.case["fluids"][0]["viscosity"]) * run["max_speed"][-1] / float(run.case["surface_tension"])
        lab.add("μ₁ max(u) / σ at the end", at_most(1e-3), stirring, run, judge=scheme == "default")
        lab.add_conservation(run)
    axes.axhspan(-1, 1, color="0.92")
    axes.set(xlabel="R", ylabel="Error of the jump, %")


def drop_3d(lab: Lab) -> None:
    """Drop in 3D.

    `drop_3d.yaml`: an eighth of a sphere of radius 0.25 with σ = 0.5, on hexes, holds the jump 2σ/R.
    """
    run = lab.run("drop_3d")
    lab.add("Jump", within_percent(2, 4), jump(run)[-1], run)
    lab.add_conservation(run)


def fitted_angle(points: Array) -> float:
    """The angle in degrees at which the best circle about a centre on x = 0 meets y = 0."""
    x, y, _ = points.T
    centre, offset = np.linalg.lstsq(np.c_[2 * y, np.ones_like(y)], x**2 + y**2, rcond=None)[0]
    return math.degrees(math.acos(-centre / math.sqrt(offset + centre**2)))


def contact_angle(lab: Lab) -> None:
    """Contact angle.

    `contact_angle.yaml`: half of a drop starts at 90 degrees to a wall and settles. The angle is that of the circle
    fitted to the whole contour phi = 0.
    """
    for angle, axes in zip((60, 120), lab.axes(2), strict=True):
        run = lab.run("contact_angle", {"boundaries.ymin.contact_angle": angle}, fields=True)
        last = frame(run)
        lab.add(f"{angle}°: angle", within(3, angle), fitted_angle(last.interface()), run)
        lab.add_conservation(run, label=f"{angle}°: ")
        draw_phi(axes, last, f"{angle}°")
