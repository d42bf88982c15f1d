"""The rising bubbles of Hysing et al."""

from ..fields import frame
from ..lab import SCHEMES, Lab
from ..plots import draw_phi, draw_reference
from ..runs import Run
from ..targets import within_percent

CENTROID_1, VELOCITY_1 = 1.0813, 0.2417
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

    `rising_bubble_2.yaml` at h = 1/80, from the same benchmark. Its codes disagree after t = 2, when thin skirts break
    off in some of them. The centroid depends on how much of the skirts the interface resolves: it is 0.8% low with the
    case's ε = 0.02, 1.1% at 0.0175, 1.7% at the default of 0.013 and 2.1% at 0.01. The criteria are for the default
    scheme.
    """
    runs = [lab.run("rising_bubble_2", scheme=scheme, fields=scheme == "default") for scheme in SCHEMES]
    for run in runs:
        judge = run.scheme == "default"
        lab.add("Centroid at t = 3", within_percent(1, 1.138), run.at("bubble_centroid_y", 3), run, judge=judge)
        peak = run.between("bubble_velocity_y", 0, 1.2).max()
        lab.add("First peak of the rise velocity", within_percent(2, 0.2524), peak, run, judge=judge)
        lab.add_conservation(run)
    draw(lab, runs, "hysing_case2.csv")
