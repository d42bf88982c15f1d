//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueHint, builder::RangedU64ValueParser};

const EXAMPLES: &str = "\
Examples:
  spindrift example dam_break_2d       write a case into this folder
  spindrift check dam_break_2d.yaml    read it and its mesh, and solve nothing
  spindrift run dam_break_2d.yaml      solve it, into results/dam_break_2d
  mpiexec -n 4 spindrift run dam_break_2d.yaml --set time.end=2 --restart

Exit codes:
  0 done, 2 bad input, 3 the solution failed, 4 stopped early with a checkpoint,
  5 an expectation missed under --strict, 1 anything else";

const RUN_EXAMPLES: &str = "\
Examples:
  spindrift run tank.yaml -o coarse --set 'mesh.box.cells=[60, 40]'
  spindrift run tank.yaml --restart --set time.end=20
  mpiexec -n 64 spindrift run tank.yaml --restart --max-wall-time 11:45:00
  mpiexec -n 64 spindrift run tank.yaml -- -flow_ksp_rtol 1e-3 -pressure_pc_type gamg -log_view";

const ANALYSE_EXAMPLES: &str = "\
Examples:
  spindrift analyse results/flume --from 21 --to 28
  spindrift analyse results/flume --set 'analysis.reflection=[g1, g2, g3]' --json";

const TUNE_EXAMPLES: &str = "\
Examples:
  mpiexec -n 16 spindrift tune tank.yaml
  mpiexec -n 16 spindrift tune tank.yaml --from results/tank --try '-pressure_pc_type gamg -pressure_pc_gamg_threshold 0.02'";

/// Incompressible two-phase flow on unstructured meshes
#[derive(Debug, Parser)]
#[command(name = "spindrift", after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Log only warnings and errors
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Solve a case and write its results
    #[command(after_help = RUN_EXAMPLES)]
    Run(Run),
    /// Read a case and its mesh, report size, resolution and memory, and solve nothing
    #[command(after_help = "Example:\n  spindrift check tank.yaml --ranks 128")]
    Check(Check),
    /// Write the gmsh script and the mesh of a case's tank, to look at or to change
    #[command(after_help = "Example:\n  spindrift mesh pile.yaml && gmsh pile.msh")]
    Mesh(Mesh),
    /// List the built-in cases, or write one into this folder
    #[command(after_help = "Example:\n  spindrift example dam_break_2d && spindrift run dam_break_2d.yaml")]
    Example(Example),
    /// Write one HTML page with the animation and plots of a run, which may be going on or have failed
    #[command(after_help = "Example:\n  spindrift report results/tank --compare measured.csv")]
    Report(Report),
    /// Analyse the waves at the probes of a run: harmonics, reflection, run-up, forces and spectra
    #[command(visible_alias = "analyze", after_help = ANALYSE_EXAMPLES)]
    Analyse(Analyse),
    /// Time a few steps of a case under several sets of solver options
    #[command(after_help = TUNE_EXAMPLES)]
    Tune(Tune),
    /// Print the JSON Schema of the case file, with which editors complete and check cases
    #[command(after_help = "Example:\n  spindrift schema > spindrift.schema.json")]
    Schema,
    /// Print a script that completes these commands in a shell
    #[command(after_help = "Example:\n  source <(spindrift completions bash)")]
    Completions { shell: clap_complete::Shell },
}

/// A case and the changes to it.
#[derive(Debug, Args)]
pub struct CaseArguments {
    /// The case file
    #[arg(value_name = "CASE.yaml", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
    /// Replace a value of the case, such as time.end=2; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Options for PETSc, under the prefixes flow_, pressure_, smoother_, viscous_ and phase_
    #[arg(last = true, value_name = "PETSC OPTIONS")]
    pub petsc: Vec<String>,
}

#[derive(Debug, Args)]
pub struct Run {
    #[command(flatten)]
    pub case: CaseArguments,
    /// The folder for the results [default: results/<name of the case file>]
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub output: Option<PathBuf>,
    /// Go on from the newest sound checkpoint in the folder, or from the one named
    #[arg(long, value_name = "CHECKPOINT", value_hint = ValueHint::AnyPath)]
    pub restart: Option<Option<PathBuf>>,
    /// Replace the results of an earlier run in the folder
    #[arg(long, conflicts_with = "restart")]
    pub overwrite: bool,
    /// Exit with code 5 if an entry of `expect:` is missed
    #[arg(long)]
    pub strict: bool,
    /// Stop with a checkpoint before this much time has passed: 90 or 90s, 30m, 12h, 2d, or [D-]HH:MM:SS
    #[arg(long, value_name = "TIME", value_parser = parse_seconds)]
    pub max_wall_time: Option<f64>,
}

#[derive(Debug, Args)]
pub struct Check {
    #[command(flatten)]
    pub case: CaseArguments,
    /// Estimate the memory for this many ranks [default: the ranks of this command]
    #[arg(long, value_name = "N", value_parser = count())]
    pub ranks: Option<usize>,
}

#[derive(Debug, Args)]
pub struct Mesh {
    /// The case file
    #[arg(value_name = "CASE.yaml", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
    /// Replace a value of the case, such as mesh.tank.refine=2; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// The folder for the files, which are named after the case [default: this one]
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub output: Option<PathBuf>,
    /// Replace files of the same names
    #[arg(long)]
    pub overwrite: bool,
}

#[derive(Debug, Args)]
pub struct Example {
    /// The case to write, with the files that it needs
    pub name: Option<String>,
    /// Replace files of the same names
    #[arg(long, requires = "name")]
    pub overwrite: bool,
}

#[derive(Debug, Args)]
pub struct Tune {
    #[command(flatten)]
    pub case: CaseArguments,
    /// The steps to time for each set of options
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = count())]
    pub steps: usize,
    /// Start from this checkpoint, or from the newest of this results folder, where the flow has developed
    #[arg(long, value_name = "CHECKPOINT", value_hint = ValueHint::AnyPath)]
    pub from: Option<PathBuf>,
    /// Also try these PETSc options, given as one quoted word; may be repeated
    #[arg(long = "try", value_name = "OPTIONS", allow_hyphen_values = true)]
    pub trials: Vec<String>,
}

/// A results folder, and the changes to its wave analysis.
#[derive(Debug, Args)]
pub struct Results {
    /// The results folder of a run
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub folder: PathBuf,
    /// The start of the window of the wave analysis [default: the case's analysis.from]
    #[arg(long, value_name = "TIME")]
    pub from: Option<f64>,
    /// The end of that window [default: the case's analysis.to]
    #[arg(long, value_name = "TIME")]
    pub to: Option<f64>,
    /// The period of the first harmonic [default: that of the waves, or else of the signal]
    #[arg(long, value_name = "TIME")]
    pub period: Option<f64>,
    /// Replace a value of the case's analysis, such as analysis.runup.gauge=front; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

#[derive(Debug, Args)]
pub struct Report {
    /// Lay measurements over the probes: a time column, and columns named after probes; may be repeated
    #[arg(long, value_name = "FILE.csv", value_hint = ValueHint::FilePath)]
    pub compare: Vec<PathBuf>,
    #[command(flatten)]
    pub results: Results,
}

#[derive(Debug, Args)]
pub struct Analyse {
    #[command(flatten)]
    pub results: Results,
    /// Print every figure, the spectra included, as JSON
    #[arg(long)]
    pub json: bool,
}

fn count() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=u64::from(u32::MAX))
}

/// `MM:SS` and `HH:MM` look alike, so a clock time needs all three parts.
fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|value| (0.0..f64::INFINITY).contains(value));
    let clock = || {
        let (days, time) = text.split_once('-').unwrap_or(("0", text));
        let [hours, minutes, seconds] = time.split(':').collect::<Vec<_>>()[..] else { return None };
        Some(((number(days)? * 24.0 + number(hours)?) * 60.0 + number(minutes)?) * 60.0 + number(seconds)?)
    };
    let units = [("", 1.0), ("s", 1.0), ("m", 60.0), ("min", 60.0), ("h", 3600.0), ("d", 86400.0)];
    let with_unit = units.into_iter().find_map(|(unit, seconds)| Some(number(text.strip_suffix(unit)?)? * seconds));
    with_unit.or_else(clock).ok_or("write seconds, a number with a unit (90s, 30m, 12h, 2d), or [D-]HH:MM:SS")
}

#[cfg(test)]
mod tests {
    use super::parse_seconds;

    #[test]
    fn wall_times_are_read_in_the_usual_forms() {
        let forms = ["90", "90s", "1.5m", "2h", "1d", "01:02:03", "1-00:00:01"];
        assert_eq!(forms.map(parse_seconds), [90.0, 90.0, 90.0, 7200.0, 86400.0, 3723.0, 86401.0].map(Ok));
        for text in ["", "-1", "12:30", "inf", "nan", "3 weeks", "1,5h"] {
            assert!(parse_seconds(text).is_err(), "{text}");
        }
    }
}
