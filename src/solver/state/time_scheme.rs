//! The generalised-alpha method for first-order systems.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

/// One step of the method.
#[derive(Debug, Clone, Copy)]
pub struct TimeScheme {
    pub dt: f64,
    /// Where in the step the values enter the equations.
    pub alpha: f64,
    /// Where in the step the rates do.
    alpha_m: f64,
    gamma: f64,
}

impl TimeScheme {
    pub fn generalised_alpha(rho_inf: f64, dt: f64) -> Self {
        let (alpha, alpha_m) = (1.0 / (1.0 + rho_inf), 0.5 * (3.0 - rho_inf) / (1.0 + rho_inf));
        Self { dt, alpha, alpha_m, gamma: 0.5 + alpha_m - alpha }
    }

    /// The member of the family that needs no rate to start from.
    pub fn backward_euler(dt: f64) -> Self {
        Self { dt, alpha: 1.0, alpha_m: 1.0, gamma: 1.0 }
    }

    pub fn stage_value(&self, old: f64, new: f64) -> f64 {
        old + self.alpha * (new - old)
    }

    pub fn stage_rate(&self, old: f64, old_rate: f64, new: f64) -> f64 {
        old_rate + self.alpha_m * (self.new_rate(old, old_rate, new) - old_rate)
    }

    pub fn new_rate(&self, old: f64, old_rate: f64, new: f64) -> f64 {
        old_rate + (new - old - self.dt * old_rate) * (1.0 / (self.gamma * self.dt))
    }

    /// The same for each number of a field.
    pub fn new_rates<T: Pod>(&self, old: &[T], old_rates: &[T], new: &[T], new_rates: &mut [T]) {
        let [old, old_rates, new] = [old, old_rates, new].map(cast_slice::<T, f64>);
        for (rate, ((&old, &old_rate), &new)) in
            cast_slice_mut(new_rates).iter_mut().zip(old.iter().zip(old_rates).zip(new))
        {
            *rate = self.new_rate(old, old_rate, new);
        }
    }

    /// The derivative of the stage rate by the stage value.
    pub fn rate_factor(&self) -> f64 {
        self.alpha_m / (self.alpha * self.gamma * self.dt)
    }

    /// The change and the new rate of a quantity whose stage rate is known.
    pub fn integrate(&self, old_rate: f64, stage_rate: f64) -> (f64, f64) {
        let new_rate = old_rate + (stage_rate - old_rate) / self.alpha_m;
        (self.dt * (old_rate + self.gamma * (new_rate - old_rate)), new_rate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The error at t = 1 of y' = -y.
    fn error(rho_inf: f64, steps: u32) -> f64 {
        let scheme = TimeScheme::generalised_alpha(rho_inf, 1.0 / f64::from(steps));
        let (mut value, mut rate) = (1.0, -1.0);
        for _ in 0..steps {
            let residual = scheme.stage_rate(value, rate, value) + value;
            let new = value - residual / (scheme.rate_factor() + 1.0) / scheme.alpha;
            assert!((value + scheme.integrate(rate, -scheme.stage_value(value, new)).0 - new).abs() < 1e-14);
            (value, rate) = (new, scheme.new_rate(value, rate, new));
        }
        (value - (-1.0f64).exp()).abs()
    }

    #[test]
    fn every_damping_is_second_order() {
        for rho_inf in [0.0, 0.3, 0.7, 1.0] {
            assert!((error(rho_inf, 200) / error(rho_inf, 400)).log2() > 1.9, "{rho_inf}");
        }
    }
}
