//! The commands, their messages and their exit codes.

use crate::support::{DAM, Folder, finish};

#[test]
fn every_example_is_written_with_the_files_that_it_names() {
    let listing = Folder::new().spindrift(1, &["example"]).succeeds().stdout;
    let shipped = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/cases")).unwrap().flatten();
    let shipped = shipped.filter(|file| file.path().extension().is_some_and(|extension| extension == "yaml"));
    assert_eq!(listing.lines().count(), shipped.count());
    for line in listing.lines() {
        let (name, title) = line.split_once(' ').unwrap();
        assert!(!title.trim().is_empty(), "{name} should open with a comment that says what it is");
        let folder = Folder::new();
        folder.spindrift(1, &["example", name]).succeeds();
        let case = folder.read(&format!("{name}.yaml"));
        for (_, rest) in case.lines().filter_map(|line| line.split('#').next().unwrap().split_once("file: ")) {
            let file = rest.split([',', '}', ' ']).next().unwrap();
            assert!(folder.list("").iter().any(|written| written == file), "{name} needs {file}");
        }
    }
}

#[test]
fn an_example_runs_in_an_empty_folder_and_an_edited_one_is_kept() {
    let folder = Folder::new();
    folder.spindrift(2, &["example", "dam_break_2d"]).succeeds();
    folder.spindrift(1, &["run", "dam_break_2d.yaml", "--set", "time.end=0.002"]).succeeds();
    assert_eq!(folder.json("results/dam_break_2d/summary.json")["status"], "done");
    folder.write("dam_break_2d.yaml", "mine");
    folder.spindrift(1, &["example", "dam_break_2d"]).refuses("--overwrite");
    assert_eq!(folder.read("dam_break_2d.yaml"), "mine");
    folder.spindrift(1, &["example", "dambreak2d"]).refuses("`dam_break_2d`");
}

#[test]
fn check_reports_and_writes_nothing() {
    let folder = Folder::with_case(DAM);
    let report = folder.spindrift(2, &["check", "case.yaml", "--ranks", "4"]).succeeds();
    let report = report.says("221 nodes, 192 elements").says("a rank on 4 ranks");
    assert_eq!(report.stdout.matches("ready to run").count(), 1);
    assert_eq!(folder.list(""), ["case.yaml"]);
}

#[test]
fn bad_input_gets_one_message_on_any_number_of_ranks() {
    let folder = Folder::with_case(DAM);
    let outside = ["--set", "probes.gauge.pressure=[0.7, 0.1]"];
    folder.run(3, "out", &outside).refuses("probe `gauge` is outside the mesh");
    folder.spindrift(1, &[&["check", "case.yaml"], &outside[..]].concat()).refuses("outside the mesh");
    folder.run(1, "out", &["--set", "probes.front.interface={from: [0, 1], to: [1, 1]}"]).refuses("`front`");
    folder.run(1, "out", &["--set", "probes.load={force: xmaxx}"]).refuses("xmax");
    folder.spindrift(2, &["run", "missing.yaml"]).refuses("missing.yaml");
    folder.run(2, "out", &["--restrat"]).refuses("--restart");
    assert_eq!(folder.list(""), ["case.yaml"]);
    folder.run(1, "case.yaml", &[]).refuses("this is a file");
}

#[test]
fn only_mistyped_petsc_options_are_reported() {
    let folder = Folder::with_case(DAM);
    let arguments = ["--quiet", "--set", "time.end=0.01", "--", "-flow_ksp_rtol", "1e-3", "-flow_ksp_rtoll", "1"];
    let log = folder.run(2, "out", &arguments).succeeds().says("-flow_ksp_rtoll was not used").stderr;
    assert_eq!(log.matches("was not used").count(), 1, "{log}");
    assert!(log.lines().all(|line| line.starts_with("warning:")), "{log}");
    assert_eq!(folder.json("out/summary.json")["petsc_options"]["flow_ksp_rtol"], "1e-3");

    let check = |option: &str| folder.spindrift(2, &["check", "case.yaml", "--set", option]);
    check("petsc.pressure_pc_typ=sor").succeeds().says("-pressure_pc_typ was not used");
    check("petsc.pressure_pc_type=gmag").refuses("gmag");
}

#[test]
fn a_missed_expectation_fails_only_a_strict_run() {
    let expect = "expect:\n- {history: time, take: final, value: 0.1, tolerance: 0}\n\
                  - {probe: front, at: 0.05, at_least: 0.7, source: beyond the wall}";
    let folder = Folder::with_case(&format!("{DAM}{expect}"));
    folder.run(1, "out", &[]).succeeds().says("met     final time is 0.1").says("missed  front at t = 0.05");
    folder.run(2, "out", &["--restart", "--strict"]).exits(5).says("(beyond the wall)");
    let verdicts = &folder.json("out/summary.json")["expect"];
    assert_eq!([&verdicts[0]["met"], &verdicts[1]["met"]], [true, false]);
}

#[test]
fn version_schema_and_completions_are_printed() {
    let folder = Folder::new();
    folder.spindrift(1, &["--version"]).succeeds().says("PETSc 3.").says("MPI").says("instruction set: ");
    folder.spindrift(1, &["completions", "bash"]).succeeds().says("--max-wall-time");
    let schema: serde_json::Value = serde_json::from_str(&folder.spindrift(1, &["schema"]).succeeds().stdout).unwrap();
    assert!(schema["properties"]["boundaries"].is_object());
}

#[test]
fn a_closed_pipe_ends_nothing() {
    let folder = Folder::with_case(DAM);
    for arguments in [&["schema"][..], &["check", "case.yaml"], &["run", "case.yaml"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(1, arguments);
        finish(command.stderr(writer.try_clone().unwrap()).stdout(writer).spawn().unwrap()).succeeds();
    }
}

#[test]
fn tune_survives_a_failure_and_its_advice_runs() {
    let folder = Folder::with_case(DAM);
    let tuned = folder.spindrift(2, &["tune", "case.yaml", "--steps", "2", "--try", "-pressure_pc_type nonsense"]);
    let output = tuned.succeeds().stdout;
    let row = |name: &str| output.lines().find(|line| line.contains(name)).unwrap_or_else(|| panic!("{output}"));
    assert!(row("nonsense").contains("failed"), "{output}");
    for name in ["as it is", "GAMG", "Cholesky", "ILU smoother", "field split", "direct flow solver"] {
        assert!(!row(name).contains("failed") || row(name).contains("given up"), "{output}");
    }
    folder.write("case.yaml", format!("{DAM}{}", &output[output.rfind("petsc:").unwrap()..]));
    assert!(!folder.run(2, "out", &[]).succeeds().stderr.contains("was not used"));
}
