//! The law of the wall, from the viscous layer to the logarithmic one, on smooth and rough walls.
//!
//! It is Reichardt's formula (1951), with an origin that moves into the roughness so that the logarithmic layer drops by
//! Colebrook's `ln(1 + 0.26 k+) / kappa`. That ends in Nikuradse's `ln(y / k) / kappa + 8.5`.

pub const KARMAN: f64 = 0.41;
/// What the buffer layer adds to the velocity on a smooth wall, for an intercept of 5.2.
const BUFFER: f64 = 7.375;
const COLEBROOK: f64 = 0.26;
/// A wall's node keeps this share of the speed at the first node off it, so that the friction stays finite at rest.
const LEAST_SLIP: f64 = 0.01;
/// A fluid without viscosity is given this Reynolds number.
const HIGHEST_REYNOLDS: f64 = 1e10;

/// A point at some distance from a wall.
#[derive(Debug, Clone, Copy)]
pub struct Layer {
    pub distance: f64,
    /// The equivalent sand grain.
    pub roughness: f64,
    /// Kinematic.
    pub viscosity: f64,
}

/// The law at a point, in wall units.
struct Profile {
    distance: f64,
    speed: f64,
    /// Molecular and eddy viscosity together: here, and on the wall.
    viscosity: f64,
    wall_viscosity: f64,
}

impl Layer {
    fn profile(&self, friction_velocity: f64) -> Profile {
        let per_length = friction_velocity / self.viscosity;
        let (y, shift) = (self.distance * per_length, COLEBROOK * self.roughness * per_length);
        let wall_viscosity = 1.0 + shift * (-KARMAN * BUFFER).exp();
        let buffer = BUFFER + if shift > 0.0 { (wall_viscosity / (1.0 + shift)).ln() / KARMAN } else { 0.0 };
        let (slow, fast) = ((-y / 11.0).exp_m1(), (-y / 3.0).exp());
        let slope = 1.0 / (wall_viscosity + KARMAN * y) + buffer * (1.0 + slow - fast * (1.0 - y / 3.0)) / 11.0;
        Profile {
            distance: y,
            speed: (KARMAN * y / wall_viscosity).ln_1p() / KARMAN - buffer * (slow + y / 11.0 * fast),
            viscosity: slope.recip().max(1.0),
            wall_viscosity,
        }
    }

    fn with_some_viscosity(self, speed: f64) -> Self {
        Self { viscosity: self.viscosity.max(speed * self.distance / HIGHEST_REYNOLDS), ..self }
    }

    /// The eddy viscosity at this point of a layer in equilibrium that has this speed here.
    pub fn eddy_viscosity(self, speed: f64) -> f64 {
        let layer = self.with_some_viscosity(speed);
        // Under this Reynolds number the point is in the viscous layer, where there is none.
        if speed * layer.distance <= layer.viscosity {
            return 0.0;
        }
        let mut friction_velocity = (speed / 20.0).max((speed * layer.viscosity / layer.distance).sqrt());
        for _ in 0..3 {
            let at = layer.profile(friction_velocity);
            let power = 1.0 + at.distance / (at.viscosity * at.speed * at.wall_viscosity);
            friction_velocity *= (speed / (friction_velocity * at.speed)).powf(power.recip());
        }
        layer.viscosity * (layer.profile(friction_velocity).viscosity - 1.0)
    }

    /// The stress over density and speed on a wall's node, if this point is the first node off the wall; and the eddy
    /// viscosity on the wall.
    ///
    /// A linear element carries the stress with the mean viscosity of its two ends. The wall's node must slip by what
    /// that leaves of the law's speed at the first node: nothing in the viscous layer, and most of it on a coarse mesh.
    pub fn friction(self, speed: f64) -> [f64; 2] {
        let speed = speed.max(1e-9 * self.viscosity / self.distance);
        if speed == 0.0 {
            return [0.0; 2];
        }
        let layer = self.with_some_viscosity(speed);
        let excess = |log_ratio: f64| {
            let at = layer.profile(speed * log_ratio.exp());
            let slip = at.speed - 2.0 * at.distance / (at.viscosity + at.wall_viscosity);
            log_ratio + slip.max(LEAST_SLIP * at.speed).ln()
        };
        let friction_velocity = speed * rising_root(excess, [-4.5, 14.0]).exp();
        let on_the_wall = layer.viscosity * (layer.profile(friction_velocity).wall_viscosity - 1.0);
        [friction_velocity * friction_velocity / speed, on_the_wall]
    }
}

/// Halves the bracket, then interpolates in it, so that the result is continuous in the function.
fn rising_root(function: impl Fn(f64) -> f64, bracket: [f64; 2]) -> f64 {
    const HALVINGS: usize = 4;
    let mut ends = bracket.map(|x| [x, function(x)]);
    let between = |[[a, low], [b, high]]: [[f64; 2]; 2]| a + (b - a) * (low / (low - high)).clamp(0.0, 1.0);
    for trial in 0..HALVINGS + 3 {
        let x = if trial < HALVINGS { 0.5 * (ends[0][0] + ends[1][0]) } else { between(ends) };
        let value = function(x);
        if value == 0.0 {
            return x;
        }
        ends[usize::from(value > 0.0)] = [x, value];
    }
    between(ends)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn speed(distance: f64, roughness: f64) -> f64 {
        Layer { distance, roughness, viscosity: 1.0 }.profile(1.0).speed
    }

    #[test]
    fn the_law_has_its_three_limits() {
        assert!((speed(0.1, 0.0) / 0.1 - 1.0).abs() < 0.01);
        assert!((speed(1e4, 0.0) - (1e4f64.ln() / KARMAN + 5.2)).abs() < 0.01);
        assert!((speed(1e6, 1e4) - (100f64.ln() / KARMAN + 8.5)).abs() < 0.03);
    }

    /// With the slip that the friction implies, the first element brings the next node to the law's speed.
    #[test]
    fn friction_and_eddy_viscosity_agree_with_the_law_at_any_height() {
        for (distance, roughness) in [0.5, 3.0, 11.0, 40.0, 1e3, 1e6].into_iter().flat_map(|y| [(y, 0.0), (y, 300.0)]) {
            let layer = Layer { distance, roughness, viscosity: 1.0 };
            let law = speed(distance, roughness);
            let stress = |slip: f64| layer.friction(slip)[0] * slip;
            let slip = rising_root(|log| stress(log.exp()).ln(), [-14.0, 4.0]).exp();
            let on_the_wall = layer.friction(slip)[1];
            let off_it = layer.eddy_viscosity(law).max(on_the_wall);
            let found = slip + distance / (1.0 + 0.5 * (on_the_wall + off_it));
            assert!((found / law - 1.0).abs() < 0.04, "y+ {distance}, k+ {roughness}: {found} for {law}");
        }
    }

    #[test]
    fn rest_and_inviscid_fluids_are_finite() {
        for (speed, viscosity) in [(0.0, 0.0), (0.0, 1e-6), (1.0, 0.0), (1e-200, 0.0)] {
            let layer = Layer { distance: 0.01, roughness: 1e-3, viscosity };
            assert!((layer.friction(speed).iter().sum::<f64>() + layer.eddy_viscosity(speed)).is_finite());
        }
    }
}
