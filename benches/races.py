"""Our cost beside interFoam's, on meshes that hold a stated accuracy. Both write their fields equally often."""

import numpy as np

from validation.lab import rms_error
from validation.runs import Overrides
from validation.studies.bubbles import CENTROID_1, VELOCITY_1
from validation.studies.dam_breaks import SQUARE_FRONTS
from validation.targets import at_least, at_most, within, within_percent

from .bench import Bench

BUBBLE_CELLS = [24, 48]
# The front runs on the floor, and needs finer cells across that than along it.
SQUARE_CELLS = [48, 64]
# The shipped tank, in layers that grow away from the still surface at y = 0.
LAYERED_TANK: Overrides = {
    "mesh": {
        "file": "../meshes/flume.geo",
        "parameters": {"length": 1.5104, "size": 0.058, "band": 0.1, "layer": 0.02},
    },
    "initial.fill": [{"distance": "0.05*cos(pi*x/1.5104) - y"}],
    "probes.left.interface": {"from": [0, -1.2], "to": [0, 0.4]},
}
STANDING_PERIOD = 1.4037
WHOLE_TANK: Overrides = {
    "mesh.parameters": {"half": 0, "size": 0.052, "on_obstacle": 1},
    # The peer measures no force either.
    "probes.load": None,
    "output": {"every": 0.1, "fields": True, "report": False},
    "checkpoint.every": None,
}


def dam_break_2d(bench: Bench) -> None:
    """the dam break in the square tank, to t = 1"""
    run = bench.run("dam_break_square", {"mesh.box.cells": SQUARE_CELLS}, fields=True)
    race = bench.race(run, 1 / 25, "square")
    for time, front in SQUARE_FRONTS:
        race.add(f"Front at t = {time}", within_percent(1, front), run.at("front", time), "front", str(time))
    race.add(
        "Energy left at t = 0.6",
        at_least(0.95),
        np.interp(0.6, run["time"], run.energy / run.energy[0]),
        "energy",
        "0.6",
    )
    bench.add_energy_rises(run)


def rising_bubble(bench: Bench) -> None:
    """rising bubble 1"""
    run = bench.run("rising_bubble_1", {"mesh.box.cells": BUBBLE_CELLS, "output.every": 0.1}, fields=True)
    race = bench.race(run, 1 / 10, "bubble", "--cells", "40")
    race.add("Centroid at t = 3", within_percent(0.5, CENTROID_1), run.at("bubble_centroid_y", 3), "centroid_end")
    race.add("Peak rise velocity", within_percent(0.5, VELOCITY_1), run["bubble_velocity_y"].max(), "rise_max")


def standing_wave(bench: Bench) -> None:
    """the standing wave"""
    run = bench.run("standing_wave", LAYERED_TANK, fields=True)
    race = bench.race(run, 1 / 4, "standing")
    period, decay = (run.analysis("gauges", "left", figure) for figure in ("period", "decay"))
    race.add("Error of the period, %", within(0.3, 0), 100 * (period / STANDING_PERIOD - 1), "period_error_percent")
    race.add("Amplitude lost in a period, %", within(0.3, 0), 100 * decay, "damping_percent_per_period")


def dam_break_3d(bench: Bench) -> None:
    """MARIN's dam break in the whole tank, on tets, to t = 6"""
    run = bench.run("dam_break_3d", WHOLE_TANK, fields=True)
    series = ["--measured", str(bench.reference / "marin_dambreak_obstacle.csv")] if bench.reference else []
    race = bench.race(run, 1 / 3, "marin", "--end", "6", *series)
    bench.add("Peak of P1, Pa", within_percent(20, 11_200), run["P1"].max(), run)
    if measured := bench.series("marin_dambreak_obstacle.csv"):
        error = rms_error(run, "H4", measured, np.linspace(0, 6, 1201, dtype=float))
        race.add("Error of H4, m", at_most(0.022), error, "h4_rms_error")
