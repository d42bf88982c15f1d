use std::f64::consts::TAU;

use super::*;
use crate::{
    case::Window,
    physics::waves::{SeaSpec, Theory},
};

const PERIOD: f64 = 1.4;

#[track_caller]
fn assert_near(value: impl Into<Option<f64>>, expected: f64, tolerance: f64) {
    let value = value.into().expect("a figure");
    assert!((value - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}

/// Steps that vary threefold in time with the wave, as a Courant limit makes them.
fn sampled(end: f64, value: impl Fn(f64) -> f64) -> Signal {
    let times = std::iter::successors(Some(0.0_f64), |t| Some(t + 0.02 + 0.01 * (TAU * t / PERIOD).sin()));
    Signal::new(times.take_while(|&t| t <= end).map(|t| [t, value(t)])).unwrap()
}

fn sea(theory: Theory, seed: u64) -> Sea {
    let (period, wavelength) = (Some(PERIOD), None);
    Sea::new(&SeaSpec {
        theory,
        height: 0.1,
        period,
        wavelength,
        depth: 1.2,
        current: 0.0,
        gravity: 9.81,
        gamma: 3.3,
        seed,
    })
    .unwrap()
}

/// Gauges named by their positions, which read 1.2 in still water.
fn plan(positions: [f64; 3], from: f64) -> Analysis {
    let gauge = |position: f64| case::Gauge { name: position.to_string(), datum: Some(1.2), rise: 1.0, position };
    Analysis {
        window: Window { from: Some(from), to: None },
        period: None,
        gauges: positions.map(gauge).into(),
        reflection: Some(positions.map(|position| position.to_string())),
        runup: None,
        forces: Vec::new(),
        bodies: Vec::new(),
        incident: None,
        place: "case.yaml".into(),
    }
}

fn analyse_surface(plan: &Analysis, sea: &Sea, end: f64, surface: impl Fn(f64, f64) -> f64) -> Result<Findings> {
    analyse(plan, Some(sea), |name| name.parse().ok().map(|x| sampled(end, |t| 1.2 + surface(x, t))))
}

#[test]
fn harmonics_are_exact_for_uneven_steps_and_a_broken_number_of_periods() {
    let phase = |t: f64| TAU * t / PERIOD;
    let signal = sampled(4.7, |t| 3.0 + 2.0 * (phase(t) - 0.8).cos() + 0.5 * (2.0 * phase(t)).sin());
    let found = Statistics::of(&signal, Rhythm::Given(PERIOD));
    assert_near(found.mean, 3.0, 1e-12);
    assert_near(found.phase, 0.8, 1e-12);
    for (&amplitude, expected) in found.harmonics.iter().zip([2.0, 0.5, 0.0, 0.0, 0.0]) {
        assert_near(amplitude, expected, 1e-12);
    }
    assert_near(found.period, PERIOD, 1e-7);
}

#[test]
fn period_and_decay_of_a_free_oscillation_are_found_at_any_scale() {
    for (end, decay, scale) in [(7.2, 0.005, 1.0), (5.0, 0.2, 1e-6), (200.0, -0.002, 1e6)] {
        let wave = |t: f64| (1.0_f64 - decay).powf(t / 1.4037) * (TAU * t / 1.4037 + 1.0).cos();
        let found = Statistics::of(&sampled(end, |t| scale * (wave(t) - 1.0)), Rhythm::Unknown);
        assert_near(found.period, 1.4037, 1e-6);
        assert_near(found.decay, decay, 1e-6);
    }
}

#[test]
fn a_secondary_crest_is_not_counted_as_a_wave() {
    let signal = sampled(9.0, |t| (TAU * t / PERIOD).cos() + 1.5 * (2.0 * TAU * t / PERIOD).cos());
    let found = Statistics::of(&signal, Rhythm::Given(PERIOD));
    assert_near(found.crest, 2.5, 0.02);
    // The troughs are at cos = -1/6.
    assert_near(found.height, 2.5 + 1.5 + 1.0 / 12.0, 0.03);
}

#[test]
fn reflection_and_runup_of_a_regular_wave_leave_out_the_start() {
    let sea = sea(Theory::Stokes2, 0);
    let mut plan = plan([5.0, 5.3, 5.75], 3.0);
    let surface = |x, t| if t < 2.9 { 0.0 } else { sea.elevation(x, t) + 0.25 * sea.elevation(0.7 - x, t) };
    let reflection = analyse_surface(&plan, &sea, 12.0, surface).unwrap().reflection.unwrap();
    assert_near(reflection.coefficient, 0.25, 1e-10);
    assert_near(reflection.incident_height, 0.1, 1e-10);

    plan.runup = Some(case::Runup { gauge: "5.75".into(), incident: Some("5".into()) });
    let findings = analyse_surface(&plan, &sea, 12.0, |x, t| if x > 5.5 { 1.3 } else { 1.0 } * sea.elevation(x, t));
    let findings = findings.unwrap();
    assert!(findings.to_string().contains("first harmonic over A 1.300"), "{findings}");
    assert_near(findings.runup.unwrap().ratio, 1.3 * sea.elevation(0.0, 0.0) / 0.05, 5e-3);
}

#[test]
fn an_irregular_sea_gives_its_height_peak_and_reflection() {
    let (incident, reflected) = (sea(Theory::Jonswap, 1), sea(Theory::Jonswap, 2));
    let plan = plan([5.0, 5.3, 5.75], 0.0);
    let alone = analyse_surface(&plan, &incident, 400.0, |x, t| incident.elevation(x, t)).unwrap();
    let gauge = &alone.gauges[0].elevation;
    assert_near(gauge.significant_height, 0.1, 0.005);
    assert_near(gauge.peak_period, PERIOD, 0.04);
    let spectrum = gauge.spectrum.as_ref().unwrap();
    assert_near(4.0 * (spectrum.density.iter().sum::<f64>() * spectrum.frequency[0]).sqrt(), 0.1, 0.005);
    assert!(gauge.harmonics.is_empty());
    assert_near(alone.reflection.unwrap().coefficient, 0.0, 0.01);

    let surface = |x: f64, t| incident.elevation(x, t) + 0.3 * reflected.elevation(-x, t);
    let reflection = analyse_surface(&plan, &incident, 400.0, surface).unwrap().reflection.unwrap();
    assert_near(reflection.coefficient, 0.3, 0.03);
    assert_near(reflection.incident_height, 0.1, 0.007);
}

#[test]
fn what_cannot_be_measured_is_explained() {
    let sea = sea(Theory::Airy, 0);
    let half = sea.wavelength() / 2.0;
    let blind = analyse_surface(&plan([0.0, half, 2.0 * half], 0.0), &sea, 9.0, |x, t| sea.elevation(x, t)).unwrap();
    assert!(blind.reflection.is_none() && blind.notes[0].contains("half a wavelength"));

    let short = analyse_surface(&plan([0.0, 0.3, 0.75], 0.0), &sea, 0.5, |x, t| sea.elevation(x, t)).unwrap();
    assert!(short.gauges[0].elevation.amplitude.is_none() && short.notes[0].contains("two periods"));

    let still = analyse_surface(&plan([0.0, 0.3, 0.75], 0.0), &sea, 9.0, |_, _| 0.0).unwrap();
    assert_eq!((still.gauges[0].elevation.amplitude, still.gauges[0].elevation.period), (Some(0.0), None));

    let late = analyse_surface(&plan([0.0, 0.3, 0.75], 20.0), &sea, 9.0, |_, _| 0.0).unwrap_err();
    assert!(late.to_string().contains("holds nothing of the record"));
}

#[test]
fn a_second_free_mode_does_not_pass_for_decay() {
    for phase in [0.0, 1.0, 2.0, 4.0] {
        let ringing = |t: f64| (-0.001 * t / PERIOD).exp() * (TAU * t / PERIOD).cos() + 0.05 * (TAU * t + phase).cos();
        let found = Statistics::of(&sampled(7.2, ringing), Rhythm::Unknown);
        assert_near(found.decay, 0.001, 4e-4);
        assert_near(found.period, PERIOD, 3e-4);
    }
}

#[test]
fn a_gauge_is_compared_with_the_sea_asked_for() {
    let sea = sea(Theory::Jonswap, 1);
    let findings = analyse_surface(&plan([4.0, 4.3, 4.75], 5.0), &sea, 40.0, |x, t| 0.9 * sea.elevation(x, t)).unwrap();
    let gauge = &findings.gauges["4.3"];
    let target = gauge.target.as_ref().unwrap();
    assert_near(gauge.elevation.significant_height / target.significant_height, 0.9, 1e-3);
    assert_near(target.difference, 0.1, 1e-3);
}

fn of_a_buoy(sea: Option<&Sea>, end: f64, motion: impl Fn(&str, f64) -> f64) -> Findings {
    let moving = |(name, along_waves)| case::Moving { name, is_free: true, along_waves };
    let buoy =
        case::MovingBody { name: "buoy".into(), position: 2.0, motions: [("x", 1.0), ("y", 0.0)].map(moving).into() };
    let plan = Analysis { gauges: Vec::new(), reflection: None, bodies: vec![buoy], ..plan([0.0; 3], 0.0) };
    analyse(&plan, sea, |name| Some(sampled(end, |t| motion(name, t)))).unwrap()
}

#[test]
fn a_body_that_drifts_is_measured_against_the_wave_that_it_meets() {
    let sea = sea(Theory::Airy, 0);
    let phase = |t: f64| TAU * (t / PERIOD - (2.0 + 0.1 * t) / sea.wavelength());
    let motion = |name: &str, t: f64| {
        if name == "buoy_x" { 0.1 * t + 0.04 * phase(t).sin() } else { 0.06 * (phase(t) - 0.3).cos() }
    };
    let found = &of_a_buoy(Some(&sea), 9.0, motion).bodies["buoy"];
    assert_near(found["x"].drift, 0.1, 1e-3);
    for (name, response, lag) in [("x", 0.8, TAU / 4.0), ("y", 1.2, 0.3)] {
        assert_near(found[name].response, response, 0.005);
        assert_near(found[name].lag, lag, 0.01);
    }
}

#[test]
fn an_irregular_sea_gives_a_curve() {
    let sea = sea(Theory::Jonswap, 3);
    let found =
        of_a_buoy(Some(&sea), 150.0, |name, t| if name == "buoy_y" { 2.0 * sea.elevation(2.0, t - 0.1) } else { 0.0 });
    let curve = found.bodies["buoy"]["y"].curve.as_ref().unwrap();
    assert!(curve.period.len() > 10 && curve.period.is_sorted());
    for (index, period) in curve.period.iter().enumerate() {
        assert_near(curve.response[index], 2.0, 0.03);
        assert_near(curve.lag[index], TAU * 0.1 / period, 0.02);
    }
}

#[test]
fn a_decay_gives_its_period_and_damping_about_any_position_of_rest() {
    for damping in [0.01f64, 0.2] {
        let (turning, slope) = (TAU / PERIOD, damping / (1.0 - damping * damping).sqrt());
        let swing = |t: f64| 5.0 + (-slope * turning * t).exp() * ((turning * t).cos() + slope * (turning * t).sin());
        let found = &of_a_buoy(None, 8.0, |name, t| if name == "buoy_y" { swing(t) } else { 0.0 }).bodies["buoy"];
        assert_near(found["y"].natural_period, PERIOD, 2e-3);
        assert_near(found["y"].damping, damping, 1e-3);
        assert!(found["x"].natural_period.is_none());
    }
}
