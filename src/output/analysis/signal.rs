//! A quantity sampled at uneven times, linear between the samples.

use std::ops::Range;

#[derive(Debug, Clone)]
pub struct Signal {
    /// Time and value; at least two, in rising time.
    samples: Vec<[f64; 2]>,
}

impl Signal {
    /// Leaves out samples that are not finite or do not advance in time. `None` if fewer than two remain.
    pub fn new(given: impl IntoIterator<Item = [f64; 2]>) -> Option<Self> {
        let mut samples: Vec<[f64; 2]> = Vec::new();
        for [time, value] in given {
            if time.is_finite() && value.is_finite() && samples.last().is_none_or(|last| time > last[0]) {
                samples.push([time, value]);
            }
        }
        (samples.len() >= 2).then_some(Self { samples })
    }

    pub fn start(&self) -> f64 {
        self.samples[0][0]
    }

    pub fn end(&self) -> f64 {
        self.samples[self.samples.len() - 1][0]
    }

    pub fn duration(&self) -> f64 {
        self.end() - self.start()
    }

    pub fn sample_count(&self) -> usize {
        self.samples.len()
    }

    pub fn at(&self, time: f64) -> f64 {
        let after = self.samples.partition_point(|sample| sample[0] < time).clamp(1, self.samples.len() - 1);
        let ([t0, v0], [t1, v1]) = (self.samples[after - 1], self.samples[after]);
        v0 + (v1 - v0) * (time - t0) / (t1 - t0)
    }

    /// The part inside `range`, with samples added at its ends.
    pub fn window(&self, range: Range<f64>) -> Option<Self> {
        let (from, to) = (range.start.max(self.start()), range.end.min(self.end()));
        let before = |time: f64| self.samples.partition_point(|sample| sample[0] < time);
        let inside = self.samples.get(before(from)..before(to))?.iter().copied();
        Self::new([[from, self.at(from)]].into_iter().chain(inside).chain([[to, self.at(to)]]))
    }

    pub fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
        self.samples.iter_mut().for_each(|sample| sample[1] = change(sample[1]));
        self
    }

    /// Time, value and the weight of the trapezoidal rule; the weights add up to one.
    pub fn weighted(&self) -> impl Iterator<Item = [f64; 3]> {
        let last = self.samples.len() - 1;
        self.samples.iter().enumerate().map(move |(i, &[time, value])| {
            let span = self.samples[(i + 1).min(last)][0] - self.samples[i.saturating_sub(1)][0];
            [time, value, 0.5 * span / self.duration()]
        })
    }

    pub fn mean(&self) -> f64 {
        self.weighted().map(|[_, value, weight]| weight * value).sum()
    }

    pub fn deviation(&self) -> f64 {
        let mean = self.mean();
        self.weighted().map(|[_, value, weight]| weight * (value - mean).powi(2)).sum::<f64>().sqrt()
    }

    pub fn max(&self) -> f64 {
        self.samples.iter().map(|sample| sample[1]).fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn min(&self) -> f64 {
        self.samples.iter().map(|sample| sample[1]).fold(f64::INFINITY, f64::min)
    }

    /// The waves between upward crossings of the mean. Ripples that stay near the mean start no wave.
    pub fn waves(&self) -> Vec<Self> {
        let (mean, margin) = (self.mean(), 0.05 * self.deviation());
        let mut crossings = Vec::new();
        let mut in_trough = false;
        for pair in self.samples.windows(2) {
            let ([t0, v0], [t1, v1]) = (pair[0], pair[1]);
            in_trough |= v0 < mean - margin;
            if in_trough && v1 >= mean {
                crossings.push(t0 + (t1 - t0) * (mean - v0) / (v1 - v0));
                in_trough = false;
            }
        }
        crossings.windows(2).filter_map(|pair| self.window(pair[0]..pair[1])).collect()
    }

    /// The periods centred on `center` plus a whole number of periods, for each such centre well inside the record.
    pub fn cycles(&self, center: f64, period: f64) -> Vec<Self> {
        let margin = period / 8.0;
        let first = center + ((self.start() + margin - center) / period).ceil() * period;
        (0..self.samples.len())
            .map(|cycle| first + cycle as f64 * period)
            .take_while(|&center| center <= self.end() - margin)
            .filter_map(|center| self.window(center - period / 2.0..center + period / 2.0))
            .collect()
    }
}
