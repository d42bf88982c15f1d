"""What one core of this machine can do, and what the solver's phases ask of it on tets."""

import subprocess
import sys
from os import environ

# Counted from the kernels' source.
FLOW_OPERATIONS_PER_TET = 2900
# A node of a tet mesh has about 15 blocks of 16 singles.
MATRIX_BYTES_PER_NODE = 15 * 16 * 4
# An iteration reads the matrix and its columns twice and the gradient once; the multigrid cycle's traffic is left out.
ITERATION_BYTES_PER_NODE = 2 * (MATRIX_BYTES_PER_NODE + 15 * 4) + 15 * 20

PROBE = """
import time
import numpy as np

def rate(work, amount):
    def once():
        start = time.perf_counter()
        work()
        return amount / (time.perf_counter() - start)
    return max(once() for _ in range(5))

stream, square = np.ones(40_000_000), np.ones((1500, 1500))
print(rate(lambda: stream @ stream, stream.nbytes), rate(lambda: square @ square, 2 * 1500**3))
"""


def bandwidth_and_peak() -> tuple[float, float]:
    """Bytes a second read from memory and operations a second of a matrix product, on one thread."""
    variables = {name: value for name, value in environ.items() if not name.startswith("OPENBLAS_")}
    variables["OPENBLAS_NUM_THREADS"] = "1"
    done = subprocess.run([sys.executable, "-c", PROBE], env=variables, capture_output=True, text=True, check=True)
    bandwidth, peak = done.stdout.split()
    return float(bandwidth), float(peak)
