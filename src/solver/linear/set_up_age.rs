//! Decides when the multigrids' set-up has cost more in extra iterations than a new one would.

/// What a set-up costs, in iterations.
const SET_UP_COST: f64 = 7.0;
/// Charged to the set-up at every step, so that one which started badly does not stay.
const AGEING: f64 = 0.2;

#[derive(Default)]
pub struct SetUpAge {
    /// The fewest iterations of a pass since the last set-up; `None` until a step has ended.
    when_fresh: Option<f64>,
    extra_iterations: f64,
    steps: usize,
    is_usable: bool,
    /// After a set-up has failed all at once: the steps that it had served well, and how many more get no longer.
    safe_steps: usize,
    wary_set_ups: usize,
}

impl SetUpAge {
    pub fn is_usable(&self) -> bool {
        self.is_usable
    }

    pub fn expire(&mut self) {
        self.is_usable = false;
    }

    pub fn renew(&mut self) {
        let (safe_steps, wary_set_ups) = (self.safe_steps, self.wary_set_ups.saturating_sub(1));
        *self = Self { is_usable: true, safe_steps, wary_set_ups, ..Self::default() };
    }

    /// Takes note of what a step cost. A set-up that `is_brittle` may fail without warning once the interface has moved a
    /// cell, as the viscous stage's does.
    pub fn record(&mut self, iterations: usize, passes: usize, is_brittle: bool) {
        let per_pass = iterations as f64 / passes as f64;
        let fresh = self.when_fresh.insert(self.when_fresh.map_or(per_pass, |fresh| fresh.min(per_pass)));
        let wasted = (per_pass - *fresh) * passes as f64;
        if is_brittle && wasted > SET_UP_COST {
            // The dearer the failure, the later a longer life is tried again.
            (self.safe_steps, self.wary_set_ups) = (self.steps, wasted as usize);
        }
        (self.steps, self.extra_iterations) = (self.steps + 1, self.extra_iterations + (wasted + AGEING));
        let is_at_risk = self.wary_set_ups > 0 && self.steps >= self.safe_steps;
        self.is_usable = self.extra_iterations < SET_UP_COST && !is_at_risk;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_up_that_fails_in_its_fourth_step_is_soon_renewed_after_three() {
        let failures = |is_brittle: bool| {
            let (mut age, mut failures) = (SetUpAge::default(), 0);
            for _ in 0..200 {
                if !age.is_usable() {
                    age.renew();
                }
                failures += usize::from(age.steps == 3);
                age.record([4, 4, 6, 54][age.steps], 1, is_brittle);
            }
            failures
        };
        // Fifty wasted iterations keep it wary for about 150 steps.
        assert_eq!([false, true].map(failures), [50, 2]);
    }
}
