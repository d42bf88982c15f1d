//! `spindrift run`

use std::{path::Path, time::Instant};

use super::{
    arguments,
    exit::{Exit, with_case},
    progress::Progress,
    stop::Stop,
    terminal::{duration, print, ranks},
};
use crate::{
    case::Case,
    error::{ErrorKind, Result},
    output::parallel::on_root,
    petsc::World,
    simulation::{Simulation, Start},
    vector::rounded,
};

pub fn main(arguments: &arguments::Run) -> Result<Exit> {
    let stop = Stop::install(arguments.max_wall_time)?;
    with_case(&arguments.case, |world, case| run(world, case, arguments, stop))
}

fn run(world: &World, case: &Case, arguments: &arguments::Run, stop: Stop) -> Result<Exit> {
    let began = Instant::now();
    let name = arguments.case.path.file_stem().unwrap_or_default();
    let folder = arguments.output.clone().unwrap_or_else(|| Path::new("results").join(name));
    let start = match &arguments.restart {
        Some(Some(checkpoint)) => Start::RestartFrom(checkpoint.clone()),
        Some(None) => Start::Restart,
        None if arguments.overwrite => Start::Overwrite,
        None => Start::New,
    };
    // Before a large mesh is loaded in vain.
    on_root(world, || start.check(&folder))?;

    let mut simulation = Simulation::after(world, case, start.earlier_results(&folder).as_deref())?;
    simulation.set_name(&name.to_string_lossy());
    simulation.keep_balanced();
    simulation.record(&folder, &start)?;
    let (whole, end_time) = (&simulation.view().mesh.whole, simulation.end_time());
    log::info!("{} nodes and {} elements on {}, to t = {end_time}", whole.nodes, whole.elements, ranks(world.size()));

    let stopped_by = step_to_the_end(&mut simulation, stop).inspect_err(|error| {
        if error.kind() == ErrorKind::Solution {
            log::warn!("the last good state, at t = {}, is in {}", simulation.view().time(), folder.display());
        }
    })?;
    let (time, steps) = (rounded(simulation.view().time(), 6), simulation.view().step());
    let verdicts = simulation.finish()?;
    let (spent, folder) = (duration(began.elapsed().as_secs_f64()), folder.display());
    if let Some(reason) = stopped_by {
        log::warn!(
            "stopped by {reason} at t = {time} after {spent}, with a checkpoint in {folder}; go on with --restart"
        );
        return Ok(Exit::Stopped);
    }
    log::info!("reached t = {time} at step {steps} in {spent}; the results are in {folder}");
    verdicts.iter().for_each(print);
    let missed = verdicts.iter().filter(|verdict| !verdict.is_met()).count();
    if arguments.strict && missed > 0 {
        log::error!("{missed} of {} expectations were missed", verdicts.len());
        return Ok(Exit::Missed);
    }
    Ok(Exit::Done)
}

/// Returns the reason if the run is stopped before its end.
fn step_to_the_end(simulation: &mut Simulation, mut stop: Stop) -> Result<Option<&'static str>> {
    let mut progress = Progress::new(simulation.view().time(), simulation.end_time());
    let [mut alarm] = simulation.view().world().max([stop.alarm()]);
    simulation.post(move || stop.alarm());
    while !simulation.is_done() {
        if let Some(reason) = Stop::reason(alarm) {
            return Ok(Some(reason));
        }
        simulation.step()?;
        alarm = simulation.alarm();
        progress.update(&simulation.view());
    }
    Ok(None)
}
