//! How a run begins in a folder that may hold results already.

use std::path::{Path, PathBuf};

use crate::{
    error::{Error, Result},
    output::{
        checkpoint, folder,
        names::{CASE, HISTORY, SUMMARY},
        parallel::on_root,
        table::Table,
    },
    solver::{Snapshot, Solver},
};

/// What to do about the results that a folder holds already.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// Start at time 0, and refuse a folder that holds results.
    #[default]
    New,
    /// Start at time 0, and replace the results of an earlier run.
    Overwrite,
    /// Go on from the folder's newest sound checkpoint, or start at time 0 if no step has been taken there.
    Restart,
    /// Go on from this checkpoint, or from the newest of this results folder.
    RestartFrom(PathBuf),
}

impl Start {
    /// The folder of the results that a run in `folder` goes on from.
    pub(crate) fn earlier_results(&self, folder: &Path) -> Option<PathBuf> {
        match self {
            Self::New | Self::Overwrite => None,
            Self::Restart => (!checkpoint::list(folder).is_empty()).then(|| folder.to_owned()),
            Self::RestartFrom(path) if path.is_dir() => Some(path.clone()),
            Self::RestartFrom(path) => Some(path.canonicalize().ok()?.parent()?.parent()?.to_owned()),
        }
    }

    /// Refuses what can be refused without the mesh.
    pub(crate) fn check(&self, folder: &Path) -> Result<()> {
        let refuse = |cause: &str| Err(Error::input(format!("{}: {cause}", folder.display())));
        if folder.exists() && !folder.is_dir() {
            return refuse("this is a file; name a folder for the results with -o");
        }
        if folder.join(CASE).exists() && !folder.join(SUMMARY).exists() {
            return refuse(
                "the results would replace a case.yaml here that no run wrote; choose another folder with -o",
            );
        }
        match (self, folder::first_result(folder)) {
            (Self::New, Some(name)) => refuse(&format!(
                "this folder holds results already ({name}); go on from them with --restart, replace them with \
                 --overwrite, or choose another folder with -o"
            )),
            (Self::RestartFrom(path), _) if !path.exists() => Err(Error::input(format!(
                "{}: there is no such checkpoint; give --restart alone for the newest one",
                path.display()
            ))),
            _ => Ok(()),
        }
    }

    /// Collective. The state to go on from, or none to start at time 0.
    pub(super) fn snapshot(&self, solver: &Solver, folder: &Path) -> Result<Option<Snapshot>> {
        let (mesh, world, end) = (solver.mesh(), &solver.mesh().world, solver.problem().time.end);
        let snapshot = match self {
            Self::New | Self::Overwrite => return Ok(None),
            Self::Restart => checkpoint::load_newest(mesh, folder)?,
            Self::RestartFrom(path) => Some(checkpoint::load(mesh, path)?),
        };
        on_root(world, || {
            let history = Table::read(&folder.join(HISTORY)).unwrap_or_default();
            let refuse = |cause: String| Err(Error::input(format!("{}: {cause}", folder.display())));
            let last = history.times().last().copied().unwrap_or(0.0);
            match snapshot.as_ref().map(|snapshot| &snapshot.state) {
                None if last > 0.0 => refuse(
                    "there are results here but no checkpoint to restart from; start anew with --overwrite".into(),
                ),
                None => {
                    log::warn!("{}: there is no checkpoint yet, so the run starts at t = 0", folder.display());
                    Ok(())
                }
                Some(state) if state.time > end => refuse(format!(
                    "the checkpoint is at t = {}, after time.end = {end}; raise time.end or name an earlier checkpoint",
                    state.time
                )),
                Some(state) if history.times().contains(&state.time) => {
                    if last > state.time {
                        log::info!("the results from there to t = {last} will be computed again");
                    }
                    Ok(())
                }
                Some(_) if *self != Self::Restart && folder::first_result(folder).is_some() => refuse(
                    "the results here are not those that led to this checkpoint; choose an empty folder with -o".into(),
                ),
                Some(_) => Ok(()),
            }
        })?;
        Ok(snapshot)
    }
}
