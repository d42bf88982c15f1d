//! What the user reads: answers on standard output, and the log on standard error, above the progress bar.

use std::{
    fmt::Display,
    io::{self, Write},
    sync::{
        OnceLock,
        atomic::{AtomicBool, Ordering},
    },
};

use indicatif::ProgressBar;
use log::{Level, LevelFilter};

static SPEAKS: AtomicBool = AtomicBool::new(true);
pub static BAR: OnceLock<ProgressBar> = OnceLock::new();

/// Writes a line to standard output. A reader that has gone, such as `head`, is no failure.
pub fn print(text: impl Display) {
    if SPEAKS.load(Ordering::Relaxed) {
        let _ = writeln!(io::stdout(), "{text}");
    }
}

/// Makes this process write nothing, as all ranks but the first should.
pub fn silence() {
    SPEAKS.store(false, Ordering::Relaxed);
    log::set_max_level(LevelFilter::Off);
}

pub fn start_log(quiet: bool) {
    // A program that calls us may have a logger of its own.
    let _ = env_logger::Builder::new()
        .filter_level(if quiet { LevelFilter::Warn } else { LevelFilter::Info })
        .parse_env("SPINDRIFT_LOG")
        .format(|line, record| match record.level() {
            Level::Error => writeln!(line, "error: {}", record.args()),
            Level::Warn => writeln!(line, "warning: {}", record.args()),
            _ => writeln!(line, "{}", record.args()),
        })
        .target(env_logger::Target::Pipe(Box::new(AboveBar)))
        .try_init();
}

struct AboveBar;

impl Write for AboveBar {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = || io::stderr().write_all(bytes).map(|()| bytes.len());
        BAR.get().map_or_else(write, |bar| bar.suspend(write))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A time to about three digits.
pub fn duration(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    match whole {
        0..10 => format!("{seconds:.1} s"),
        10..120 => format!("{whole} s"),
        120..3600 => format!("{} min {} s", whole / 60, whole % 60),
        _ => format!("{} h {} min", whole / 3600, whole / 60 % 60),
    }
}

pub fn bytes(count: f64) -> String {
    indicatif::DecimalBytes(count as u64).to_string()
}

pub fn ranks(count: usize) -> String {
    if count == 1 { "1 rank".into() } else { format!("{count} ranks") }
}
