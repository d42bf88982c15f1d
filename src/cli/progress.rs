//! How far a run has come: a bar on a terminal, and plain lines in a batch job.

use std::{
    io::{self, IsTerminal},
    time::Instant,
};

use indicatif::{ProgressBar, ProgressStyle};

use super::terminal::{BAR, duration};
use crate::{output::View, vector::rounded};

const BAR_LENGTH: f64 = 1000.0;
/// Lines come after each twentieth of the run, but no closer and no further apart than these seconds.
const LINE_SECONDS: [f64; 2] = [1.0, 60.0];
const LINE_SHARE: f64 = 0.05;
const BAR_SECONDS: f64 = 0.1;

pub struct Progress {
    bar: Option<&'static ProgressBar>,
    start_time: f64,
    end_time: f64,
    began: Instant,
    /// The wall-clock seconds and the share of the run at the last update.
    shown: Option<(f64, f64)>,
}

impl Progress {
    pub fn new(start_time: f64, end_time: f64) -> Self {
        // Open MPI gives every rank a terminal for standard output, even in a batch job, but not for standard error.
        let bar = (log::log_enabled!(log::Level::Info) && io::stderr().is_terminal()).then(|| {
            let style =
                ProgressStyle::with_template("{bar:20} {percent:>3}% {wide_msg}").expect("the template is valid");
            ProgressBar::new(BAR_LENGTH as u64).with_style(style)
        });
        let bar = bar.filter(|bar| !bar.is_hidden()).map(|bar| BAR.get_or_init(|| bar));
        Self { bar, start_time, end_time, began: Instant::now(), shown: None }
    }

    pub fn update(&mut self, view: &View) {
        let (seconds, time) = (self.began.elapsed().as_secs_f64(), view.time());
        let share = time / self.end_time;
        let is_due = self.shown.is_none_or(|(then, share_then)| match (self.bar, seconds - then) {
            (Some(_), waited) => waited >= BAR_SECONDS,
            (None, waited) => waited >= LINE_SECONDS[usize::from(share < share_then + LINE_SHARE)],
        });
        if !is_due {
            return;
        }
        self.shown = Some((seconds, share));
        let left = duration(seconds * (self.end_time - time) / (time - self.start_time));
        let place = format!("t = {:<8?} step {}  dt = {:.2e}", rounded(time, 5), view.step(), view.solver.state().dt);
        if let Some(bar) = self.bar {
            bar.set_message(format!("{left} left  {place}"));
            bar.set_position((share * BAR_LENGTH) as u64);
        } else {
            let report = view.report;
            log::info!(
                "{:3.0}%  {place}  passes {}  iterations {}+{}  {left} left",
                100.0 * share,
                report.passes,
                report.flow_iterations,
                report.phase_iterations
            );
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.inspect(|bar| bar.finish_and_clear());
    }
}
