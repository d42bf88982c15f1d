//! The results folder: what it holds, who may write to it, and clearing it.

use std::{
    fs::{self, File, TryLockError},
    path::Path,
    thread,
    time::Duration,
};

use super::{
    checkpoint,
    files::{self, write_error},
    names::{CASE, HISTORY, PROBES, REPORT, SUMMARY},
    report::preview,
    vtk,
};
use crate::error::{Error, Result};

/// The summary is written first and removed last: it marks a `case.yaml` as ours.
const FILES: [&str; 8] = [HISTORY, PROBES, CASE, REPORT, "fields.pvd", "surface.pvd", "bodies.pvd", SUMMARY];

/// Keeps other runs out of a folder. The system releases it when the process ends, however that happens.
pub struct Lock {
    _file: File,
}

impl Lock {
    /// Creates the folder if it is missing.
    pub fn take(folder: &Path) -> Result<Self> {
        let path = folder.join(".lock");
        let file = fs::create_dir_all(folder)
            .and_then(|()| File::options().create(true).append(true).open(&path))
            .map_err(|error| Error::input(write_error(folder, &error).to_string()))?;
        // The ranks of a job that was just killed can outlive their launcher by a moment.
        for _ in 0..20 {
            match file.try_lock() {
                Ok(()) => return Ok(Self { _file: file }),
                Err(TryLockError::WouldBlock) => thread::sleep(Duration::from_millis(100)),
                Err(TryLockError::Error(error)) => {
                    log::warn!("{}: cannot lock ({error}); take care that no other run writes here", path.display());
                    return Ok(Self { _file: file });
                }
            }
        }
        Err(Error::input(format!(
            "{}: another run is writing to this folder; wait for it, stop it, or choose another folder with -o",
            folder.display()
        )))
    }
}

/// The name of something in the folder that a run would replace.
pub fn first_result(folder: &Path) -> Option<&'static str> {
    let file = FILES.into_iter().find(|name| folder.join(name).exists());
    file.or_else(|| (!checkpoint::list(folder).is_empty()).then_some(checkpoint::FOLDER))
}

/// Removes the results of an earlier run, and nothing else.
pub fn clear(folder: &Path) -> Result<()> {
    // Checkpoints go first: if this is interrupted, none is left that would continue the missing tables.
    checkpoint::remove_after(folder, None)?;
    preview::remove_after(folder, None)?;
    for series in [vtk::FIELDS, vtk::SURFACE, vtk::BODIES] {
        vtk::remove_frames(folder, series, 0)?;
    }
    FILES.iter().try_for_each(|name| files::remove(&folder.join(name)))
}
