//! The PETSc options of a case, and our defaults beneath them.

use super::refusals;
use crate::{
    case::Problem,
    error::Result,
    petsc::{self, LinearSolver, OptionScope, World},
};

/// A solve, and the options that steer it.
pub struct Family {
    /// That of the outer solve comes first.
    pub prefixes: &'static [&'static str],
    /// The default reduction of the residual.
    reduction: f64,
}

pub const FLOW: Family = Family { prefixes: &["flow_", "pressure_", "smoother_", "viscous_"], reduction: 5e-3 };
pub const PHASE: Family = Family { prefixes: &["phase_"], reduction: 1e-3 };
/// A tolerance that is looser than the default by more than this would change the answer, and is tightened.
const LOOSEST: f64 = 4.0;
/// Without a coarse solve for the pressure, a residual of the default size hides a smooth error.
const REDUCTION_WITHOUT_MULTIGRID: f64 = 1e-4;
/// These methods precondition from the left by default, and then stop on a residual in which the pressure drowns the rest.
const EITHER_SIDE: [&str; 11] =
    ["gmres", "lgmres", "dgmres", "pgmres", "bcgs", "ibcgs", "cgs", "tfqmr", "tcqmr", "fbcgs", "qmrcgs"];

impl Family {
    /// Holds a solver to its true residual if the user has a hand in it.
    pub fn guard(&self, world: &World, solver: &mut LinearSolver) {
        if !world.quote_options(self.prefixes).is_empty() {
            let asked = world.option(&format!("{}ksp_rtol", self.prefixes[0])).and_then(|value| value.parse().ok());
            let usual = self.usual_reduction(world);
            // A tenth more allows for the rounding of a solver's own estimate.
            solver.require(1.1 * asked.unwrap_or(usual).max(usual).min(LOOSEST * usual));
        }
    }

    fn usual_reduction(&self, world: &World) -> f64 {
        let is = |name: &str, values: &[&str]| world.option(name).is_some_and(|set| values.contains(&set.as_str()));
        let has_coarse_solve = is("flow_pc_type", &["shell"])
            && is("pressure_pc_type", &["hypre", "gamg", "ml", "lu", "cholesky", "redundant"]);
        if self.prefixes[0] == "flow_" && !has_coarse_solve { REDUCTION_WITHOUT_MULTIGRID } else { self.reduction }
    }
}

const DEFAULTS: [(&str, &str); 11] = [
    // The flexible form spares the extra application of the preconditioner at the end of each short solve.
    ("flow_ksp_type", "fgmres"),
    ("flow_ksp_max_it", "200"),
    ("flow_pc_type", "shell"),
    ("smoother_ksp_type", "richardson"),
    ("smoother_ksp_max_it", "1"),
    ("smoother_ksp_initial_guess_nonzero", "true"),
    ("smoother_pc_type", "bjacobi"),
    ("phase_ksp_type", "fgmres"),
    ("phase_ksp_max_it", "200"),
    ("phase_sub_pc_type", "ilu"),
    ("phase_sub_pc_factor_shift_type", "nonzero"),
];

/// A cheap cycle and a cheap set-up, since the density changes at every step.
const BOOMERAMG: [(&str, &str); 8] = [
    ("pc_hypre_boomeramg_coarsen_type", "HMIS"),
    ("pc_hypre_boomeramg_agg_nl", "1"),
    ("pc_hypre_boomeramg_agg_num_paths", "2"),
    ("pc_hypre_boomeramg_interp_type", "ext+i"),
    ("pc_hypre_boomeramg_P_max", "3"),
    ("pc_hypre_boomeramg_no_CF", ""),
    ("pc_hypre_boomeramg_relax_type_down", "l1-Gauss-Seidel"),
    ("pc_hypre_boomeramg_relax_type_up", "backward-l1-Gauss-Seidel"),
];

const GAMG: [(&str, &str); 3] =
    [("mg_levels_ksp_type", "richardson"), ("mg_levels_ksp_max_it", "1"), ("mg_levels_pc_type", "sor")];

/// The prefix of the solves by which `check` estimates the added masses.
pub const ADDED_MASS: &str = "added_mass_";

pub fn for_added_mass(world: &World) -> Result<OptionScope> {
    let (mut scope, has_hypre) = (OptionScope::new(world), petsc::has_package("hypre"));
    let own = [
        ("ksp_type", "gmres"),
        ("ksp_rtol", "1e-6"),
        ("ksp_max_it", "300"),
        ("pc_type", if has_hypre { "hypre" } else { "gamg" }),
    ];
    for (name, value) in own.iter().chain(if has_hypre { &BOOMERAMG[..] } else { &GAMG[..] }) {
        scope.add_default(&format!("{ADDED_MASS}{name}"), value)?;
    }
    Ok(scope)
}

/// Options from the environment and the command line are already set, and stay.
pub fn apply(problem: &Problem, world: &World) -> Result<OptionScope> {
    let mut scope = OptionScope::new(world);
    for (name, value) in &problem.petsc {
        if let Some(stronger) = world.option(name).filter(|stronger| stronger != value) {
            log::warn!(
                "the case's PETSc option `{name}: {value}` gives way to `-{name} {stronger}` from the command line, PETSC_OPTIONS or a .petscrc file"
            );
        }
        scope.add(name, value)?;
    }
    refusals::check(world)?;
    let is = |name: &str, value: &str| world.option(name).is_some_and(|set| set == value);
    let mut add =
        |options: &[(&str, &str)]| options.iter().try_for_each(|(name, value)| scope.add_default(name, value));
    if is("smoother_ksp_type", "preonly") {
        add(&[("smoother_ksp_initial_guess_nonzero", "false")])?;
    }
    add(&DEFAULTS)?;
    // Sweeps need one iteration in four more than ILU, and no factorisation.
    add(&[("phase_pc_type", if world.has_users_option("phase_sub_") { "bjacobi" } else { "sor" })])?;
    for prefix in ["pressure_", "viscous_"] {
        let mut add = |options: &[(&str, &str)]| {
            options.iter().try_for_each(|(name, value)| add(&[(&format!("{prefix}{name}"), value)]))
        };
        add(&[("ksp_type", "preonly"), ("pc_type", if petsc::has_package("hypre") { "hypre" } else { "gamg" })])?;
        if is(&format!("{prefix}pc_type"), "hypre") {
            add(&BOOMERAMG)?;
        } else if is(&format!("{prefix}pc_type"), "gamg") {
            add(&GAMG)?;
        }
    }
    if is("flow_ksp_type", "bcgsl") {
        // From the right, PETSc's returns its solution without the preconditioner; from the left it must go further.
        add(&[("flow_ksp_rtol", "1e-7")])?;
    }
    add(&[
        ("flow_ksp_rtol", &format!("{:e}", FLOW.usual_reduction(world))),
        ("phase_ksp_rtol", &format!("{:e}", PHASE.reduction)),
    ])?;
    if !world.has_users_option("flow_ksp_norm_type") && !world.has_users_option("flow_ksp_pc_side") {
        if EITHER_SIDE.iter().any(|method| is("flow_ksp_type", method)) {
            add(&[("flow_ksp_pc_side", "right")])?;
        } else if is("flow_ksp_type", "richardson") {
            add(&[("flow_ksp_norm_type", "unpreconditioned")])?;
        }
    }
    if is("flow_pc_type", "fieldsplit") {
        add(&[("flow_mat_type", "aij")])?;
    }
    Ok(scope)
}
