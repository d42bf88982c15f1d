//! Cubic splines, which give a record a continuous acceleration.

use super::formula::Jet;

/// The fewest samples that fix a cubic.
pub const MIN_SAMPLES: usize = 4;

/// The not-a-knot spline: unlike the natural one, it does not force the acceleration to zero at the ends.
#[derive(Debug, Clone)]
pub struct Spline {
    times: Vec<f64>,
    values: Vec<f64>,
    accelerations: Vec<f64>,
}

impl Spline {
    /// Takes at least `MIN_SAMPLES` values at rising times.
    pub fn new(times: Vec<f64>, values: Vec<f64>) -> Self {
        let last = times.len() - 1;
        let width = |i: usize| times[i + 1] - times[i];
        let slope = |i: usize| (values[i + 1] - values[i]) / width(i);
        // The third derivative is continuous at the second and the last but one sample, which gives the ends.
        let (first_ratio, last_ratio) = (width(0) / width(1), width(last - 1) / width(last - 2));
        let mut second = vec![0.0; last + 1];
        let mut uppers = vec![0.0; last];
        for i in 1..last {
            let (mut lower, mut upper) = (width(i - 1), width(i));
            let mut diagonal = 2.0 * (lower + upper);
            if i == 1 {
                (lower, diagonal, upper) = (0.0, diagonal + lower * (1.0 + first_ratio), upper - lower * first_ratio);
            }
            if i == last - 1 {
                (lower, diagonal, upper) = (lower - upper * last_ratio, diagonal + upper * (1.0 + last_ratio), 0.0);
            }
            let pivot = diagonal - lower * uppers[i - 1];
            uppers[i] = upper / pivot;
            second[i] = (6.0 * (slope(i) - slope(i - 1)) - lower * second[i - 1]) / pivot;
        }
        for i in (1..last - 1).rev() {
            second[i] -= uppers[i] * second[i + 1];
        }
        second[0] = second[1] + first_ratio * (second[1] - second[2]);
        second[last] = second[last - 1] + last_ratio * (second[last - 1] - second[last - 2]);
        Self { times, values, accelerations: second }
    }

    /// The first and the last time of the record.
    pub fn span(&self) -> [f64; 2] {
        [self.times[0], self.times[self.times.len() - 1]]
    }

    pub fn is_zero(&self) -> bool {
        self.values.iter().all(|&value| value == 0.0)
    }

    pub fn at(&self, time: f64) -> Jet {
        let i = self.times.partition_point(|&sample| sample <= time).clamp(1, self.times.len() - 1) - 1;
        let (width, s) = (self.times[i + 1] - self.times[i], time - self.times[i]);
        let (start, end) = (self.accelerations[i], self.accelerations[i + 1]);
        let jerk = (end - start) / width;
        let rate = (self.values[i + 1] - self.values[i]) / width - width * (2.0 * start + end) / 6.0;
        Jet {
            value: self.values[i] + s * (rate + s * (start / 2.0 + s * jerk / 6.0)),
            rate: rate + s * (start + s * jerk / 2.0),
            acceleration: start + s * jerk,
        }
    }
}
