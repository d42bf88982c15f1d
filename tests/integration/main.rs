//! Tests of the built program. They are one binary, to save link time.

mod browser;
mod cases;
mod channels;
mod commands;
mod forcing;
mod grids;
mod invariance;
mod layers;
mod manual;
mod manufactured;
mod meshes;
mod misfits;
mod option_sweep;
mod probes;
mod promises;
mod refusals;
mod report;
mod restart;
mod results;
mod slurm;
mod solvers;
mod support;
mod transport;
mod violent;
mod walls;
mod waves;
