//! Keeping a results folder up to date while a run goes on.

use std::{
    path::{Path, PathBuf},
    time::Instant,
};

use serde_json::{Value, json};

use crate::{
    case::{Case, Checkpoints, Problem},
    error::Result,
    output::{
        Observer, View, analysis, checkpoint, files,
        folder::{self, Lock},
        names::{CASE, HISTORY, PROBES, REPORT},
        parallel::on_root,
        report::{
            self,
            preview::{self, Preview},
        },
        summary::{self, Run, Status},
        table::Table,
        tables::Tables,
        verdict::Verdict,
        vtk::{BodyWriter, FieldWriter, SurfaceWriter},
    },
};

/// Wall-clock seconds between updates of the summary of a live run.
const SUMMARY_INTERVAL: f64 = 10.0;

/// A run of up to so many nodes writes its report unasked.
const SMALL_RUN_NODES: u64 = 250_000;

/// The observers that write the result files, and the checkpoints that must follow them.
pub struct Recorder {
    folder: PathBuf,
    tables: Tables,
    series: Vec<Box<dyn Observer>>,
    checkpoints: Checkpoints,
    /// The step of the last checkpoint.
    saved_step: Option<u64>,
    saved_at: Instant,
    summarised_at: Instant,
    /// Held by rank 0.
    _lock: Option<Lock>,
}

impl Recorder {
    /// Collective. Clears the folder, or on a restart drops what follows the state in `view`.
    pub fn open(
        folder: &Path,
        lock: Option<Lock>,
        case: &Case,
        view: &View,
        run: &Run,
        restarted: bool,
    ) -> Result<Self> {
        let (world, problem) = (view.world(), run.problem);
        let restart_time = restarted.then(|| view.time());
        on_root(world, || if restarted { Ok(()) } else { folder::clear(folder) })?;
        let tables = Tables::open(view, folder, restart_time)?;
        let summary = summary::describe(view, run);
        on_root(world, || {
            checkpoint::remove_after(folder, Some(view.step()))?;
            preview::remove_after(folder, Some(view.step()))?;
            files::remove(&folder.join(REPORT))?;
            summary::write(folder, &summary)?;
            files::write_atomically(
                &folder.join(CASE),
                case.with_options(|name| world.option(name))
                    .to_yaml(view.solver.thickness(), problem.scheme.transport)
                    .as_bytes(),
            )
        })?;
        let mut series: Vec<Box<dyn Observer>> = vec![Box::new(Preview::new(folder, problem))];
        if problem.output.fields {
            series.push(Box::new(FieldWriter::open(view.mesh, folder, restart_time)?));
        }
        if problem.output.surface.is_some() {
            series.push(Box::new(SurfaceWriter::open(world, folder, restart_time)?));
        }
        if problem.has_bodies() {
            series.push(Box::new(BodyWriter::open(world, folder, restart_time)?));
        }
        Ok(Self {
            folder: folder.to_owned(),
            tables,
            series,
            checkpoints: problem.checkpoint,
            saved_step: None,
            saved_at: Instant::now(),
            summarised_at: Instant::now(),
            _lock: lock,
        })
    }

    pub fn observers(&mut self) -> impl Iterator<Item = &mut (dyn Observer + 'static)> {
        [&mut self.tables as &mut dyn Observer].into_iter().chain(self.series.iter_mut().map(Box::as_mut))
    }

    /// Whether this rank's clock asks for a checkpoint, and for a new summary.
    pub fn overdue(&self) -> [bool; 2] {
        [
            self.saved_at.elapsed().as_secs_f64() >= self.checkpoints.wall_interval,
            self.summarised_at.elapsed().as_secs_f64() >= SUMMARY_INTERVAL,
        ]
    }

    /// Collective. The tables reach the disk first, so that a restart finds no gap in them.
    pub fn checkpoint(&mut self, view: &View) -> Result<()> {
        if self.saved_step != Some(view.step()) {
            view.world().agree(self.tables.sync())?;
            checkpoint::save(&self.folder, view.solver, self.checkpoints.keep)?;
            (self.saved_step, self.saved_at) = (Some(view.step()), Instant::now());
        }
        Ok(())
    }

    /// Collective.
    pub fn summarise(&mut self, view: &View, run: &Run) -> Result<()> {
        self.summarised_at = Instant::now();
        let summary = summary::describe(view, run);
        on_root(view.world(), || summary::write(&self.folder, &summary)).map(drop)
    }

    /// Collective. Writes the last summary and, if the run reached its end, judges it.
    pub fn close(self, view: &View, run: &Run) -> Result<Vec<Verdict>> {
        let summary = summary::describe(view, run);
        let values = on_root(view.world(), || self.conclude(summary, run.problem, run.status))?;
        let values = view.world().broadcast(0, bytemuck::cast_slice(&values.unwrap_or_default()).to_vec());
        let values = values.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes));
        Ok(run.problem.expect.iter().zip(values).map(|(expectation, value)| Verdict::new(expectation, value)).collect())
    }

    /// Rank 0's part of closing. Returns the value found for each expectation.
    fn conclude(&self, mut summary: Value, problem: &Problem, status: Status) -> Result<Vec<f64>> {
        match analysis::of_run(&self.folder, problem) {
            Ok(Some(findings)) => summary["analysis"] = json!(findings),
            Err(error) if matches!(status, Status::Done) => log::warn!("no wave analysis: {error}"),
            _ => {}
        }
        let mut verdicts = Vec::new();
        if let Status::Done = status {
            // The files have the rows from before a restart too.
            let tables = [Table::read(&self.folder.join(PROBES))?, Table::read(&self.folder.join(HISTORY))?];
            verdicts.extend(problem.expect.iter().map(|wish| Verdict::judge(wish, &tables, &summary["analysis"])));
            summary["expect"] = verdicts.iter().map(Verdict::to_json).collect();
        }
        summary::write(&self.folder, &summary)?;
        if problem.output.report.unwrap_or(summary["nodes"].as_u64() <= Some(SMALL_RUN_NODES)) {
            // The results are whole without it.
            match report::write(&self.folder, &summary, &[]) {
                Ok(path) => log::info!("the report is {}", path.display()),
                Err(error) => log::warn!("no report: {error}"),
            }
        }
        Ok(verdicts.iter().map(Verdict::value).collect())
    }
}
