//! The answer does not depend on the frame, the units, the numbering or the number of ranks.

use crate::{
    grids::{Cells, Grid, Point},
    support::{DAM, Folder, TIGHT, Table},
};

const TOLERANCE: f64 = 1e-6;

/// A point `p` of the plain case lies at `shift + scale * turn(p)`.
#[derive(Debug, Clone, Copy)]
struct Frame {
    /// About z, and then in 3D also about x.
    angle: f64,
    shift: f64,
    scale: f64,
}

const PLAIN: Frame = Frame { angle: 0.0, shift: 0.0, scale: 1.0 };

impl Frame {
    fn turn(self, [x, y, z]: Point, dim: usize) -> Point {
        let (sin, cos) = self.angle.sin_cos();
        let [x, y] = [cos * x - sin * y, sin * x + cos * y];
        if dim == 2 { [x, y, z] } else { [x, cos * y - sin * z, sin * y + cos * z] }
    }

    fn place(self, point: Point, dim: usize) -> Point {
        let turned = self.turn(point, dim);
        std::array::from_fn(|axis| if axis < dim { self.shift + self.scale * turned[axis] } else { 0.0 })
    }

    /// A ball of water falls apart in the corner of a closed tank, at the same Froude, Reynolds and Weber numbers.
    fn case(self, dim: usize) -> String {
        let at = |point: Point| format!("{:?}", &self.place(point, dim)[..dim]);
        let (length, time) = (self.scale, self.scale.sqrt());
        format!(
            "mesh: {{file: grid.msh}}
fluids: [{{density: 1000, viscosity: {}}}, {{density: 1, viscosity: {}}}]
gravity: {:?}
surface_tension: {}
initial: {{fill: [sphere: {{center: {}, radius: {}}}]}}
boundaries: {{floor: {{wall: slip, contact_angle: 70}}, default: slip}}
time: {{end: {}}}
output: {{every: {}, fields: false, report: false}}
probes:
  front: {{interface: {{from: {}, to: {}}}}}
  pressure: {{pressure: {}}}
  flow: {{velocity: {}}}
  load: {{force: floor}}",
            length * time,
            0.01 * length * time,
            &self.turn([0.0, -9.81, 0.0], dim)[..dim],
            20.0 * length * length,
            at([0.1, 0.1, 0.2]),
            0.5 * length,
            0.2 * time,
            0.1 * time,
            at([0.0, 0.0, 0.2]),
            at([1.0, 0.0, 0.2]),
            at([0.2, 0.1, 0.3]),
            at([0.4, 0.2, 0.3]),
        )
    }

    /// The probes, taken back to the plain frame.
    fn probes(self, grid: &Grid) -> Table {
        let (dim, mut grid) = (grid.dim, grid.clone());
        grid.points.iter_mut().for_each(|point| *point = self.place(*point, dim));
        let folder = Folder::with_case(&self.case(dim));
        folder.write("grid.msh", grid.msh());
        folder.run(1, "out", &TIGHT).succeeds();
        let found = folder.table("out/probes.csv");
        let along = |name: &str, axis: Point, row: usize| -> f64 {
            let terms = ["x", "y", "z"][..dim].iter().zip(self.turn(axis, dim));
            terms.map(|(component, weight)| weight * found.column(&format!("{name}_{component}"))[row]).sum()
        };
        let (length, time) = (self.scale, self.scale.sqrt());
        let row = |row: usize| {
            vec![
                found.column("time")[row] / time,
                found.column("front")[row] / length,
                found.column("pressure")[row] / length,
                along("flow", [1.0, 0.0, 0.0], row) / time,
                along("flow", [0.0, 1.0, 0.0], row) / time,
                along("load", [0.0, 1.0, 0.0], row) / length.powi(dim as i32),
            ]
        };
        let names = ["time", "front", "pressure", "flow along", "flow up", "load up"].map(String::from).to_vec();
        Table { names, rows: (0..found.rows.len()).map(row).collect() }
    }
}

fn assert_invariant(change: impl Fn(&Grid) -> Vec<Table>) {
    for grid in [Grid::distorted(Cells::TrianglesAndQuads, 16), Grid::distorted(Cells::AllSolids, 6)] {
        let plain = PLAIN.probes(&grid);
        assert!(plain.last("front") > 1.1 * plain.column("front")[0], "the water should move");
        change(&grid).iter().for_each(|changed| changed.assert_matches(&plain, TOLERANCE));
    }
}

#[test]
fn turning_the_case_with_its_gravity_changes_nothing() {
    assert_invariant(|grid| vec![Frame { angle: 2.2, ..PLAIN }.probes(grid)]);
}

#[test]
fn moving_the_case_far_from_the_origin_changes_nothing() {
    assert_invariant(|grid| vec![Frame { shift: 1000.0, ..PLAIN }.probes(grid)]);
}

#[test]
fn scaling_the_case_changes_nothing() {
    assert_invariant(|grid| [0.01, 100.0].map(|scale| Frame { scale, ..PLAIN }.probes(grid)).into());
}

#[test]
fn renumbering_the_mesh_changes_nothing() {
    assert_invariant(|grid| vec![PLAIN.probes(&grid.renumbered())]);
}

fn assert_same_on_any_ranks(settings: &[&str]) {
    let folder = Folder::with_case(DAM);
    let fifty_steps = ["time={end: 0.25, step: 0.005}", "output.fields=false", "probes.drop={body: water}"];
    let settings = fifty_steps.iter().chain(settings).flat_map(|setting| ["--set", setting]);
    let arguments: Vec<&str> = settings.chain(TIGHT).collect();
    let [one, two, three] = [1, 2, 3].map(|ranks| {
        folder.run(ranks, &ranks.to_string(), &arguments).succeeds();
        folder.table(&format!("{ranks}/probes.csv"))
    });
    assert!(one.rows.len() > 50);
    two.assert_matches(&one, TOLERANCE);
    three.assert_matches(&one, TOLERANCE);
}

#[test]
fn the_number_of_ranks_changes_nothing() {
    assert_same_on_any_ranks(&["probes.load={force: [xmin, ymin]}"]);
    assert_same_on_any_ranks(&["scheme.transport=global"]);
    assert_same_on_any_ranks(&[
        "boundaries={xmin: {velocity: [0.5, 0]}, ymax: open, default: slip}",
        "phase_source=0.2*(x > 0.5)",
    ]);
    assert_same_on_any_ranks(&["scheme=paper", "mesh.box.element=triangle", "boundaries.ymax=open"]);
}

#[test]
fn the_number_of_ranks_changes_nothing_with_periodic_sides() {
    assert_same_on_any_ranks(&[
        "boundaries={xmin: {periodic: xmax}, ymin: {periodic: ymax}}",
        "gravity=null",
        "surface_tension=5",
        "initial={fill: [sphere: {center: [0.42, 0.28], radius: 0.12}], velocity: [1 + 0.2*sin(2*pi*y/0.45), 0.6]}",
        "probes.front={wetted: {from: [0, 0], to: [0.6, 0.45]}}",
    ]);
}

#[test]
fn a_run_on_several_ranks_repeats_to_the_last_digit() {
    let folder = Folder::with_case(DAM);
    // GAMG, which stands in where PETSc has no hypre, does not repeat its last digits.
    folder.run(1, "trial", &["--set", "output.fields=false"]).succeeds();
    let has_hypre = folder.json("trial/summary.json")["petsc_options"]["pressure_pc_type"] == "hypre";
    let options = if has_hypre { &[][..] } else { &["--", "-pressure_pc_type", "redundant"] };
    let [first, others @ ..] = ["a", "b", "c", "d"].map(|name| {
        folder.run(3, name, &[&["--set", "output.fields=false"], options].concat()).succeeds();
        folder.read(&format!("{name}/probes.csv"))
    });
    others.iter().for_each(|other| assert_eq!(*other, first));
}
