//! `summary.json`: what was run, how far it got and what it cost.

use std::{fs, path::Path};

use serde_json::{Map, Value, json};

use super::{View, files::write_atomically, names::SUMMARY};
use crate::{
    case::{ProbeKind, Problem},
    element,
    error::{Error, Result},
    petsc,
};

#[derive(Debug, Clone, Copy)]
pub enum Status<'a> {
    Running,
    Done,
    Stopped,
    Failed(&'a Error),
}

/// What the solver does not know about this run.
pub struct Run<'a> {
    pub name: &'a str,
    pub problem: &'a Problem,
    pub status: Status<'a>,
    pub first_step: u64,
    pub wall_seconds: f64,
    pub mesh_seconds: f64,
    pub step_seconds: f64,
    pub output_seconds: f64,
    pub unevenness: f64,
    pub repartitions: u64,
}

/// Collective. The times by phase are those of rank 0.
pub fn describe(view: &View, run: &Run) -> Value {
    let (world, whole) = (view.world(), &view.mesh.whole);
    let memory = peak_memory_bytes();
    let ([total_memory, cpu_seconds], [rank_memory]) = (world.sum([memory, cpu_seconds()]), world.max([memory]));
    let (status, message) = match run.status {
        Status::Running => ("running", None),
        Status::Done => ("done", None),
        Status::Stopped => ("stopped", None),
        Status::Failed(error) => ("failed", Some(error.to_string())),
    };
    let mut phases: Map<_, _> =
        view.solver.timings().into_iter().map(|(phase, seconds)| (phase.to_owned(), seconds.into())).collect();
    phases.insert("mesh".into(), run.mesh_seconds.into());
    phases.insert("output".into(), run.output_seconds.into());
    let options: Map<_, _> = world.options_in_force().into_iter().map(|(name, value)| (name, value.into())).collect();
    let probes = run.problem.probes.iter().map(|probe| {
        let kind = match probe.kind {
            ProbeKind::Interface { .. } => "interface",
            ProbeKind::Wetted { .. } => "wetted",
            ProbeKind::Pressure(_) => "pressure",
            ProbeKind::Velocity(_) => "velocity",
            ProbeKind::Body { .. } => "body",
            ProbeKind::Force { .. } => "force",
            ProbeKind::Outflow(_) | ProbeKind::FlowAcross { .. } => "flow_rate",
            ProbeKind::Rigid { .. } => "rigid_body",
        };
        json!({"name": probe.name, "kind": kind, "columns": probe.columns(view.mesh.dim)})
    });
    let node_steps = whole.nodes as f64 * (view.step() - run.first_step) as f64;
    json!({
        "status": status,
        "message": message,
        "case": run.name,
        "description": run.problem.description,
        "dimension": view.mesh.dim,
        "nodes": whole.nodes,
        "elements": whole.elements,
        "ranks": world.size(),
        "thickness": view.solver.thickness(),
        "transport": run.problem.has_interface().then(|| run.problem.scheme.transport.name()),
        "time": view.time(),
        "end_time": run.problem.time.end,
        "steps": view.step(),
        "first_step": run.first_step,
        "wall_seconds": run.wall_seconds,
        "cpu_seconds": cpu_seconds,
        "microseconds_per_node_step": 1e6 * run.step_seconds * world.size() as f64 / node_steps,
        "seconds_by_phase": phases,
        "busiest_over_mean": run.unevenness,
        "repartitions": run.repartitions,
        "peak_memory_bytes": {"max_rank": rank_memory as u64, "total": total_memory as u64},
        "versions": {
            "spindrift": env!("CARGO_PKG_VERSION"),
            "petsc": petsc::version(),
            "mpi": mpi_version(),
            "instruction_set": element::instruction_set(),
        },
        "petsc_options": options,
        "probes": probes.collect::<Vec<_>>(),
        "expect": [],
    })
}

pub fn write(folder: &Path, summary: &Value) -> Result<()> {
    write_atomically(&folder.join(SUMMARY), format!("{summary:#}\n").as_bytes())
}

pub fn read(folder: &Path) -> Result<Value> {
    let path = folder.join(SUMMARY);
    let read = || -> std::io::Result<Map<String, Value>> { Ok(serde_json::from_slice(&fs::read(&path)?)?) };
    read().map(Value::Object).map_err(|error| {
        let path = path.display();
        Error::input(format!("{path}: cannot read: {error}; give the results folder of a run, such as results/<case>"))
    })
}

/// The name and version of the MPI library, which need not have been started.
pub fn mpi_version() -> String {
    let text = mpi::environment::library_version().unwrap_or_default();
    let name = text.split([',', '\n', '\0']).next().unwrap_or_default();
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The most memory that this process has had resident; 0 on a system without `/proc`.
pub fn peak_memory_bytes() -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    1024.0 * kibibytes.unwrap_or(0.0)
}

/// The user and system time of this process; 0 on a system without `/proc`.
fn cpu_seconds() -> f64 {
    const TICKS_PER_SECOND: f64 = 100.0;
    let stat = fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let after_name = stat.rsplit(')').next().unwrap_or_default();
    let ticks = after_name.split_whitespace().skip(11).take(2).filter_map(|ticks| ticks.parse::<u64>().ok());
    ticks.sum::<u64>() as f64 / TICKS_PER_SECOND
}
