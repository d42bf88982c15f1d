//! Restart files: the whole state by node number, so that any number of ranks can read it.

mod contents;
mod format;
mod transfer;

use std::path::{Path, PathBuf};

use self::transfer::Found;
use super::{files, parallel::on_root};
use crate::{
    error::{Error, Result},
    mesh::Mesh,
    solver::{Snapshot, Solver, State},
};

pub const FOLDER: &str = "checkpoints";
const PREFIX: &str = "step";
const EXTENSION: &str = "ckpt";

/// The checkpoint files of a results folder with their steps, oldest first, unfinished ones included.
fn all_files(results: &Path) -> Vec<(u64, PathBuf)> {
    files::numbered(&results.join(FOLDER), PREFIX, &[EXTENSION])
}

fn is_finished(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == EXTENSION)
}

/// The checkpoints of a results folder, oldest first.
pub fn list(results: &Path) -> Vec<PathBuf> {
    all_files(results).into_iter().map(|(_, path)| path).filter(|path| is_finished(path)).collect()
}

/// About the size of a checkpoint on the disk.
pub fn size_bytes(mesh: &Mesh) -> f64 {
    (8 * contents::header(mesh, &State::default()).record_words() * mesh.whole.independent_nodes) as f64
}

/// Removes the checkpoints after a step, or all, and any that were left unfinished.
pub fn remove_after(results: &Path, step: Option<u64>) -> Result<()> {
    let stale = all_files(results).into_iter().filter(|(later, path)| Some(*later) > step || !is_finished(path));
    stale.rev().try_for_each(|(_, path)| files::remove(&path))
}

/// Collective. Older checkpoints are removed only once the new one is safe.
pub fn save(results: &Path, solver: &Solver, keep: usize) -> Result<()> {
    let (folder, mesh, state) = (results.join(FOLDER), solver.mesh(), solver.state());
    on_root(&mesh.world, || files::create_folder(&folder))?;
    transfer::write(mesh, state, solver.origin(), &folder.join(format!("{PREFIX}_{:09}.{EXTENSION}", state.step)))?;
    on_root(&mesh.world, || list(results).iter().rev().skip(keep).try_for_each(|path| files::remove(path)))?;
    Ok(())
}

/// Collective. Reads one checkpoint, or the newest of a results folder or of its `checkpoints` folder.
pub fn load(mesh: &Mesh, path: &Path) -> Result<Snapshot> {
    if mesh.world.any(mesh.world.is_root() && path.is_dir()) {
        let results = path.parent().filter(|_| path.ends_with(FOLDER)).unwrap_or(path);
        let none = || Error::input(format!("{}: this folder has no checkpoints; name a .ckpt file", path.display()));
        return load_newest(mesh, results)?.ok_or_else(none);
    }
    match transfer::read(mesh, path)? {
        Found::Sound(snapshot) => Ok(announce(path, *snapshot)),
        Found::Damaged(cause) => Err(Error::input(format!(
            "{}: cannot be read as a checkpoint: {cause}; name another, or give --restart alone for the newest sound one",
            path.display()
        ))),
    }
}

/// Collective. Reads the newest sound checkpoint of a results folder, if it has any checkpoints.
pub fn load_newest(mesh: &Mesh, results: &Path) -> Result<Option<Snapshot>> {
    let paths = if mesh.world.is_root() { list(results) } else { Vec::new() };
    let [count] = mesh.world.max([paths.len() as f64]);
    for index in (0..count as usize).rev() {
        // Only rank 0 opens the file, or reports on it.
        let path = paths.get(index).map_or(results, PathBuf::as_path);
        match transfer::read(mesh, path)? {
            Found::Sound(snapshot) => return Ok(Some(announce(path, *snapshot))),
            Found::Damaged(cause) => log::warn!("{}: skipping a damaged checkpoint: {cause}", path.display()),
        }
    }
    if count == 0.0 {
        return Ok(None);
    }
    Err(Error::input(format!(
        "{}: every checkpoint is damaged; name a sound copy with --restart FILE, or start anew with --overwrite",
        results.join(FOLDER).display()
    )))
}

fn announce(path: &Path, snapshot: Snapshot) -> Snapshot {
    let state = &snapshot.state;
    log::info!("restarting from {}, at t = {} and step {}", path.display(), state.time, state.step);
    snapshot
}
