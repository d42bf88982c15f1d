//! A solver whose nodes have moved, against one that is built on the moved mesh.

use std::rc::Rc;

use bytemuck::{cast, cast_slice, cast_slice_mut};

use super::{Snapshot, Solver};
use crate::{
    assembly::{Blocks, Constraint, Equations, FlowKernel, FlowResidual},
    case::Case,
    mesh::Mesh,
    petsc::{Entries, World},
    testing::{assert_close, run_on_ranks},
    vector::Vector,
};

const PLANE: &str = "
mesh: {box: {min: [0, 0], max: [1, 1], cells: [12, 12]}}
gravity: [0, -9.81]
initial: {fill: [distance: 0.5 + 0.1*sin(2*pi*x) - y]}";
const SPACE: &str = "
mesh: {box: {min: [0, 0, 0], max: [1, 1, 0.5], cells: [8, 8, 3]}}
gravity: [0, -9.81, 0]
initial: {fill: [distance: 0.5 + 0.1*sin(2*pi*x) + 0.1*z - y]}";
const REST: &str = "
fluids: [{density: 1000, viscosity: 1}, {density: 10, viscosity: 0.01}]
surface_tension: 5
boundaries: {xmin: {periodic: xmax}, ymax: open, default: {wall: slip, contact_angle: 70}}
time: {end: 1}
petsc: {flow_ksp_rtol: 1e-12, phase_ksp_rtol: 1e-12}";

#[test]
fn refreshing_after_a_move_is_building_from_scratch() {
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
            let mesh = Mesh::load(&world, &case.mesh_request()).unwrap();
            let problem = Rc::new(case.problem(mesh.dim).unwrap());
            let mut moved = Solver::new(problem.clone(), mesh).unwrap();
            moved.start().unwrap();
            moved.step(1.0).unwrap();

            let before = linearise(&moved);
            moved.move_nodes(&moved.mesh().coordinates.iter().map(|&at| bend(at)).collect::<Vec<_>>());
            assert!(world.any(linearise(&moved) != before));
            let mut fresh = Solver::new(problem, moved.mesh().clone()).unwrap();
            fresh
                .restore(Snapshot { state: moved.state.clone(), missing: Vec::new(), origin: Some(moved.origin()) })
                .unwrap();
            moved.measure();
            fresh.stage.fields.clone_from(&moved.stage.fields);
            fresh.stage.form = moved.stage.form;
            assert!(linearise(&moved) == linearise(&fresh), "{settings:?}");

            // The systems have followed too.
            let [moved, fresh] =
                [&mut moved, &mut fresh].map(|solver| solver.step(1.0).map(|_| solver.state()).unwrap());
            for (found, expected) in
                moved.fields().into_iter().zip(fresh.fields()).filter(|(field, _)| !field.name.contains("phi_"))
            {
                assert_close(found.values, expected.values, 1e-7, (&settings, found.name));
            }
        }
    }
}

/// Bends the floor, the lid and the inside within a third of the mesh, across the periodic sides.
fn bend([x, y, z]: Vector) -> Vector {
    let bump = ((2.0 * std::f64::consts::PI * (x % 1.0)).cos() - 0.5).max(0.0);
    [x + 0.03 * bump * y, y + 0.05 * bump * (1.0 + z), z]
}

/// The flow's residual and matrix at the last stage, with all boundary terms.
fn linearise(Solver { domain, stage, .. }: &Solver) -> (Vec<f64>, Vec<f64>) {
    let (graph, dim, form, fields) = (domain.graph(), domain.mesh.dim, stage.form, &stage.fields);
    let (area, pattern) = ((dim + 1) * (dim + 1), &graph.pattern);
    let (mut rows, mut values) =
        (vec![FlowResidual::default(); domain.rows() + 1], vec![0.0; pattern.slot_count() * area]);
    let (inner, outer) = values.split_at_mut(pattern.inner.columns.len() * area);
    let (matrix, scales) =
        (&mut Blocks::Exact(Entries { inner, outer }, dim + 1), &vec![cast([1.0f64; 4]); rows.len()]);
    domain.assemble(&mut FlowKernel { form, fields, residual: &mut rows, matrix: Some((matrix, scales)), only: None });
    let equations =
        &mut Equations { graph, residual: cast_slice_mut(&mut rows), width: 4, matrix, row_scale: &|_, _| 1.0 };
    domain.geometry.surface.add_flow_terms(equations, &form, fields, dim, stage.time);
    Constraint::apply_all(&domain.geometry.constraints, matrix, graph, dim);
    ([cast_slice(&rows[..domain.rows()]), domain.volumes()].concat(), values)
}
