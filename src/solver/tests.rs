//! A solver whose nodes have followed a body, against one that is shared out anew with the body in that place.

use std::rc::Rc;

use super::Solver;
use crate::{
    case::Case,
    mesh::Mesh,
    petsc::World,
    testing::{assert_close, run_on_ranks},
};

const PLANE: &str = "
mesh: {box: {min: [0, 0], max: [1, 1], cells: [12, 12]}}
gravity: [0, -9.81]
bodies: {flap: {boundary: xmin, mass: 50, center: [0, 0], inertia: 10, free: [x, rotation], springs: {x: 1e4, rotation: 1e4}}}";
const SPACE: &str = "
mesh: {box: {min: [0, 0, 0], max: [1, 1, 0.5], cells: [6, 8, 3]}}
gravity: [0, -9.81, 0]
bodies: {flap: {boundary: xmin, mass: 25, center: [0, 0, 0], inertia: [5, 1, 5], free: [x, yaw], springs: {x: 5e3, yaw: 5e3}}}";
const REST: &str = "
fluids: [{density: 1000, viscosity: 1}, {density: 10, viscosity: 0.01}]
surface_tension: 5
initial: {fill: [distance: 0.5 + 0.1*sin(2*pi*x) - y]}
boundaries: {ymax: open, default: {wall: slip, contact_angle: 70}}
time: {end: 1, step: 0.02}
petsc: {flow_ksp_rtol: 1e-12, phase_ksp_rtol: 1e-12}";

#[test]
fn following_a_body_is_building_around_it() {
    [1, 3].into_iter().for_each(|ranks| run_on_ranks("solver::tests::on_each_rank", ranks));
}

#[test]
#[ignore = "the test above runs it under mpiexec"]
fn on_each_rank() {
    let world = World::start(&[]).unwrap();
    for (start, element) in [(PLANE, "quad"), (PLANE, "triangle"), (SPACE, "hex"), (SPACE, "tet")] {
        for scheme in ["default", "{transport: global}", "paper"] {
            let settings = [format!("mesh.box.element={element}"), format!("scheme={scheme}")];
            let case = Case::from_yaml(&format!("{start}{REST}"), "", &settings).unwrap();
            let [followed, rebuilt] = [false, true].map(|is_rebuilt| {
                let mesh = Mesh::load(&world, &case.mesh_request()).unwrap();
                let mut solver = Solver::new(Rc::new(case.problem(mesh.dim).unwrap()), mesh).unwrap();
                solver.start().unwrap();
                for step in 0..4 {
                    if is_rebuilt && step == 2 {
                        let heights = solver.mesh().coordinates[..solver.mesh().owned_nodes].iter().map(|at| at[1]);
                        let owners = solver.mesh().owners(&heights.collect::<Vec<_>>(), false);
                        solver.repartition(&owners).unwrap();
                    }
                    solver.step(1.0).unwrap();
                }
                (solver.state().bodies[0], solver.totals().kinetic_energy)
            });
            assert!(followed.0.position[0] < -0.005, "{settings:?}: {followed:?}");
            assert_close(&rebuilt.0.velocity, &followed.0.velocity, 1e-7, &settings);
            assert_close(&[rebuilt.1], &[followed.1], 1e-7, &settings);
        }
    }
}
