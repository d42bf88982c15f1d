"""What a benchmark works with: runs, its rows, and interFoam beside it."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from validation.lab import Lab
from validation.runs import Run, RunError, Runner
from validation.targets import Target, at_most


class Bench(Lab):
    def __init__(self, runner: Runner, reference: Path | None, peer: Path | None) -> None:
        super().__init__(runner, reference, None)
        self.peer = peer
        # By quantity.
        self.theirs: dict[str, float] = {}

    def race(self, run: Run, share: float, *arguments: str) -> "Race":
        """Runs the peer, if there is one, and judges our CPU time over its."""
        if self.peer is None:
            return Race(self, run, {})
        print(f"  running {self.peer.name} {' '.join(arguments)}", flush=True)
        done = subprocess.run([sys.executable, self.peer, *arguments], capture_output=True, text=True, check=False)
        if done.returncode:
            raise RunError(f"{self.peer} failed:\n{done.stderr[-1000:]}")
        theirs = json.loads(done.stdout)
        self.record.notes.append(f"interFoam: {theirs}")
        self.add("CPU time over interFoam's", at_most(share), run.cpu_seconds / theirs["cpu_seconds"], run)
        return Race(self, run, theirs)


@dataclass
class Race:
    bench: Bench
    run: Run
    answer: Any

    def add(self, quantity: str, target: Target, ours: Any, *keys: str) -> None:
        """The keys lead to the same figure in the peer's answer."""
        self.bench.add(quantity, target, ours, self.run)
        theirs = self.answer
        for key in keys:
            theirs = (theirs or {}).get(key)
        if theirs is not None:
            self.bench.theirs[quantity] = theirs
