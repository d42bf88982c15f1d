//! Least-squares fits of harmonics. Unlike a Fourier transform, they need neither even steps nor whole periods.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::signal::Signal;
use crate::dense;

const MOST_HARMONICS: usize = 5;
/// In cycles over the record: two waves that differ by less cannot be told apart, and one that differs by more than the
/// reach leaks little into the other. Each such cycle is searched in so many steps.
const DISTINCT: f64 = 1.5;
const RIVAL_REACH: i32 = 6;
const RIVAL_STEPS: i32 = 16;

/// `mean + sum_n Re(amplitudes[n - 1] exp(-i n w t))`, so that the phase grows along a wave's way.
#[derive(Debug, Clone)]
pub struct Harmonics {
    pub period: f64,
    pub mean: f64,
    pub amplitudes: Vec<Complex64>,
}

impl Harmonics {
    /// `None` if the record is shorter than a period or has too few samples in one.
    pub fn fit(signal: &Signal, period: f64) -> Option<Self> {
        let samples_per_period = (signal.sample_count() - 2) as f64 * period / signal.duration();
        let count = ((samples_per_period / 3.0) as usize).min(MOST_HARMONICS);
        if count == 0 || signal.duration() < 0.99 * period {
            return None;
        }
        let (mean, amplitudes) =
            least_squares(signal, count, |time, index| Complex64::cis(TAU * (index + 1) as f64 * time / period))?;
        Some(Self { period, mean, amplitudes })
    }

    pub fn first(&self) -> Complex64 {
        self.amplitudes[0]
    }

    /// A time at which the first harmonic has a crest.
    pub fn crest_time(&self) -> f64 {
        self.first().arg() / TAU * self.period
    }
}

/// A wave that fades or grows at a steady rate.
#[derive(Debug, Clone, Copy)]
pub struct Oscillation {
    pub period: f64,
    /// The fraction of the amplitude that is lost in a period.
    pub decay: f64,
}

impl Oscillation {
    /// Gauss-Newton from a nearby period. `None` if the signal holds no such wave.
    pub fn fit(signal: &Signal, period: f64) -> Option<Self> {
        Self::fit_beside(signal, period, None)
    }

    /// The same for a free oscillation, with which other modes ring. Over a few periods, one that is a twentieth as high
    /// would pass for a decay of 0.3% a period, so the strongest nearby is fitted too.
    pub fn fit_free(signal: &Signal, period: f64) -> Option<Self> {
        let alone = Self::fit(signal, period)?;
        let (own, resolution) = (TAU / alone.period, TAU / signal.duration());
        let rate = Complex64::new((-alone.decay).ln_1p() / alone.period, own);
        let misfit = |rival: f64| {
            let basis = modes(signal, rate, rival);
            let (mean, amplitudes) = least_squares(signal, 4, &basis)?;
            let fitted =
                |time: f64| mean + (0..4).map(|index| (amplitudes[index].conj() * basis(time, index)).re).sum::<f64>();
            Some((
                signal.weighted().map(|[time, value, weight]| weight * (value - fitted(time)).powi(2)).sum::<f64>(),
                rival,
            ))
        };
        let is_distinct = |rival: &f64| {
            *rival > 0.0 && [0.0, own, 2.0 * own].iter().all(|known| (rival - known).abs() > DISTINCT * resolution)
        };
        let rivals = (-RIVAL_REACH * RIVAL_STEPS..=RIVAL_REACH * RIVAL_STEPS)
            .map(|step| own + resolution * f64::from(step) / f64::from(RIVAL_STEPS));
        let best = rivals.filter(is_distinct).filter_map(misfit).min_by(|a, b| a.0.total_cmp(&b.0));
        Self::fit_beside(signal, alone.period, best.map(|(_, rival)| rival)).or(Some(alone))
    }

    /// `rival` is the angular frequency of a steady wave that the signal holds as well.
    fn fit_beside(signal: &Signal, period: f64, rival: Option<f64>) -> Option<Self> {
        let mut rate = Complex64::new(0.0, TAU / period);
        for _ in 0..50 {
            let basis = modes(signal, rate, rival.unwrap_or_default());
            let (_, amplitudes) = least_squares(signal, 3 + usize::from(rival.is_some()), basis)?;
            let change = (amplitudes[2] / amplitudes[0]).conj();
            rate += change / change.norm().max(1.0) / signal.duration();
            if change.norm() < 1e-7 {
                let found = TAU / rate.im;
                let oscillation = Self { period: found, decay: -(rate.re * found).exp_m1() };
                return ((found / period - 1.0).abs() < 0.3).then_some(oscillation);
            }
        }
        None
    }
}

/// The wave, its bound second harmonic, the change of the wave with its rate, and a rival.
fn modes(signal: &Signal, rate: Complex64, rival: f64) -> impl Fn(f64, usize) -> Complex64 + use<> {
    let (middle, duration) = ((signal.start() + signal.end()) / 2.0, signal.duration());
    move |time, index| {
        let wave = (rate * (time - middle)).exp();
        [wave, wave * wave, wave * (time - middle) / duration, Complex64::cis(rival * (time - middle))][index]
    }
}

/// The constant and the `c_j` that bring `constant + sum_j Re(conj(c_j) basis(t, j))` nearest to the signal.
fn least_squares(
    signal: &Signal,
    count: usize,
    basis: impl Fn(f64, usize) -> Complex64,
) -> Option<(f64, Vec<Complex64>)> {
    let size = 1 + 2 * count;
    let mut normal_equations = vec![vec![0.0; size + 1]; size];
    let mut terms = Vec::with_capacity(size + 1);
    // The ends of a window are interpolated, not measured.
    for [time, value, weight] in signal.weighted().take(signal.sample_count() - 1).skip(1) {
        terms.clear();
        terms.push(1.0);
        terms.extend((0..count).map(|index| basis(time, index)).flat_map(|term| [term.re, term.im]));
        terms.push(value);
        for (row, test) in normal_equations.iter_mut().zip(&terms) {
            row.iter_mut().zip(&terms).for_each(|(entry, term)| *entry += weight * test * term);
        }
    }
    let solution = dense::solve(normal_equations)?;
    Some((solution[0], solution[1..].chunks(2).map(|pair| Complex64::new(pair[0], pair[1])).collect()))
}
