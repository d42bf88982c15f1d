//! The reasons to end a run early: a signal, or the wall-clock limit.

use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicUsize, Ordering},
    },
    time::Instant,
};

use signal_hook::{
    consts::{SIGINT, SIGTERM, SIGUSR1, SIGXFSZ},
    flag,
};

use crate::error::{Error, Result};

const SIGNALS: [(i32, &str); 3] = [(SIGTERM, "SIGTERM"), (SIGINT, "SIGINT"), (SIGUSR1, "SIGUSR1")];
const LATE: f64 = 0.5;

pub struct Stop {
    /// The position in `SIGNALS`, from 1, of the last that came.
    signal: Arc<AtomicUsize>,
    began: Instant,
    limit_seconds: f64,
    asked: Option<Instant>,
    longest_step: f64,
}

impl Stop {
    /// Starts the clock and takes over the signals.
    pub fn install(limit_seconds: Option<f64>) -> Result<Self> {
        let signal = Arc::new(AtomicUsize::new(0));
        let register = || -> io::Result<()> {
            // A second Ctrl-C does not wait for the step.
            let interrupted = Arc::new(AtomicBool::new(false));
            flag::register_conditional_default(SIGINT, interrupted.clone())?;
            flag::register(SIGINT, interrupted)?;
            for (position, (number, _)) in SIGNALS.into_iter().enumerate() {
                flag::register_usize(number, signal.clone(), position + 1)?;
            }
            // With a handler, a file that outgrows its limit gives an error instead of ending the process.
            flag::register(SIGXFSZ, Arc::default()).map(drop)
        };
        register().map_err(|error| Error::other(format!("cannot handle signals: {error}")))?;
        let limit_seconds = limit_seconds.unwrap_or(f64::INFINITY);
        Ok(Self { signal, began: Instant::now(), limit_seconds, asked: None, longest_step: 0.0 })
    }

    /// Before each step: zero, or a number for this rank's reason to stop. That of a signal is the greater.
    pub fn alarm(&mut self) -> f64 {
        if let Some(before) = self.asked.replace(Instant::now()) {
            self.longest_step = self.longest_step.max(before.elapsed().as_secs_f64());
        }
        // Room for one more step and for the checkpoint after it; the first step wrote one too.
        let is_late = self.began.elapsed().as_secs_f64() + 2.0 * self.longest_step >= self.limit_seconds;
        // A restart takes at least one step, so that a chain of jobs always gets on.
        let is_late = is_late && self.longest_step > 0.0;
        (self.signal.load(Ordering::Relaxed) as f64).max(if is_late { LATE } else { 0.0 })
    }

    pub fn reason(alarm: f64) -> Option<&'static str> {
        let signal = (alarm as usize).checked_sub(1).map(|position| SIGNALS[position].1);
        signal.or((alarm == LATE).then_some("--max-wall-time"))
    }
}
