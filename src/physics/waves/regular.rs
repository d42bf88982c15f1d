//! Waves of permanent form, as Fourier series in the phase `kx - wt`.

use std::f64::consts::TAU;

use super::linear::{Water, depth_profile, level_off};

#[derive(Debug, Clone, Copy)]
pub struct Harmonic {
    pub elevation: f64,
    /// The amplitude of the horizontal velocity at still-water level.
    pub velocity: f64,
}

#[derive(Debug, Clone)]
pub struct RegularWave {
    pub wavenumber: f64,
    pub frequency: f64,
    pub depth: f64,
    pub current: f64,
    /// From the first harmonic on.
    pub harmonics: Vec<Harmonic>,
}

impl RegularWave {
    pub fn airy(water: Water, wavenumber: f64, height: f64) -> Self {
        let frequency = water.frequency(wavenumber);
        let amplitude = height / 2.0;
        let first = Harmonic { elevation: amplitude, velocity: amplitude * water.gravity * wavenumber / frequency };
        Self { wavenumber, frequency, depth: water.depth, current: 0.0, harmonics: vec![first] }.with_return_current()
    }

    /// Section 6 of Joshi and Jaiman (2018), with the hyperbolic functions written in `tanh kd`.
    pub fn stokes2(water: Water, wavenumber: f64, height: f64) -> Self {
        let mut wave = Self::airy(water, wavenumber, height);
        let tanh = (wavenumber * water.depth).tanh();
        let scale = height * height * wavenumber / 16.0;
        wave.harmonics.push(Harmonic {
            elevation: scale * (3.0 - tanh * tanh) / tanh.powi(3),
            velocity: 3.0 * scale * wave.frequency * (1.0 - tanh.powi(4)) / tanh.powi(4),
        });
        wave.with_return_current()
    }

    /// Sets the current that cancels the mean flux between the bed and the moving surface.
    fn with_return_current(self) -> Self {
        const SAMPLES: usize = 32;
        let flux = |sample: usize| -> f64 {
            let phase = TAU * sample as f64 / SAMPLES as f64;
            let surface = self.surface(phase.sin_cos());
            let of_harmonic = |(order, harmonic, (_, cos)): (f64, &Harmonic, (f64, f64))| {
                let wavenumber = order * self.wavenumber;
                harmonic.velocity / wavenumber * depth_profile(wavenumber, surface, self.depth)[1] * cos
            };
            self.terms(phase.sin_cos()).map(of_harmonic).sum()
        };
        let mean_flux = (0..SAMPLES).map(flux).sum::<f64>() / SAMPLES as f64;
        Self { current: -mean_flux / self.depth, ..self }
    }

    pub fn elevation(&self, x: f64, time: f64) -> f64 {
        self.surface(self.phase(x, time))
    }

    pub fn velocity(&self, x: f64, z: f64, time: f64) -> [f64; 2] {
        let phase = self.phase(x, time);
        let surface = self.surface(phase);
        let z = (surface + level_off(z - surface, self.reach())).max(-self.depth);
        // The exponentials of `depth_profile` for each harmonic are powers of those of the first.
        let first = [z, -z - 2.0 * self.depth, -2.0 * self.depth].map(|height| (self.wavenumber * height).exp());
        let mut powers = [1.0; 3];
        let mut velocity = [self.current, 0.0];
        for (_, harmonic, (sin, cos)) in self.terms(phase) {
            powers = std::array::from_fn(|i| powers[i] * first[i]);
            let [direct, image, bed] = powers;
            let amplitude = harmonic.velocity / (1.0 + bed);
            velocity[0] += amplitude * (direct + image) * cos;
            velocity[1] += amplitude * (direct - image) * sin;
        }
        velocity
    }

    /// How far above the surface the series can be trusted; its last harmonics grow fastest.
    fn reach(&self) -> f64 {
        ((2.0 / self.harmonics.len() as f64).min(0.2) / self.wavenumber).min(0.2 * self.depth)
    }

    fn phase(&self, x: f64, time: f64) -> (f64, f64) {
        (self.wavenumber * x - self.frequency * time).sin_cos()
    }

    fn surface(&self, phase: (f64, f64)) -> f64 {
        self.terms(phase).map(|(_, harmonic, (_, cos))| harmonic.elevation * cos).sum()
    }

    /// Each harmonic with its order, and the sine and cosine of its phase.
    fn terms(&self, (sin, cos): (f64, f64)) -> impl Iterator<Item = (f64, &Harmonic, (f64, f64))> {
        self.harmonics.iter().scan((0.0, (0.0, 1.0)), move |(order, phase), harmonic| {
            *order += 1.0;
            *phase = (phase.0 * cos + phase.1 * sin, phase.1 * cos - phase.0 * sin);
            Some((*order, harmonic, *phase))
        })
    }
}
