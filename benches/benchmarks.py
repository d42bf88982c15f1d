"""The benchmarks. Timed runs write their fields as often as the peer does."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from validation.lab import Lab
from validation.runs import Overrides, Run, Runner
from validation.studies.bubbles import CENTROID_1, VELOCITY_1
from validation.studies.dam_breaks import add_collapse
from validation.studies.tanks import add_standing_wave
from validation.targets import at_least, at_most, reported, within, within_percent

from . import limits
from .peer import run_peer

# Coarser than the shipped meshes, since the accuracy asked for here is lower.
BUBBLE_CELLS = [36, 72]
STANDING_WAVE_CELLS = [26, 80]
TETS_20K = {"half": 0, "size": 0.052, "on_obstacle": 1}
TETS_50K: Overrides = {
    "mesh.parameters": {"half": 0, "size": 0.0364, "on_obstacle": 1},
    # The peer measures no force either.
    "probes.load": None,
    "output.surface": None,
    "checkpoint.every": None,
}


class Bench(Lab):
    def __init__(self, runner: Runner, peer: Path | None) -> None:
        super().__init__(runner, None, None)
        self.peer = peer

    def race(self, run: Run, share: float, *arguments: str) -> Any:
        """Runs the peer, if there is one, and judges our CPU time over its."""
        if self.peer is None:
            return None
        theirs = run_peer(self.peer, *arguments)
        self.record.notes.append(f"interFoam: {theirs}")
        self.add("CPU time over interFoam's", at_most(share), run.cpu_seconds / theirs["cpu_seconds"], run)
        return theirs


def dam_break_2d(bench: Bench) -> None:
    """the 2D dam break to t = 1"""
    run = bench.run("dam_break_2d", {"output.every": 0.05}, fields=True)
    bench.race(run, 1 / 3, "dam2d")
    add_collapse(bench, run)


def rising_bubble(bench: Bench) -> None:
    """rising bubble 1 on a coarse mesh"""
    run = bench.run("rising_bubble_1", {"mesh.box.cells": BUBBLE_CELLS, "output.every": 0.1}, fields=True)
    bench.race(run, 1 / 3, "bubble", "--cells", "40")
    bench.add("Centroid at t = 3", within_percent(0.7, CENTROID_1), run.at("bubble_centroid_y", 3), run)
    bench.add("Peak rise velocity", within_percent(1.5, VELOCITY_1), run["bubble_velocity_y"].max(), run)


def standing_wave(bench: Bench) -> None:
    """the standing wave on a coarse mesh"""
    run = bench.run("standing_wave", {"mesh.box.cells": STANDING_WAVE_CELLS, "output.every": 0.1}, fields=True)
    bench.race(run, 1 / 2, "standing")
    add_standing_wave(bench, run)


def dam_break_3d(bench: Bench) -> None:
    """the 3D dam break to t = 1, on as many nodes of tets as the peer has cells, and on two fifths of them"""
    case = {**TETS_50K, "time.end": 1, "output.every": 0.1}
    run = bench.run("dam_break_3d", case, fields=True)
    theirs = bench.race(run, 1, "marin")
    target = within(0.08, theirs["front"]["0.3"]) if theirs else reported()
    bench.add("Front at t = 0.3, m", target, run.at("front", 0.3), run)
    coarse = bench.run("dam_break_3d", {**case, "mesh.parameters": TETS_20K}, fields=True)
    bench.add("Coarse: front at t = 0.3, m", target, coarse.at("front", 0.3), coarse)
    if theirs:
        bench.add("Coarse: CPU time over interFoam's", at_most(1), coarse.cpu_seconds / theirs["cpu_seconds"], coarse)


def box_of_tets(cells: int, steps: int) -> Overrides:
    """The 3D dam break without its box, with so many cells across the tank, at one Courant number for any."""
    step = 0.1 / cells
    return {
        "mesh": {
            "box": {
                "min": [0, 0, 0],
                "max": [3.22, 1, 1],
                "cells": [round(3.22 * cells), cells, cells],
                "element": "tet",
            }
        },
        "time": {"end": steps * step, "step": step},
        "output.every": steps * step,
        "output.surface": None,
        "probes": {},
    }


def phase_seconds(run: Run, word: str) -> float:
    return float(sum(seconds for phase, seconds in run.summary["seconds_by_phase"].items() if word in phase))


def step_seconds(run: Run) -> float:
    """The wall time of a step, without set-up and output."""
    summary = run.summary
    return float(1e-6 * summary["microseconds_per_node_step"] * summary["nodes"] / summary["ranks"])


def simd(bench: Bench) -> None:
    """vectorised assembly against the same kernels one element at a time"""
    cases = {"Quads": ("dam_break_2d", {"time.end": 0.1}), "Tets": ("dam_break_3d", box_of_tets(16, 20))}
    measures: dict[str, Callable[[Run], float]] = {
        "the element kernels": lambda run: run.event_seconds("ElementKernels"),
        "the whole assembly phases": lambda run: phase_seconds(run, "assembly"),
    }
    for name, (case, overrides) in cases.items():
        logged = {**overrides, "petsc": {"log_view": ""}}
        # The runs are short, so each counts with the best of three.
        pairs = [[bench.run(case, logged, simd=simd, repeat=n) for simd in (None, "portable")] for n in range(3)]
        for part, seconds in measures.items():
            fast, slow = (min(seconds(run) / run["passes"].sum() for run in runs) for runs in zip(*pairs, strict=True))
            bench.add(f"{name}: speed-up of {part}", at_least(3), slow / fast, *pairs[0])


def two_ranks(bench: Bench) -> None:
    """two ranks against one, on the 3D dam break"""
    for end in (0.3, 1):
        case = {**TETS_50K, "time.end": end}
        # Two ranks go at the pace of the core that is disturbed more, so each side counts with its best run.
        pairs = [[bench.run("dam_break_3d", case, ranks=ranks, repeat=n) for ranks in (1, 2)] for n in range(3)]
        one, two = (min(runs, key=step_seconds) for runs in zip(*pairs, strict=True))
        bench.add(f"Speed-up of a step, to t = {end}", at_least(1.7), step_seconds(one) / step_seconds(two), one, two)


def sixteen_ranks(bench: Bench) -> None:
    """iterations on 16 ranks, which may share cores, on the 3D dam break to t = 0.3"""
    one, many = (bench.run("dam_break_3d", {**TETS_50K, "time.end": 0.3}, ranks=ranks) for ranks in (1, 16))
    growth = many.iterations_per_pass("flow") / one.iterations_per_pass("flow")
    bench.add("Iterations of the flow solve over those on one rank", at_most(1.5), growth, one, many)
    paper = {**TETS_50K, "time.end": 0.3, "scheme": {"transport": "global"}}
    one, many = (bench.run("dam_break_3d", paper, ranks=ranks) for ranks in (1, 16))
    growth = many.iterations_per_pass("phase") / one.iterations_per_pass("phase")
    bench.add("The same of the phase solve, under global transport", at_most(1.5), growth, one, many)


def size(bench: Bench) -> None:
    """ten times the nodes, on tets"""
    small, large = (bench.run("dam_break_3d", box_of_tets(cells, 15)) for cells in (18, 40))
    nodes = large.summary["nodes"] / small.summary["nodes"]
    bench.add("Nodes, times", reported(), nodes, small, large)
    bench.add(
        "Time of a step for ten times the nodes, times",
        at_most(13),
        10 / nodes * step_seconds(large) / step_seconds(small),
        small,
        large,
    )
    bench.add(
        "Memory a node, kB",
        at_most(7),
        large.summary["peak_memory_bytes"]["total"] / large.summary["nodes"] / 1000,
        large,
    )


def bounds(bench: Bench) -> None:
    """the largest phases against the memory bandwidth and the peak arithmetic of one core, on tets"""
    bandwidth, peak = limits.bandwidth_and_peak()
    run = bench.run("dam_break_3d", box_of_tets(24, 20))
    nodes, tets = run.summary["nodes"], run.summary["elements"]
    # The start makes five passes that the history does not list.
    passes = run["passes"].sum() + 5
    assembly = phase_seconds(run, "flow_assembly") / passes
    iteration = phase_seconds(run, "flow_solve") / (passes * run.iterations_per_pass("flow"))
    figures = {
        "Bandwidth, GB/s": bandwidth / 1e9,
        "Peak, Gflop/s": peak / 1e9,
        "Flow solve: share of the bandwidth": limits.ITERATION_BYTES_PER_NODE * nodes / iteration / bandwidth,
        # The matrix is read and written.
        "Flow assembly: share of the bandwidth": 2 * limits.MATRIX_BYTES_PER_NODE * nodes / assembly / bandwidth,
        "Flow assembly: share of the peak": limits.FLOW_OPERATIONS_PER_TET * tets / assembly / peak,
    }
    for name, value in figures.items():
        bench.add(name, reported(), value, run)


def bodies(bench: Bench) -> None:
    """a step with a free body in waves, against one with its hull as a fixed wall"""
    cases: dict[str, tuple[str, Overrides]] = {
        "2D, three motions": ("free_box", {"time.end": 3.6, "boundaries.hull": "slip"}),
        "3D, three motions and two lines": ("moored_box", {"time.end": 2}),
    }
    for name, (case, overrides) in cases.items():
        free = {**overrides, "waves.prefill": True, "analysis": None}
        pairs = [[bench.run(case, own, repeat=n) for own in (free, {**free, "bodies": {}})] for n in range(2)]
        moving, fixed = (min(map(whole_step_seconds, runs)) for runs in zip(*pairs, strict=True))
        bench.add(f"{name}: cost of a step, times", at_most(1.5), moving / fixed, *pairs[0])


def whole_step_seconds(run: Run) -> float:
    """With the output, which reads the loads on bodies."""
    return float(step_seconds(run) + phase_seconds(run, "output") / run.summary["steps"])


def add_output_share(bench: Bench, case: str, overrides: Overrides) -> None:
    run = bench.run(case, {**overrides, "time.end": 1, "output.every": 0.02}, fields=True)
    # gmsh's time would make the share look smaller.
    share = 100 * phase_seconds(run, "output") / (run.summary["wall_seconds"] - phase_seconds(run, "mesh"))
    bench.add("Share of all output, %", at_most(5), share, run)


def output(bench: Bench) -> None:
    """the 2D dam break with 50 frames"""
    add_output_share(bench, "dam_break_2d", {})


def output_3d(bench: Bench) -> None:
    """the 3D dam break with 50 frames"""
    add_output_share(bench, "dam_break_3d", TETS_50K)


BENCHMARKS: dict[str, Callable[[Bench], None]] = {
    benchmark.__name__: benchmark
    for benchmark in (
        dam_break_2d,
        rising_bubble,
        standing_wave,
        dam_break_3d,
        simd,
        two_ranks,
        sixteen_ranks,
        size,
        bounds,
        bodies,
        output,
        output_3d,
    )
}
