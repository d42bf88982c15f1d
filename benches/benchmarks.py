"""The benchmarks of scaling, and the list of all."""

import subprocess
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from validation.runs import Overrides, Run
from validation.targets import at_least, at_most, reported

from . import limits
from .bench import Bench
from .races import dam_break_2d, dam_break_3d, rising_bubble, standing_wave

# Of each side of a ratio. Other load on a machine only ever slows a run, so as a rule the best counts.
REPEATS = 5
TETS_50K: Overrides = {
    "mesh.parameters": {"half": 0, "size": 0.0364, "on_obstacle": 1},
    "probes.load": None,
    "output.surface": None,
    "checkpoint.every": None,
}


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
        pairs = [[bench.run(case, logged, simd=simd, repeat=n) for simd in (None, "portable")] for n in range(REPEATS)]
        for part, seconds in measures.items():
            # These runs are so short that a quiet spell may favour one side alone, so neighbours are compared.
            fast, slow = np.array([[seconds(run) / run["passes"].sum() for run in pair] for pair in pairs]).T
            bench.add(f"{name}: speed-up of {part}", at_least(3), np.median(slow / fast), *pairs[0])


def two_ranks(bench: Bench) -> None:
    """two ranks against one, on the 3D dam break"""
    for end in (0.3, 1):
        case = {**TETS_50K, "time.end": end}
        pairs = [[bench.run("dam_break_3d", case, ranks=ranks, repeat=n) for ranks in (1, 2)] for n in range(REPEATS)]
        one, two = (min(runs, key=step_seconds) for runs in zip(*pairs, strict=True))
        bench.add(f"Speed-up of a step, to t = {end}", at_least(1.8), step_seconds(one) / step_seconds(two), one, two)
        if end < 1:
            slower = min((run_side_by_side(bench, case, REPEATS + 2 * n) for n in range(REPEATS)), key=step_seconds)
            gain = 2 * step_seconds(one) / step_seconds(slower)
            bench.add("What the machine gives two runs that exchange nothing", reported(), gain, one, slower)


def run_side_by_side(bench: Bench, case: Overrides, repeat: int) -> Run:
    """The slower of two runs of the 3D dam break that are made at once, each on one rank."""
    with ThreadPoolExecutor(2) as pool:
        runs = pool.map(lambda n: bench.runner.run("dam_break_3d", case, repeat=n), (repeat, repeat + 1))
        return max(runs, key=step_seconds)


def sixteen_ranks(bench: Bench) -> None:
    """iterations on 16 ranks, which may share cores, on the 3D dam break to t = 0.3"""
    one, many = (bench.run("dam_break_3d", {**TETS_50K, "time.end": 0.3}, ranks=ranks) for ranks in (1, 16))
    growth = many.iterations_per_pass("flow") / one.iterations_per_pass("flow")
    bench.add("Iterations of the flow solve over those on one rank", at_most(1.5), growth, one, many)
    paper = {**TETS_50K, "time.end": 0.3, "scheme": {"transport": "global"}}
    one, many = (bench.run("dam_break_3d", paper, ranks=ranks) for ranks in (1, 16))
    growth = many.iterations_per_pass("phase") / one.iterations_per_pass("phase")
    bench.add("The same of the phase solve, under global transport", at_most(1.5), growth, one, many)


def thirty_two_ranks(bench: Bench) -> None:
    """the counted work on 32 ranks, which may share cores, on the 3D dam break to t = 1"""
    run = bench.run("dam_break_3d", {**TETS_50K, "time.end": 1}, ranks=32)
    bench.add("Work of the busiest rank over the mean", at_most(1.2), run.summary["busiest_over_mean"], run)
    bench.add("Repartitions", reported(), run.summary["repartitions"], run)


def messages(bench: Bench) -> None:
    """what a step of the 3D dam break sends on two ranks, from t = 0.3 to 0.8"""
    bench.runner.results.mkdir(parents=True, exist_ok=True)
    counter, source = bench.runner.results.resolve() / "count_messages.so", Path(__file__).with_name("count_messages.c")
    subprocess.run(["mpicc", "-shared", "-fPIC", source, "-o", counter], check=True)
    runs = [
        bench.runner.run(
            "dam_break_3d", {"time.end": end, "output.every": 1}, ranks=2, environment={"LD_PRELOAD": str(counter)}
        )
        for end in (0.3, 0.8)
    ]
    early, late = (
        np.array((run.folder / "log.txt").read_text().rpartition("counted")[2].split()[:4], float) for run in runs
    )
    reductions, blocking, overlapped, others = (late - early) / (runs[1].summary["steps"] - runs[0].summary["steps"])
    bench.add("Global reductions", at_most(24), reductions, *runs)
    bench.add("Blocking exchanges of ghosts", reported(), blocking, *runs)
    bench.add("Exchanges that run beside work", reported(), overlapped, *runs)
    bench.add("Messages of the multigrid and of PETSc", reported(), others, *runs)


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
        at_most(3.8),
        large.summary["peak_memory_bytes"]["total"] / large.summary["nodes"] / 1000,
        large,
    )


def paper_tank(bench: Bench) -> None:
    """ten steps of the wave tank on the paper's 5.6 million nodes, which need about 21 GB"""
    step = 0.0025
    overrides: Overrides = {
        "mesh.parameters": {"refine": 5.17},
        "waves.absorb": {"from": 5.8, "to": 9},
        "time": {"end": 10 * step, "step": step},
        "output.surface": None,
        "analysis": None,
    }
    run = bench.run("runup_cylinder", overrides)
    nodes = run.summary["nodes"]
    bench.add("Nodes", at_least(5.6e6), nodes, run)
    bench.add("Microseconds a node and step", at_most(370), run.summary["microseconds_per_node_step"], run)
    bench.add("Memory a node, kB", at_most(3.8), run.summary["peak_memory_bytes"]["total"] / nodes / 1000, run)
    bench.add("Greatest speed over that at the start", reported(), run["max_speed"][-1] / run["max_speed"][0], run)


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
        pairs = [[bench.run(case, own, repeat=n) for own in (free, {**free, "bodies": {}})] for n in range(REPEATS)]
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
        thirty_two_ranks,
        messages,
        size,
        bounds,
        bodies,
        output,
        output_3d,
        paper_tank,
    )
}
# Too large for most machines, so it runs only by name.
BY_NAME = ("paper_tank",)
