use std::f64::consts::{PI, TAU};

use super::{irregular::SplitMix64, *};

const GRAVITY: f64 = 9.81;

fn spec(theory: Theory, height: f64, period: f64, depth: f64) -> SeaSpec {
    SeaSpec {
        theory,
        height,
        period: Some(period),
        wavelength: None,
        depth,
        current: 0.0,
        gravity: GRAVITY,
        gamma: 3.3,
        seed: 1,
    }
}

fn sea(theory: Theory, height: f64, period: f64, depth: f64) -> Sea {
    Sea::new(&spec(theory, height, period, depth)).unwrap()
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}

fn mean(samples: usize, span: f64, f: impl Fn(f64) -> f64) -> f64 {
    (0..samples).map(|i| f(span * (i as f64 + 0.5) / samples as f64)).sum::<f64>() / samples as f64
}

/// The largest errors in the kinematic and dynamic conditions, over the size of their leading terms.
/// `current` is taken out of the velocity, for theories that add it afterwards.
fn surface_errors(sea: &Sea, current: f64) -> [f64; 2] {
    let speed = sea.wavelength() / sea.period();
    let nudge = 1e-6 * sea.wavelength();
    let (mut kinematic, mut lowest, mut highest) = (0.0_f64, f64::MAX, f64::MIN);
    for i in 0..101 {
        let x = sea.wavelength() * i as f64 / 101.0;
        let surface = sea.elevation(x, 0.3);
        let slope = (sea.elevation(x + nudge, 0.3) - sea.elevation(x - nudge, 0.3)) / (2.0 * nudge);
        let [u, w] = sea.velocity(x, surface, 0.3);
        let relative = u - current - speed;
        kinematic = kinematic.max((w - relative * slope).abs());
        let head = (relative * relative + w * w) / (2.0 * GRAVITY) + surface;
        (lowest, highest) = (lowest.min(head), highest.max(head));
    }
    [kinematic / (PI * sea.height() / sea.period()), (highest - lowest) / sea.height()]
}

#[test]
fn dispersion_is_inverted_at_any_depth_and_gives_the_papers_period() {
    for exponent in -4..=4 {
        let water = Water { depth: 10f64.powi(exponent), gravity: GRAVITY };
        assert_near(water.wavenumber(water.frequency(1.3)), 1.3, 1e-13);
    }
    // Joshi and Jaiman (2018), section 6.
    assert_near(sea(Theory::Stokes2, 0.1, 1.40045, 1.2).wavelength(), 3.0208, 2e-4);
}

#[test]
fn airy_and_stokes_meet_the_surface_conditions_to_their_order() {
    for (theory, order) in [(Theory::Airy, 1.0), (Theory::Stokes2, 2.0)] {
        let [coarse, fine] = [0.01, 0.005].map(|height| {
            let sea = sea(theory, height, 1.6, 0.6);
            surface_errors(&sea, mean(16, sea.period(), |t| sea.velocity(0.0, -0.5, t)[0]))
        });
        assert_near((coarse[0] / fine[0]).log2(), order, 0.1);
        assert_near((coarse[1] / fine[1]).log2(), order, 0.1);
    }
}

#[test]
fn stream_function_meets_the_surface_conditions_between_its_points() {
    for (height, period, depth) in [(0.22, 1.4, 1.2), (0.35, 1.4, 500.0), (0.2, 2.5, 0.4), (0.3, 10.0, 1.0)] {
        let sea = sea(Theory::StreamFunction, height, period, depth);
        let errors = surface_errors(&sea, 0.0);
        assert!(errors[0] < 2e-3 && errors[1] < 1e-4, "{errors:?} at height {height}, depth {depth}");
        assert_near(sea.elevation(0.0, 0.0) - sea.elevation(0.0, period / 2.0), height, 1e-7);
        assert_near(mean(256, period, |t| sea.elevation(0.0, t)), 0.0, 1e-9);
    }
}

/// Output of Fenton's program Fourier, published in nonlinearWaves/Solution.res of github.com/erdc/proteus.
#[test]
fn stream_function_matches_fentons_program() {
    let given = SeaSpec { period: None, wavelength: Some(9.7556), ..spec(Theory::StreamFunction, 0.375, 0.0, 1.0) };
    let sea = Sea::new(&given).unwrap();
    // With no mean flux the speed is the volume flux in the wave's frame over the depth.
    assert_near(sea.wavelength() / sea.period() / GRAVITY.sqrt(), 0.9684, 1e-4);
    let k = TAU / sea.wavelength();
    for (order, expected) in [(1.0, 0.105639), (2.0, 0.038999), (3.0, 0.013066)] {
        let amplitude = 2.0 * mean(128, sea.wavelength(), |x| sea.elevation(x, 0.0) * (order * k * x).cos());
        assert_near(k * amplitude, expected, 5e-5);
    }
    let by_period = Sea::new(&spec(Theory::StreamFunction, 0.375, sea.period(), 1.0)).unwrap();
    assert_near(by_period.wavelength(), 9.7556, 1e-7);
}

#[test]
fn regular_waves_are_incompressible_irrotational_and_keep_off_the_bed() {
    for theory in [Theory::Airy, Theory::Stokes2, Theory::StreamFunction] {
        let sea = sea(theory, 0.1, 1.6, 0.6);
        let slope = |dx: f64, dz: f64, i: usize| {
            (sea.velocity(0.4 + dx, -0.2 + dz, 0.1)[i] - sea.velocity(0.4 - dx, -0.2 - dz, 0.1)[i]) / 2e-5
        };
        assert_near(slope(1e-5, 0.0, 0) + slope(0.0, 1e-5, 1), 0.0, 1e-8);
        assert_near(slope(1e-5, 0.0, 1) - slope(0.0, 1e-5, 0), 0.0, 1e-8);
        assert_near(sea.velocity(0.4, -0.6, 0.1)[1], 0.0, 1e-15);
    }
}

#[test]
fn no_theory_moves_water_on_average() {
    for theory in [Theory::Airy, Theory::Stokes2, Theory::StreamFunction, Theory::Jonswap] {
        let sea = sea(theory, 0.15, 1.6, 0.6);
        let snapshot = sea.at(0.0);
        let flux = |x: f64| {
            let column = 0.6 + snapshot.elevation(x);
            column * mean(40, column, |height| snapshot.velocity(x, height - 0.6)[0])
        };
        let stokes_transport = GRAVITY * 0.15 * 0.15 / 8.0 * sea.period() / sea.wavelength();
        let (waves, tolerance) = if sea.is_regular() { (1, 1e-3) } else { (400, 0.03) };
        assert_near(mean(24 * waves, waves as f64 * sea.wavelength(), flux), 0.0, tolerance * stokes_transport);
    }
}

#[test]
fn velocity_stays_bounded_in_the_air() {
    for theory in [Theory::Stokes2, Theory::StreamFunction, Theory::Jonswap] {
        let sea = sea(theory, 0.3, 1.4, 1.2);
        for i in 0..50 {
            let [u, w] = sea.at(0.0).velocity(0.1 * i as f64, 100.0);
            assert!(u.hypot(w) < 3.0 * PI * 0.3 / 1.4, "{theory:?}: {u}, {w}");
        }
    }
}

#[test]
fn jonswap_has_the_height_and_mean_period_asked_for_and_does_not_repeat() {
    let sea = sea(Theory::Jonswap, 0.1, 1.4, 1.2);
    let record: Vec<f64> = (0..40_000).map(|i| sea.elevation(0.0, 0.07 * i as f64)).collect();
    let covariance = |lag: usize| record[lag..].iter().zip(&record).map(|(a, b)| a * b).sum::<f64>() / 40_000.0;
    assert_near(4.0 * covariance(0).sqrt(), 0.1, 0.002);
    // The zero-crossing period is 0.78 of the peak period for gamma = 3.3, and 0.82 without the tail that is cut off.
    let crossings = record.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count();
    assert_near(2000.0 / crossings as f64, 0.82, 0.02);
    assert!((200..6000).all(|lag| covariance(lag) < 0.6 * 0.025 * 0.025));
}

#[test]
fn a_seed_gives_one_sea_for_ever() {
    // The reference stream of SplitMix64.
    assert_eq!(SplitMix64(0).draw(), 0xe220_a839_7b1d_cdaf);
    let first = spec(Theory::Jonswap, 0.1, 1.4, 1.2);
    let elevation = |seed| Sea::new(&SeaSpec { seed, ..first }).unwrap().elevation(1.0, 2.0);
    // A regression value.
    assert_near(elevation(1), 0.049_099_508_480_021, 1e-12);
    assert!((elevation(1) - elevation(2)).abs() > 1e-4);
}

#[test]
fn a_snapshot_agrees_with_the_sum_of_components() {
    for depth in [0.3, 1.2, 300.0] {
        let sea = sea(Theory::Jonswap, 0.1, 1.4, depth);
        let snapshot = sea.at(7.0);
        for i in 0..200 {
            let (x, z) = (0.173 * i as f64 - 9.0, 0.15 - 0.0071 * i as f64);
            assert_near(snapshot.elevation(x), sea.elevation(x, 7.0), 5e-5);
            for (table, sum) in snapshot.velocity(x, z).into_iter().zip(sea.velocity(x, z, 7.0)) {
                assert_near(table, sum, 2e-3);
            }
        }
    }
}

#[test]
fn waves_scale_with_froude() {
    for theory in [Theory::Stokes2, Theory::StreamFunction, Theory::Jonswap] {
        let (model, full) = (sea(theory, 0.001, 0.14, 0.012), sea(theory, 10.0, 14.0, 120.0));
        assert_near(100.0 * model.at(0.1).velocity(0.002, -0.001)[0], full.at(10.0).velocity(20.0, -10.0)[0], 1e-7);
    }
}

#[test]
fn unsuitable_theories_warn_and_impossible_waves_are_refused() {
    assert!(sea(Theory::Airy, 0.02, 1.4, 1.2).warnings().is_empty());
    assert!(sea(Theory::Stokes2, 0.1, 1.4, 1.2).warnings().is_empty());
    assert!(sea(Theory::Airy, 0.2, 1.4, 1.2).warnings()[0].contains("second harmonic"));
    assert!(sea(Theory::Stokes2, 0.1, 4.0, 0.4).warnings()[0].contains("Ursell"));
    assert!(sea(Theory::Stokes2, 0.3, 1.4, 1.2).warnings()[0].contains("steep"));
    assert!(sea(Theory::Jonswap, 0.3, 1.4, 1.2).warnings()[0].contains("break"));
    for theory in [Theory::Airy, Theory::Stokes2, Theory::StreamFunction, Theory::Jonswap] {
        assert!(Sea::new(&spec(theory, 0.6, 1.4, 1.2)).unwrap_err().contains("past breaking"));
        assert!(Sea::new(&spec(theory, 0.9, 6.0, 1.0)).unwrap_err().contains("past breaking"));
        assert!(Sea::new(&spec(theory, f64::NAN, 1.4, 1.2)).unwrap_err().contains("`height`"));
    }
    let both = SeaSpec { wavelength: Some(3.0), ..spec(Theory::Airy, 0.1, 1.4, 1.2) };
    assert!(Sea::new(&both).unwrap_err().contains("either"));
    assert!(Sea::new(&spec(Theory::StreamFunction, 0.5, 3000.0, 1.0)).unwrap_err().contains("converges only"));
}

/// Seen from the current, each is the wave that has the same length in still water.
#[test]
fn a_current_shifts_the_frequency_of_every_theory() {
    for theory in [Theory::Airy, Theory::Stokes2, Theory::StreamFunction, Theory::Jonswap] {
        for current in [0.3, -0.3] {
            let carried = Sea::new(&SeaSpec { current, ..spec(theory, 0.08, 1.4, 1.2) }).unwrap();
            let wavelength = Some(carried.wavelength());
            let still = Sea::new(&SeaSpec { period: None, wavelength, ..spec(theory, 0.08, 0.0, 1.2) }).unwrap();
            assert_near(1.0 / 1.4, 1.0 / still.period() + current / carried.wavelength(), 1e-8);
            if theory != Theory::Jonswap {
                assert_near(carried.elevation(1.0 + 2.0 * current, 2.0), still.elevation(1.0, 2.0), 1e-7);
            }
        }
    }
}

/// In deep water that takes a quarter of their speed in still water.
#[test]
fn an_opposing_current_blocks_waves() {
    let against =
        |theory, share: f64| Sea::new(&SeaSpec { current: -share * GRAVITY / TAU, ..spec(theory, 0.001, 1.0, 50.0) });
    assert!(against(Theory::Airy, 0.249).is_ok());
    for share in [0.251, 3.0, 100.0] {
        assert!(against(Theory::Airy, share).unwrap_err().contains("blocks these waves"));
    }
    assert!(against(Theory::Jonswap, 0.2).unwrap().warnings()[0].contains("blocks the shortest waves"));
}
