//! The quick forms of the linear solves against the exact ones, and the length of the steps.

use crate::support::{DAM, Folder, TIGHT, Table, assert_near, finish};

const SOLID: &str = "mesh.box={min: [0, 0, 0], max: [0.6, 0.45, 0.2], cells: [12, 9, 3], element: tet}";

/// The probes and the flow's iterations of a run with these settings and PETSc options.
fn solve(case: &str, ranks: usize, settings: &[&str], options: &str) -> (Table, f64) {
    let folder = Folder::with_case(case);
    let settings = settings.iter().chain(&["output.fields=false"]).flat_map(|setting| ["--set", setting]);
    let arguments: Vec<_> = settings.chain(["--"]).chain(options.split_whitespace()).collect();
    let log = folder.run(ranks, "out", &arguments).succeeds();
    assert!(!log.stderr.contains("was not used"), "{log:?}");
    (folder.table("out/probes.csv"), folder.table("out/history.csv").column("flow_iterations").iter().sum())
}

#[test]
fn the_compact_matrix_gives_the_iterates_of_the_exact_one() {
    let solid = [
        SOLID,
        "gravity=[0, -9.81, 0]",
        "initial.fill=[box: {min: [0, 0, 0], max: [0.2, 0.3, 0.15]}]",
        "probes={gauge: {pressure: [0.05, 0.02, 0.1]}, water: {body: water}}",
        "boundaries={ymax: open, ymin: no_slip, default: slip}",
    ];
    for (ranks, settings) in [(1, &[][..]), (3, &["boundaries.ymax=open"]), (1, &solid), (2, &solid)] {
        let (compact, iterations) = solve(DAM, ranks, settings, "");
        let (exact, exact_iterations) = solve(DAM, ranks, settings, "-flow_mat_type baij");
        compact.assert_matches(&exact, 1e-4);
        assert_eq!(iterations, exact_iterations);
    }
}

/// The pressure is solved exactly, so that only the sweeps feel the cuts. The bound is a regression value: without their
/// exchange, four ranks need a third more.
#[test]
fn the_sweeps_work_across_ranks() {
    let options = "-flow_ksp_rtol 1e-4 -pressure_ksp_type cg -pressure_ksp_rtol 1e-8";
    let [one, four] = [1, 4].map(|ranks| solve(DAM, ranks, &["time.step=0.005"], options).1);
    assert!(four <= 1.15 * one, "{four} against {one}");
}

/// Each instruction set adds the terms of a block in its own order.
#[test]
fn every_instruction_set_gives_the_same_run() {
    let folder = Folder::with_case(DAM);
    let [portable, avx2, widest] = ["portable", "avx2", ""].map(|name| {
        let mut command =
            folder.command(1, &["run", "case.yaml", "--overwrite", "-o", "out", "--set", "mesh.box.element=triangle"]);
        finish(command.env("SPINDRIFT_SIMD", name).spawn().unwrap()).succeeds();
        folder.table("out/probes.csv")
    });
    avx2.assert_matches(&portable, 1e-4);
    widest.assert_matches(&portable, 1e-4);
}

#[test]
fn the_compact_matrix_copes_with_a_density_ratio_of_a_million() {
    let case = "
mesh: {box: {min: [0, 0], max: [1, 4], cells: [16, 64], element: triangle}}
fluids: [{name: gas, density: 1e-3, viscosity: 1e-8}, {density: 1000, viscosity: 1e-3}]
gravity: [0, -9.81]
initial: {fill: [sphere: {center: [0.45, 0.6], radius: 0.35}]}
boundaries: {ymax: open, default: slip}
time: {end: 0.05, step: 0.005}
output: {report: false}
probes: {inside: {velocity: [0.5, 0.7]}}";
    let (exact, exact_iterations) = solve(case, 1, &[], "-flow_mat_type baij");
    let (compact, iterations) = solve(case, 1, &[], "");
    compact.assert_matches(&exact, 1e-3);
    assert!(iterations <= 1.1 * exact_iterations, "{iterations} against {exact_iterations}");
}

/// Some of these multiply vectors that have not just been smoothed.
#[test]
fn every_krylov_method_finds_the_same_flow() {
    let fixed_steps = ["time.step=0.01"];
    let (expected, _) = solve(DAM, 1, &fixed_steps, &TIGHT[1..].join(" "));
    for method in ["fgmres", "gmres", "gmres -flow_ksp_gmres_restart 3", "bcgs -flow_ksp_pc_side right", "gcr"] {
        let options = format!("-flow_ksp_rtol 1e-4 -phase_ksp_rtol 1e-8 -flow_ksp_type {method}");
        solve(DAM, 2, &fixed_steps, &options).0.assert_matches(&expected, 1e-3);
    }
}

#[test]
fn options_that_need_the_entries_of_a_matrix_get_them() {
    for options in ["-flow_ksp_view_mat ::ascii_info", "-smoother_pc_type sor", "-phase_sub_pc_factor_levels 1"] {
        assert!(solve(DAM, 1, &[], options).0.last("front") > 0.22, "{options}");
    }
}

/// The longest step of a level interface, 0.03 thick in cells as high, that is carried along at unit speed.
fn longest_step(element: &str, cells_along: usize) -> f64 {
    let solid = matches!(element, "hex" | "tet");
    let third = |value: &'static str| if solid { value } else { "" };
    let (zero, depth, layers) = (third(", 0"), third(", 0.12"), third(", 4"));
    let folder = Folder::with_case(&format!(
        "mesh: {{box: {{min: [0, 0{zero}], max: [0.6, 0.3{depth}], cells: [{cells_along}, 10{layers}], element: {element}}}}}
velocity: [1, 0{zero}]
boundaries: {{xmin: {{periodic: xmax}}}}
interface: {{thickness: 0.03}}
initial: {{fill: [box: {{min: [0, 0{zero}], max: [0.6, 0.14{depth}]}}]}}
time: {{end: 12, courant: 1}}
output: {{every: 12, fields: false, report: false}}"
    ));
    folder.run(1, "out", &[]).succeeds();
    folder.table("out/history.csv").column("dt").into_iter().fold(0.0, f64::max)
}

#[test]
fn a_courant_number_of_one_crosses_one_cell_of_any_shape() {
    for (element, tolerance) in [("quad", 0.01), ("hex", 0.01), ("triangle", 0.2), ("tet", 0.3)] {
        assert_near(longest_step(element, 10) / 0.06, 1.0, tolerance);
    }
}

#[test]
fn cells_shorter_than_the_thickness_count_as_up_to_twice_as_long() {
    assert_near(longest_step("quad", 30), 0.03, 3e-4);
    assert_near(longest_step("quad", 60), 0.02, 2e-4);
}

#[test]
fn a_drop_in_a_stream_keeps_its_pace_and_its_bounds() {
    let folder = Folder::with_case(
        "
mesh: {box: {min: [0, 0], max: [1, 1], cells: [48, 48], element: triangle}}
fluids: [{name: water, density: 1000, viscosity: 1e-3}, {density: 1, viscosity: 1e-5}]
initial: {fill: [sphere: {center: [0.35, 0.35], radius: 0.2}], velocity: [1, 1]}
boundaries: {xmin: {periodic: xmax}, ymin: {periodic: ymax}}
time: {end: 0.3}
output: {every: 0.3, fields: false, report: false}
probes: {drop: {body: water}}",
    );
    folder.run(1, "out", &[]).succeeds();
    assert_near(folder.table("out/probes.csv").last("drop_centroid_x"), 0.65, 0.01 * 0.3);
    let history = folder.table("out/history.csv");
    assert!(history.last("volume_corrected") < 1e-2 * history.last("volume"));
}

#[test]
fn log_view_counts_each_phase_alike_on_all_ranks() {
    let log = Folder::with_case(DAM).run(2, "out", &["--", "-log_view"]).succeeds().stdout;
    for event in ["FlowAssembly", "FlowSolve", "PhaseAssembly", "PhaseSolve", "ElementKernels", "KSPSolve"] {
        let row = log.lines().find(|line| line.starts_with(&format!("{event} "))).unwrap_or_default();
        assert_eq!(row.split_whitespace().nth(2), Some("1.0"), "{event}: {row}");
    }
}
