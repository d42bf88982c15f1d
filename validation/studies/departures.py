"""What each departure from the paper's scheme is worth."""

from collections.abc import Callable
from dataclasses import replace

from ..guarantees import drift
from ..lab import Lab
from ..runs import Overrides, Run
from ..targets import reported
from .bubbles import VELOCITY_1
from .tanks import irregular_mesh

Case = tuple[str, Overrides]
Measure = tuple[str, Case, Callable[[Run], float]]

DAM: Case = ("dam_break_square", {"time.end": 0.6})
BUBBLE: Case = ("rising_bubble_1", {"mesh.box.cells": [40, 80]})
RESTING_BUBBLE: Case = ("laplace_young", {"mesh.box.cells": [50, 50], "time.end": 1})
STILL_WATER: Case = ("still_water", {**irregular_mesh("rectangle", size=0.02), "time.end": 2})

ENERGY: Measure = ("Dam break, energy lost, %", DAM, lambda run: 100 * (1 - run.energy[-1] / run.energy[0]))
CORRECTED: Measure = (
    "Dam break, `volume_corrected` over the volume",
    DAM,
    lambda run: run["volume_corrected"][-1] / run["volume"][0],
)
PASSES: Measure = ("Dam break, passes a step", DAM, lambda run: run["passes"][1:].mean())
RISE: Measure = (
    "Rising bubble, error of the peak velocity, %",
    BUBBLE,
    lambda run: 100 * (run["bubble_velocity_y"].max() / VELOCITY_1 - 1),
)
SHAPE: Measure = (
    "Rising bubble under global transport, error of the circularity, %",
    BUBBLE,
    lambda run: 100 * (run["bubble_circularity"].min() / 0.9012 - 1),
)
STIRRING: Measure = ("Bubble at rest, greatest speed, m/s", RESTING_BUBBLE, lambda run: run["max_speed"][-1])
STILLNESS: Measure = ("Still water on triangles, greatest speed, m/s", STILL_WATER, lambda run: run["max_speed"].max())
DRIFT: Measure = ("Dam break, drift of the volume", DAM, drift)

# The keys with the paper's values, what both runs share, and what is measured.
DEPARTURES: list[tuple[Overrides, Overrides, list[Measure]]] = [
    ({"transport": "global"}, {}, [ENERGY]),
    ({"mobility": 1}, {"transport": "global"}, [SHAPE]),
    ({"balanced_gravity": False}, {}, [STILLNESS]),
    ({"balanced_surface_tension": False}, {}, [STIRRING, RISE]),
    ({"fine_scale_advection": False}, {}, [CORRECTED]),
    ({"volume_correction": False}, {}, [DRIFT]),
    ({"rho_inf": 1}, {}, [PASSES]),
    ({"extrapolate": False}, {}, [PASSES]),
    ({"min_passes": 3, "tolerance": 5e-4}, {}, [ENERGY, CORRECTED]),
    ({"cross_terms": True}, {"min_passes": 2}, [ENERGY]),
]


def departures(lab: Lab) -> None:
    """Departures from the paper.

    Each key of the default scheme is set back alone to the paper's value. The table stands with the
    [method](method.md#departures-from-the-paper).
    """
    for keys, shared, measures in DEPARTURES:
        setting = ", ".join(f"`{key}` {str(value).lower()}" for key, value in keys.items())
        for name, (case, overrides), measure in measures:
            for column, scheme in (("default", shared), ("paper", {**shared, **keys})):
                run = lab.run(case, {**overrides, "scheme": dict(scheme)})
                lab.add(f"{setting}: {name}", reported(), measure(run), replace(run, scheme=column))
