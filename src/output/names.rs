//! The names of the files in a results folder.

pub const PROBES: &str = "probes.csv";
pub const HISTORY: &str = "history.csv";
pub const SUMMARY: &str = "summary.json";
pub const CASE: &str = "case.yaml";
pub const REPORT: &str = "report.html";
