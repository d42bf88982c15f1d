//! Blocks and drops that fall in closed tanks, drawn at random. Nothing drives them, so their energy can only fall.

use proptest::{
    prelude::Rng,
    test_runner::{RngAlgorithm, TestRng},
};

use crate::{
    grids::{Cells, Grid},
    support::Folder,
};

const SHAPES: [Cells; 6] =
    [Cells::Quads, Cells::Tets, Cells::Triangles, Cells::AllSolids, Cells::TrianglesAndQuads, Cells::Hexes];
const CASES: u8 = 20;

/// Over all seeds, the ratio of the densities goes from 2 to 10,000.
fn case(seed: u8, dim: usize) -> String {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
    let mut between = |low: f64, high: f64| low + (high - low) * f64::from(rng.next_u32()) / f64::from(u32::MAX);
    let pool = Some(between(-0.2, 0.25)).filter(|&depth| depth > 0.0);
    let mut fill: Vec<_> = pool.iter().map(|depth| format!("distance: {depth} - y")).collect();
    for body in 0..2 + seed % 2 {
        let (size, height) = (between(0.1, 0.22), between(0.45, 0.85));
        let center = &[between(0.0, 1.0), height, between(0.0, 1.0)][..dim];
        let corner = |sign: f64| center.iter().map(|middle| middle + sign * size).collect::<Vec<_>>();
        fill.push(match body % 2 {
            0 => format!("box: {{min: {:?}, max: {:?}}}", corner(-1.0), corner(1.0)),
            _ => format!("sphere: {{center: {center:?}, radius: {size}}}"),
        });
    }
    let ratio = 2.0 * 5000f64.powf(f64::from((7 * seed + 19) % CASES) / f64::from(CASES - 1));
    let mut fluids =
        ["{density: 1000, viscosity: 1e-3}".to_owned(), format!("{{density: {}, viscosity: 1e-5}}", 1e3 / ratio)];
    // One case in five has the light fluid first, so that its bodies rise.
    fluids.rotate_left(usize::from(seed % 5 == 4));
    format!(
        "mesh: {{file: grid.msh}}
fluids: [{}]
gravity: {:?}
initial: {{fill: [{}]}}
boundaries: {{floor: {}, default: slip}}
time: {{end: 1.5}}
output: {{every: 0.5, fields: false, report: false}}",
        fluids.join(", "),
        &[0.0, -9.81, 0.0][..dim],
        fill.join(", "),
        if between(0.0, 1.0) < 0.3 { "no_slip" } else { "slip" }
    )
}

fn gains_no_energy(seed: u8) {
    let cells = SHAPES[usize::from(seed) % SHAPES.len()];
    let folder = Folder::with_case(&case(seed, cells.dim()));
    folder.write("grid.msh", Grid::distorted(cells, if cells.dim() == 2 { 40 } else { 14 }).msh());
    let run = folder.run(1, "out", &[]).succeeds();
    let history = folder.table("out/history.csv");
    let energy = history.column("kinetic_energy").into_iter().zip(history.column("potential_energy"));
    let energy: Vec<f64> = energy.map(|(kinetic, potential)| kinetic + potential).collect();
    let gain = energy.windows(2).map(|pair| (pair[1] - pair[0]).max(0.0)).sum::<f64>() / energy[0];
    println!("seed {seed}, {cells:?}: {} steps, in which the energy rises by {:.3}%", energy.len() - 1, 100.0 * gain);
    assert!(gain < 5e-3 && !run.stderr.contains("warning"), "seed {seed}: {gain}, {run:?}");
    assert!(history.column("max_speed").iter().any(|&speed| speed > 1.0), "seed {seed} is not violent");
}

#[test]
fn a_few_random_falls_gain_no_energy() {
    (0..5).for_each(gains_no_energy);
}

#[test]
#[ignore = "takes a minute; run it with `ci/test.sh twenty_random -- --ignored --nocapture`"]
fn twenty_random_falls_gain_no_energy() {
    (0..CASES).for_each(gains_no_energy);
}
