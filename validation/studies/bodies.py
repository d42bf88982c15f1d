"""Rigid bodies against theory: the moving mesh, hydrostatics, added mass, radiation and wave makers."""

import math

import numpy as np

from ..fields import frames
from ..lab import Lab, rms
from ..plots import draw_reference
from ..runs import Array, Overrides, Run
from ..targets import at_most, reported, within, within_percent

GRAVITY = 9.81
WATER, AIR = 1000, 1.225
# Of the circle in forced and free heave.
RADIUS = 0.0762


def stirring(run: Run, speed: float) -> tuple[float, float]:
    """The greatest speed in any frame where phi > 0, and anywhere, in percent of the mesh's."""
    speeds = [(np.linalg.norm(frame["velocity"], axis=1), frame["phi"]) for frame in frames(run)]
    return 100 * max(own[phi > 0].max() for own, phi in speeds) / speed, 100 * run["max_speed"].max() / speed


def moving_mesh(lab: Lab) -> None:
    """Moving mesh.

    A plate with slip slides along itself, so the fluid should not notice: `moving_mesh_stream.yaml` and
    `moving_mesh.yaml`. In still water the surface passes four cells each way, and what stirs is the error of carrying a
    profile of two cells through them. That error falls quickly with a thicker profile, and is largest on triangles along a wall.
    """
    stream = lab.run("moving_mesh_stream", fields=True)
    error = max(np.abs(frame["velocity"] - [0, 1, 0]).max() for frame in frames(stream))
    lab.add("Stream: greatest error of the velocity", at_most(1e-6), error, stream)
    slower: Overrides = {"bodies.plate.motion.translation": [0, "0.1*sin(pi*t)"]}
    triangles: Overrides = {"mesh.parameters.triangles": 1}
    thicker: Overrides = {"interface.thickness": 0.018}
    variants: dict[str, Overrides] = {
        "Quads": {},
        "Quads, at half the speed": slower,
        "The same with three cells across the interface": {**slower, **thicker},
        "Triangles": triangles,
        "Triangles, with three cells": {**triangles, **thicker},
    }
    for label, overrides in variants.items():
        run = lab.run("moving_mesh", overrides, fields=True)
        water, air = stirring(run, (0.1 if slower.keys() <= overrides.keys() else 0.2) * math.pi)
        lab.add(f"{label}: speed of the water, % of the mesh's", at_most(2), water, run)
        if not overrides:
            lab.add(f"{label}: that of the air", reported(), air, run)


def circle_rise(share: float) -> float:
    """The height of the centre over the radius, when this share of a circle is under water."""
    heights = np.linspace(1, -1, 20001)
    return float(np.interp(share, (np.arccos(heights) - heights * np.sqrt(1 - heights**2)) / math.pi, heights))


def drafts(lab: Lab) -> None:
    """Drafts.

    `floating_box.yaml` with a box and with a circle, 0.2 m high and of 5 to 95% of the water's density. Each is meshed
    half submerged and finds its own draft, which Archimedes gives with the air's buoyancy. Then `floating_square.yaml`.
    """
    shapes: dict[str, tuple[float, Overrides]] = {
        "Box": (0.06, {}),
        "Circle": (0.01 * math.pi, {"mesh.parameters.radius": 0.1, "bodies.box.dampers.y": 400}),
    }
    settling, turning = lab.axes(2)
    for shape, (area, overrides) in shapes.items():
        errors, runs = [], []
        for density in (50, 250, 750, 950):
            run = lab.run("floating_box", {**overrides, "bodies.box.mass": density * area})
            share = (density - AIR) / (WATER - AIR)
            rise = 0.1 * (1 - 2 * share if shape == "Box" else circle_rise(share))
            errors.append(100 * abs(run["box_y"][-1] - rise) / 0.2)
            runs.append(run)
            settling.plot(run["time"], run["box_y"], "C0" if shape == "Box" else "C1", label=shape * (density == 50))
            settling.plot(run["time"][-1], rise, "k.")
        lab.add(f"{shape}: largest error of the draft, % of the height", at_most(0.5), max(errors), *runs)
    square = lab.run("floating_square")
    lab.add("Square: final angle, degrees", within(0.5, 45), square["square_rotation"][-1], square)
    settling.set(xlabel="t, s", ylabel="Rise, m")
    turning.plot(square["time"], square["square_rotation"])
    turning.set(xlabel="t, s", ylabel="Angle of the square, degrees")


def added_mass(lab: Lab) -> None:
    """Added mass.

    `light_circle.yaml`, with only the mass and the inertia changed. A circle of s times the fluid's density starts with
    (1 - s) / (1 + s) of gravity. The acceleration is that of the first step.
    """
    for ratio in (0.001, 0.1, 10):
        mass = ratio * WATER * math.pi * 0.01
        run = lab.run("light_circle", {"bodies.circle.mass": mass, "bodies.circle.inertia": 0.005 * mass})
        found, expected = 2 * run["circle_y"][1] / run["time"][1] ** 2, GRAVITY * (1 - ratio) / (1 + ratio)
        lab.add(f"s = {ratio}: acceleration, m/s²", within_percent(2, expected), found, run)
        lab.add(f"s = {ratio}: most passes in a step", at_most(2), run["passes"].max(), run)


def harmonic(run: Run, *keys: str) -> complex:
    return complex(run.analysis(*keys, "amplitude") * np.exp(-1j * run.analysis(*keys, "phase")))


def forced_heave(lab: Lab) -> None:
    """Forced heave.

    `forced_heave.yaml` at four frequencies ν = ω √(a/g), over the last three of eight periods. The amplitude is a
    twentieth of the radius a. Added mass and damping are in units of ρS and ρS √(g/a), with S the half circle's area. The
    references are those of Ursell's multipole method (1949), as we computed them.
    """
    ursell = {0.6: (0.73331, 0.61216), 0.8: (0.60709, 0.52468), 1.0: (0.60498, 0.39634), 1.2: (0.65701, 0.27278)}
    mass, pace = WATER * math.pi * RADIUS**2 / 2, math.sqrt(GRAVITY / RADIUS)
    for nu, (added, damping) in ursell.items():
        period = round(2 * math.pi / (nu * pace), 5)
        overrides = {
            "bodies.circle.motion.translation": [0, f"0.004*tanh(t/{period})^2*sin(2*pi*t/{period})"],
            "time.end": 8 * period,
            "analysis": {"from": 5 * period, "period": period},
        }
        run = lab.run("forced_heave", overrides)
        force = harmonic(run, "forces", "circle_force_y") / harmonic(run, "bodies", "circle", "y")
        radiated = (force + (WATER - AIR) * GRAVITY * 2 * RADIUS) / (mass * nu * pace**2)
        lab.add(f"ν = {nu}: added mass", within_percent(5, added), radiated.real / nu, run)
        lab.add(f"ν = {nu}: damping", within_percent(5, damping), -radiated.imag, run)


def heave_decay(lab: Lab) -> None:
    """Heave decay of a circle.

    `heave_decay.yaml` for three periods, against the linear problem of Maskell and Ursell, J. Fluid Mech. 44 (1970), as
    we computed it from Ursell's coefficients.
    """
    linear = lab.series("cylinder_decay_linear.csv")
    if not linear:
        return
    early = linear["t"] < 1.9
    (axes,) = lab.axes(1)
    for scheme in ("default", "paper"):
        run = lab.run("heave_decay", scheme=scheme)
        error = rms(run.sample("circle_y", linear["t"][early]) / (0.1 * RADIUS) - linear["z"][early])
        lab.add("Heave over the offset, rms error", at_most(0.04), error, run)
        axes.plot(run["time"], run["circle_y"] / (0.1 * RADIUS), label=scheme)
    draw_reference(axes, linear["t"][early], linear["z"][early], "linear theory")
    axes.set(xlabel="t, s", ylabel="Heave over the offset")


def linear_response(ursell: dict[str, Array], radius: float, periods: Array) -> Array:
    """Of a half-submerged circle in heave. By Haskind's relation, the wave that it radiates gives the force on it."""
    nu = 2 * math.pi / periods * math.sqrt(radius / GRAVITY)
    added, damping, wave = (np.interp(nu, ursell["nu"], ursell[name]) for name in ("added", "damping", "wave"))
    return np.asarray(wave / nu**2 / np.abs(2 - math.pi / 2 * (nu**2 * (1 + added) - 1j * nu * damping)))


def response_curve(lab: Lab) -> None:
    """Response curve.

    `buoy.yaml` in regular waves of five periods, and in 60 s of an irregular sea. The reference is linear theory, from
    Ursell's coefficients and Haskind's relation. The irregular sea's curve is smoothed over neighbouring periods.
    """
    ursell = lab.series("semicircle_heave_ursell.csv")
    if not ursell:
        return
    periods = np.array([0.85, 1.0, 1.1, 1.2, 1.4])
    runs = [lab.run("buoy", {"waves.period": float(period)}) for period in periods]
    found = [run.analysis("bodies", "buoy", "y", "response") for run in runs]
    for period, run, own, theory in zip(periods, runs, found, linear_response(ursell, 0.2, periods), strict=True):
        lab.add(f"Heave over the wave at {period} s", reported(float(theory)), own, run)
    sea = lab.run("buoy", {"waves.theory": "jonswap", "time.end": 60})
    curve = {key: np.array(values) for key, values in sea.summary["analysis"]["bodies"]["buoy"]["y"]["curve"].items()}
    error = rms(curve["response"] - linear_response(ursell, 0.2, curve["period"]))
    lab.add("Irregular sea: rms error of the curve", reported(), error, sea)
    (axes,) = lab.axes(1)
    span = np.linspace(0.7, 1.6, 100)
    axes.plot(span, linear_response(ursell, 0.2, span), "k", linewidth=0.8, label="linear theory")
    axes.plot(periods, found, "o", label="regular waves")
    axes.plot(curve["period"], curve["response"], label="one irregular sea")
    axes.set(xlabel="Period, s", ylabel="Heave over wave amplitude", ylim=(0, None))


def wave_makers(lab: Lab) -> None:
    """Wave makers.

    `piston_flume.yaml`, and the same flume with a flap that is hinged on the bed, against linear wave maker theory. The
    gauge stands five depths from the paddle.
    """
    flap: Overrides = {
        "bodies.paddle.center": [0, -0.4],
        "bodies.paddle.motion": {"rotation": "4*tanh(t/1.2)^2*sin(2*pi*t/1.2)"},
    }
    makers: tuple[tuple[str, Overrides, float], ...] = (("Piston", {}, 0.019836), ("Flap", flap, 0.019391))
    for label, overrides, theory in makers:
        run = lab.run("piston_flume", overrides)
        amplitude = run.analysis("gauges", "gauge", "amplitude")
        lab.add(f"{label}: amplitude of the wave, m", within_percent(3, theory), amplitude, run)
