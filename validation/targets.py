"""What a figure is compared with."""

import math
from dataclasses import dataclass


def figure(value: float, digits: int = 5) -> str:
    if value != 0 and abs(value) < 1e-3:
        mantissa, exponent = f"{value:.{min(digits, 3) - 1}e}".split("e")
        return f"{float(mantissa):g}e{int(exponent)}"
    return f"{value:.{digits}g}"


@dataclass(frozen=True)
class Target:
    """A reference and the range around it that passes. Without a criterion a figure is only reported."""

    reference: float | None = None
    criterion: str = ""
    low: float = -math.inf
    high: float = math.inf

    def is_met_by(self, value: float) -> bool | None:
        return bool(self.low <= value <= self.high) if self.criterion else None


def reported(reference: float | None = None) -> Target:
    return Target(reference)


def within(gap: float, reference: float) -> Target:
    return Target(reference, f"within {figure(gap)}", reference - gap, reference + gap)


def within_percent(percent: float, reference: float) -> Target:
    gap = abs(reference) * percent / 100
    return Target(reference, f"within {figure(percent)}%", reference - gap, reference + gap)


def at_most(limit: float, reference: float | None = None) -> Target:
    return Target(reference, f"at most {figure(limit)}", high=limit)


def at_least(limit: float, reference: float | None = None) -> Target:
    return Target(reference, f"at least {figure(limit)}", low=limit)
