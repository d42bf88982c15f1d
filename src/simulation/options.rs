//! Finding mistakes in the user's PETSc options, which PETSc reads only when it first solves.

use std::rc::Rc;

use super::model::Model;
use crate::{
    case::{Case, Problem},
    error::{ErrorKind, Result},
    petsc::World,
    solver::Solver,
};

/// Meaningful once a step has been taken.
pub fn warn_of_unused(world: &World, problem: &Problem) {
    let is_idle = |name: &String| name.starts_with("phase_") && problem.has_local_transport();
    let (idle, unused): (Vec<_>, Vec<_>) = world.unused_options().into_iter().partition(is_idle);
    if !idle.is_empty() {
        log::warn!(
            "local transport solves no system for phi, so these options have nothing to act on: -{}",
            idle.join(" -")
        );
    }
    for name in unused {
        log::warn!(
            "the PETSc option -{name} was not used: it is mistyped, or belongs to a solver type that is not in use \
             (the prefixes are flow_, pressure_, smoother_, viscous_ and phase_)"
        );
    }
}

/// Collective. Tries the options on one step of a tiny tank, so that a large case need not be solved to check them.
pub fn rehearse(world: &World, case: &Problem) -> Result<()> {
    if case.petsc.is_empty() && world.options_in_force().is_empty() {
        return Ok(());
    }
    let tank = format!(
        "mesh: {{box: {{min: [0, 0], max: [{ranks}, 1], cells: [{cells}, 16]}}}}
fluids: [{{name: water, density: 1000, viscosity: 1e-3}}, {{name: air, density: 1, viscosity: 1e-5}}]
gravity: [0, -9.81]
initial: {{fill: [{{distance: 0.5 + 0.1*cos(pi*x) - y}}]}}
boundaries: {{default: slip}}
time: {{end: 1}}",
        ranks = world.size(),
        cells = 16 * world.size()
    );
    let model = Model::load(world, &Case::from_yaml(&tank, ".", &[])?, None)?;
    let problem = Problem { petsc: case.petsc.clone(), ..model.problem.with_transport(case.scheme.transport) };
    let mut solver = Solver::new(Rc::new(problem), model.mesh)?;
    match solver.start().and_then(|()| solver.step(1.0)) {
        Ok(_) => warn_of_unused(world, solver.problem()),
        Err(error) if error.kind() == ErrorKind::Solution => {
            log::warn!("with these PETSc options the solution of a small test tank failed");
        }
        Err(error) => return Err(error),
    }
    Ok(())
}
