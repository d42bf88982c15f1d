//! Any PETSc option gives the same answer to tolerance, or is refused by name. None crashes, hangs or blames the mesh.

use std::{
    sync::{
        Mutex,
        atomic::{AtomicUsize, Ordering},
    },
    thread,
};

use crate::support::{DAM, Folder, PROGRAM, Table, finish};

const PREFIXES: [&str; 4] = ["flow_", "pressure_", "smoother_", "phase_"];
/// The last has the stage that `viscous_` steers.
const SCHEMES: [&str; 3] = ["scheme=default", "scheme=paper", "fluids.0.viscosity=3000"];
/// Of the largest value of each probe: twice the default tolerance of the flow's solve.
const TOLERANCE: f64 = 1e-2;
const OTHERS: [&str; 18] = [
    "ksp_diagonal_scale",
    "ksp_diagonal_scale_fix",
    "ksp_pc_side left",
    "ksp_pc_side right",
    "ksp_pc_side symmetric",
    "ksp_norm_type none",
    "ksp_norm_type preconditioned",
    "ksp_norm_type unpreconditioned",
    "ksp_norm_type natural",
    "ksp_initial_guess_nonzero",
    "ksp_knoll",
    "ksp_constant_null_space",
    "ksp_reuse_preconditioner",
    "ksp_convergence_test skip",
    "ksp_rtol 0.9",
    "ksp_atol 1e6",
    "ksp_max_it 1",
    "mat_block_size 2",
];

struct Trial {
    scheme: usize,
    ranks: usize,
    option: String,
}

/// Runs a few steps for at most a minute. Gives the probes, or `None` if the option was refused by name.
fn solve(Trial { scheme, ranks, option }: &Trial) -> Result<Option<Table>, String> {
    let folder = Folder::with_case(DAM);
    let scheme = format!("--set={}", SCHEMES[*scheme]);
    let short = ["--set=time={end: 0.04, step: 0.01}", "--set=output={every: 1, fields: false, report: false}"];
    let arguments =
        [&["run", "case.yaml", "-o", "out", &scheme], &short[..], &["--"], &option.split(' ').collect::<Vec<_>>()];
    let command = folder.command(*ranks, &arguments.concat());
    let mut limited = folder.program("timeout");
    let run =
        finish(limited.args(["-k", "5", "60"]).arg(command.get_program()).args(command.get_args()).spawn().unwrap());
    let errors: Vec<&str> = run.stderr.lines().filter(|line| line.starts_with("error:")).collect();
    match (run.code, &errors[..]) {
        (Some(0), _) => Ok(Some(folder.table("out/probes.csv"))),
        (Some(2), [error]) if error.contains(option) => Ok(None),
        (code, _) => Err(format!("exit code {code:?}, {errors:?}")),
    }
}

fn sweep(trials: &[Trial]) {
    let option = "-flow_ksp_rtol 1e-8 -phase_ksp_rtol 1e-8";
    let exact = [0, 1, 2].map(|scheme| solve(&Trial { scheme, ranks: 1, option: option.into() }).unwrap().unwrap());
    let (next, refused, faults) = (AtomicUsize::new(0), AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || {
        while let Some(trial) = trials.get(next.fetch_add(1, Ordering::Relaxed)) {
            let fault = match solve(trial) {
                Ok(Some(probes)) => probes.mismatch(&exact[trial.scheme], TOLERANCE),
                Ok(None) => {
                    refused.fetch_add(1, Ordering::Relaxed);
                    None
                }
                Err(fault) => Some(fault),
            };
            let Some(fault) = fault else { continue };
            println!("{}, {} ranks, {}: {fault}", SCHEMES[trial.scheme], trial.ranks, trial.option);
            faults.lock().unwrap().push(trial.option.clone());
        }
    };
    thread::scope(|scope| (0..thread::available_parallelism().unwrap().get()).for_each(|_| _ = scope.spawn(work)));
    println!("{} runs, of which {} were refused", trials.len(), refused.into_inner());
    assert_eq!(faults.into_inner().unwrap(), [""; 0]);
}

/// Every Krylov method, preconditioner and matrix type that this build of PETSc lists, and the other options.
fn all_trials() -> Vec<Trial> {
    let folder = Folder::with_case(DAM);
    let help =
        finish(folder.program(PROGRAM).args(["check", "case.yaml", "--", "-help"]).spawn().unwrap()).succeeds().stdout;
    let mut options: Vec<String> = OTHERS.map(String::from).into();
    for key in ["ksp_type", "pc_type", "mat_type"] {
        let entry = help.split(&format!("-flow_{key} <")).nth(1).unwrap().split("(one of)").nth(1).unwrap();
        options.extend(entry.split('(').next().unwrap().split_whitespace().map(|kind| format!("{key} {kind}")));
    }
    assert!(options.len() > 100, "{options:?}");
    let named = options.iter().flat_map(|option| PREFIXES.map(|prefix| format!("-{prefix}{option}")));
    let everywhere = |option: String| {
        [(0, 1), (1, 1), (0, 2), (1, 2)].map(|(scheme, ranks)| Trial { scheme, ranks, option: option.clone() })
    };
    let viscous =
        |option: &String| [1, 2].map(|ranks| Trial { scheme: 2, ranks, option: format!("-viscous_{option}") });
    named.flat_map(everywhere).chain(options.iter().flat_map(viscous)).collect()
}

#[test]
#[ignore = "takes about ten minutes; run it with `ci/test.sh every_option -- --ignored --nocapture`"]
fn every_option_gives_the_same_answer_or_is_refused() {
    sweep(&all_trials());
}

#[test]
fn a_sample_of_options_gives_the_same_answer_or_is_refused() {
    sweep(&all_trials().into_iter().step_by(67).collect::<Vec<_>>());
}

#[test]
fn methods_that_precondition_from_the_left_by_default_work() {
    for method in ["bcgs", "tfqmr", "bcgsl", "richardson"] {
        assert!(
            solve(&Trial { scheme: 0, ranks: 1, option: format!("-flow_ksp_type {method}") }).unwrap().is_some(),
            "{method}"
        );
    }
}

#[test]
fn preconditioners_that_would_crash_or_not_end_are_refused() {
    for option in ["-pressure_pc_type eisenstat", "-smoother_pc_type mg", "-flow_pc_type svd"] {
        assert!(solve(&Trial { scheme: 1, ranks: 2, option: option.into() }).unwrap().is_none(), "{option}");
    }
}

#[test]
fn files_that_cannot_be_opened_end_all_ranks() {
    let folder = Folder::with_case(DAM);
    folder.run(2, "out", &["--", "-options_file", "nope"]).refuses("nope");
    folder.run(2, "out", &["--", "-log_view", ":/nonexistent/x.txt"]).refuses("-log_view :/nonexistent/x.txt");
}

#[test]
fn an_option_of_the_case_that_is_overridden_gets_a_notice_and_is_saved_as_used() {
    let folder = Folder::with_case(&format!("{DAM}petsc: {{flow_ksp_rtol: 1e-3}}"));
    folder.write(".petscrc", "-flow_ksp_rtol 2e-3");
    folder.run(1, "out", &[]).succeeds().says("`flow_ksp_rtol: 1e-3` gives way to `-flow_ksp_rtol 2e-3`");
    assert!(folder.read("out/case.yaml").contains("2e-3"));
}

#[test]
fn options_of_the_case_that_print_do_so() {
    let shown = "flow_ksp_monitor: true, log_view: true, options_view: true, options_left: true, memory_view: true, mistyped: 1";
    let run =
        Folder::with_case(&format!("{DAM}petsc: {{{shown}, flow_ksp_view: false}}")).run(1, "out", &[]).succeeds();
    let run =
        run.says("KSP Residual norm").says("FlowAssembly").says("PETSc Option Table").says("Summary of Memory Usage");
    assert!(!run.says("Unused PETSc options: -mistyped").stdout.contains("KSP Object"));
}
