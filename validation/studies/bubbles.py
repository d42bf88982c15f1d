"""The rising bubbles of Hysing et al."""

from ..fields import frame
from ..lab import SCHEMES, Lab, thickness_of
from ..plots import draw_phi, draw_reference
from ..runs import Run
from ..targets import at_most, reported, within_percent

CENTROID_1, VELOCITY_1 = 1.0813, 0.2417
CENTROID_2 = 1.138
COLUMNS = {"centroid_y": "yc", "velocity_y": "vc", "circularity": "circularity"}


def draw(lab: Lab, runs: list[Run], series: str) -> None:
    *panels, shape = lab.axes(4)
    benchmark = lab.series(series)
    for axes, (ours, theirs) in zip(panels, COLUMNS.items(), strict=True):
        if benchmark:
            draw_reference(axes, benchmark["t"], benchmark[theirs], "benchmark" if axes is panels[0] else "")
        for run in runs:
            axes.plot(run["time"], run[f"bubble_{ours}"], label=run.scheme if axes is panels[0] else "")
        axes.set(xlabel="t", title=ours.removesuffix("_y").capitalize())
    draw_phi(shape, frame(runs[0]), "default, at the end")


def rising_bubble_1(lab: Lab) -> None:
    """Rising bubble 1.

    `rising_bubble_1.yaml` at h = 1/80, against the code TP2D in Hysing et al., Int. J. Numer. Meth. Fluids 60 (2009).
    The plot has all three of their codes. The criteria are for the default scheme.
    """
    runs = [lab.run("rising_bubble_1", scheme=scheme, fields=scheme == "default") for scheme in SCHEMES]
    for run in runs:
        judge = run.scheme == "default"
        lab.add("Centroid at t = 3", within_percent(0.5, CENTROID_1), run.at("bubble_centroid_y", 3), run, judge=judge)
        lab.add("Peak rise velocity", within_percent(1.5, VELOCITY_1), run["bubble_velocity_y"].max(), run, judge=judge)
        lab.add("Least circularity", within_percent(1, 0.9012), run["bubble_circularity"].min(), run, judge=judge)
        lab.add_conservation(run)
    draw(lab, runs, "hysing_case1.csv")


def rising_bubble_2(lab: Lab) -> None:
    """Rising bubble 2.

    `rising_bubble_2.yaml` at h = 1/80 and 1/160, from the same benchmark. Its codes disagree after t = 2, when thin
    skirts break off in some of them, and the centroid depends on how much gas the skirts hold back. The criteria are for
    the default scheme; the paper's has ε = 0.02.
    """
    runs = [lab.run("rising_bubble_2", thickness_of(name, 0.02), scheme=name, fields=True) for name in SCHEMES]
    for run in runs:
        judge = run.scheme == "default"
        lab.add("Centroid at t = 3", within_percent(3, CENTROID_2), run.at("bubble_centroid_y", 3), run, judge=judge)
        peak = run.between("bubble_velocity_y", 0, 1.2).max()
        lab.add("First peak of the rise velocity", within_percent(2, 0.2524), peak, run, judge=judge)
        lab.add_conservation(run)
    finer = lab.run("rising_bubble_2", {"mesh.box.cells": [160, 320]})
    coarse, fine = (abs(run.at("bubble_centroid_y", 3) - CENTROID_2) for run in (runs[0], finer))
    lab.add("Error of the centroid at h = 1/160 over that at 1/80", at_most(1), fine / coarse, finer)
    draw(lab, runs, "hysing_case2.csv")


def thickness(lab: Lab) -> None:
    """Thickness.

    Rising bubble 1 as a sphere, in a quarter of a box of 1 × 2 × 1 on hexes of side 1/32. The spread is that of the
    peak rise velocity over thicknesses from 0.8 to 1.25 times the default, as a share of the default's.
    """
    sphere = {
        "mesh.box": {"min": [0, 0, 0], "max": [0.5, 2, 0.5], "cells": [16, 64, 16]},
        "gravity": [0, -0.98, 0],
        "initial.fill": [{"distance": "sqrt(x^2 + (y - 0.5)^2 + z^2) - 0.25"}],
        "time.end": 1.2,
    }
    for transport, target in (("local", at_most(1)), ("global", reported())):
        case = {**sphere, "scheme": {"transport": transport}}
        usual = lab.run("rising_bubble_1", case)
        others = [{**case, "interface.thickness": share * usual.summary["thickness"]} for share in (0.8, 1.25)]
        runs = [usual, *(lab.run("rising_bubble_1", other) for other in others)]
        peaks = [run["bubble_velocity_y"].max() for run in runs]
        lab.add(f"Spread with {transport} transport, %", target, 100 * (max(peaks) - min(peaks)) / peaks[0], *runs)
