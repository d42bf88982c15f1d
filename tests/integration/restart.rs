//! Checkpoints, restarts, signals and kills.

use std::{fs, process::Child, thread, time::Duration};

use crate::support::{DAM, Folder, PROGRAM, TIGHT, assert_near, finish, wait_until};

const HALF: [&str; 2] = ["--set", "time.end=0.05"];
const ENDLESS: [&str; 4] = ["--set", "time.end=1e6", "--set", "output.every=1e6"];

fn dam() -> Folder {
    Folder::with_case(&format!("{DAM}  load: {{force: xmin}}\ncheckpoint: {{every: 0.025}}"))
}

fn tight<'a>(arguments: &[&'a str]) -> Vec<&'a str> {
    [arguments, &TIGHT].concat()
}

/// The paths of a run's checkpoints, oldest first.
fn checkpoints(folder: &Folder, results: &str) -> Vec<String> {
    folder.list(&format!("{results}/checkpoints")).iter().map(|name| format!("{results}/checkpoints/{name}")).collect()
}

/// Asserts that a run has the rows and frames of the one in `whole`.
#[track_caller]
fn assert_unbroken(folder: &Folder, results: &str) {
    folder.table(&format!("{results}/probes.csv")).assert_matches(&folder.table("whole/probes.csv"), 1e-8);
    assert_eq!(
        folder.table(&format!("{results}/history.csv")).column("step"),
        folder.table("whole/history.csv").column("step")
    );
    assert_eq!(folder.read(&format!("{results}/fields.pvd")), folder.read("whole/fields.pvd"));
}

fn start_endless(folder: &Folder, ranks: usize, arguments: &[&str]) -> Child {
    let earlier = checkpoints(folder, "out");
    let rows = || fs::read_to_string(folder.path("out/history.csv")).map_or(0, |text| text.lines().count());
    let (earlier_rows, all) = (rows(), [&["run", "case.yaml", "-o", "out"], arguments, &ENDLESS].concat());
    let mut child = folder.command(ranks, &all).spawn().unwrap();
    wait_until(&mut child, || rows() > earlier_rows || checkpoints(folder, "out") != earlier);
    child
}

fn signal(folder: &Folder, child: &Child, name: &str) {
    finish(folder.program("sh").args(["-c", &format!("kill -s {name} {}", child.id())]).spawn().unwrap()).succeeds();
}

#[test]
fn a_restart_on_other_ranks_matches_an_unbroken_run() {
    let folder = dam();
    folder.run(2, "whole", &TIGHT).succeeds();
    assert_eq!(checkpoints(&folder, "whole").len(), 3);
    for (ranks, results) in [(1, "one"), (3, "three")] {
        folder.run(2, results, &tight(&HALF)).succeeds();
        folder.run(ranks, results, &tight(&["--restart"])).succeeds();
        assert_unbroken(&folder, results);
    }

    // A named checkpoint starts a new folder at its time, and takes its own folder back to it.
    let middle = &checkpoints(&folder, "three")[0];
    folder.run(1, "branch", &tight(&["--restart", middle])).succeeds();
    assert_eq!(folder.frame_times("branch/fields.pvd"), [0.05, 0.075, 0.1]);
    let mut later = folder.table("whole/probes.csv");
    later.rows.retain(|row| row[0] > 0.05);
    folder.table("branch/probes.csv").assert_matches(&later, 1e-8);
    folder.run(1, "three", &tight(&["--restart", middle])).succeeds();
    assert_unbroken(&folder, "three");
}

#[test]
fn a_periodic_mesh_of_many_chunks_is_stored_alike_by_any_ranks() {
    let case = "
mesh: {box: {min: [0, 0], max: [1, 1], cells: [200, 200]}}
velocity: [1, 0]
initial: {phi: sin(2*pi*x)*y}
boundaries: {xmin: {periodic: xmax}, default: slip}
time: {end: 1e-4}
output: {fields: false, report: false}
";
    let folder = Folder::with_case(case);
    folder.run(3, "three", &[]).succeeds();
    let written = checkpoints(&folder, "three").pop().unwrap();
    // A restart writes the state that it has read.
    folder.run(2, "two", &["--restart", &written]).succeeds();
    let bytes = |name: &str| fs::read(folder.path(name)).unwrap();
    assert!(bytes(&written) == bytes(&checkpoints(&folder, "two")[0]));
}

/// Later versions must open this file: never write it again.
#[test]
fn a_checkpoint_of_format_1_still_opens() {
    let kept = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/format_1.ckpt");
    let folder = Folder::with_case(&DAM.replace("[16, 12]", "[8, 6]"));
    folder.run(1, "whole", &["--set", "scheme.transport=global"]).succeeds();
    folder.run(2, "out", &["--restart", kept]).succeeds().says("at t = 0.05 ");
    // The scheme may have changed since, so the flows agree only roughly.
    let energy = |results: &str| folder.table(&format!("{results}/history.csv")).last("kinetic_energy");
    assert_near(energy("out") / energy("whole"), 1.0, 0.1);
    let volumes = folder.table("out/history.csv").column("volume");
    assert_near(volumes[0], volumes[volumes.len() - 1], 1e-12);
}

#[test]
fn a_damaged_checkpoint_is_skipped_and_a_foreign_one_refused() {
    let folder = dam();
    folder.run(1, "whole", &TIGHT).succeeds();
    folder.run(1, "out", &TIGHT).succeeds();
    let before = folder.read("out/probes.csv");
    folder.run(2, "out", &["--restart", "--set", "mesh.box.max=[0.6, 0.46]"]).refuses("another mesh");
    folder.run(1, "out", &["--restart", "--set", "probes.new={pressure: [0, 0]}"]).refuses("keep the probes");
    folder.run(1, "out", &[&["--restart"], &HALF[..]].concat()).refuses("raise time.end");
    folder.run(1, "out", &["--restart", "case.yaml"]).refuses("does not start as a checkpoint");
    assert_eq!(folder.read("out/probes.csv"), before);

    let files = checkpoints(&folder, "out");
    let mut bytes = fs::read(folder.path(&files[2])).unwrap();
    bytes[5000] ^= 1;
    folder.write(&files[2], &bytes);
    folder.write(&files[1], &bytes[..4000]);
    folder.run(1, "out", &["--restart", &files[2]]).refuses("cannot be read as a checkpoint");
    let log = folder.run(2, "out", &tight(&["--restart"])).succeeds().says("at t = 0.05 ").stderr;
    assert_eq!(log.matches("skipping a damaged checkpoint").count(), 2, "{log}");
    assert_unbroken(&folder, "out");

    files.iter().for_each(|file| folder.write(file, ""));
    folder.run(1, "out", &["--restart"]).refuses("every checkpoint is damaged");
    fs::remove_dir_all(folder.path("out/checkpoints")).unwrap();
    folder.run(1, "out", &["--restart"]).refuses("no checkpoint");
}

#[test]
fn signals_stop_a_run_with_a_checkpoint_and_its_folder_is_its_own() {
    let folder = Folder::with_case(DAM);
    for (ranks, name) in [(1, "TERM"), (1, "INT"), (2, "USR1")] {
        let child = start_endless(&folder, ranks, &["--restart"]);
        let second = (name == "TERM").then(|| folder.run(1, "out", &["--overwrite"]));
        signal(&folder, &child, name);
        let run = finish(child).says(&format!("stopped by SIG{name}"));
        // MPICH's launcher may lose the ranks' exit code once it has passed on a signal.
        let is_mpich = folder.json("out/summary.json")["versions"]["mpi"].as_str().unwrap().contains("MPICH");
        assert!(run.code == Some(4) || (ranks > 1 && is_mpich && run.code == Some(0)), "{run:?}");
        second.map(|second| second.refuses("another run"));
        let history = folder.table("out/history.csv");
        assert!(history.column("step").into_iter().eq((0..history.rows.len()).map(|step| step as f64)));
        assert!(checkpoints(&folder, "out").last().unwrap().ends_with(&format!("{:09}.ckpt", history.last("step"))));
        assert_eq!(folder.json("out/summary.json")["status"], "stopped");
    }
}

#[test]
fn the_wall_time_limit_stops_a_run_that_then_goes_on_unbroken() {
    let folder = dam();
    folder.run(1, "whole", &TIGHT).succeeds();
    folder.run(2, "out", &tight(&["--max-wall-time", "0"])).exits(4).says("--max-wall-time");
    assert_eq!(folder.table("out/history.csv").last("step"), 1.0);
    folder.run(1, "out", &tight(&["--restart"])).succeeds();
    assert_unbroken(&folder, "out");
}

#[test]
fn a_disk_without_room_leaves_the_checkpoints_whole() {
    let folder = Folder::with_case(&DAM.replace("report: false", "report: false, fields: false"));
    folder.run(1, "out", &HALF).succeeds();
    let contents = || checkpoints(&folder, "out").into_iter().map(|name| fs::read(folder.path(&name)).unwrap());
    let before: Vec<_> = contents().collect();
    // 24 blocks of 512 bytes hold the tables, but no checkpoint. Nor would they hold the shared memory of UCX.
    let limited = ["-c", "ulimit -f 24; UCX_TLS=self exec \"$0\" run case.yaml -o out --restart", PROGRAM];
    finish(folder.program("sh").args(limited).spawn().unwrap()).exits(1).says(".ckpt: cannot write").says("make room");
    assert!(contents().eq(before));
    folder.run(1, "out", &["--restart"]).succeeds();
}

#[test]
#[ignore = "takes a minute"]
fn twenty_kills_lose_nothing() {
    kills_lose_nothing(20);
}

#[test]
#[ignore = "takes a quarter of an hour; run it with `ci/test.sh five_hundred -- --ignored`"]
fn five_hundred_kills_lose_nothing() {
    kills_lose_nothing(500);
}

fn kills_lose_nothing(count: usize) {
    // Most of the time goes into writing, so most kills fall there.
    let busy = DAM.replace("end: 0.1", "end: 0.2").replace("every: 0.025", "every: 0.002");
    let folder = Folder::with_case(&format!("{busy}checkpoint: {{every: 0.004, keep: 2}}"));
    let began = std::time::Instant::now();
    folder.run(1, "whole", &TIGHT).succeeds();
    let (length, mut random, mut kills) = (began.elapsed(), 1u64, 0);
    while kills < count {
        random = random.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        let _ = fs::remove_dir_all(folder.path("out"));
        let mut child = folder.command(1, &tight(&["run", "case.yaml", "-o", "out"])).spawn().unwrap();
        thread::sleep(Duration::mul_f64(length, random as f64 / u64::MAX as f64));
        child.kill().unwrap();
        if finish(child).code.is_none() {
            kills += 1;
            let log = folder.run(1 + kills % 3, "out", &tight(&["--restart"])).succeeds().stderr;
            println!("kill {kills}: {}", log.lines().find(|line| line.contains("checkpoint")).unwrap());
            assert!(!log.contains("damaged"), "{log}");
            assert_unbroken(&folder, "out");
        }
    }
}

#[test]
#[ignore = "starts 32 processes"]
fn thirty_two_ranks_with_empty_ones_agree_with_one() {
    let tiny = format!("{}  pool: {{body: water}}\n  load: {{force: xmin}}\n", DAM.replace("[16, 12]", "[5, 4]"));
    let folder = Folder::with_case(&tiny.replace("report: false", "surface: 0.05"));
    folder.run(1, "whole", &TIGHT).succeeds();
    folder.run(32, "out", &tight(&HALF)).succeeds();
    folder.run(32, "out", &tight(&["--restart"])).succeeds();
    assert_unbroken(&folder, "out");
}
