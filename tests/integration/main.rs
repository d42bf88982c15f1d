//! Tests of the built program. They are one binary, to save link time.

mod browser;
mod commands;
mod probes;
mod report;
mod restart;
mod results;
mod support;
mod waves;
