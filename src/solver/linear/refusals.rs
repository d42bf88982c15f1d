//! The PETSc options that would crash, hang or solve another system, and so are refused before anything is solved.

use std::path::Path;

use crate::{
    error::{Error, Result},
    petsc::{World, only_shows},
};

/// Collective.
pub fn check(world: &World) -> Result<()> {
    let refusal = world.users_options().into_iter().find_map(|(name, value)| {
        let cause = fault(&name, &value.to_ascii_lowercase())
            .or_else(|| lost_file(&name, &value).filter(|_| world.is_root()))?;
        Some(Error::input(format!(
            "the PETSc option `{}` cannot be used: {cause}",
            format!("-{name} {value}").trim_end()
        )))
    });
    world.agree(refusal.map_or(Ok(()), Err)).inspect_err(|_| {
        // Else PETSc would fail on the same file when it ends.
        world
            .users_options()
            .iter()
            .filter(|(name, _)| only_shows(name))
            .for_each(|(name, _)| world.withdraw_option(name));
    })
}

/// The cause and the cure.
fn fault(name: &str, value: &str) -> Option<&'static str> {
    let is_on = !["0", "false", "no", "off"].contains(&value);
    let is_general = value.contains("aij") && !["sbaij", "maij", "kaij"].iter().any(|special| value.contains(special));
    let is_outermost = |key: &str| PREFIXES.iter().any(|prefix| name.strip_prefix(prefix) == Some(key));
    if name.ends_with("ksp_diagonal_scale") && is_on {
        Some("the rows are scaled already, and the matrix is refilled in place; remove it")
    } else if is_outermost("mat_type") && !is_general {
        Some("the matrices are sparse and not symmetric in general; use `aij`, `baij` or one of their variants")
    } else if name.ends_with("ksp_type") && value == "pipelcg" {
        Some("it needs a symmetric matrix and bounds of its spectrum, and else crashes or hangs; use `gmres` or `cg`")
    } else if name.ends_with("pc_type") && value == "eisenstat" {
        Some("it rewrites the system, and crashes on blocks or on several ranks; use `sor`")
    } else if name == "smoother_pc_type" && value == "mg" {
        Some("it needs a hierarchy of meshes, and crashes without; use `bjacobi`, `asm` or `sor`")
    } else if is_outermost("pc_type") && value == "svd" {
        Some("it makes the matrix dense, and would not end on a mesh of any size; use `lu`")
    } else if name.ends_with("mat_block_size") {
        Some("the blocks follow from the equations; remove it")
    } else {
        None
    }
}

const PREFIXES: [&str; 5] = ["flow_", "pressure_", "smoother_", "viscous_", "phase_"];

/// A viewer is `[type]:file[:format]`. PETSc opens some only when it ends, and then on one rank.
fn lost_file(name: &str, value: &str) -> Option<&'static str> {
    let file = Path::new(value.split(':').nth(1).filter(|_| only_shows(name))?);
    let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty());
    (file.is_dir() || folder.is_some_and(|folder| !folder.is_dir()))
        .then_some("its file cannot be written; name a file in a folder that exists")
}
