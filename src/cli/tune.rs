//! `spindrift tune`

use log::LevelFilter;

use std::path::Path;

use super::{
    arguments,
    exit::{Exit, with_case},
    terminal::{print, ranks},
};
use crate::{
    error::{Error, Result},
    simulation::{
        Start,
        model::Model,
        tune::{Bench, Candidate, Timing, candidates},
    },
};

/// A smaller gain over the case's own options is within the noise of a few steps.
const LEAST_GAIN: f64 = 0.05;

pub fn main(arguments: &arguments::Tune) -> Result<Exit> {
    with_case(&arguments.case, |world, case| {
        let own: Vec<_> = arguments.trials.iter().map(|line| Candidate::parse(line, line)).collect();
        if let Some(Candidate { name, .. }) = own.iter().find(|candidate| candidate.options.is_empty()) {
            return Err(Error::input(format!("--try `{name}`: write options with dashes, as in '-phase_pc_type sor'")));
        }
        let fixed = world.options_in_force();
        let earlier_results =
            arguments.from.clone().and_then(|path| Start::RestartFrom(path).earlier_results(Path::new("")));
        let model = Model::load(world, case, earlier_results.as_deref())?;
        let mut bench = Bench::new(&model, arguments.from.as_deref())?;
        let mut trials = [candidates(&model), own].concat();
        log::info!(
            "timing {} steps for each of {} sets of options on {}",
            arguments.steps,
            trials.len(),
            ranks(world.size())
        );

        let mut time = |candidate: &Candidate| {
            if let Some((name, _)) = candidate.options.iter().find(|own| fixed.iter().any(|set| set.0 == own.0)) {
                return Err(Error::input(format!("-{name} is fixed by the command line or PETSC_OPTIONS")));
            }
            log::info!("  {}", candidate.name);
            quietly(|| bench.time(candidate, arguments.steps))
        };
        let mut timings: Vec<_> = trials.iter().map(&mut time).collect();
        if let Some(joint) = joint_candidate(&trials, &timings) {
            timings.push(time(&joint));
            trials.push(joint);
        }
        let best = print_ranking(&trials, &timings);
        let best = best.ok_or_else(|| Error::solution("no set of options could take the steps; see the table"))?;
        print_advice(best == 0, &bench.options(&trials[best]));
        Ok(Exit::Done)
    })
}

/// Each trial's solver would repeat the warnings about the case.
fn quietly<T>(action: impl FnOnce() -> T) -> T {
    let level = log::max_level();
    log::set_max_level(level.min(LevelFilter::Error));
    let result = action();
    log::set_max_level(level);
    result
}

fn cost(timing: &Result<Timing>) -> f64 {
    timing.as_ref().map_or(f64::INFINITY, Timing::cost)
}

/// The best options of each part of the solver together, if more than one part gained.
fn joint_candidate(trials: &[Candidate], timings: &[Result<Timing>]) -> Option<Candidate> {
    let winners = ["pressure_", "smoother_", "phase_"].into_iter().filter_map(|prefix| {
        let is_of_part = |trial: &usize| trials[*trial].options.iter().all(|(name, _)| name.starts_with(prefix));
        let best =
            (0..trials.len()).filter(is_of_part).min_by(|&a, &b| cost(&timings[a]).total_cmp(&cost(&timings[b])));
        best.filter(|&best| best > 0).map(|best| &trials[best])
    });
    let winners: Vec<_> = winners.collect();
    (winners.len() > 1).then(|| Candidate {
        name: winners.iter().map(|winner| winner.name.as_str()).collect::<Vec<_>>().join(" + "),
        options: winners.iter().flat_map(|winner| winner.options.clone()).collect(),
    })
}

/// Returns the trial to recommend. The first is the case as it is.
fn print_ranking(trials: &[Candidate], timings: &[Result<Timing>]) -> Option<usize> {
    let mut order: Vec<usize> = (0..trials.len()).collect();
    order.sort_by(|&a, &b| cost(&timings[a]).total_cmp(&cost(&timings[b])));
    let least = cost(&timings[order[0]]);
    print("rank  relative   ms/step  flow its  phase its  options");
    for (place, &trial) in order.iter().enumerate() {
        let name = &trials[trial].name;
        print(match &timings[trial] {
            Ok(timing) => format!(
                "{:4}  {:8.2}  {:8.1}  {:8.1}  {:9.1}  {name}",
                place + 1,
                timing.cost() / least,
                1e3 * timing.seconds / timing.steps as f64,
                timing.flow_iterations_per_pass,
                timing.phase_iterations_per_pass
            ),
            Err(error) => format!("{:47}{name}: {}", "   -    failed", error.to_string().replace('\n', " ")),
        });
    }
    least.is_finite().then(|| if least < (1.0 - LEAST_GAIN) * cost(&timings[0]) { order[0] } else { 0 })
}

fn print_advice(is_unchanged: bool, options: &[(String, String)]) {
    print(if is_unchanged {
        format!("\n# Nothing was {}% faster than the case as it is:", 100.0 * LEAST_GAIN)
    } else {
        "\n# The fastest options, for the case file:".into()
    });
    print(if options.is_empty() { "petsc: {}" } else { "petsc:" });
    // JSON strings are YAML strings.
    let scalar = |text: &str| {
        let is_plain =
            !text.is_empty() && text.chars().all(|letter| letter.is_alphanumeric() || "_.-".contains(letter));
        if is_plain { text.to_owned() } else { serde_json::Value::from(text).to_string() }
    };
    options.iter().for_each(|(name, value)| print(format_args!("  {}: {}", scalar(name), scalar(value))));
}
