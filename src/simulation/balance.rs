//! When to share the mesh out again.

use crate::solver::Work;

/// What a repartition costs: so many steps, and the work of so many nodes whatever the mesh.
const COST_IN_STEPS: f64 = 5.0;
const FIXED_COST: f64 = 20_000.0;
/// At the start nothing has been lost yet, but a share of each step like this soon would be.
const UNEVEN_START: f64 = 1.08;

#[derive(Default)]
pub struct Balance {
    /// Off for the library's users, whose observers may hold on to the indices of nodes.
    pub is_on: bool,
    /// The least that a step has taken over its mean work since new parts were last looked for. No better could be had then.
    best: Option<f64>,
    /// What the steps have taken beyond that.
    lost: f64,
    has_looked: bool,
    pub repartitions: u64,
    /// The work of the busiest rank and of the mean one, over all steps.
    sums: [f64; 2],
}

impl Balance {
    pub fn record(&mut self, work: Work) {
        let best = self.best.insert(self.best.unwrap_or(f64::INFINITY).min(work.elapsed / work.mean));
        self.lost += work.elapsed - *best * work.mean;
        self.sums = [self.sums[0] + work.busiest, self.sums[1] + work.mean];
    }

    /// Whether to look for new parts before a step with this work. If so, the account starts anew.
    pub fn is_due(&mut self, work: Work) -> bool {
        let cost = COST_IN_STEPS * work.mean + FIXED_COST;
        let starts_uneven =
            !self.has_looked && work.elapsed > UNEVEN_START * work.mean && cost < 2.0 * COST_IN_STEPS * work.mean;
        let is_due = self.is_on && (starts_uneven || self.lost > cost);
        if is_due {
            (self.best, self.lost, self.has_looked) = (None, 0.0, true);
        }
        is_due
    }

    /// The work of the busiest rank over the mean.
    pub fn unevenness(&self) -> f64 {
        self.sums[0] / self.sums[1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_waits_until_the_loss_has_reached_the_cost_and_bears_what_cannot_be_helped() {
        let work = |elapsed: f64| Work { mean: 1e5, busiest: elapsed, elapsed };
        let mut balance = Balance { is_on: true, ..Balance::default() };
        let mut steps_until_due = |elapsed: f64| {
            (0..1000).position(|_| {
                let is_due = balance.is_due(work(elapsed));
                balance.record(work(elapsed));
                is_due
            })
        };
        assert_eq!([1.2e5, 1.2e5].map(&mut steps_until_due), [Some(0), None]);
        assert_eq!(steps_until_due(1.3e5), Some(((COST_IN_STEPS * 1e5 + FIXED_COST) / 1e4) as usize + 1));
    }
}
