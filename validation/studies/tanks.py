"""Water that rests or sloshes in a tank."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..lab import Lab
from ..plots import draw_reference
from ..runs import Array, Overrides, Run
from ..targets import at_most, reported, within, within_percent

# The paper's least and greatest phi without PPV, and its errors e3 in thousandths.
PAPER_BOUNDS = {3: (-1.0544, 1.0154), 4: (-1.0065, 1.0023)}
PAPER_BY_ELEMENTS = {3: 2.491, 4: 1.094, 5: 0.564, 6: 0.208}
PAPER_BY_STEP = {
    0.1: 10.839,
    0.08: 6.959,
    0.06: 3.759,
    0.04: 1.418,
    0.02: 0.457,
    0.01: 0.478,
    0.008: 0.474,
    0.004: 0.324,
}
PAPER_BY_THICKNESS = {0.02: 5.469, 0.01: 1.269}
SLOSHING_END = 4

SHAKING_PERIOD = 1.3
MEASURED_BEAT_PERIOD = 5.96


def run_sloshing(lab: Lab, across: int = 4, step: float = 0.01, thickness: float = 0.01, ppv: bool = True) -> Run:
    spacing = thickness / (0.24 * across)
    layers = {"length": 1, "depth": 1.01, "air": 0.49, "band": 0.15, "size": spacing, "layer": spacing}
    overrides = {
        "scheme": {"preset": "paper", "ppv": ppv},
        **irregular_mesh("flume", **layers),
        # That mesh has its origin at the mean level.
        "initial": {"fill": [{"distance": "0.1*sin((x - 0.5)*pi) - y"}]},
        "probes": {"left": {"interface": {"from": [0, -1.01], "to": [0, 0.49]}}},
        "interface.thickness": thickness,
        "time": {"end": SLOSHING_END, "step": step},
        "output.every": SLOSHING_END,
    }
    return lab.run("sloshing", overrides, scheme="paper")


def sloshing_bounds(lab: Lab) -> None:
    """Sloshing: bounds of phi.

    `sloshing.yaml` for its first 4 s, with a step of 0.01, with and without the positivity preserving terms (PPV). The
    cells are square within 0.15 of the mean level and grow beyond. The references are the paper's, for a step of 0.001.
    """
    lower, upper = lab.axes(2)
    for across, (least, greatest) in PAPER_BOUNDS.items():
        without, preserved = run_sloshing(lab, across, ppv=False), run_sloshing(lab, across)
        label = f"{across} elements across"
        target = at_most(-1.03, least) if across == 3 else reported(least)
        lab.add(f"Least phi without PPV, {label}", target, without["phi_min"].min(), without)
        lab.add(f"Greatest phi without PPV, {label}", reported(greatest), without["phi_max"].max(), without)
        lab.add(f"Least phi with PPV, {label}", within(1e-3, -1), preserved["phi_min"].min(), preserved)
        lab.add(f"Greatest phi with PPV, {label}", within(1e-3, 1), preserved["phi_max"].max(), preserved)
        for run, name in ((without, "without"), (preserved, "with")):
            lower.plot(run["time"], run["phi_min"], label=f"{across} across, {name} PPV")
            upper.plot(run["time"], run["phi_max"])
    lower.set(xlabel="t", ylabel="Least phi")
    upper.set(xlabel="t", ylabel="Greatest phi")


def sloshing_convergence(lab: Lab) -> None:
    """Sloshing: convergence.

    The paper's error e₃, in thousandths: the relative L2 difference of the height at the left wall from that of the
    finest run. Unless varied there are 4 elements across the interface, ε = 0.01 and the step is 0.01. The finest runs
    have 8 elements, a step of 0.002 and ε = 0.005. The references are the paper's tables. Ours cover the first 4 s, where
    the paper does not state its span, and its finest step is 0.001: compare the trends.
    """
    times = np.linspace(0, SLOSHING_END, 41, dtype=float)
    series: list[tuple[str, dict[Any, float], float, Callable[[Any], Run]]] = [
        ("Elements across", PAPER_BY_ELEMENTS, 8, lambda across: run_sloshing(lab, across=across)),
        ("Step", PAPER_BY_STEP, 0.002, lambda step: run_sloshing(lab, step=step)),
        ("ε", PAPER_BY_THICKNESS, 0.005, lambda thickness: run_sloshing(lab, thickness=thickness)),
    ]
    for axes, (name, published, finest, run_with) in zip(lab.axes(3), series, strict=True):
        reference = run_with(finest).sample("left", times)
        errors = []
        for value, paper_error in published.items():
            run = run_with(value)
            errors.append(1000 * np.linalg.norm(run.sample("left", times) - reference) / np.linalg.norm(reference))
            if value in (min(published), max(published)):
                lab.add(f"e₃, {name.lower()} {value}", reported(paper_error), errors[-1], run)
        axes.semilogy(list(published), errors, "o-", label="paper scheme")
        axes.semilogy(list(published), list(published.values()), "k.", label="published")
        axes.set(xlabel=name, ylabel="e₃ in thousandths")


def add_standing_wave(lab: Lab, run: Run, label: str = "") -> None:
    lab.add(f"{label}Period", within_percent(0.3, 1.4037), run.analysis("gauges", "left", "period"), run)
    lab.add(f"{label}Amplitude lost in a period, %", within(0.2, 0), 100 * run.analysis("gauges", "left", "decay"), run)


def irregular_mesh(geometry: str, **parameters: float) -> Overrides:
    return {"mesh": {"file": f"../meshes/{geometry}.geo", "parameters": parameters}}


STANDING_MESHES = {"Quads": {}, "Triangles": irregular_mesh("rectangle", length=1.5104, height=1.6, size=0.02)}


def standing_wave(lab: Lab) -> None:
    """Standing wave.

    `standing_wave.yaml`: half a wavelength of amplitude 0.05 m in 1.2 m of water, for five periods, at h = 0.02 m. The
    reference is the linear period, 1.40045 s, plus 0.13% for the amplitude and 0.10% for the air. Period and loss come
    from a least-squares fit of a decaying wave, and of the second mode that rings with it, to the height at the wall.
    """
    (axes,) = lab.axes(1)
    for name, overrides in STANDING_MESHES.items():
        run = lab.run("standing_wave", overrides)
        add_standing_wave(lab, run, f"{name}: ")
        lab.add_conservation(run, corrected=None, label=f"{name}: ")
        axes.plot(run["time"], run["left"] - 1.2, label=name)
    axes.set(xlabel="t, s", ylabel="Elevation at the wall, m")


def standing_wave_with_eddies(lab: Lab) -> None:
    """Standing wave with the eddy viscosity.

    The same two meshes with `turbulence: eddy_viscosity`, held to the same figures.
    """
    for name, overrides in STANDING_MESHES.items():
        add_standing_wave(lab, lab.run("standing_wave", {**overrides, "turbulence": "eddy_viscosity"}), f"{name}: ")


def still_water(lab: Lab) -> None:
    """Still water.

    `still_water.yaml`: water under air for 10 s at h = 0.02 m, with the surface between nodes. The tets fill a box
    of 0.3 × 0.4 × 0.2 m. Growth is the greatest speed in the second half of the run over that in the first; speeds
    under 1e-6 m/s count as 1e-6.
    """
    tets = {
        **irregular_mesh("box", length=0.3, height=0.4, width=0.2, size=0.02),
        "gravity": [0, -9.81, 0],
        "initial.fill": [{"distance": "0.207 - y"}],
        "probes": {},
    }
    meshes = {"Quads": None, "Triangles": irregular_mesh("rectangle", size=0.02), "Tets": tets}
    (axes,) = lab.axes(1)
    for name, overrides in meshes.items():
        run = lab.run("still_water", overrides)
        lab.add(f"{name}: greatest speed, m/s", at_most(0.02 if overrides else 1e-3), run["max_speed"].max(), run)
        if overrides:
            first, second = (max(run.between("max_speed", start, start + 5).max(), 1e-6) for start in (0, 5))
            lab.add(f"{name}: growth", at_most(1.05), second / first, run)
        lab.add_conservation(run, label=f"{name}: ")
        axes.semilogy(run["time"][1:], np.maximum(run["max_speed"][1:], 1e-16), label=name)
    axes.set(xlabel="t, s", ylabel="Greatest speed, m/s")


def beat_period(times: Array, elevation: Array) -> float:
    """Fits the forced wave and a free one of unknown period, with their second-order products."""
    forced = 2 * math.pi / SHAKING_PERIOD

    def misfit(beat: float) -> float:
        free = forced - 2 * math.pi / beat
        phases = np.outer(times, [forced, free, 2 * forced, 2 * free, forced + free])
        basis = np.c_[np.cos(phases), np.sin(phases), np.ones_like(times)]
        return float(np.linalg.norm(basis @ np.linalg.lstsq(basis, elevation, rcond=None)[0] - elevation))

    return float(min(np.arange(4, 10, 0.005), key=misfit))


def linear_elevation(times: Array, amplitude: float) -> Array:
    """The sum of the tank's odd modes at the gauge, each forced from rest."""
    length, depth, gauge, forced = 1.73, 0.6, 0.05, 2 * math.pi / SHAKING_PERIOD
    modes = np.arange(1, 40, 2)
    numbers = modes * math.pi / length
    natural = np.sqrt(9.81 * numbers * np.tanh(numbers * depth))
    gains = 4 * np.tanh(numbers * depth) / (modes * math.pi) * forced**2 / (forced**2 - natural**2)
    beats = np.cos(forced * times)[:, None] - np.cos(np.outer(times, natural))
    return np.asarray(amplitude * beats @ (gains * np.cos(numbers * gauge)))


def shaken_tank(lab: Lab) -> None:
    """Shaken tank.

    `shaken_tank.yaml` against the measurement of Faltinsen et al., J. Fluid Mech. 407 (2000), figure 7. The beat period
    comes from a fit of a forced and a free wave to the first 10 s, made in the same way for the digitised measurement.

    The highest elevation has no criterion, since the forcing is uncertain: with the amplitude of 0.032 m that is quoted
    for it, linear theory alone gives 0.158 m, and 0.024 m would fit the record. At a tenth of the amplitude the
    reference is linear theory.
    """
    run = lab.run("shaken_tank")
    times = np.linspace(0, run["time"][-1], 500, dtype=float)
    elevation = run.sample("level", times) - 0.6
    lab.add("Highest elevation, m", reported(0.142), run["level"].max() - 0.6, run)
    lab.add("Beat period, s", within_percent(5, MEASURED_BEAT_PERIOD), beat_period(times, elevation), run)
    lab.add_conservation(run)
    gentle = lab.run("shaken_tank", {"motion.translation": ["0.0032*cos(2*pi*t/1.3)", 0], "time": {"end": 10}})
    linear = within_percent(5, float(linear_elevation(times, 0.0032).max()))
    lab.add("A tenth of the amplitude: highest elevation, m", linear, gentle["level"].max() - 0.6, gentle)
    (axes,) = lab.axes(1)
    axes.plot(times, elevation, label="default")
    if measured := lab.series("sloshing_faltinsen2000.csv"):
        draw_reference(axes, measured["t"], measured["eta"], "measured")
    axes.set(xlabel="t, s", ylabel="Elevation, m")
