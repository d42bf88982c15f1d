//! `probes.csv` and `history.csv`: a row for each step.

use std::{
    iter,
    path::Path,
    time::{Duration, Instant},
};

use super::{
    Observer, View,
    names::{HISTORY, PROBES},
    parallel::on_root,
    probes::Probes,
    table::{Table, TableWriter},
};
use crate::{
    case::HISTORY_COLUMNS,
    error::{Error, Result},
};

/// How far the files may lag behind a live run.
const FLUSH_INTERVAL: Duration = Duration::from_secs(1);

pub struct Tables {
    probes: Probes,
    /// Those of the probes and of the history, on rank 0.
    writers: Option<[TableWriter; 2]>,
    /// The row of this time belongs to the run that took its step: forces need more of the step than a checkpoint has.
    restart_time: Option<f64>,
    flushed: Instant,
}

impl Tables {
    /// Starts both files, or on a restart keeps their rows up to its time.
    pub fn open(view: &View, folder: &Path, restart_time: Option<f64>) -> Result<Self> {
        let probes = Probes::of_run(view)?;
        let probe_columns = iter::once("time".to_owned()).chain(probes.columns().iter().cloned()).collect();
        let files = [(PROBES, probe_columns), (HISTORY, HISTORY_COLUMNS.map(String::from).to_vec())];
        let writers = on_root(view.world(), || {
            let mut lengths = [0; 2];
            if let Some(time) = restart_time {
                for (length, (name, columns)) in lengths.iter_mut().zip(&files) {
                    *length = earlier(&folder.join(name), columns)?.length_until(time);
                }
            }
            let open = |file: usize| TableWriter::open(&folder.join(files[file].0), &files[file].1, lengths[file]);
            Ok([open(0)?, open(1)?])
        })?;
        Ok(Self { probes, writers, restart_time, flushed: Instant::now() })
    }

    /// Returns when the rows are on the disk, as they must be before a checkpoint that follows them.
    pub fn sync(&mut self) -> Result<()> {
        self.writers.iter_mut().flatten().try_for_each(TableWriter::sync)
    }

    fn flush(&mut self) -> Result<()> {
        self.flushed = Instant::now();
        self.writers.iter_mut().flatten().try_for_each(TableWriter::flush)
    }
}

/// The table that a restart continues; empty if there is none.
fn earlier(path: &Path, columns: &[String]) -> Result<Table> {
    let table = if path.exists() { Table::read(path)? } else { Table::default() };
    if table.times().is_empty() || table.names == columns {
        return Ok(table);
    }
    Err(Error::input(format!(
        "{}: its columns are {:?}, but the case now gives {columns:?}; keep the probes as they were, or restart into \
         another folder with --restart CHECKPOINT -o FOLDER",
        path.display(),
        table.names
    )))
}

impl Observer for Tables {
    fn observe(&mut self, view: &View) -> Result<()> {
        let readings = self.probes.read(view);
        let totals = view.solver.totals();
        let (state, report) = (view.solver.state(), view.report);
        let Some([probes, history]) = &mut self.writers else { return Ok(()) };
        if self.restart_time == Some(state.time) {
            return Ok(());
        }
        probes.push(iter::once(state.time).chain(readings));
        let row: [f64; HISTORY_COLUMNS.len()] = [
            state.time,
            state.step as f64,
            state.dt,
            totals.volume,
            state.volume_corrected,
            totals.phi_min,
            totals.phi_max,
            totals.max_speed,
            totals.kinetic_energy,
            totals.potential_energy,
            totals.free_energy,
            report.passes as f64,
            report.flow_iterations as f64,
            report.phase_iterations as f64,
        ];
        history.push(row);
        if view.is_frame() || self.flushed.elapsed() >= FLUSH_INTERVAL { self.flush() } else { Ok(()) }
    }

    fn mesh_changed(&mut self, view: &View) -> Result<()> {
        self.probes = Probes::of_run(view)?;
        Ok(())
    }

    fn finish(&mut self, _view: &View) -> Result<()> {
        self.flush()
    }
}
