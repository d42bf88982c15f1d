//! Tests of the built program. They are one binary, to save link time.

mod browser;
mod commands;
mod meshes;
mod probes;
mod report;
mod restart;
mod results;
mod slurm;
mod support;
mod waves;
