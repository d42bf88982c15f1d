//! The PETSc options of a case, and our defaults beneath them.

use crate::{
    case::Problem,
    error::Result,
    petsc::{self, OptionScope, World},
};

const DEFAULTS: [(&str, &str); 14] = [
    // The flexible form spares the extra application of the preconditioner at the end of each short solve.
    ("flow_ksp_type", "fgmres"),
    ("flow_ksp_rtol", "5e-3"),
    ("flow_ksp_max_it", "200"),
    ("flow_pc_type", "shell"),
    ("pressure_ksp_type", "preonly"),
    ("smoother_ksp_type", "richardson"),
    ("smoother_ksp_max_it", "1"),
    ("smoother_ksp_initial_guess_nonzero", "true"),
    ("smoother_pc_type", "bjacobi"),
    ("phase_ksp_type", "fgmres"),
    ("phase_ksp_rtol", "1e-3"),
    ("phase_ksp_max_it", "200"),
    ("phase_sub_pc_type", "ilu"),
    ("phase_sub_pc_factor_shift_type", "nonzero"),
];

/// A cheap cycle and a cheap set-up, since the density changes at every step.
const BOOMERAMG: [(&str, &str); 8] = [
    ("pressure_pc_hypre_boomeramg_coarsen_type", "HMIS"),
    ("pressure_pc_hypre_boomeramg_agg_nl", "1"),
    ("pressure_pc_hypre_boomeramg_agg_num_paths", "2"),
    ("pressure_pc_hypre_boomeramg_interp_type", "ext+i"),
    ("pressure_pc_hypre_boomeramg_P_max", "3"),
    ("pressure_pc_hypre_boomeramg_no_CF", ""),
    ("pressure_pc_hypre_boomeramg_relax_type_down", "l1-Gauss-Seidel"),
    ("pressure_pc_hypre_boomeramg_relax_type_up", "backward-l1-Gauss-Seidel"),
];

const GAMG: [(&str, &str); 3] = [
    ("pressure_mg_levels_ksp_type", "richardson"),
    ("pressure_mg_levels_ksp_max_it", "1"),
    ("pressure_mg_levels_pc_type", "sor"),
];

/// Options from the environment and the command line are already set, and stay.
pub fn apply(problem: &Problem, world: &World) -> Result<OptionScope> {
    let mut scope = OptionScope::new(world);
    for (name, value) in &problem.petsc {
        scope.add(name, value)?;
    }
    let is = |name: &str, value: &str| world.option(name).is_some_and(|set| set == value);
    let mut add =
        |options: &[(&str, &str)]| options.iter().try_for_each(|(name, value)| scope.add_default(name, value));
    if is("smoother_ksp_type", "preonly") {
        add(&[("smoother_ksp_initial_guess_nonzero", "false")])?;
    }
    add(&DEFAULTS)?;
    // Sweeps need one iteration in four more than ILU, and no factorisation.
    add(&[("phase_pc_type", if world.has_users_option("phase_sub_") { "bjacobi" } else { "sor" })])?;
    add(&[("pressure_pc_type", if petsc::has_package("hypre") { "hypre" } else { "gamg" })])?;
    if is("pressure_pc_type", "hypre") {
        add(&BOOMERAMG)?;
    } else if is("pressure_pc_type", "gamg") {
        add(&GAMG)?;
    }
    if is("flow_ksp_type", "gmres") {
        add(&[("flow_ksp_pc_side", "right")])?;
    }
    if is("flow_pc_type", "fieldsplit") {
        add(&[("flow_mat_type", "aij")])?;
    }
    Ok(scope)
}
