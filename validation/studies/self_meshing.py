"""Tanks that mesh themselves, against the figures of the meshes that were made by hand."""

import math
import subprocess
from itertools import pairwise
from pathlib import Path

import numpy as np

from ..lab import Lab
from ..runs import Overrides
from ..targets import at_most, reported, within, within_percent
from .floaters import judge_box, judge_sphere

# The nodes of `runup_cylinder.yaml`, in its tank of 2 m.
HAND_MADE_NODES = 36663


def write_cylinder(folder: Path) -> tuple[Path, Path]:
    """In millimetres, as STEP and as an STL of 360 strips, of which every seventh is flipped."""
    folder.mkdir(parents=True, exist_ok=True)
    script, step, stl = (folder.resolve() / f"cylinder.{ending}" for ending in ("geo", "step", "stl"))
    script.write_text('SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, -400, 0, 0, 800, 100}; Save "cylinder.step";\n')
    subprocess.run(["gmsh", str(script), "-parse_and_exit"], capture_output=True, check=True)
    rim = [(100 * math.cos(angle), 100 * math.sin(angle)) for angle in np.radians(np.arange(361))]
    facets = []
    for index, (a, b) in enumerate(pairwise(rim)):
        strip = [[(*a, -400), (*b, -400), (*b, 400)], [(*a, -400), (*b, 400), (*a, 400)]]
        ends = [[(0, 0, 400), (*a, 400), (*b, 400)], [(0, 0, -400), (*b, -400), (*a, -400)]]
        facets += [corners[:: -1 if index % 7 == 0 else 1] for corners in strip + ends]
    records = np.zeros(len(facets), dtype=[("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])
    records["corners"] = facets
    stl.write_bytes(bytes(80) + len(facets).to_bytes(4, "little") + records.tobytes())
    return step, stl


def tank_cylinder(lab: Lab) -> None:
    """Cylinder in a tank that meshes itself.

    `tank_cylinder.yaml`, with the truncated cylinder as a shape, as STEP and as STL. The references are those of linear
    diffraction in open water, as for the run-up above, with A at the tank's own `incident` gauge. The mesh that was made by
    hand has 36,663 nodes in a tank 2 m wide, and 73,429 in one as wide as this.
    """
    step, stl = write_cylinder(lab.runner.results / "cad")
    forms: dict[str, Overrides] = {"Shape": {}}
    for label, path in (("STEP", step), ("STL", stl)):
        forms[label] = {"mesh.tank.structures.pile": {"file": str(path), "scale": 0.001}}
    elevations, forces = lab.axes(2)
    for label, overrides in forms.items():
        run = lab.run("tank_cylinder", overrides)
        force = 2 * run.analysis("forces", "load_x", "amplitude") / run.analysis("runup", "incident_amplitude")
        ratio = run.analysis("runup", "first_harmonic_ratio")
        lab.add(f"{label}: first harmonic on the face over A", within_percent(5, 1.047 / 0.987), ratio, run)
        lab.add(f"{label}: in-line force over A, N/m", within_percent(5, 349 / 0.987), force, run)
        lab.add(f"{label}: nodes over those of the 2 m tank", at_most(2), run.summary["nodes"] / HAND_MADE_NODES, run)
        elevations.plot(run["time"], run["front"] - 0.2, linewidth=0.8, label=label)
        forces.plot(run["time"], 2 * run["load_x"], linewidth=0.8)
    elevations.set(xlabel="t, s", ylabel="Elevation on the face, m")
    forces.set(xlabel="t, s", ylabel="In-line force, N")


def tank_sphere(lab: Lab) -> None:
    """Sphere in a tank that meshes itself.

    `tank_sphere.yaml`, judged as the heave decay of a sphere is. Only the start changes between the two drops.
    """
    judge_sphere(lab, "tank_sphere", {})


def tank_box(lab: Lab) -> None:
    """Box in a tank that meshes itself.

    `tank_box.yaml`, judged as the free box in waves is. Only the height and the end change between the runs.
    """
    judge_box(lab, "tank_box", {})


def semisubmersible(lab: Lab) -> None:
    """Semi-submersible.

    `semisubmersible.yaml`: four columns that overlap two pontoons, from an STL file in millimetres, for eight periods of the
    waves, which is nearly five of its own heave. We have no measurements of it. Its mass is what the solids displace.
    """
    run = lab.run("semisubmersible")
    lab.add("Mean heave, m", within(0.005, 0), run.analysis("bodies", "rig", "z", "mean"), run)
    for label, motion in (("Surge", "x"), ("Heave", "z")):
        lab.add(
            f"{label} over the wave's amplitude", reported(), run.analysis("bodies", "rig", motion, "response"), run
        )
    lab.add("Pitch, degrees", reported(), run.analysis("bodies", "rig", "pitch", "amplitude"), run)
    shifts, angles = lab.axes(2)
    for motion in ("x", "z"):
        shifts.plot(run["time"], run[f"rig_{motion}"], label=motion)
    angles.plot(run["time"], run["rig_pitch"])
    shifts.set(xlabel="t, s", ylabel="Displacement, m")
    angles.set(xlabel="t, s", ylabel="Pitch, degrees")
