//! A velocity that formulas give.

use crate::{
    case::VectorFormula,
    error::Result,
    solver::{
        setup::evaluate,
        stage::{Correction, Step, System},
    },
};

pub struct GivenFlow(pub VectorFormula);

impl System for GivenFlow {
    fn predict(&mut self, Step { constants, domain, old, stage, next, .. }: &mut Step) -> Result<()> {
        let (_timed, end) = (constants.timers.fields.begin(), old.time + stage.scheme.dt);
        next.velocity
            .iter_mut()
            .zip(&domain.mesh.coordinates)
            .for_each(|(velocity, &at)| *velocity = evaluate(&self.0, at, end));
        domain.mesh.update_ghosts(&mut next.velocity);
        stage.update_flow(old, next);
        Ok(())
    }

    fn correct(&mut self, _: &mut Step) -> Result<Correction> {
        Ok(Correction { usable: true, change: [0.0, 1.0] })
    }

    fn conclude(&mut self, Step { old, stage, next, .. }: &mut Step) {
        stage.scheme.new_rates(&old.velocity, &old.velocity_rate, &next.velocity, &mut next.velocity_rate);
    }
}
