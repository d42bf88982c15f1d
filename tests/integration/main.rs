//! Tests of the built program. They are one binary, to save link time.

mod commands;
mod probes;
mod restart;
mod results;
mod support;
