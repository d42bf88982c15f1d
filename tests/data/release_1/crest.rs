//! Builds a sloshing tank, watches its volume with an observer, and finds the crest in the fields at the end.
//!
//! `cargo run --release --example crest`

use spindrift::{Case, Result, Simulation, View, World};

const TANK: &str = "
mesh: {box: {min: [0, 0], max: [1, 1], cells: [32, 32]}}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1, viscosity: 1e-5}
gravity: [0, -9.81]
initial: {fill: [{distance: 0.5 + 0.05*cos(pi*x) - y}]}
boundaries: {default: slip}
time: {end: 1}
output: {every: 0.1}
";

fn main() -> Result<()> {
    let world = World::start(&[])?;
    let case = Case::from_yaml(TANK, ".", &["time.end=0.5".to_owned()])?;
    let mut simulation = Simulation::new(&world, &case)?;

    simulation.attach(|view: &View| {
        if view.is_frame() {
            // All ranks measure the volume together; one prints it.
            let volume = view.volume();
            if view.world().is_root() {
                println!("t = {:.1}: {volume:.12} of water", view.time());
            }
        }
        Ok(())
    });
    while !simulation.is_done() {
        simulation.step()?;
    }

    let view = simulation.view();
    let wet = view.coordinates().iter().zip(view.phi()).filter(|&(_, &phi)| phi > 0.0);
    if let Some(([x, y, _], _)) = wet.max_by(|a, b| a.0[1].total_cmp(&b.0[1])) {
        println!("the highest wet node of rank {} is at ({x}, {y})", world.rank());
    }
    simulation.finish()?;
    Ok(())
}
