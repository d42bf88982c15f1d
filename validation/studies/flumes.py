"""Waves in 2D flumes."""

import math

import numpy as np

from ..lab import Lab
from ..plots import draw_reference
from ..runs import Array, Run, shipped
from ..targets import Target, at_most, reported, within, within_percent

GRAVITY, DEPTH, PERIOD, WAVENUMBER = 9.81, 1.2, 1.40045, 2.08


def height_of(steepness: float) -> float:
    return round(2 * steepness / WAVENUMBER, 5)


def third_order_speed(height: float) -> float:
    """Stokes's phase speed at the flume's period, with the return current of a closed flume."""
    amplitude, frequency, k = height / 2, 2 * math.pi / PERIOD, WAVENUMBER
    for _ in range(100):
        tanh = math.tanh(k * DEPTH)
        steepening = (k * amplitude) ** 2 * (9 - 10 * tanh**2 + 9 * tanh**4) / (16 * tanh**4)
        current = -GRAVITY * amplitude**2 * k / (2 * frequency * DEPTH)
        k = frequency / (math.sqrt(GRAVITY * tanh / k) * (1 + steepening) + current)
    return frequency / k


def along_flume(run: Run, figure: str) -> Array:
    return np.array([run.analysis("gauges", name, figure) for name in run.summary["analysis"]["gauges"]])


def trend(places: Array, values: Array, wavenumber: float) -> float:
    """The slope along the flume, without the ripple that a reflected wave adds."""
    basis = np.c_[places, np.ones_like(places), np.cos(2 * wavenumber * places), np.sin(2 * wavenumber * places)]
    return float(np.linalg.lstsq(basis, values, rcond=None)[0][0])


def measure_flume(lab: Lab, run: Run, judge: bool) -> None:
    def add(quantity: str, target: Target, value: float) -> None:
        lab.add(quantity, target if judge else reported(target.reference), value, run)

    height = float(run.case["waves"]["height"])
    speed = third_order_speed(height)
    k = 2 * math.pi / PERIOD / speed
    places, heights = along_flume(run, "position"), along_flume(run, "height")
    lag = np.unwrap(along_flume(run, "phase") - k * places)
    add("Height one wavelength past the maker, m", within_percent(3, height), run.analysis("gauges", "g4", "height"))
    loss = -100 * math.expm1(trend(places, np.log(heights), k) * 2 * math.pi / k)
    lab.add("Loss in a wavelength, %", at_most(1.5), loss, run)
    add("Phase speed, m/s", within_percent(1, speed), speed * k / (k + trend(places, lag, k)))
    add("Reflection, %", at_most(3), 100 * run.analysis("reflection", "coefficient"))
    add("Largest mean level, % of the height", within(2, 0), 100 * max(along_flume(run, "mean"), key=abs) / height)
    lab.add_conservation(run, corrected=None)

    record, profile = lab.axes(2)
    record.plot(run["time"], run["g4"] - run["g4"][0])
    record.set(xlabel="t, s", ylabel="Elevation one wavelength on, m")
    profile.axhspan(0.97, 1.03, color="0.92")
    profile.plot(places, heights / height, "o-")
    profile.set(xlabel="x, m", ylabel="Height over that asked for")


def flume(lab: Lab) -> None:
    """Empty flume.

    `flume.yaml`: Stokes waves of kA = 0.1 and period 1.40045 s in 1.2 m of water, measured over the last 5 of 20
    periods. Loss and phase speed are fitted to eleven gauges. The reference speed is that of third-order theory with
    the return current of a closed flume; linear theory gives 2.157 m/s.
    """
    measure_flume(lab, lab.run("flume"), judge=True)


def flume_with_eddies(lab: Lab) -> None:
    """Flume with the eddy viscosity.

    The empty flume with `turbulence: eddy_viscosity`, held to the same figures.
    """
    measure_flume(lab, lab.run("flume", {"turbulence": "eddy_viscosity"}), judge=True)


def doppler_wavenumber(current: float) -> float:
    k = WAVENUMBER
    for _ in range(100):
        k = (2 * math.pi / PERIOD - k * current) ** 2 / (GRAVITY * math.tanh(k * DEPTH))
    return k


def current_flume(lab: Lab) -> None:
    """Waves on a current.

    `current_flume.yaml`, with and against a current of a tenth of the waves' speed. The wavelength is fitted to the
    phases of eleven gauges, and its reference is that of linear theory with the Doppler shift.
    """
    (axes,) = lab.axes(1)
    axes.axhspan(0.96, 1.04, color="0.92")
    for name, current in (("With", 0.216), ("Against", -0.216)):
        run, k = lab.run("current_flume", {"waves.current": current}), doppler_wavenumber(current)
        places, heights = along_flume(run, "position"), along_flume(run, "height")
        found = k + trend(places, np.unwrap(along_flume(run, "phase") - k * places), k)
        lab.add(f"{name}: wavelength, m", within_percent(1, 2 * math.pi / k), 2 * math.pi / found, run)
        worst = max(heights, key=lambda height: abs(height - 0.06))
        lab.add(f"{name}: height at the worst gauge, m", within_percent(4, 0.06), worst, run)
        lab.add(f"{name}: reflection, %", reported(), 100 * run.analysis("reflection", "coefficient"), run)
        axes.plot(places, heights / 0.06, "o-", label=name)
    axes.set(xlabel="x, m", ylabel="Height over that asked for")


def steep_flume(lab: Lab) -> None:
    """Empty flume, steep waves.

    The same flume with stream function waves of kA = 0.23, a wider band of thin cells, and 60 cells in a
    wavelength instead of 40.
    """
    overrides = {
        "waves.theory": "stream_function",
        "waves.height": height_of(0.23),
    }
    cells = {"mesh.parameters.band": 0.16, "mesh.parameters.size": 0.05}
    measure_flume(lab, lab.run("flume", {**overrides, **cells}), judge=False)


def jonswap(lab: Lab) -> None:
    """Irregular sea.

    `jonswap_flume.yaml`: a JONSWAP sea over 100 peak periods. The significant height is four standard deviations.
    Its reference is that of the linear record which the case asks for, at the same place and over the same window.
    """
    run = lab.run("jonswap_flume")
    height, period, gamma = (float(run.case["waves"][key]) for key in ("height", "period", "gamma"))
    record, spectrum = lab.axes(2)
    for gauge in ("g1", "g4"):
        found = run.summary["analysis"]["gauges"][gauge]
        place = f"x = {found['position']:g}"
        target = within_percent(10, found["target"]["significant_height"])
        lab.add(f"Significant height at {place}, m", target, found["significant_height"], run)
        lab.add(f"Rms difference from that record at {place}, %", reported(), 100 * found["target"]["difference"], run)
        lab.add(f"Peak period at {place}, s", reported(period), run.analysis("gauges", gauge, "peak_period"), run)
        spectrum.plot(found["spectrum"]["frequency"], found["spectrum"]["density"], label=place)
    lab.add("Reflection, %", reported(), 100 * run.analysis("reflection", "coefficient"), run)
    lab.add_conservation(run, corrected=None)

    ratio = np.linspace(0.5, 3, 501)
    peak = gamma ** np.exp(-0.5 * ((ratio - 1) / np.where(ratio <= 1, 0.07, 0.09)) ** 2)
    shape = ratio**-5 * np.exp(-1.25 * ratio**-4) * peak
    spectrum.plot(ratio / period, shape * (height / 4) ** 2 * period / (2.5 * shape.mean()), "k--", label="asked for")
    spectrum.set(xlabel="Frequency, Hz", ylabel="Density, m²/Hz", xlim=(0, 3 / period))
    record.plot(run["time"], run["g1"] - run["g1"][0], linewidth=0.7)
    record.set(xlabel="t, s", ylabel="Elevation, m")


def paper_tank_2d(lab: Lab) -> None:
    """The paper's tank in 2D.

    `paper_tank_2d.yaml`: the 24 m tank of the paper's section 6 without the cylinder, with an inlet and no zones, at
    kA = 0.138. The waves are measured from the fourth period on.
    """
    run = lab.run("paper_tank_2d")
    (axes,) = lab.axes(1)
    for gauge in ("incident", "front"):
        place = f"x = {run.analysis('gauges', gauge, 'position'):g}"
        asked = reported(float(run.case["waves"]["height"]))
        lab.add(f"Height at {place}, m", asked, run.analysis("gauges", gauge, "height"), run)
        lab.add(f"Mean level at {place}, m", reported(0), run.analysis("gauges", gauge, "mean"), run)
        axes.plot(run["time"], run[gauge] - run[gauge][0], label=place)
    lab.add_conservation(run, corrected=None)
    axes.set(xlabel="t, s", ylabel="Elevation, m")


def submerged_bar(lab: Lab) -> None:
    """Submerged bar.

    `submerged_bar.yaml`: case A of Beji and Battjes, Coastal Eng. 19 (1993). The crest of the bar is at x = 12 to 14 m.
    The references are mean heights over about three periods of digitised records. In the plot, the records have one
    common shift in time, fitted at the first gauge.
    """
    run = lab.run("submerged_bar")
    measured_heights = {entry.get("analysis"): entry.get("value") for entry in shipped("submerged_bar")["expect"]}
    measured = lab.series("bar_caseA_digitised.csv")
    period, end = float(run.case["waves"]["period"]), run["time"][-1]
    times = np.linspace(end - 2 * period, end, 300, dtype=float)
    shift = None
    for number, axes in enumerate(lab.axes(4, 2, height=2), start=4):
        gauge = f"g{number}"
        place = run.analysis("gauges", gauge, "position")
        target = within_percent(10 if place <= 14 else 20, measured_heights[f"gauges.{gauge}.height"])
        lab.add(f"Height at x = {place:g}, m", target, run.analysis("gauges", gauge, "height"), run)
        elevation = run.sample(gauge, times) - run[gauge][0]
        axes.plot(times, 100 * elevation)
        axes.set(title=f"x = {place:g} m", ylim=(-2, 3), ylabel="" if number % 4 else "Elevation, cm")
        if measured:
            their_times, theirs = (measured[column][measured["gauge"] == number] for column in ("t", "eta"))
            if shift is None:
                shift = best_shift(times, elevation, their_times, theirs, period)
            draw_reference(axes, times[0] + (their_times + shift - times[0]) % (2 * period), 100 * theirs, "")
    lab.add_conservation(run, corrected=None)


def best_shift(times: Array, values: Array, their_times: Array, theirs: Array, period: float) -> float:
    def misfit(shift: float) -> float:
        return float(np.linalg.norm(np.interp(their_times + shift, times, values, period=2 * period) - theirs))

    return float(min(np.linspace(0, period, 400), key=misfit))
