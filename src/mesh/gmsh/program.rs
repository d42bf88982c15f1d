//! Runs the gmsh program.

use std::{
    env,
    ffi::OsStr,
    fs,
    path::PathBuf,
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use tempfile::TempDir;

use super::input::Result;

/// A gmsh that is built with MPI or PETSc would take these as orders to join our job.
const LAUNCHER_VARIABLES: [&str; 10] =
    ["OMPI_", "OPAL_", "ORTE_", "PRTE_", "PMI_", "PMIX_", "HYDRA_", "I_MPI_", "SLURM_", "PETSC_OPTIONS"];

/// A temporary folder for what gmsh reads and writes.
#[derive(Debug)]
pub struct Workshop {
    folder: TempDir,
    patience: Duration,
}

impl Workshop {
    pub fn new() -> Result<Self> {
        let folder =
            tempfile::tempdir().map_err(|error| format!("no temporary folder for gmsh: {error}. Set TMPDIR"))?;
        Ok(Self { folder, patience: Duration::MAX })
    }

    /// gmsh is stopped after so long.
    pub fn with_patience(self, patience: Duration) -> Self {
        Self { patience, ..self }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> Result<PathBuf> {
        let path = self.path(name);
        fs::write(&path, content).map_err(|error| format!("cannot write {}: {error}. Set TMPDIR", path.display()))?;
        Ok(path)
    }

    /// Where `make_mesh` leaves its result.
    pub fn mesh(&self) -> PathBuf {
        self.path("mesh.msh")
    }

    /// Like `run`, with the arguments that save a mesh.
    pub fn make_mesh(&self, arguments: &[&OsStr], cure: &str) -> Result<Option<String>> {
        let (result, saving) = (self.mesh(), ["-format", "msh41", "-bin", "-o"].map(OsStr::new));
        self.run(&[arguments, &saving, &[result.as_os_str()]].concat(), "mesh.msh", cure)
    }

    /// Returns gmsh's first warning. It must write the file `product`; `cure` ends the message if it does not.
    pub fn run(&self, arguments: &[&OsStr], product: &str, cure: &str) -> Result<Option<String>> {
        let program = env::var_os("SPINDRIFT_GMSH").unwrap_or_else(|| "gmsh".into());
        let mut command = Command::new(&program);
        // One thread and no personal settings give the same mesh again.
        command.args(arguments).args(["-nt", "1", "-v", "2"]).env("GMSH_HOME", self.folder.path()).stdin(Stdio::null());
        for (name, _) in env::vars_os() {
            if LAUNCHER_VARIABLES.iter().any(|prefix| name.as_encoded_bytes().starts_with(prefix.as_bytes())) {
                command.env_remove(name);
            }
        }
        // Spares Open MPI the start of a daemon.
        command.env("OMPI_MCA_ess_singleton_isolated", "1");

        let (log, began) = (self.write("log.txt", "")?, Instant::now());
        let mut run = || {
            let output = || fs::File::options().append(true).open(&log);
            let mut child = command.stdout(output()?).stderr(output()?).spawn()?;
            while child.try_wait()?.is_none() {
                if began.elapsed() > self.patience {
                    child.kill()?;
                }
                thread::sleep(Duration::from_millis(5));
            }
            child.wait()
        };
        let status = run().map_err(|error| {
            format!(
                "cannot start `{}` to mesh it: {error}. Install gmsh, name it in SPINDRIFT_GMSH, or give a .msh file",
                program.display()
            )
        })?;
        if !status.success() && began.elapsed() > self.patience {
            return Err(format!("gmsh did not finish with it in {} s. {cure}", self.patience.as_secs()));
        }
        let log = String::from_utf8_lossy(&fs::read(&log).unwrap_or_default()).into_owned();
        let first = |kind| log.lines().find_map(|line| Some(line.strip_prefix(kind)?.split_once(':')?.1.trim()));
        if let Some(error) = first("Error") {
            return Err(format!("gmsh could not mesh it: {error}. {cure}"));
        }
        if !status.success() || !self.path(product).exists() {
            let last = log.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("no message");
            return Err(format!("gmsh wrote no mesh ({status}; {last}). {cure}"));
        }
        Ok(first("Warning").map(|warning| format!("gmsh warns: {warning}")))
    }
}
