//! Runs that are repartitioned as they go, against unbroken ones.

use std::{cell::Cell, env, fs, path::Path, rc::Rc};

use super::{Simulation, Start};
use crate::{
    Case, ErrorKind, Observer, Result, View, World,
    output::table::Table,
    testing::{assert_close, run_on_ranks},
};

const COMMON: &str = "
fluids: [{name: water, density: 1000, viscosity: 1e-2}, {name: air, density: 1, viscosity: 1e-4}]
petsc: {flow_ksp_rtol: 1e-12, phase_ksp_rtol: 1e-12}
output: {every: 0.05, surface: 0.05, report: true}
time: {end: 0.15, step: 0.005}";
const PERIODIC: &str = "
mesh: {box: {min: [0, 0], max: [0.6, 0.45], cells: [16, 12], element: triangle}}
surface_tension: 5
initial: {fill: [sphere: {center: [0.42, 0.28], radius: 0.12}], velocity: [1 + 0.2*sin(2*pi*y/0.45), 0.6]}
boundaries: {xmin: {periodic: xmax}, ymin: {periodic: ymax}}
probes: {drop: {body: water}, line: {wetted: {from: [0, 0], to: [0.6, 0.45]}}, flow: {velocity: [0.5, 0.3]}}";
const FLUME: &str = "
mesh: {box: {min: [0, -0.3], max: [2.4, 0.15], cells: [30, 15]}}
gravity: [0, -9.81]
waves: {theory: stokes2, height: 0.04, period: 0.8, depth: 0.3, prefill: true, generate: {from: 0, to: 0.8}, absorb: {from: 1.5, to: 2.4}}
boundaries: {xmin: waves, ymax: open, default: slip}
probes: {gauge: {interface: {from: [1, -0.2], to: [1, 0.15]}}, load: {force: xmax}}";
const DAM_WITH_AN_INLET: &str = "
mesh: {box: {min: [0, 0, 0], max: [0.6, 0.45, 0.2], cells: [8, 6, 3], element: tet}}
gravity: [0, -9.81, 0]
initial: {fill: [box: {min: [0, 0, 0], max: [0.25, 0.3, 0.13]}]}
boundaries: {xmin: {velocity: [0.3, 0, 0]}, ymax: open, default: slip}
probes: {floor: {pressure: [0.1, 0.02, 0.1]}, front: {interface: {from: [0, 0, 0.05], to: [0.6, 0, 0.05]}}, load: {force: ymin}}";

#[test]
fn repartitioning_every_five_steps_changes_nothing() {
    run_on_ranks("simulation::tests::on_each_rank", 3);
}

/// Keeps the numbers of its nodes, as a user's observer might.
struct Keeper {
    numbers: Vec<u64>,
    changes: Rc<Cell<usize>>,
}

impl Observer for Keeper {
    fn observe(&mut self, view: &View) -> Result<()> {
        assert_eq!(self.numbers, view.node_numbers());
        Ok(())
    }

    fn mesh_changed(&mut self, view: &View) -> Result<()> {
        self.numbers = view.node_numbers().to_vec();
        self.changes.set(self.changes.get() + 1);
        Ok(())
    }
}

#[test]
#[ignore = "the test above runs it under mpiexec"]
fn on_each_rank() {
    let (world, root) = (World::start(&[]).unwrap(), env::var_os("SPINDRIFT_TEST_FOLDER").unwrap());
    let [whole, shifted] = ["whole", "shifted"].map(|name| Path::new(&root).join(name));
    for (text, scheme) in [
        (PERIODIC, "default"),
        (FLUME, "default"),
        (DAM_WITH_AN_INLET, "default"),
        (FLUME, "paper"),
        (PERIODIC, "{transport: global}"),
    ] {
        let open = |folder: &Path, start: Start, end: f64| {
            let settings = [format!("scheme={scheme}"), format!("time.end={end}")];
            let mut simulation =
                Simulation::new(&world, &Case::from_yaml(&format!("{text}{COMMON}"), "", &settings).unwrap()).unwrap();
            simulation.record(folder, &start).map(|()| simulation).unwrap()
        };
        open(&whole, Start::Overwrite, 0.2).run().unwrap();
        run_with_repartitions(open(&shifted, Start::Overwrite, 0.15));
        // Its checkpoint is as good as any.
        open(&shifted, Start::Restart, 0.2).run().unwrap();
        if world.is_root() {
            assert_same_results(&shifted, &whole);
        }
    }
}

fn run_with_repartitions(mut simulation: Simulation) {
    let (changes, mut was_empty) = (Rc::new(Cell::new(0)), false);
    simulation.attach(Keeper { numbers: simulation.view().node_numbers().to_vec(), changes: changes.clone() });
    assert_eq!(simulation.repartition(&[1.0]).unwrap_err().kind(), ErrorKind::Input);
    while !simulation.is_done() {
        let view = simulation.view();
        if view.step().is_multiple_of(5) {
            let round = view.step() / 5;
            let weight = |((&[x, y, _], phi), &number): ((&[f64; 3], &f64), &u64)| match round % 3 {
                0 => 1.0 + 10.0 * (1.0 - phi * phi).abs(),
                1 => (5.0 * x * round as f64 + 3.0 * y).sin().powi(2),
                // One node outweighs all others, which leaves a rank with nothing.
                _ => f64::from(number == 20),
            };
            let weights: Vec<_> =
                view.coordinates().iter().zip(view.phi()).zip(view.node_numbers()).map(weight).collect();
            simulation.repartition(&weights).unwrap();
            was_empty |= simulation.view().world().any(simulation.view().phi().is_empty());
        }
        simulation.step().unwrap();
    }
    assert!(was_empty && changes.get() == 6);
    simulation.finish().unwrap();
}

fn assert_same_results(found: &Path, expected: &Path) {
    for (file, skipped) in [("probes.csv", "-"), ("history.csv", "iterations")] {
        let [found, expected] = [found, expected].map(|folder| Table::read(&folder.join(file)).unwrap());
        // Beside the other columns of its probe, a component that is zero but for rounding has no scale of its own.
        for (name, (found, expected)) in expected.names.iter().zip(found.columns.iter().zip(&expected.columns)) {
            if !name.contains(skipped) && expected.iter().any(|value| value.abs() > 1e-4) {
                assert_close(found, expected, 1e-8, name);
            }
        }
    }
    let text = |folder: &Path, name: &str| fs::read_to_string(folder.join(name)).unwrap();
    for name in ["fields.pvd", "surface.pvd", "preview/scene_0.json"] {
        assert!(text(found, name) == text(expected, name), "{name}");
    }
    // A frame of the report, after the last repartition, to the digits that it keeps.
    assert!(
        text(found, "preview/step_00000030.json").len().abs_diff(text(expected, "preview/step_00000030.json").len())
            < 100
    );
    let cells = |folder: &Path| -> usize {
        let piece = |rank| {
            String::from_utf8_lossy(&fs::read(folder.join(format!("fields/fields_000003_000{rank}.vtu"))).unwrap())
                .into_owned()
        };
        (0..3)
            .map(|rank| {
                piece(rank)
                    .split("NumberOfCells=\"")
                    .nth(1)
                    .unwrap()
                    .split('"')
                    .next()
                    .unwrap()
                    .parse::<usize>()
                    .unwrap()
            })
            .sum()
    };
    assert_eq!(cells(found), cells(expected));
    assert!(found.join("report.html").exists());
}
