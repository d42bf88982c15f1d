"""Checks that `spindrift check` loads a gmsh file of 34 million tets in linear time and bounded memory.

    make build && ci/setup.sh python && target/venv/bin/python3 ci/scale.py

Each file is a cube of distorted tets whose nodes and elements are in random order, the worst for the cache. The largest
takes 1.5 GB under TMPDIR until it has been read.
"""

import argparse
import itertools
import multiprocessing
import os
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
MOST_BYTES_PER_TET = 150
# Larger meshes miss the cache more often, so linear work takes somewhat more than linear time.
MOST_GROWTH_OF_TIME_PER_TET = 1.5
CASE = """\
mesh: {file: cube.msh}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1, viscosity: 1e-5}
gravity: [0, 0, -9.81]
initial: {fill: [{distance: "0.5 - z"}]}
boundaries: {default: slip}
time: {end: 1}
probes: {level: {interface: {from: [0.3, 0.4, 0], to: [0.3, 0.4, 1]}}}
"""


def write_cube(path: Path, cells: int) -> None:
    """Writes a unit cube with six tets a cell, in binary format 4.1."""
    random = np.random.default_rng(1)
    side = cells + 1
    points = np.indices((side,) * 3).reshape(3, -1).T.astype(float)
    points += random.uniform(-0.1, 0.1, points.shape) * (points > 0) * (points < cells)
    listed = random.permutation(len(points))
    tags = np.empty(len(points), "<u8")
    tags[listed] = np.arange(1, len(points) + 1)
    origins = np.arange(len(points)).reshape((side,) * 3)[:-1, :-1, :-1].ravel()
    # Each tet walks from a cell's lowest corner to its highest, along the axes in one of their orders.
    walks = np.array([np.cumsum((0, *steps)) for steps in itertools.permutations((1, side, side**2))])
    count = 6 * len(origins)
    with path.open("wb") as file:
        file.write(b"$MeshFormat\n4.1 1 8\n" + struct.pack("<i", 1) + b"\n$EndMeshFormat\n$Nodes\n")
        file.write(struct.pack("<4Q3iQ", 1, len(points), 1, len(points), 3, 1, 0, len(points)))
        file.write(tags[listed].tobytes() + (points[listed] / cells).astype("<f8").tobytes())
        file.write(b"\n$EndNodes\n$Elements\n" + struct.pack("<4Q3iQ", 1, count, 1, count, 3, 1, 4, count))
        for tets in np.array_split(random.permutation(count), 1 + count // 1_000_000):
            nodes = tags[origins[tets // 6, None] + walks[tets % 6]]
            file.write(np.column_stack(((tets + 1).astype("<u8"), nodes)).tobytes())
        file.write(b"\n$EndElements\n")


def measure(binary: Path, cells: int, ranks: int) -> tuple[float, int]:
    """Returns the CPU seconds of `check` on all ranks together, and the peak bytes of its largest rank."""
    with tempfile.TemporaryDirectory() as folder:
        # A child would inherit this process's peak memory, so another process writes the file.
        writer = multiprocessing.Process(target=write_cube, args=(Path(folder, "cube.msh"), cells))
        writer.start()
        writer.join()
        Path(folder, "cube.yaml").write_text(CASE)
        command = [os.environ.get("MPIEXEC", "mpiexec"), "-n", str(ranks), str(binary.resolve()), "check", "cube.yaml"]
        as_root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
        check = subprocess.Popen(command, cwd=folder, env=os.environ | as_root, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(check.pid, 0)
        if status:
            sys.exit(f"`spindrift check` failed on the cube of {cells} cells a side")
        return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cells", nargs="*", type=int, default=[90, 124, 179], help="cells along a side of each cube")
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/spindrift")
    parser.add_argument("--ranks", type=int, default=2)
    arguments = parser.parse_args()

    print("| Nodes | Tets | CPU seconds | Microseconds a tet | Peak MB | Bytes a tet |\n|---|---|---|---|---|---|")
    costs = []
    for cells in sorted(arguments.cells):
        seconds, peak = measure(arguments.binary, cells, arguments.ranks)
        tets = 6 * cells**3
        costs.append((seconds / tets, peak / tets))
        row = f"{(cells + 1) ** 3:,} | {tets:,} | {seconds:.1f} | {1e6 * seconds / tets:.2f} | {peak / 1e6:.0f}"
        print(f"| {row} | {peak / tets:.0f} |", flush=True)
    if costs[-1][1] > MOST_BYTES_PER_TET:
        sys.exit(f"The largest mesh took more than {MOST_BYTES_PER_TET} bytes a tet")
    if costs[-1][0] > MOST_GROWTH_OF_TIME_PER_TET * costs[0][0]:
        sys.exit("The time grows faster than the mesh")


if __name__ == "__main__":
    main()
