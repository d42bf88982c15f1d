//! How a command ends, on one rank or many.

use std::env;

use super::{arguments::CaseArguments, terminal};
use crate::{
    case::Case,
    error::{Error, ErrorKind, Result},
    petsc::World,
};

#[derive(Debug, Clone, Copy)]
pub enum Exit {
    Done = 0,
    Other = 1,
    BadInput = 2,
    SolutionFailed = 3,
    Stopped = 4,
    Missed = 5,
}

/// Starts MPI, reads the case and runs a command on all ranks.
pub fn with_case(arguments: &CaseArguments, command: impl FnOnce(&World, &Case) -> Result<Exit>) -> Result<Exit> {
    let world = match World::start(&arguments.petsc) {
        Err(_) if is_later_rank() => return Ok(Exit::Done),
        started => started?,
    };
    if !world.is_root() {
        terminal::silence();
    }
    let case = world.agree(Case::load(&arguments.path, &arguments.set));
    // The error is written while MPI is up: the launcher kills rank 0 as soon as another rank has exited with one.
    Ok(case.and_then(|case| command(&world, &case)).unwrap_or_else(report))
}

pub fn report(error: Error) -> Exit {
    log::error!("{error}");
    match error.kind() {
        ErrorKind::Input => Exit::BadInput,
        ErrorKind::Solution => Exit::SolutionFailed,
        ErrorKind::Other => Exit::Other,
    }
}

/// Whether an MPI launcher started this process as a rank other than 0, which leaves serial work to rank 0.
pub fn is_later_rank() -> bool {
    ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"].iter().any(|name| env::var(name).is_ok_and(|rank| rank != "0"))
}
