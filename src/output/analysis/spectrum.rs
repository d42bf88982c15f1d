//! Variance spectra by Welch's method.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use serde::Serialize;

use super::signal::Signal;

const WAVES_PER_SEGMENT: f64 = 24.0;
/// The spectrum ends at this multiple of the zero-crossing frequency.
const HIGHEST_FREQUENCY: f64 = 5.0;

/// One-sided: its integral over frequency, in cycles per unit time, is the variance.
#[derive(Debug, Clone, Serialize)]
pub struct Spectrum {
    pub frequency: Vec<f64>,
    pub density: Vec<f64>,
}

impl Spectrum {
    pub fn of(signal: &Signal, mean_period: f64) -> Self {
        let (length, segments) = Tapered::segments(signal, mean_period);
        let spacing = 0.5 / length;
        let highest = (HIGHEST_FREQUENCY / mean_period).min(0.5 * signal.sample_count() as f64 / signal.duration());
        let frequency: Vec<f64> = (1..=(highest / spacing) as usize).map(|line| line as f64 * spacing).collect();
        let density = |&frequency: &f64| {
            let power: f64 = segments.iter().map(|segment| segment.amplitude(frequency).norm_sqr()).sum();
            // A Hann window spreads a line over 1.5 / length.
            power / segments.len() as f64 / 2.0 * length / 1.5
        };
        Self { density: frequency.iter().map(density).collect(), frequency }
    }

    /// The centroid of the fifth power of the density, which scatters less than its highest line.
    pub fn peak_period(&self) -> f64 {
        let highest = self.density.iter().copied().fold(0.0, f64::max);
        let weights = || self.density.iter().map(|density| (density / highest).powi(5));
        weights().sum::<f64>() / weights().zip(&self.frequency).map(|(weight, f)| weight * f).sum::<f64>()
    }
}

/// A signal without its mean, under a Hann window.
pub struct Tapered(Vec<[f64; 2]>);

impl Tapered {
    pub fn new(signal: &Signal) -> Self {
        let mean = signal.mean();
        let taper = |time: f64| 2.0 * (PI * (time - signal.start()) / signal.duration()).sin().powi(2);
        Self(signal.weighted().map(|[time, value, weight]| [time, weight * taper(time) * (value - mean)]).collect())
    }

    /// Segments that overlap by half or more, and their length.
    pub fn segments(signal: &Signal, mean_period: f64) -> (f64, Vec<Self>) {
        let length = signal.duration().min(WAVES_PER_SEGMENT * mean_period);
        let spare = signal.duration() - length;
        let shifts = (2.0 * spare / length).ceil();
        let segments: Vec<Self> = (0..=shifts as usize)
            .map(|index| signal.start() + spare * index as f64 / shifts.max(1.0))
            .filter_map(|start| signal.window(start..start + length))
            .map(|segment| Self::new(&segment))
            .collect();
        (length, segments)
    }

    /// The complex amplitude at this frequency, with the phase of `Harmonics`.
    pub fn amplitude(&self, frequency: f64) -> Complex64 {
        self.0.iter().map(|[time, value]| 2.0 * value * Complex64::cis(TAU * frequency * time)).sum()
    }
}
