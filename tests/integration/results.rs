//! The files of a results folder.

use serde_json::Value;

use crate::support::{DAM, Folder, assert_near, finish};

/// What a script beside this file prints.
fn python(folder: &Folder, script: &str, arguments: &[impl AsRef<std::ffi::OsStr>]) -> String {
    let python = std::env::var("SPINDRIFT_PYTHON").unwrap_or_else(|_| "python3".into());
    let script = format!("{}/tests/integration/{script}", env!("CARGO_MANIFEST_DIR"));
    finish(folder.program(&python).arg(script).args(arguments).spawn().unwrap()).succeeds().stdout
}

/// What VTK's readers find in the first frame of each series.
fn read_with_vtk(folder: &Folder, series: &[&str]) -> Vec<Value> {
    serde_json::from_str(&python(folder, "read_vtk.py", series)).unwrap()
}

#[track_caller]
fn assert_tiles(frame: &Value, cells: usize, size: f64) {
    assert_eq!(frame["complaints"], "");
    assert_eq!([&frame["cells"], &frame["distinct_cells"]], [cells, cells]);
    assert!(frame["least_size"].as_f64().unwrap() > 0.0);
    assert_near(frame["size"].as_f64().unwrap(), size, 1e-6 * size);
}

#[test]
fn vtk_finds_every_cell_once_and_the_values_at_their_points() {
    let case = |mesh: &str, velocity: &str| {
        format!(
            "mesh: {mesh}\nvelocity: {velocity}\ninitial: {{phi: 0.4 - y}}\nboundaries: {{default: open}}\n\
             time: {{end: 1e-9}}\noutput: {{every: 1, surface: 1, report: false}}"
        )
    };
    let flat = |cells: &str| case(&format!("{{box: {{min: [0, 0], max: [2, 1], {cells}}}}}"), "[1 + y, 0]");
    let solid = |cells: &str| case(&format!("{{box: {{min: [0, 0, 0], max: [2, 1, 1], {cells}}}}}"), "[1 + y, 0, 0]");
    let runs = [
        (1, flat("cells: [8, 6]"), 48),
        (3, flat("cells: [8, 6], element: triangle"), 96),
        // Two of the pieces are empty.
        (3, flat("cells: [1, 1]"), 1),
        (3, solid("cells: [4, 3, 3]"), 36),
        (3, solid("cells: [4, 3, 3], element: tet"), 216),
        (2, case("{file: prisms.geo}", "[1 + y, 0, 0]"), 48),
    ];
    let (folder, mut series) = (Folder::new(), Vec::new());
    folder.write(
        "prisms.geo",
        "Point(1) = {0, 0, 0}; Extrude {2, 0, 0} {Point{1}; Layers{4};} Extrude {0, 1, 0} {Curve{1}; Layers{3};}\n\
         Extrude {0, 0, 1} {Surface{5}; Layers{2}; Recombine;}\n",
    );
    for (index, (ranks, case, _)) in runs.iter().enumerate() {
        folder.write("case.yaml", case);
        folder.run(*ranks, &index.to_string(), &[]).succeeds();
        series.extend(["fields", "surface"].map(|name| format!("{index}/{name}.pvd")));
    }
    let frames = read_with_vtk(&folder, &series.iter().map(String::as_str).collect::<Vec<_>>());
    for ((_, case, cells), pair) in runs.iter().zip(frames.chunks(2)) {
        let (fields, surface) = (&pair[0], &pair[1]);
        assert_tiles(fields, *cells, 2.0);
        assert_near(fields["outer_size"].as_f64().unwrap(), if case.contains("y, 0, 0]") { 10.0 } else { 2.0 }, 1e-9);
        assert_tiles(surface, surface["cells"].as_u64().unwrap() as usize, 2.0);
        assert!(fields["arrays"]["pressure"].is_array() && fields["arrays"]["density"].is_array());
        for (point, position) in fields["points"].as_array().unwrap().iter().enumerate() {
            let y = position[1].as_f64().unwrap();
            assert_near(fields["arrays"]["phi"][point][0].as_f64().unwrap(), 0.4 - y, 1e-12);
            assert_near(fields["arrays"]["velocity"][point][0].as_f64().unwrap(), 1.0 + y, 1e-12);
        }
        for position in surface["points"].as_array().unwrap() {
            assert_near(position[1].as_f64().unwrap(), 0.4, 1e-6);
        }
    }
}

#[test]
fn a_run_writes_its_tables_and_a_case_that_repeats_it() {
    let folder = Folder::with_case(&format!("{DAM}  'a, \"b\"': {{pressure: [0, 0]}}"));
    folder.run(1, "out", &[]).succeeds();
    let (probes, history) = (folder.table("out/probes.csv"), folder.table("out/history.csv"));
    assert_eq!(probes.names, ["time", "front", "gauge", "flow_x", "flow_y", "a, \"b\""]);
    assert_eq!(probes.column("time"), history.column("time"));
    assert!(history.column("step").into_iter().eq((0..history.rows.len()).map(|step| step as f64)));
    assert_eq!(folder.frame_times("out/fields.pvd"), [0.0, 0.025, 0.05, 0.075, 0.1]);
    let summary = folder.json("out/summary.json");
    assert_eq!(summary["status"], "done");
    assert_eq!(["nodes", "elements", "ranks", "steps"].map(|key| &summary[key]), [221, 192, 1, history.rows.len() - 1]);

    folder.spindrift(1, &["run", "out/case.yaml", "-o", "again"]).succeeds();
    assert_eq!(folder.read("again/probes.csv"), folder.read("out/probes.csv"));
}

#[test]
fn results_are_replaced_only_on_request_and_other_files_never() {
    let folder = Folder::with_case(DAM);
    folder.run(1, "out", &[]).succeeds();
    let before = folder.read("out/probes.csv");
    folder.run(2, "out", &[]).refuses("--overwrite");
    folder.run(1, "out", &["--overwrite", "--", "-pressure_pc_type", "nonsense"]).refuses("nonsense");
    assert_eq!(folder.read("out/probes.csv"), before);

    folder.write("out/fields/notes.txt", "mine");
    folder.run(1, "out", &["--overwrite", "--set", "time.end=0.025"]).succeeds();
    assert_eq!(folder.table("out/probes.csv").last("time"), 0.025);
    assert_eq!(folder.list("out/fields").len(), 2 * 2 + 1);
    assert_eq!(folder.read("out/fields/notes.txt"), "mine");

    folder.run(1, ".", &["--overwrite"]).refuses("case.yaml");
    assert_eq!(folder.read("case.yaml"), DAM);
}

#[test]
fn a_failed_run_keeps_its_last_good_state() {
    let folder = Folder::with_case(&format!("{DAM}body_force: ['1e300*max(0, t - 0.03)', 0]"));
    folder.run(2, "out", &[]).exits(3).says("last good state");
    let (summary, time) = (folder.json("out/summary.json"), folder.table("out/history.csv").last("time"));
    assert_eq!(summary["status"], "failed");
    assert!(summary["message"].is_string() && (0.025..0.1).contains(&time));
    assert_eq!(folder.frame_times("out/fields.pvd").last(), Some(&time));

    folder.write("case.yaml", DAM);
    folder.run(1, "out", &["--restart"]).succeeds().says(&format!("at t = {time} "));
}

#[test]
fn the_schema_takes_what_the_program_takes() {
    let variants = [
        ("", "", true),
        ("default: slip", "default: Slip", true),
        ("report: false", "report: 'no', Fields: Off", true),
        ("time: {end: 0.1}", "TIME: {End: '1e-1'}\nexpect:\npetsc:\ndescription: 7", true),
        (&DAM[DAM.find("probes:").unwrap()..], "probes:", true),
        ("default: slip", "default: slippy", false),
        ("end: 0.1", "end: soon", false),
        ("{end: 0.1}", "{step: 0.1}", false),
        ("gravity:", "gravitas:", false),
    ];
    let folder = Folder::new();
    folder.write("schema.json", folder.spindrift(1, &["schema"]).succeeds().stdout);
    let (mut names, mut expected) = (Vec::new(), String::new());
    for (index, (old, new, is_sound)) in variants.into_iter().enumerate() {
        names.push(format!("{index}.yaml"));
        folder.write(&names[index], DAM.replacen(old, new, 1));
        folder.spindrift(1, &["check", &names[index]]).exits(if is_sound { 0 } else { 2 });
        expected += if is_sound { "True\n" } else { "False\n" };
    }
    for shipped in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/cases")).unwrap() {
        names.push(shipped.unwrap().path().display().to_string());
        expected += "True\n";
    }
    assert_eq!(python(&folder, "fits_schema.py", &[&["schema.json".to_owned()], &names[..]].concat()), expected);
}
