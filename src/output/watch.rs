//! Warnings of a run that goes on but is going wrong.

use super::{Observer, View};
use crate::{
    case::Problem,
    error::Result,
    mesh::Mesh,
    solver::Totals,
    vector::{self, rounded},
};

/// The share of its energy that a run which nothing drives may gain.
const ENERGY_GAIN: f64 = 5e-3;
/// The share of the surface's energy by which its estimate wavers as the profile crosses the cells.
const SURFACE_NOISE: f64 = 0.1;
/// The share of the first fluid's volume that the correction may move.
const VOLUME_CORRECTED: f64 = 1e-2;

/// Gives each warning once.
pub struct Watch {
    /// The least energy so far; none if something drives the flow, or the warning has been given.
    least_energy: Option<f64>,
    /// The greatest volume of the first fluid so far; none once the warning has been given.
    greatest_volume: Option<f64>,
}

impl Watch {
    /// Collective.
    pub fn new(problem: &Problem, mesh: &Mesh) -> Self {
        let slope = |period| vector::dot(vector::unit(period), vector::unit(problem.gravity));
        let falls_for_ever = mesh.periods().into_iter().any(|period| slope(period) > 1e-6);
        let can_only_lose = problem.is_closed_and_unforced() && !falls_for_ever;
        Self { least_energy: can_only_lose.then_some(f64::INFINITY), greatest_volume: Some(0.0) }
    }

    /// The gain over the least energy so far, as a share of that, the first time that it is too large.
    fn energy_gain(&mut self, totals: &Totals) -> Option<f64> {
        let (least, energy) = (self.least_energy.as_mut()?, totals.mechanical_energy + totals.surface_energy);
        *least = least.min(energy);
        let (gain, least) = (energy - *least, *least);
        let is_too_large = least > 0.0 && gain > ENERGY_GAIN * least + SURFACE_NOISE * totals.surface_energy;
        self.least_energy.take_if(|_| is_too_large).map(|_| gain / least)
    }

    fn has_corrected_too_much(&mut self, volume: f64, corrected: f64) -> bool {
        self.greatest_volume = self.greatest_volume.map(|greatest| greatest.max(volume));
        self.greatest_volume.take_if(|greatest| *greatest > 0.0 && corrected > VOLUME_CORRECTED * *greatest).is_some()
    }
}

impl Observer for Watch {
    fn observe(&mut self, view: &View) -> Result<()> {
        let (problem, totals, time) = (view.solver.problem(), view.solver.totals(), rounded(view.time(), 4));
        let cure = || match (problem.has_interface() && !problem.has_local_transport(), problem.time.step) {
            (true, _) => "use the default scheme with scheme.transport: local".to_owned(),
            (false, Some(step)) => format!("shorten time.step to {}, or remove it", 0.5 * step),
            (false, None) => format!("lower time.courant to {}, or refine the mesh", 0.5 * problem.courant()),
        };
        if let Some(gain) = self.energy_gain(&totals) {
            log::warn!(
                "by t = {time} the flow has gained {:.1}% of its energy, though it is closed and nothing drives it, so \
                 its speeds are too high; {}",
                100.0 * gain,
                cure()
            );
        }
        if self.has_corrected_too_much(totals.volume, view.solver.state().volume_corrected) {
            log::warn!(
                "at t = {time} volume_corrected has passed {}% of the first fluid's volume, so that much may be in the \
                 wrong place; {}",
                100.0 * VOLUME_CORRECTED,
                cure()
            );
        }
        Ok(())
    }
}
