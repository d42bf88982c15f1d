//! From the file's sections to a [`Problem`]: every check that needs more than one value, or the dimension.

mod analysis;
mod bodies;
mod boundaries;
mod channel;
mod expect;
mod mesh;
mod motion;
mod probes;
mod signals;
mod tank;
mod values;
mod waves;

pub use mesh::mesh_request;
pub use motion::{Records, read_motions};
pub use signals::read_records;
pub use tank::request as tank_request;
pub use values::WRONG_DIMENSION;
use values::{Dimension, place_of, refuse_idle, require_one};

use super::{
    Checkpoints, Flow, Fluid, Formula, Initial, Output, Problem, Region, Scheme, Time, Transport,
    spec::{self, At, CaseFile},
    text::DECIMAL_COMMA,
};
use crate::Result;
use crate::petsc::only_shows;

/// The frames of a run that does not say how often it wants them.
const DEFAULT_FRAMES: f64 = 50.0;
/// The most frames, checkpoints or fixed steps that a case can ask for.
const MAX_EVENTS: f64 = 1e9;

pub fn problem(file: &At<CaseFile>, records: &Records, dim: usize) -> Result<Problem> {
    let dimension = Dimension { axes: dim };
    let flow = flow(file, dimension)?;
    let gravity = file.gravity.as_ref().map_or(Ok([0.0; 3]), |gravity| dimension.vector(gravity))?;
    let waves = file.waves.as_ref().map(|waves| waves::check(waves, &flow, gravity, dimension)).transpose()?;
    let (boundaries, default_boundary) = boundaries::rules(file, dimension)?;
    let rules: Vec<_> = boundaries.iter().chain(&default_boundary).collect();
    channel::check(file, &rules, &flow, gravity)?;
    let has_eddies = channel::has_eddies(file, &rules, &flow)?;
    let still_fill = channel::still_fill(&rules, &flow, gravity);
    let time = time(&file.time)?;
    let bodies = bodies::check(file, records, &flow, gravity, dimension)?;
    let probes = probes::check(&file.probes, &bodies, &flow, has_eddies || channel::has_law(&rules), dimension)?;
    let analysis = analysis::check(file, &probes, &bodies, waves.as_ref(), gravity, dimension)?;
    Ok(Problem {
        gravity,
        body_force: file.body_force.as_ref().map(|force| dimension.formulas(force)).transpose()?,
        surface_tension: file.surface_tension.0,
        thickness: file.interface.as_ref().and_then(|interface| interface.thickness).map(f64::from),
        phase_source: file.phase_source.clone(),
        scheme: scheme(file)?,
        transport_is_open: file.scheme.as_ref().is_none_or(|scheme| scheme.leaves_transport_open()),
        initial: initial(file, &flow, still_fill, dimension)?,
        has_eddies,
        boundaries,
        default_boundary,
        boundaries_place: if file.boundaries.place.is_empty() { &file.place } else { &file.boundaries.place }.clone(),
        motion: file.motion.as_ref().map(|motion| motion::check(motion, records, time.end, dimension)).transpose()?,
        petsc: petsc_options(&file.petsc)?,
        description: file.description.clone().unwrap_or_default(),
        output: output(&file.output, &time)?,
        checkpoint: Checkpoints {
            every: interval(&file.checkpoint, "every", file.checkpoint.every, time.end)?,
            wall_interval: file.checkpoint.wall_interval.0,
            keep: file.checkpoint.keep.0,
        },
        expect: expect::check(&file.expect, &probes, analysis.as_ref(), dimension)?,
        flow,
        bodies,
        time,
        waves,
        probes,
        analysis,
    })
}

fn flow(file: &At<CaseFile>, dimension: Dimension) -> Result<Flow> {
    require_one(file, &[("fluids", file.fluids.is_some()), ("velocity", file.velocity.is_some())])?;
    let tension = (file.surface_tension.0 > 0.0).then_some(file.surface_tension.place.as_str());
    if let Some(velocity) = &file.velocity {
        let start = file.initial.as_ref().and_then(|initial| place_of(&initial.velocity));
        let idle = [tension, place_of(&file.body_force), place_of(&file.motion), start];
        refuse_idle(&idle, "in a given `velocity`; remove it, or give `fluids` instead")?;
        return Ok(Flow::Given(dimension.formulas(velocity)?));
    }
    let fluids = file.fluids.clone().unwrap_or_default();
    for fluid in fluids.iter() {
        require_one(
            fluid,
            &[("viscosity", fluid.viscosity.is_some()), ("kinematic_viscosity", fluid.kinematic_viscosity.is_some())],
        )?;
    }
    let dynamic = |fluid: &spec::Fluid| {
        fluid
            .kinematic_viscosity
            .map_or(fluid.viscosity.unwrap_or_default().0, |kinematic| kinematic.0 * fluid.density.0)
    };
    let fluid = |index: usize| Fluid {
        name: fluids[index].name.clone().unwrap_or_else(|| probes::UNNAMED_FLUIDS[index].to_owned()),
        density: fluids[index].density.0,
        viscosity: dynamic(&fluids[index]),
    };
    match fluids.len() {
        1 => {
            let shapes = file.initial.as_ref().filter(|i| i.phi.is_some() || i.fill.len() + i.cut.len() > 0);
            let idle = [tension, file.phase_source.as_ref().map(Formula::place), shapes.map(|i| i.place.as_str())];
            refuse_idle(&idle, "with one fluid, which has no interface; remove it, or add a second fluid")?;
            Ok(Flow::OneFluid(fluid(0)))
        }
        2 if fluid(0).name == fluid(1).name => Err(fluids.error("both fluids have the same name; rename one")),
        2 => Ok(Flow::TwoFluids([fluid(0), fluid(1)])),
        count => Err(fluids.error(format!("lists {count} fluids; give one or two"))),
    }
}

fn scheme(file: &CaseFile) -> Result<Scheme> {
    let Some(section) = &file.scheme else { return Ok(Scheme::DEFAULT) };
    let scheme = section.resolve();
    if scheme.min_passes > scheme.max_passes {
        return Err(section.error("`min_passes` exceeds `max_passes`; change one"));
    }
    if let spec::Either::Long(settings) = &section.value
        && let Some(key) = settings.global_key().filter(|_| scheme.transport == Transport::Local)
    {
        return Err(section
            .error(format!("`{key}` has no effect with `transport: local`; remove it, or set `transport: global`")));
    }
    Ok(scheme)
}

/// `still_fill` serves a case that says nothing of its fill.
fn initial(file: &At<CaseFile>, flow: &Flow, still_fill: Option<Region>, dimension: Dimension) -> Result<Initial> {
    let absent = At { place: file.place.clone(), value: spec::Initial::default() };
    let section = file.initial.as_ref().unwrap_or(&absent);
    if section.phi.is_some() && section.fill.len() + section.cut.len() > 0 {
        return Err(section.error("`phi` replaces `fill` and `cut`; keep the formula or the shapes"));
    }
    let is_filled = section.phi.is_some() || !section.fill.is_empty() || file.waves.is_some();
    let still_fill = still_fill.filter(|_| !is_filled);
    if !is_filled && still_fill.is_none() && !section.cut.is_empty() && !matches!(flow, Flow::OneFluid(_)) {
        return Err(section.error("`cut` has nothing to cut from; add a `fill`"));
    }
    let regions = |shapes: &[spec::Region]| shapes.iter().map(|shape| region(shape, dimension)).collect::<Result<_>>();
    Ok(Initial {
        fill: still_fill.map_or_else(|| regions(&section.fill), |fill| Ok(vec![fill]))?,
        cut: regions(&section.cut)?,
        phi: section.phi.clone(),
        velocity: section.velocity.as_ref().map(|velocity| dimension.formulas(velocity)).transpose()?,
        place: section.place.clone(),
    })
}

fn region(shape: &spec::Region, dimension: Dimension) -> Result<Region> {
    Ok(match shape {
        spec::Region::Box { min, max, radius } => {
            let (min, max) = dimension.corners(min, max)?;
            if (0..dimension.axes).any(|axis| 2.0 * radius.0 > (max[axis] - min[axis]) * (1.0 + 1e-9)) {
                return Err(radius.error("is more than half of the box's shortest side; make it smaller"));
            }
            Region::Box { min, max, radius: radius.0 }
        }
        spec::Region::Sphere { center, radius } => {
            Region::Sphere { center: dimension.vector(center)?, radius: radius.0 }
        }
        spec::Region::Distance(formula) => Region::Distance(formula.clone()),
    })
}

fn time(section: &At<spec::Time>) -> Result<Time> {
    let end = section.end.0;
    Ok(Time {
        end,
        step: interval(section, "step", section.step, end)?,
        courant: section.courant.map(f64::from),
        max_step: interval(section, "max_step", section.max_step, end)?,
    })
}

fn output(section: &At<spec::Output>, &Time { end, step, .. }: &Time) -> Result<Output> {
    // Frames that the user did not ask for must not cut a step that the user did.
    let usual = step.map_or(end / DEFAULT_FRAMES, |step| step * (end / DEFAULT_FRAMES / step).round().max(1.0));
    Ok(Output {
        every: interval(section, "every", section.every, end)?.unwrap_or(usual),
        fields: section.fields,
        surface: interval(section, "surface", section.surface, end)?,
        report: section.report,
    })
}

fn interval<T>(section: &At<T>, key: &str, length: Option<spec::Positive>, end: f64) -> Result<Option<f64>> {
    match length.map(f64::from) {
        Some(length) if end / length > MAX_EVENTS => {
            Err(section.error(format!("`{key}` fits more than {MAX_EVENTS:e} times into `time.end`; make it longer")))
        }
        length => Ok(length),
    }
}

fn petsc_options(section: &spec::Named<spec::OptionValue>) -> Result<Vec<(String, String)>> {
    let mut options: Vec<(String, String)> = Vec::new();
    for (key, value) in &section.0 {
        let name = key.trim().trim_start_matches('-').to_ascii_lowercase();
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || name.contains(|c: char| !c.is_ascii_graphic()) {
            return Err(value.error("is not the name of an option; write it as in `flow_ksp_rtol: 1e-3`"));
        }
        if options.iter().any(|(known, _)| *known == name) {
            return Err(value.error(format!("duplicate option `{name}`; keep one")));
        }
        let text = value.0.as_deref().unwrap_or_default().trim();
        if text.contains(char::is_control) {
            return Err(value.error("holds a control character; write the value on one line"));
        }
        // PETSc takes lists of whole numbers with commas, but none of its tolerances is a list.
        if name.ends_with("tol") && text.contains(',') {
            return Err(value.error(format!("is not a number; {DECIMAL_COMMA}")));
        }
        // A viewer is asked for by its name alone, and would take `true` for a kind of viewer.
        match text.to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" if only_shows(&name) => options.push((name, String::new())),
            "false" | "no" | "off" if only_shows(&name) => {}
            _ => options.push((name, text.to_owned())),
        }
    }
    Ok(options)
}
