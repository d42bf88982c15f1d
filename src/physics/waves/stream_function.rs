//! Steep steady waves by the Fourier method of Rienecker and Fenton.
//!
//! In the frame of the wave the stream function is `-U z + sum_j B_j sinh jk(z + d) / cosh jkd cos jkx`. Newton's
//! method makes the surface a streamline of constant pressure at points from crest to trough. Units are gravity and
//! the wavenumber of linear theory.

use std::f64::consts::{PI, TAU};

use super::{
    limits,
    linear::depth_profile,
    regular::{Harmonic, RegularWave},
    spec::SeaSpec,
};
use crate::dense;

// The unknowns: these four, then B_1 to B_N, then the surface at N + 1 points.
const WAVENUMBER: usize = 0;
const MEAN_SPEED: usize = 1;
const WAVE_FLUX: usize = 2;
const BERNOULLI: usize = 3;
const COEFFICIENTS: usize = 4;

pub fn solve(spec: &SeaSpec, linear_wavenumber: f64) -> Result<RegularWave, String> {
    let length = linear_wavenumber.recip();
    let (depth, current) = (spec.depth / length, spec.current / (spec.gravity * length).sqrt());
    let equations = Equations {
        // Long waves have narrow crests; in deep water more terms only spoil the conditioning.
        order: (18.0 + TAU / depth).min(64.0) as usize,
        depth,
        current,
        frequency: spec.period.map(|_| depth.tanh().sqrt() + current),
    };
    let (unknowns, reached) = equations.raise_to(spec.height / length);
    let wavelength = spec.wavelength.unwrap_or(TAU / unknowns[WAVENUMBER] * length);
    limits::check_breaking(spec.height, wavelength, spec.depth)?;
    if let Some(reached) = reached {
        return Err(format!(
            "the stream function series converges only up to a height of {:.4} for this wave, which is close to \
             breaking or very long for its depth; lower `height` or shorten the wave",
            reached * length
        ));
    }
    Ok(equations.wave(&unknowns, length, (spec.gravity * length).sqrt()))
}

struct Equations {
    order: usize,
    depth: f64,
    current: f64,
    /// At a fixed place. Given when the period is fixed; otherwise the wavenumber is 1.
    frequency: Option<f64>,
}

impl Equations {
    /// Raises the wave in steps, since from a linear guess Newton's method finds waves with several crests.
    /// Returns the last solution, and its height if that falls short.
    fn raise_to(&self, height: f64) -> (Vec<f64>, Option<f64>) {
        let highest = limits::breaking_height(TAU, self.depth);
        let mut step = (0.05 * highest).min(2.0 * self.depth.powi(3));
        let smallest_step = step / 64.0;
        let mut reached = 0.0;
        let mut solution = self.linear_wave(0.0);
        let mut slope: Vec<f64> = self.linear_wave(1.0).iter().zip(&solution).map(|(a, b)| a - b).collect();
        while reached < height {
            let next = (reached + step).min(height);
            let rise = next - reached;
            let guess = solution.iter().zip(&slope).map(|(value, slope)| value + rise * slope).collect();
            match self.newton(guess, next).filter(|found| self.is_physical(found, next)) {
                Some(found) => {
                    slope = found.iter().zip(&solution).map(|(a, b)| (a - b) / rise).collect();
                    (solution, reached) = (found, next);
                    step = (1.5 * step).min(0.1 * highest);
                }
                None if step > smallest_step => step /= 4.0,
                None => return (solution, Some(reached)),
            }
        }
        (solution, None)
    }

    fn linear_wave(&self, height: f64) -> Vec<f64> {
        let speed = self.depth.tanh().sqrt();
        let mut unknowns = vec![1.0, speed, 0.0, speed * speed / 2.0, height / 2.0 / speed];
        unknowns.resize(COEFFICIENTS + self.order, 0.0);
        unknowns.extend((0..=self.order).map(|point| height / 2.0 * self.phase(1, point).cos()));
        unknowns
    }

    /// One crest a wavelength, and no higher than a wave can be.
    fn is_physical(&self, unknowns: &[f64], height: f64) -> bool {
        self.surface(unknowns).windows(2).all(|pair| pair[1] < pair[0] + 1e-3 * height)
            && height <= limits::breaking_height(TAU / unknowns[WAVENUMBER], self.depth)
    }

    fn newton(&self, mut unknowns: Vec<f64>, height: f64) -> Option<Vec<f64>> {
        const NUDGE: f64 = 1e-7;
        let residual = unknowns.len();
        for _ in 0..12 {
            let mut rows = self.linearise(&unknowns, height);
            if rows.iter().all(|row| row[residual].abs() < 1e-10 * height + 1e-14) {
                return Some(unknowns);
            }
            let mut nudged = unknowns.clone();
            nudged[WAVENUMBER] += NUDGE;
            for (row, nudged) in rows.iter_mut().zip(self.linearise(&nudged, height)) {
                row[WAVENUMBER] = (nudged[residual] - row[residual]) / NUDGE;
            }
            unknowns.iter_mut().zip(dense::solve(rows)?).for_each(|(value, change)| *value -= change);
        }
        None
    }

    /// For each equation its derivatives by all unknowns but the wavenumber, then its residual.
    fn linearise(&self, unknowns: &[f64], height: f64) -> Vec<Vec<f64>> {
        let residual = unknowns.len();
        let crest = COEFFICIENTS + self.order;
        let surface = self.surface(unknowns);
        let mut rows: Vec<_> = (0..=self.order).flat_map(|point| self.surface_conditions(unknowns, point)).collect();
        let [mut mean_level, mut wave_height, mut closure] = std::array::from_fn(|_| vec![0.0; residual + 1]);
        for (point, elevation) in surface.iter().enumerate() {
            mean_level[crest + point] = self.weight(point);
            mean_level[residual] += self.weight(point) * elevation;
        }
        wave_height[crest] = 1.0;
        wave_height[crest + self.order] = -1.0;
        wave_height[residual] = surface[0] - surface[self.order] - height;
        let wavenumber = unknowns[WAVENUMBER];
        if let Some(frequency) = self.frequency {
            closure[MEAN_SPEED] = wavenumber;
            closure[WAVE_FLUX] = -wavenumber / self.depth;
            closure[residual] = wavenumber * (self.phase_speed(unknowns) + self.current) - frequency;
        } else {
            closure[residual] = wavenumber - 1.0;
        }
        rows.extend([mean_level, wave_height, closure]);
        rows
    }

    /// The kinematic and the dynamic condition at one point of the surface.
    fn surface_conditions(&self, unknowns: &[f64], point: usize) -> [Vec<f64>; 2] {
        let residual = unknowns.len();
        let own = COEFFICIENTS + self.order + point;
        let z = unknowns[own];
        let [mut kinematic, mut dynamic] = std::array::from_fn(|_| vec![0.0; residual + 1]);
        let mut stream = -unknowns[MEAN_SPEED] * z;
        let (mut u, mut w, mut du_dz, mut dw_dz) = (-unknowns[MEAN_SPEED], 0.0, 0.0, 0.0);
        let mut modes = Vec::with_capacity(self.order);
        for j in 1..=self.order {
            let k = j as f64 * unknowns[WAVENUMBER];
            let coefficient = unknowns[COEFFICIENTS + j - 1];
            let [cosh, sinh] = depth_profile(k, z, self.depth);
            let (sin, cos) = self.phase(j, point).sin_cos();
            stream += coefficient * sinh * cos;
            u += coefficient * k * cosh * cos;
            w += coefficient * k * sinh * sin;
            du_dz += coefficient * k * k * sinh * cos;
            dw_dz += coefficient * k * k * cosh * sin;
            modes.push([sinh * cos, k * cosh * cos, k * sinh * sin]);
        }
        for (j, [mode_stream, mode_u, mode_w]) in modes.into_iter().enumerate() {
            kinematic[COEFFICIENTS + j] = mode_stream;
            dynamic[COEFFICIENTS + j] = u * mode_u + w * mode_w;
        }
        kinematic[MEAN_SPEED] = -z;
        kinematic[WAVE_FLUX] = -1.0;
        kinematic[own] = u;
        kinematic[residual] = stream - unknowns[WAVE_FLUX];
        dynamic[MEAN_SPEED] = -u;
        dynamic[BERNOULLI] = -1.0;
        dynamic[own] = u * du_dz + w * dw_dz + 1.0;
        dynamic[residual] = (u * u + w * w) / 2.0 + z - unknowns[BERNOULLI];
        [kinematic, dynamic]
    }

    /// The speed of the wave in the frame where no water moves on average.
    fn phase_speed(&self, unknowns: &[f64]) -> f64 {
        unknowns[MEAN_SPEED] - unknowns[WAVE_FLUX] / self.depth
    }

    /// The solution in the frame of the current, given the units of length and speed.
    fn wave(&self, unknowns: &[f64], length: f64, speed: f64) -> RegularWave {
        let wavenumber = unknowns[WAVENUMBER];
        let harmonic = |j: usize| {
            let term = |(point, z): (usize, &f64)| self.weight(point) * z * self.phase(j, point).cos();
            let transform: f64 = self.surface(unknowns).iter().enumerate().map(term).sum();
            Harmonic {
                elevation: length * 2.0 * self.weight(j) * transform / self.order as f64,
                velocity: speed * j as f64 * wavenumber * unknowns[COEFFICIENTS + j - 1],
            }
        };
        let mut harmonics: Vec<Harmonic> = (1..=self.order).map(harmonic).collect();
        let negligible = 1e-9 * harmonics[0].elevation;
        harmonics.truncate(harmonics.iter().rposition(|h| h.elevation.abs() > negligible).unwrap_or(0) + 1);
        RegularWave {
            wavenumber: wavenumber / length,
            frequency: wavenumber * self.phase_speed(unknowns) * speed / length,
            depth: self.depth * length,
            current: -speed * unknowns[WAVE_FLUX] / self.depth,
            harmonics,
        }
    }

    fn surface<'a>(&self, unknowns: &'a [f64]) -> &'a [f64] {
        &unknowns[COEFFICIENTS + self.order..]
    }

    fn phase(&self, harmonic: usize, point: usize) -> f64 {
        PI * (harmonic * point) as f64 / self.order as f64
    }

    /// The trapezoidal rule.
    fn weight(&self, point: usize) -> f64 {
        if point == 0 || point == self.order { 0.5 } else { 1.0 }
    }
}
