"""Whether water stays where it is, and keeps its momentum."""

import numpy as np

from ..fields import Frame, areas, frame
from ..guarantees import drift
from ..lab import Lab
from ..plots import draw_phi
from ..runs import Array, Overrides, Run
from ..targets import Target, at_least, at_most, reported
from .tanks import irregular_mesh

GRAVITY = 9.81


def two_tanks(lab: Lab) -> None:
    """Two sealed tanks.

    `two_tanks.yaml`: a dam breaks in one tank, and the pool in the other must keep its level. Each tank has its own
    volume account, so the second run turns the correction off and leaves it to the transport alone.
    """
    run, bare = lab.run("two_tanks"), lab.run("two_tanks", {"scheme": {"volume_correction": False}})
    change = 100 * np.abs(bare["pool"] / bare["pool"][0] - 1).max()
    lab.add("Change of the pool's level without the correction, %", at_most(0.1), change, bare)
    lab.add("Drift of the volume without the correction", reported(), drift(bare), bare)
    lab.add_energy_rises(run)


def throw(lab: Lab, cells: int, height: float, mesh: Overrides) -> Run:
    radius = 0.01 * cells
    initial = {
        "fill": [{"sphere": {"center": [0.15, height], "radius": radius}}],
        "velocity": [f"hypot(x - 0.15, y - {height}) < {radius + 0.05:.2f}", 0],
    }
    return lab.run("thrown_drop", {**mesh, "initial": initial})


def thrown_drop(lab: Lab) -> None:
    """Thrown drop.

    `thrown_drop.yaml`: drops with radii of 1, 2 and 4 cells fly 100 cells through still air.
    """
    triangles = irregular_mesh("rectangle", length=1.6, height=0.32, size=0.01)
    ways: dict[str, tuple[float, Overrides]] = {
        "Quads": (0.16, {}),
        "Along a wall": (0, {}),
        "Triangles": (0.16, triangles),
    }
    for axes, (name, (height, mesh)) in zip(lab.axes(3, height=2.4), ways.items(), strict=True):
        runs = {cells: throw(lab, cells, height, mesh) for cells in (1, 2, 4)}
        shares = {cells: 100 * run["kinetic_energy"] / run["kinetic_energy"][0] for cells, run in runs.items()}
        greatest = max(share[1:].max() for share in shares.values())
        lab.add(f"{name}: greatest kinetic energy after the start, %", at_most(100.2), greatest, *runs.values())
        lab.add(f"{name}: kinetic energy at the end, 4 cells, %", at_least(93), shares[4][-1], runs[4])
        for cells, run in runs.items():
            axes.plot(run["time"], shares[cells], label=f"radius {cells}")
        axes.set(xlabel="t, s", title=name)
    axes.figure.supylabel("Kinetic energy, %", fontsize="medium")


def integrals(fields: Frame, values: Array) -> Array:
    """Of nodal values, over each triangle."""
    return np.asarray(areas(fields.points[fields.triangles]) * values[fields.triangles].mean(axis=1))


def falling_drop(lab: Lab) -> None:
    """Falling drop.

    `falling_drop.yaml`: the water above the pool and its centroid, after 0.36 s.
    """
    run = lab.run("falling_drop", fields=True)
    volumes, heights = [], []
    for fields in (frame(run, 0), frame(run)):
        height = fields.points[:, 1]
        water = np.where(height > 0.3, (1 + fields["phi"]) / 2, 0)
        volumes.append(integrals(fields, water).sum())
        heights.append(integrals(fields, water * height).sum() / volumes[-1])
    lab.add("Water kept, %", at_least(99.9), 100 * volumes[1] / volumes[0], run)
    free_fall = GRAVITY * run["time"][-1] ** 2 / 2
    lab.add(
        "Share of free fall, %", Target(None, "95 to 100", 95, 100), 100 * (heights[0] - heights[1]) / free_fall, run
    )


def single_vortex(lab: Lab) -> None:
    """Single vortex.

    `single_vortex.yaml`, at h = 1/128. The error is the integral of the volume fraction's distance from its start.
    """
    panels = iter(lab.axes(4, height=2.4))
    for name, mesh in {"Quads": None, "Triangles": irregular_mesh("rectangle", size=1 / 128)}.items():
        run = lab.run("single_vortex", mesh, fields=True)
        first, last = frame(run, 0), frame(run)
        lab.add(
            f"{name}: L1 error", at_most(0.005), integrals(first, np.abs(last["phi"] - first["phi"]) / 2).sum(), run
        )
        for shown in (frame(run, 4), last):
            draw_phi(next(panels), shown, f"{name}, t = {shown.time:g}")
