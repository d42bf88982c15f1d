//! Runs the built program in a temporary folder, on any number of ranks, and reads its results.

use std::{
    env, fs,
    path::PathBuf,
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_spindrift");

/// A small dam break with a probe of each cheap kind.
pub const DAM: &str = "
mesh: {box: {min: [0, 0], max: [0.6, 0.45], cells: [16, 12]}}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1, viscosity: 1e-5}
gravity: [0, -9.81]
initial: {fill: [{box: {min: [0, 0], max: [0.2, 0.3]}}]}
boundaries: {default: slip}
time: {end: 0.1}
output: {every: 0.025, report: false}
probes:
  front: {interface: {from: [0, 0], to: [0.6, 0]}}
  gauge: {pressure: [0.05, 0.02]}
  flow: {velocity: [0.2, 0.05]}
";

/// Arguments that make the linear solves so exact that the partition does not show. They go last.
pub const TIGHT: [&str; 5] = ["--", "-flow_ksp_rtol", "1e-12", "-phase_ksp_rtol", "1e-12"];

/// An empty working folder, removed when dropped.
pub struct Folder {
    work: TempDir,
    /// Launchers that start at the same moment race for a shared session folder.
    session: TempDir,
}

impl Folder {
    pub fn new() -> Self {
        Self { work: TempDir::new().unwrap(), session: TempDir::new().unwrap() }
    }

    /// A folder that holds `case.yaml`.
    pub fn with_case(text: &str) -> Self {
        let folder = Self::new();
        folder.write("case.yaml", text);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.work.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The sorted names in a subfolder.
    pub fn list(&self, name: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(name)).into_iter().flatten();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Any program, to be run in this folder with what Open MPI needs in a container.
    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.work.path()).env_remove("PETSC_OPTIONS").env_remove("SPINDRIFT_LOG");
        command.env("OMPI_MCA_orte_tmpdir_base", self.session.path());
        command.env("OMPI_MCA_btl_vader_backing_directory", self.session.path());
        command.envs([
            ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
            ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
            ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
            ("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"),
            ("OMPI_MCA_hwloc_base_binding_policy", "none"),
            ("OMPI_MCA_mpi_yield_when_idle", "1"),
            // These only shorten the start and the end.
            ("OMPI_MCA_pml", "ob1"),
            ("OMPI_MCA_ess_singleton_isolated", "1"),
            ("OMPI_MCA_odls_base_sigkill_timeout", "0"),
        ]);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// `spindrift` with these arguments: alone for one rank, else under `$MPIEXEC` or `mpiexec`.
    pub fn command(&self, ranks: usize, arguments: &[&str]) -> Command {
        let launcher = env::var("MPIEXEC").unwrap_or_else(|_| "mpiexec".into());
        let mut command = self.program(if ranks == 1 { PROGRAM } else { &launcher });
        if ranks > 1 {
            command.args(["-n", &ranks.to_string(), PROGRAM]);
        }
        command.args(arguments);
        command
    }

    pub fn spindrift(&self, ranks: usize, arguments: &[&str]) -> Finished {
        finish(self.command(ranks, arguments).spawn().unwrap())
    }

    /// `spindrift run case.yaml -o <results>` with further arguments.
    pub fn run(&self, ranks: usize, results: &str, arguments: &[&str]) -> Finished {
        self.spindrift(ranks, &[&["run", "case.yaml", "-o", results], arguments].concat())
    }

    #[track_caller]
    pub fn table(&self, name: &str) -> Table {
        let text = self.read(name);
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let names = reader.headers().unwrap().iter().map(String::from).collect();
        let rows = reader.records().map(|row| row.unwrap().iter().map(|cell| cell.parse().unwrap()).collect());
        Table { names, rows: rows.collect() }
    }

    #[track_caller]
    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The times that a `.pvd` file lists.
    #[track_caller]
    pub fn frame_times(&self, name: &str) -> Vec<f64> {
        let text = self.read(name);
        text.split("timestep=\"").skip(1).map(|rest| rest.split('"').next().unwrap().parse().unwrap()).collect()
    }
}

/// What a command left behind.
#[derive(Debug)]
pub struct Finished {
    /// None if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub fn finish(child: Child) -> Finished {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Finished { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

impl Finished {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    /// Asserts that the output holds this text.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stdout.contains(text) || self.stderr.contains(text), "no `{text}` in {self:#?}");
        self
    }

    /// Asserts exit code 2 and exactly one error, which holds this text.
    #[track_caller]
    pub fn refuses(self, text: &str) -> Self {
        assert_eq!(self.stderr.lines().filter(|line| line.starts_with("error:")).count(), 1, "{self:#?}");
        self.exits(2).says(text)
    }
}

pub struct Table {
    pub names: Vec<String>,
    pub rows: Vec<Vec<f64>>,
}

impl Table {
    #[track_caller]
    pub fn column(&self, name: &str) -> Vec<f64> {
        let Some(index) = self.names.iter().position(|known| known == name) else {
            panic!("no column {name} among {:?}", self.names)
        };
        self.rows.iter().map(|row| row[index]).collect()
    }

    #[track_caller]
    pub fn last(&self, name: &str) -> f64 {
        *self.column(name).last().unwrap()
    }

    /// Asserts that each column is that of `other`, to a share of the column's largest magnitude.
    #[track_caller]
    pub fn assert_matches(&self, other: &Self, tolerance: f64) {
        assert_eq!(self.mismatch(other, tolerance), None);
    }

    /// Where that first fails.
    pub fn mismatch(&self, other: &Self, tolerance: f64) -> Option<String> {
        let shapes = [self, other].map(|table| (&table.names, table.rows.len()));
        if shapes[0] != shapes[1] {
            return Some(format!("{:?} is not {:?}", shapes[0], shapes[1]));
        }
        self.names.iter().find_map(|name| {
            let (own, others) = (self.column(name), other.column(name));
            let scale = others.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
            let is_near = |row: &usize| (own[*row] - others[*row]).abs() <= tolerance * scale;
            (0..own.len())
                .find(|row| !is_near(row))
                .map(|row| format!("{name}, row {row}: {} is not {}", own[row], others[row]))
        })
    }
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

/// Waits for something that a running program is about to do.
#[track_caller]
pub fn wait_until(child: &mut Child, has_happened: impl Fn() -> bool) {
    let began = Instant::now();
    while !has_happened() {
        assert!(child.try_wait().unwrap().is_none(), "the program ended too soon");
        if began.elapsed() > Duration::from_secs(120) {
            child.kill().unwrap();
            panic!("the program hangs");
        }
        thread::sleep(Duration::from_millis(5));
    }
}
