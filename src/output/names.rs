//! The names of the files in a results folder.

pub const PROBES: &str = "probes.csv";
pub const HISTORY: &str = "history.csv";
pub const SUMMARY: &str = "summary.json";
pub const CASE: &str = "case.yaml";
pub const REPORT: &str = "report.html";
pub const MESH: &str = "mesh.msh";
pub const MESH_RECIPE: &str = "mesh.json";
