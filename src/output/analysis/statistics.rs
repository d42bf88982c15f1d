//! The figures of one gauge or force. A figure that the record cannot give is `None`.

use serde::Serialize;

use super::{
    harmonics::{Harmonics, Oscillation},
    signal::Signal,
    spectrum::Spectrum,
};

#[derive(Debug, Clone, Serialize)]
pub struct Statistics {
    pub mean: f64,
    pub min: f64,
    pub max: f64,
    /// The mean of the highest value in each cycle.
    pub crest: Option<f64>,
    /// The mean distance from trough to crest.
    pub height: Option<f64>,
    /// The best fit for a regular wave; the mean time between upward crossings otherwise.
    pub period: Option<f64>,
    /// The fraction of the amplitude lost in a period.
    pub decay: Option<f64>,
    /// The first harmonic is `amplitude cos(wt - phase)`, with the phase in radians.
    pub amplitude: Option<f64>,
    pub phase: Option<f64>,
    /// The amplitudes from the first harmonic on.
    pub harmonics: Vec<f64>,
    /// Four standard deviations.
    pub significant_height: f64,
    pub peak_period: Option<f64>,
    pub spectrum: Option<Spectrum>,
}

/// What is known of a signal's period.
#[derive(Debug, Clone, Copy)]
pub enum Rhythm {
    Given(f64),
    Unknown,
    Irregular,
}

impl Statistics {
    pub fn of(signal: &Signal, rhythm: Rhythm) -> Self {
        // Rounding noise on a flat record is not a wave.
        let moves = signal.deviation() > 1e-12 * signal.mean().abs();
        let waves = if moves { signal.waves() } else { Vec::new() };
        let crossing_period = mean(&waves, Signal::duration);
        let spectrum = crossing_period.map(|period| Spectrum::of(signal, period));
        let by_crossings = Self {
            mean: signal.mean(),
            min: signal.min(),
            max: signal.max(),
            crest: mean(&waves, Signal::max),
            height: mean(&waves, |wave| wave.max() - wave.min()),
            period: crossing_period,
            decay: None,
            amplitude: None,
            phase: None,
            harmonics: Vec::new(),
            significant_height: 4.0 * signal.deviation(),
            peak_period: spectrum.as_ref().map(Spectrum::peak_period),
            spectrum,
        };
        let guess = match rhythm {
            Rhythm::Given(period) => Some(period),
            Rhythm::Unknown => by_crossings.peak_period,
            Rhythm::Irregular => None,
        };
        let Some(guess) = guess else { return by_crossings };
        let fit = if matches!(rhythm, Rhythm::Unknown) { Oscillation::fit_free } else { Oscillation::fit };
        let oscillation = fit(signal, guess).filter(|_| moves);
        let period = match (rhythm, oscillation) {
            (Rhythm::Unknown, Some(found)) => found.period,
            _ => guess,
        };
        let Some(harmonics) = Harmonics::fit(signal, period) else { return by_crossings };
        // Cycles follow the first harmonic, since secondary crests would count as waves between crossings.
        let crest = mean(&signal.cycles(harmonics.crest_time(), period), Signal::max);
        let trough = mean(&signal.cycles(harmonics.crest_time() + period / 2.0, period), Signal::min);
        Self {
            mean: harmonics.mean,
            crest,
            height: crest.zip(trough).map(|(crest, trough)| crest - trough),
            period: oscillation.map(|found| found.period).or(crossing_period),
            decay: oscillation.map(|found| found.decay),
            amplitude: Some(harmonics.first().norm()),
            phase: Some(harmonics.first().arg()),
            harmonics: harmonics.amplitudes.iter().map(|amplitude| amplitude.norm()).collect(),
            ..by_crossings
        }
    }
}

fn mean(pieces: &[Signal], measure: impl Fn(&Signal) -> f64) -> Option<f64> {
    (!pieces.is_empty()).then(|| pieces.iter().map(measure).sum::<f64>() / pieces.len() as f64)
}
