//! The dispersion relation and depth profiles of small waves.

/// Still water over a flat bed.
#[derive(Debug, Clone, Copy)]
pub struct Water {
    pub depth: f64,
    pub gravity: f64,
}

impl Water {
    /// The angular frequency of a small wave.
    pub fn frequency(self, wavenumber: f64) -> f64 {
        (self.gravity * wavenumber * (wavenumber * self.depth).tanh()).sqrt()
    }

    /// The wavenumber of a small wave of this angular frequency.
    pub fn wavenumber(self, frequency: f64) -> f64 {
        let deep = frequency * frequency * self.depth / self.gravity;
        // The first guess is within 5% at any depth, so Newton's method reaches rounding in four steps.
        let mut kd = deep / deep.tanh().sqrt();
        for _ in 0..5 {
            let tanh = kd.tanh();
            kd -= (kd * tanh - deep) / (tanh + kd * (1.0 - tanh * tanh));
        }
        kd / self.depth
    }

    /// The speed at which the energy of a small wave passes through the water.
    pub fn group_velocity(self, wavenumber: f64) -> f64 {
        let (kd, tanh) = (wavenumber * self.depth, (wavenumber * self.depth).tanh());
        0.5 * self.gravity * (tanh + kd * (1.0 - tanh * tanh)) / self.frequency(wavenumber)
    }

    /// The wavenumber of a small wave that has this frequency at a fixed place; none if the current blocks it.
    pub fn wavenumber_on(self, current: f64, frequency: f64) -> Option<f64> {
        if current == 0.0 {
            return Some(self.wavenumber(frequency));
        }
        // The frequency is concave in the wavenumber, so from the longest wave Newton's method rises to the first root.
        let mut wavenumber = frequency / ((self.gravity * self.depth).sqrt() + current);
        for _ in 0..200 {
            let speed = Some(self.group_velocity(wavenumber) + current).filter(|&speed| speed > 0.0)?;
            let rise = (frequency - self.frequency(wavenumber) - wavenumber * current) / speed;
            wavenumber += rise;
            if rise < 1e-14 * wavenumber.abs() {
                break;
            }
        }
        (wavenumber > 0.0).then_some(wavenumber)
    }
}

/// `cosh k(z + d)` and `sinh k(z + d)`, both over `cosh kd`, in a form that deep water does not overflow.
pub fn depth_profile(wavenumber: f64, z: f64, depth: f64) -> [f64; 2] {
    let (direct, image) = ((wavenumber * z).exp(), (-wavenumber * (z + 2.0 * depth)).exp());
    let scale = 1.0 + (-2.0 * wavenumber * depth).exp();
    [(direct + image) / scale, (direct - image) / scale]
}

/// A height above the surface, bent so that it never exceeds `reach`: potential flow grows exponentially there.
pub fn level_off(above_surface: f64, reach: f64) -> f64 {
    if above_surface > 0.0 { reach * (above_surface / reach).tanh() } else { above_surface }
}
