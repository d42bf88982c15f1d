//! Timing the same few steps of a case under different PETSc options.

use std::{path::Path, rc::Rc, time::Instant};

use super::model::Model;
use crate::{
    case::Problem,
    error::{Error, Result},
    output::{checkpoint, parallel::on_root},
    petsc::{has_package, parse_options},
    solver::{Snapshot, Solver},
};

/// Steps before the trials, which take the flow away from its start at rest.
const WARM_UP_STEPS: usize = 5;
/// A trial is given up when it has taken this many times as long as the fastest.
const PATIENCE: f64 = 5.0;

/// PETSc options to try, by name without the dash.
#[derive(Debug, Clone)]
pub struct Candidate {
    pub name: String,
    pub options: Vec<(String, String)>,
}

impl Candidate {
    /// Reads options as they are typed on a command line.
    pub fn parse(name: &str, line: &str) -> Self {
        Self { name: name.into(), options: parse_options(line) }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Timing {
    pub seconds: f64,
    pub steps: usize,
    /// Options that make steps fail and shrink are slow even if each step is quick.
    pub simulated_time: f64,
    pub flow_iterations_per_pass: f64,
    pub phase_iterations_per_pass: f64,
}

impl Timing {
    pub fn cost(&self) -> f64 {
        self.seconds / self.simulated_time
    }
}

/// The options worth trying on this build of PETSc, this mesh and this number of ranks; the case's own come first.
pub fn candidates(model: &Model) -> Vec<Candidate> {
    let (mesh, problem) = (&model.mesh, &model.problem);
    let (solves_flow, solves_phase) =
        (!problem.has_given_flow(), problem.has_interface() && !problem.has_local_transport());
    // Running out of memory would end all trials, so factorisations are tried only where they fit.
    let factor_fits = |unknowns: usize| unknowns * mesh.whole.nodes <= if mesh.dim == 2 { 1_000_000 } else { 100_000 };
    let factor = |prefix: &str, kind: &str| match (mesh.world.size(), has_package("mumps")) {
        (1, _) => format!("-{prefix}_pc_type {kind} -{prefix}_pc_factor_mat_ordering_type nd"),
        (_, true) => format!("-{prefix}_pc_type {kind} -{prefix}_pc_factor_mat_solver_type mumps"),
        (_, false) => format!("-{prefix}_pc_type redundant -{prefix}_redundant_pc_type {kind}"),
    };
    let field_split = "-flow_mat_type aij -flow_pc_type fieldsplit -flow_pc_fieldsplit_type schur \
        -flow_pc_fieldsplit_schur_precondition selfp -flow_pc_fieldsplit_schur_fact_type lower \
        -flow_fieldsplit_velocity_ksp_type preonly -flow_fieldsplit_velocity_pc_type bjacobi \
        -flow_fieldsplit_pressure_ksp_type preonly -flow_fieldsplit_pressure_pc_type";
    let multigrid = if has_package("hypre") { "hypre" } else { "gamg" };
    let table = [
        (true, "the case as it is", String::new()),
        (solves_flow, "pressure by GAMG", "-pressure_pc_type gamg".into()),
        (solves_flow && has_package("hypre"), "pressure by BoomerAMG", "-pressure_pc_type hypre".into()),
        (solves_flow && factor_fits(1), "pressure by Cholesky", factor("pressure", "cholesky")),
        (solves_flow, "SOR smoother", "-smoother_pc_type sor".into()),
        (solves_flow, "ILU smoother", "-smoother_pc_type bjacobi -smoother_sub_pc_type ilu".into()),
        (solves_flow, "two sweeps of ILU", "-smoother_ksp_max_it 2".into()),
        (solves_flow, "field split", format!("{field_split} {multigrid}")),
        (
            solves_flow && factor_fits(mesh.dim + 1),
            "direct flow solver",
            format!("-flow_mat_type aij {}", factor("flow", "lu")),
        ),
        (solves_phase, "phase field by SOR", "-phase_pc_type sor".into()),
        (solves_phase, "phase field by ILU", "-phase_pc_type bjacobi -phase_sub_pc_type ilu".into()),
        (solves_phase, "phase field by Jacobi", "-phase_pc_type jacobi".into()),
    ];
    table.iter().filter(|row| row.0).map(|(_, name, line)| Candidate::parse(name, line)).collect()
}

/// A state from which every trial starts. All of its functions are collective.
pub struct Bench<'a> {
    model: &'a Model,
    start: Snapshot,
    fastest_seconds: f64,
}

impl<'a> Bench<'a> {
    /// Starts from a checkpoint, or else a few steps into the case.
    pub fn new(model: &'a Model, checkpoint: Option<&Path>) -> Result<Self> {
        let mut solver = Solver::new(model.problem.clone(), model.mesh.clone())?;
        match checkpoint {
            Some(path) => solver.restore(checkpoint::load(&model.mesh, path)?)?,
            None => {
                solver.start()?;
                (0..WARM_UP_STEPS).try_for_each(|_| solver.step(far_landing(&solver, model)).map(drop))?;
            }
        }
        let start = Snapshot { state: solver.state().clone(), missing: Vec::new(), origin: Some(solver.origin()) };
        Ok(Self { model, start, fastest_seconds: f64::INFINITY })
    }

    /// The candidate's options, and those of the case that it does not replace.
    pub fn options(&self, candidate: &Candidate) -> Vec<(String, String)> {
        let is_kept = |(name, _): &&(String, String)| candidate.options.iter().all(|(own, _)| own != name);
        self.model.problem.petsc.iter().filter(is_kept).chain(&candidate.options).cloned().collect()
    }

    pub fn time(&mut self, candidate: &Candidate, steps: usize) -> Result<Timing> {
        let world = &self.model.mesh.world;
        let problem = Problem { petsc: self.options(candidate), ..Problem::clone(&self.model.problem) };
        let mut solver = Solver::new(Rc::new(problem), self.model.mesh.clone())?;
        solver.restore(self.start.clone())?;
        // The first step pays once for what a long run sets up once.
        solver.step(far_landing(&solver, self.model))?;
        let unused = world.unused_options();
        let ignored = candidate.options.iter().find(|(name, _)| unused.contains(name));
        on_root(world, || ignored.map_or(Ok(()), |(name, _)| Err(Error::input(format!("-{name} was not used")))))?;

        let (began, start_time) = (Instant::now(), solver.state().time);
        let (mut seconds, mut passes, mut flow, mut phase) = (0.0, 0, 0, 0);
        for _ in 0..steps {
            if seconds > PATIENCE * self.fastest_seconds {
                return Err(Error::other(format!("given up at {PATIENCE} times the time of the fastest")));
            }
            let report = solver.step(far_landing(&solver, self.model))?;
            passes += report.passes;
            flow += report.flow_iterations;
            phase += report.phase_iterations;
            [seconds] = world.max([began.elapsed().as_secs_f64()]);
        }
        self.fastest_seconds = self.fastest_seconds.min(seconds);
        Ok(Timing {
            seconds,
            steps,
            simulated_time: solver.state().time - start_time,
            flow_iterations_per_pass: flow as f64 / passes as f64,
            phase_iterations_per_pass: phase as f64 / passes as f64,
        })
    }
}

/// A time so far ahead that it shortens no step.
fn far_landing(solver: &Solver, model: &Model) -> f64 {
    solver.state().time + 1e3 * model.problem.time.end
}
