//! Bad input ends `check` and `run` alike: exit code 2, one message, and nothing written.

use crate::{
    grids::{Cells, Grid},
    support::{DAM, Folder},
};

/// Both commands alone, and one of them on two ranks, must give the same message.
fn assert_refused(folder: &Folder, parallel: &str, text: &str) {
    let before = folder.list("");
    let messages = [(1, "check"), (1, "run"), (2, parallel)].map(|(ranks, command)| {
        let log = folder.spindrift(ranks, &[command, "case.yaml"]).refuses(text).stderr;
        log.lines().find(|line| line.starts_with("error:")).unwrap().to_owned()
    });
    assert!(messages.iter().all(|message| *message == messages[0]), "{messages:#?}");
    assert_eq!(folder.list(""), before);
}

fn assert_edits_refused(edits: &[(&str, &str, &str)]) {
    for ((old, new, text), parallel) in edits.iter().zip(["run", "check"].iter().cycle()) {
        assert!(DAM.contains(old));
        assert_refused(&Folder::with_case(&DAM.replace(old, new)), parallel, text);
    }
}

#[test]
fn mistakes_in_the_case_file() {
    assert_edits_refused(&[
        ("gravity", "gravty", "case.yaml:6:1: unknown key `gravty`; did you mean `gravity`?"),
        ("time:", "gravity: [0, 1]\ntime:", "case.yaml:9:1: duplicate key `gravity`"),
        ("-9.81", "-9,81", "case.yaml:6:14: `-9,81` looks like one number"),
        ("[0, -9.81]", "[0, 0, -9.81]", "case.yaml:6:1 (gravity): has 3 components"),
        ("density: 1,", "density: -1,", "case.yaml:5:26 (fluids.1.density)"),
        ("0.05]}\n", "0.0", "not valid YAML"),
    ]);
}

#[test]
fn mistakes_that_show_on_the_mesh() {
    assert_edits_refused(&[
        ("default: slip", "ymaks: open, default: slip", "you mean `ymax`?"),
        ("default: slip", "xmin: slip, xmax: slip, ymin: slip", "ymax"),
        ("default: slip", "xmin: {periodic: ymax}, default: slip", "case.yaml:8:14 (boundaries.xmin)"),
        ("default: slip", "xmin: {velocity: [t, 0]}, default: slip", "net inflow"),
        (
            "time:",
            "phase_source: 1/(x + y)\ntime:",
            "case.yaml:9:15 (phase_source): the formula `1/(x + y)` is not finite",
        ),
        ("[0.05, 0.02]", "[0.05, -0.02]", "outside the mesh"),
        ("time:", "petsc: {flow_ksp_type: gmress}\ntime:", "gmress"),
    ]);
}

#[test]
fn faulty_meshes() {
    let sound = Grid::distorted(Cells::Quads, 4);
    let mut tangled = sound.clone();
    tangled.points.swap(6, 7);
    let whole = sound.msh();
    let only_floor = whole.replace("$Elements\n20\n", "$Elements\n4\n").split("\n5 3 2").next().unwrap().to_owned();
    let meshes = [
        (whole[..whole.len() - 60].to_owned(), "cut off"),
        (tangled.msh(), "element"),
        (only_floor + "\n$EndElements\n", "Physical"),
        (Grid::distorted(Cells::Tets, 2).msh(), "the mesh is 3D"),
    ];
    for (mesh, text) in meshes {
        let folder =
            Folder::with_case(&DAM.replace("box: {min: [0, 0], max: [0.6, 0.45], cells: [16, 12]}", "file: a.msh"));
        folder.write("a.msh", mesh);
        assert_refused(&folder, "run", text);
    }
}

#[test]
fn a_rough_or_absent_interface_is_warned_of() {
    let folder = Folder::with_case(DAM);
    let check = |setting| folder.spindrift(1, &["check", "case.yaml", "--set", setting]).succeeds();
    assert!(!check("version=1").stderr.contains("warning"));
    check("interface.thickness=0.01").says("make it rough");
    check("interface.thickness=0.04").says("where local transport needs 2");
    check("initial.fill.0.box.max=[200, 300]").says("holds no interface");
    let steep = "waves={theory: airy, height: 0.12, period: 1, depth: 0.3, level: 0.3, prefill: true}";
    check(steep).says("warning: --set waves=");
}
