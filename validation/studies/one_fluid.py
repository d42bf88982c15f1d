"""The flow solver alone."""

import numpy as np

from ..fields import frame
from ..lab import Lab
from ..plots import draw_reference
from ..targets import at_most, reported, within_percent


def cavity(lab: Lab) -> None:
    """Lid-driven cavity.

    `cavity.yaml`: one fluid at Re = 1000, against every point of the two centre lines of Ghia, Ghia and Shin,
    J. Comput. Phys. 48 (1982).
    """
    run = lab.run("cavity", fields=True)
    last = frame(run)
    for component, axes in enumerate(lab.axes(2)):
        name, along = "uv"[component], "yx"[component]
        on_line = np.abs(last.points[:, component] - 0.5) < 1e-9
        places, first = np.unique(last.points[on_line, 1 - component], return_index=True)
        velocity = last["velocity"][on_line, component][first]
        axes.plot(places, velocity, label="default")
        axes.set(xlabel=along, ylabel=name)
        if ghia := lab.series(f"ghia_cavity_{name}.csv"):
            error = np.abs(np.interp(ghia[along], places, velocity) - ghia[f"{name}_Re1000"]).max()
            lab.add(f"Largest difference in {name}", at_most(0.02), error, run)
            draw_reference(axes, ghia[along], ghia[f"{name}_Re1000"], "Ghia et al.")


def cylinder_2d(lab: Lab) -> None:
    """Cylinder in a channel.

    `cylinder_2d.yaml`: case 2D-1 of Schäfer and Turek, Notes Numer. Fluid Mech. 52 (1996), steady at Re = 20, with the
    reference values of Nabh (1998). Forces come from the weak residual.
    """
    run = lab.run("cylinder_2d")
    per_force = 2 / (0.2**2 * 0.1)
    lab.add("Drag coefficient", within_percent(1, 5.5795), per_force * run["load_x"][-1], run)
    lab.add("Pressure difference", within_percent(2, 0.11752), run["front"][-1] - run["back"][-1], run)
    lab.add("Lift coefficient", reported(0.010619), per_force * run["load_y"][-1], run)
