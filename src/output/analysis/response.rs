//! How one motion of a body answers the waves, or dies away without them.

use std::f64::consts::PI;

use num_complex::Complex64;
use serde::Serialize;

use super::{
    harmonics::{Harmonics, Oscillation},
    signal::Signal,
    spectrum::{Spectrum, Tapered},
    statistics::{Rhythm, Statistics},
};

/// A response curve covers the frequencies at which the sea has this share of its greatest density.
const ENOUGH_SEA: f64 = 0.05;
/// A decay is followed while it swings by this share of its whole range.
const LEAST_SWING: f64 = 0.05;

#[derive(Debug, Clone, Serialize)]
pub struct Response {
    /// In waves, of the motion less its drift.
    #[serde(flatten)]
    pub motion: Statistics,
    /// The mean rate of the motion.
    pub drift: f64,
    /// In a regular wave: the first harmonic over that of the wave, and by how many radians it comes after.
    pub response: Option<f64>,
    pub lag: Option<f64>,
    /// The same in an irregular sea.
    pub curve: Option<Curve>,
    /// Without waves: the period of its swings, and their damping as a share of the critical.
    pub natural_period: Option<f64>,
    pub damping: Option<f64>,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Curve {
    pub period: Vec<f64>,
    pub response: Vec<f64>,
    pub lag: Vec<f64>,
}

/// The mean rate, from the first whole period to the last.
pub fn drift(signal: &Signal, period: Option<f64>) -> f64 {
    let length = period.unwrap_or(f64::INFINITY).min(0.5 * signal.duration());
    let mean_from = |start: f64| signal.window(start..start + length).map_or(f64::NAN, |part| part.mean());
    (mean_from(signal.end() - length) - mean_from(signal.start())) / (signal.duration() - length)
}

impl Response {
    /// `wave` is the incident elevation that the body meets, and `period` that of its crests.
    pub fn in_waves(signal: &Signal, wave: &Signal, rhythm: Rhythm, period: Option<f64>) -> Self {
        let rhythm = match (rhythm, period.or(Statistics::of(wave, rhythm).period)) {
            // A body that drifts meets the crests at a period of its own.
            (Rhythm::Given(_) | Rhythm::Unknown, Some(period)) => {
                Rhythm::Given(Oscillation::fit(wave, period).map_or(period, |met| met.period))
            }
            _ => Rhythm::Irregular,
        };
        let period = if let Rhythm::Given(period) = rhythm { Some(period) } else { None };
        let (drift, middle) = (drift(signal, period), 0.5 * (signal.start() + signal.end()));
        let steady = Signal::new(signal.weighted().map(|[time, value, _]| [time, value - drift * (time - middle)]));
        let steady = steady.as_ref().unwrap_or(signal);
        let first = |signal: &Signal| Some(Harmonics::fit(signal, period?)?.first());
        let ratio = first(steady).zip(first(wave)).map(|(motion, wave)| motion / wave);
        Self {
            motion: Statistics { min: signal.min(), max: signal.max(), ..Statistics::of(steady, rhythm) },
            drift,
            response: ratio.map(Complex64::norm),
            lag: ratio.map(Complex64::arg),
            curve: period.is_none().then(|| Curve::of(steady, wave)).flatten(),
            natural_period: None,
            damping: None,
        }
    }

    pub fn in_a_calm(signal: &Signal, rhythm: Rhythm, is_free: bool) -> Self {
        let (motion, decay) = (Statistics::of(signal, rhythm), decay(signal).filter(|_| is_free));
        let [natural_period, damping] = [0, 1].map(|part| decay.map(|decay| decay[part]));
        Self {
            drift: drift(signal, motion.period),
            motion,
            response: None,
            lag: None,
            curve: None,
            natural_period,
            damping,
        }
    }
}

impl Curve {
    /// The cross-spectrum over the spectrum of the wave.
    fn of(signal: &Signal, wave: &Signal) -> Option<Self> {
        let waves = wave.waves();
        let mean_period = waves.iter().map(Signal::duration).reduce(|sum, period| sum + period)? / waves.len() as f64;
        let spectrum = Spectrum::of(wave, mean_period);
        let [motions, waves] = [signal, wave].map(|signal| Tapered::segments(signal, mean_period).1);
        let (least, mut curve) = (ENOUGH_SEA * spectrum.density.iter().copied().fold(0.0, f64::max), Self::default());
        for (&frequency, _) in
            spectrum.frequency.iter().zip(&spectrum.density).rev().filter(|&(_, &density)| density > least)
        {
            let pairs = motions
                .iter()
                .zip(&waves)
                .map(|(motion, wave)| (motion.amplitude(frequency), wave.amplitude(frequency)));
            let (cross, power) = pairs.fold((Complex64::ZERO, 0.0), |(cross, power), (motion, wave)| {
                (cross + motion * wave.conj(), power + wave.norm_sqr())
            });
            curve.period.push(1.0 / frequency);
            curve.response.push(cross.norm() / power);
            curve.lag.push(cross.arg());
        }
        Some(curve)
    }
}

/// The period and the damping, from the swings between turning points. These need no position of rest.
fn decay(signal: &Signal) -> Option<[f64; 2]> {
    let turns = turning_points(signal);
    let ([first, second, ..], [.., before, last]) = (&turns[..], &turns[..]) else { return None };
    let swings = (turns.len() > 2).then_some(turns.len() as f64 - 1.0)?;
    let decrement = ((second[1] - first[1]) / (last[1] - before[1])).abs().ln() / (swings - 1.0);
    Some([2.0 * (last[0] - first[0]) / swings, decrement / decrement.hypot(PI)])
}

/// Each with its time. The start counts if the body is let go there from rest.
fn turning_points(signal: &Signal) -> Vec<[f64; 2]> {
    let samples: Vec<[f64; 2]> = signal.weighted().map(|[time, value, _]| [time, value]).collect();
    let (least, mut turns) = (LEAST_SWING * (signal.max() - signal.min()), Vec::new());
    // The extreme since the last turn, and which way the motion went to reach it; zero until it has moved.
    let (mut extreme, mut way) = (0, 0.0);
    for (index, sample) in samples.iter().enumerate() {
        let change = sample[1] - samples[extreme][1];
        if way * change > 0.0 {
            extreme = index;
        } else if change.abs() > least {
            turns.extend(vertex(&samples, extreme));
            (extreme, way) = (index, change.signum());
        }
    }
    turns
}

/// Of the parabola through a sample and its neighbours; none if that is not within a step or two.
fn vertex(samples: &[[f64; 2]], index: usize) -> Option<[f64; 2]> {
    let &[[t0, v0], [t1, v1], [t2, v2]] = samples.get(index.max(1) - 1..index.max(1) + 2)? else { return None };
    let slope = (v1 - v0) / (t1 - t0);
    let bend = ((v2 - v1) / (t2 - t1) - slope) / (t2 - t0);
    let time = 0.5 * (t0 + t1 - slope / bend);
    ((time - samples[index][0]).abs() <= t2 - t0).then_some([time, v0 + (time - t0) * (slope + bend * (time - t1))])
}
