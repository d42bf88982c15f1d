"""Streams in channels, and the friction of their beds."""

import math

import numpy as np

from ..fields import frame
from ..lab import Lab
from ..plots import draw_phi
from ..runs import Array, Overrides, Run
from ..targets import at_most, reported, within_percent

GRAVITY, KARMAN, VISCOSITY = 9.81, 0.41, 1e-6


def mean_after(run: Run, column: str, start: float) -> float:
    return float(run.sample(column, np.linspace(start, run["time"][-1], 2001, dtype=float)).mean())


def stream(lab: Lab) -> None:
    """Uniform stream.

    `stream.yaml`, from still water: as shipped, with the flow reversed, and on triangles. The figures are those at
    t = 30 s, with the level read by 81 gauges from end to end. Wind is the mean speed of the air's nodes more than 0.1 m
    above the water; the air within three or four cells of it moves with the stream.
    """
    level, flow = lab.axes(2)
    triangles = {"file": "../meshes/rectangle.geo", "parameters": {"length": 4, "height": 0.5, "size": 0.025}}
    variants: dict[str, Overrides] = {
        "Forward": {},
        "Reversed": {"boundaries.xmin.flow_rate": -0.1},
        "Triangles": {"mesh": triangles},
    }
    gauges = {f"g{i}": {"interface": {"from": [i / 20, 0], "to": [i / 20, 0.5]}} for i in range(81)}
    for name, overrides in variants.items():
        run = lab.run("stream", {**overrides, **{f"probes.{key}": line for key, line in gauges.items()}}, fields=True)
        last, asked = frame(run), run.case["boundaries"]["xmin"]["flow_rate"]
        error = max(abs(run[gauge][-1] / 0.3 - 1) for gauge in gauges)
        lab.add(f"{name}: largest error of the level, % of the depth", at_most(0.5), 100 * error, run)
        lab.add(f"{name}: outflow, m²/s", within_percent(0.2, asked), run["out"][-1], run)
        wind = np.linalg.norm(last["velocity"][last.points[:, 1] > 0.4], axis=1).mean()
        lab.add(f"{name}: wind over the stream's speed", reported(), wind / abs(asked / 0.3), run)
        level.plot(run["time"], run["middle"], label=name)
        flow.plot(run["time"], run["out"] / asked)
    level.set(xlabel="t, s", ylabel="Level halfway, m")
    flow.set(xlabel="t, s", ylabel="Outflow over the discharge")


def critical_flow(head: Array) -> Array:
    return np.asarray(math.sqrt(GRAVITY) * (2 * head / 3) ** 1.5)


def weir(lab: Lab) -> None:
    """Broad-crested weir.

    `weir.yaml` at three discharges, each averaged from 6 to 8 s. The reference is critical flow on the crest for the
    energy head that the run has upstream.
    """
    picture, rating = lab.axes(2)
    for discharge in (0.04, 0.08, 0.12):
        run = lab.run("weir", {"boundaries.inlet.flow_rate": discharge}, fields=True)
        over, level = mean_after(run, "over", 6), mean_after(run, "head", 6)
        head = level + (over / (0.2 + level)) ** 2 / (2 * GRAVITY)
        ratio = over / critical_flow(np.array(head))
        lab.add(f"{discharge} m²/s: discharge over that of critical flow", within_percent(3, 1), ratio, run)
        rating.plot(over, head, "o", color="C0", label="runs" if discharge == 0.08 else "")
        if discharge == 0.08:
            draw_phi(picture, frame(run), "0.08 m²/s")
    heads = np.linspace(0, 0.19, dtype=float)
    rating.plot(critical_flow(heads), heads, "k", linewidth=0.7, label="critical flow")
    rating.set(xlabel="Discharge, m²/s", ylabel="Energy head over the crest, m")


def sluice_gate(lab: Lab) -> None:
    """Sluice gate.

    `sluice_gate.yaml`, averaged from 4 to 6 s, with the jet read three openings behind the gate. The reference for the
    discharge follows from the run's own pool by Bernoulli's equation, with a contraction of 0.61.
    """
    run = lab.run("sluice_gate", fields=True)
    pool, jet = mean_after(run, "pool", 4), 0.61 * 0.05
    discharge = jet * math.sqrt(2 * GRAVITY * pool / (1 + jet / pool))
    lab.add("Contraction", within_percent(5, 0.61), mean_after(run, "jet", 4) / 0.05, run)
    lab.add("Discharge, m²/s", within_percent(3, discharge), mean_after(run, "under", 4), run)
    draw_phi(lab.axes(1)[0], frame(run), "t = 6")


def hydraulic_jump(lab: Lab) -> None:
    """Hydraulic jump.

    `hydraulic_jump.yaml`, from 6 to 16 s. The boundaries set both depths, so what the run decides is how fast the jump
    moves. That speed follows from the growth of the volume, and Belanger's ratio is taken in the jump's own frame. It
    leaves out the friction of the bed under the roller. Spray falls on the first gauge, which counts with its median.
    """
    run = lab.run("hydraulic_jump", fields=True)
    before, behind = float(np.median(run.between("before", 6, 16))), mean_after(run, "behind", 6)
    upstream = np.polyfit(run.between("time", 6, 16), run.between("volume", 6, 16), 1)[0] / (behind - before)
    froude = (0.105 / before + upstream) / math.sqrt(GRAVITY * before)
    lab.add("Speed of the jump upstream, m/s", reported(), upstream, run)
    lab.add("Froude number", reported(), froude, run)
    lab.add("Ratio of the depths", within_percent(5, (math.sqrt(1 + 8 * froude**2) - 1) / 2), behind / before, run)
    draw_phi(lab.axes(1, height=1.3)[0], frame(run), "t = 16")


def log_law(depth: float, slope: float, roughness: float) -> float:
    """The mean speed of Keulegan's formulas for a smooth and for a fully rough bed."""
    friction = math.sqrt(GRAVITY * depth * slope)
    ratio, intercept = (depth / roughness, 8.5) if roughness else (depth * friction / VISCOSITY, 5.2)
    return friction * ((math.log(ratio) - 1) / KARMAN + intercept)


def sloping_channel(lab: Lab) -> None:
    """Channel on a slope.

    `sloping_channel.yaml`, smooth and rough, with 10 and 30 cells in the depth, until it is steady. The references are
    the means over the depth of u⁺ = ln y⁺ / 0.41 + 5.2 and u⁺ = ln(y / k) / 0.41 + 8.5. The last runs are smooth and
    100 times as viscous, which takes the first node from y⁺ = 770 and 2,300 down to the viscous and buffer layers.
    """
    (axes,) = lab.axes(1)
    friction = math.sqrt(GRAVITY * 0.3 * 0.002)
    for name, roughness, thicker in (
        ("Smooth", 0, 1),
        ("k = 2 mm", 0.002, 1),
        ("k = 20 mm", 0.02, 1),
        ("Viscous", 0, 100),
    ):
        for cells in (10, 30):
            overrides = {
                "mesh.box.cells": [4, cells * 3 // 2],
                "boundaries.ymin.roughness": roughness,
                "fluids.0.viscosity": 1e-3 * thicker,
                "time.end": 400,
            }
            run = lab.run("sloping_channel", overrides, fields=True)
            reference = log_law(0.3, 0.002, roughness) - friction * math.log(thicker) / KARMAN
            lab.add(
                f"{name}, {cells} cells: mean speed, m/s", within_percent(10, reference), run["flow"][-1] / 0.3, run
            )
            last = frame(run)
            column = np.flatnonzero((last.points[:, 0] < 1e-9) & (last.points[:, 1] > 0) & (last.points[:, 1] < 0.3))
            column = column[np.argsort(last.points[column, 1])]
            style, label = ("o", "") if cells == 10 else ("-", name)
            colour = f"C{int(thicker > 1) * 3 + int(roughness > 0) + int(roughness > 0.01)}"
            axes.semilogx(
                last.points[column, 1], last["velocity"][column, 0] / friction, style, color=colour, label=label
            )
    axes.set(xlabel="Height, m", ylabel="u⁺")
