//! The shipped Slurm script, with a stand-in for `scontrol`.

use std::{env, fs, os::unix::fs::PermissionsExt, path::Path};

use crate::support::{DAM, Folder, PROGRAM, finish, wait_until};

#[test]
fn the_job_requeues_only_when_its_time_is_up_and_then_goes_on() {
    let folder = Folder::with_case(DAM);
    folder.write("bin/scontrol", "#!/bin/sh\necho \"$@\" >>requests\n");
    fs::set_permissions(folder.path("bin/scontrol"), fs::Permissions::from_mode(0o755)).unwrap();
    let ours = [folder.path("bin"), Path::new(PROGRAM).with_file_name("")];
    let path = env::join_paths(ours.into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap()))).unwrap();
    let submit = |change: &str| {
        let mut job = folder.program("bash");
        job.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/slurm-job.sh"));
        job.args(["case.yaml", "-o", "out", "--set", change]).env("PATH", &path);
        job.envs([("SLURM_NTASKS", "2"), ("SLURM_JOB_ID", "77")]).spawn().unwrap()
    };

    let mut job = submit("time.end=1000");
    wait_until(&mut job, || {
        fs::read_to_string(folder.path("out/history.csv")).is_ok_and(|rows| rows.lines().count() > 2)
    });
    folder.program("bash").args(["-c", &format!("kill -USR1 {}", job.id())]).status().unwrap();
    finish(job).succeeds().says("stopped by SIGUSR1");
    assert_eq!(folder.read("requests"), "requeue 77\n");

    let end = folder.table("out/history.csv").last("time") + 0.02;
    finish(submit(&format!("time.end={end}"))).succeeds();
    assert_eq!(folder.table("out/history.csv").last("time"), end);
    finish(submit("time.end=-1")).exits(2);
    assert_eq!(folder.read("requests"), "requeue 77\n");
}
