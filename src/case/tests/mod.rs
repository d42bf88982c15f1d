//! Tests of the whole way from text to problem.

mod motion;
mod reading;
mod reference;
mod refusals;

use super::{Case, Problem};

const TANK: &str = "\
mesh:
  box: {min: [0, 0], max: [4, 1], cells: [40, 10]}
fluids:
  - {name: water, density: 1000, viscosity: 0.001}
  - {name: air, density: 1, viscosity: 1e-5}
gravity: [0, -9.81]
scheme: paper
initial:
  fill:
    - box: {min: [0, 0], max: [1, 0.5]}
boundaries: {ymax: open, default: slip}
time: {end: 2}
probes:
  level: {interface: {from: [1, 0.1], to: [1, 1]}}
  flow: {velocity: [0.3, 0.2]}
";

const WAVES: &str = "waves={theory: airy, height: 0.02, period: 1, depth: 0.5, level: 0.5, generate: {from: 0, to: 1}}";

fn read(text: &str, overrides: &[&str]) -> crate::Result<Case> {
    Case::from_yaml(text, "", &overrides.iter().map(|&text| text.to_owned()).collect::<Vec<_>>())
}

fn tank(overrides: &[&str]) -> Problem {
    read(TANK, overrides).unwrap().problem(2).unwrap()
}
