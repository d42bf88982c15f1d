//! The `probes` section.

use std::collections::HashSet;

use super::values::{Dimension, place_of, refuse_idle, require_one};
use crate::{
    Error, Result,
    case::{
        Body, Flow, Probe, ProbeKind,
        spec::{self, At, Either, Named},
        text::{excerpt, suggest},
    },
    vector::unit,
};

/// The names of fluids that the user does not name.
pub const UNNAMED_FLUIDS: [&str; 2] = ["first", "second"];

/// Each body has a probe too, after the user's.
pub fn check(
    section: &Named<spec::Probe>,
    bodies: &[Body],
    flow: &Flow,
    has_friction: bool,
    dimension: Dimension,
) -> Result<Vec<Probe>> {
    let mut probes = Vec::new();
    for (name, entry) in &section.0 {
        check_heading(name, entry)?;
        let kind = kind(entry, flow, has_friction, dimension)?;
        probes.push(Probe { name: name.clone(), on: carrier(entry, bodies)?, kind, place: entry.place.clone() });
    }
    probes.extend(bodies.iter().enumerate().map(|(index, body)| Probe {
        name: body.name.clone(),
        kind: ProbeKind::Rigid { body: index, lines: body.moorings.len() },
        on: None,
        place: body.place.clone(),
    }));
    let mut columns = HashSet::from(["time".to_owned()]);
    for probe in &probes {
        if let Some(taken) = probe.columns(dimension.axes).into_iter().find(|column| !columns.insert(column.clone())) {
            let what = if matches!(probe.kind, ProbeKind::Rigid { .. }) { "body" } else { "probe" };
            let (place, taken) = (&probe.place, excerpt(&taken));
            return Err(Error::input(format!(
                "{place}: probes.csv has a column `{taken}` already; rename this {what}"
            )));
        }
    }
    Ok(probes)
}

pub fn check_heading<T>(name: &str, entry: &At<T>) -> Result<()> {
    // A spreadsheet would run a header that starts with `=`, `+`, `-` or `@`.
    if !name.starts_with(|c: char| c.is_alphanumeric() || c == '_')
        || name.ends_with(char::is_whitespace)
        || name.contains(char::is_control)
    {
        return Err(entry.error("cannot head a column; start the name with a letter or digit, on one line"));
    }
    Ok(())
}

fn carrier(probe: &spec::Probe, bodies: &[Body]) -> Result<Option<usize>> {
    let Some(name) = &probe.on else { return Ok(None) };
    if probe.body.is_some() || probe.flow_rate.is_some() {
        refuse_idle(&[place_of(&probe.on)], "with `body` or `flow_rate`; remove it")?;
    }
    let known: Vec<&str> = bodies.iter().map(|body| body.name.as_str()).collect();
    match known.iter().position(|known| *known == name.value) {
        None if known.is_empty() => Err(name.error("the case has no `bodies`; add one, or remove this")),
        None => Err(name.error(format!("unknown body `{}`; {}", excerpt(name), suggest(name, &known)))),
        index => Ok(index),
    }
}

fn kind(probe: &At<spec::Probe>, flow: &Flow, has_friction: bool, dimension: Dimension) -> Result<ProbeKind> {
    let kinds = [
        ("interface", probe.interface.is_some()),
        ("wetted", probe.wetted.is_some()),
        ("pressure", probe.pressure.is_some()),
        ("velocity", probe.velocity.is_some()),
        ("body", probe.body.is_some()),
        ("force", probe.force.is_some()),
        ("flow_rate", probe.flow_rate.is_some()),
    ];
    require_one(probe, &kinds)?;
    if probe.force.is_none() {
        refuse_idle(&[place_of(&probe.about)], "except with `force`; remove it")?;
    }
    if matches!(flow, Flow::Given(_)) && (probe.pressure.is_some() || probe.force.is_some()) {
        return Err(probe.error("a given `velocity` has no pressure or force; remove the probe"));
    }
    let ends = |line: &At<spec::Line>| match (dimension.vector(&line.from)?, dimension.vector(&line.to)?) {
        (from, to) if from == to => Err(line.error("the line has no length; make `to` differ from `from`")),
        ends => Ok(ends),
    };
    match &probe.value {
        spec::Probe { interface: Some(line), .. } => ends(line).map(|(from, to)| ProbeKind::Interface { from, to }),
        spec::Probe { wetted: Some(line), .. } => ends(line).map(|(from, to)| ProbeKind::Wetted { from, to }),
        spec::Probe { pressure: Some(point), .. } => dimension.vector(point).map(ProbeKind::Pressure),
        spec::Probe { velocity: Some(point), .. } => dimension.vector(point).map(ProbeKind::Velocity),
        spec::Probe { body: Some(name), .. } => body(name, flow),
        spec::Probe { force: Some(sides), about, .. } if !sides.as_slice().is_empty() => Ok(ProbeKind::Force {
            boundaries: sides.as_slice().iter().map(|side| side.0.clone()).collect(),
            about: about.as_ref().map_or(Ok([0.0; 3]), |about| dimension.vector(about))?,
            in_parts: has_friction,
        }),
        spec::Probe { flow_rate: Some(gate), .. } => match &gate.value {
            Either::Short(boundary) => Ok(ProbeKind::Outflow(boundary.0.clone())),
            Either::Long(plane) => match unit(dimension.vector(&plane.normal)?) {
                [0.0, 0.0, 0.0] => Err(plane.normal.error("has no length; give the direction of the flow")),
                normal => Ok(ProbeKind::FlowAcross { point: dimension.vector(&plane.point)?, normal }),
            },
        },
        _ => Err(probe.error("`force` lists no boundary; name at least one")),
    }
}

fn body(name: &At<String>, flow: &Flow) -> Result<ProbeKind> {
    let known = match flow {
        Flow::TwoFluids([first, second]) => [first.name.as_str(), second.name.as_str()],
        Flow::Given(_) => UNNAMED_FLUIDS,
        Flow::OneFluid(_) => return Err(name.error("one fluid forms no body; add a second fluid or remove the probe")),
    };
    let exact = known.iter().position(|fluid| *fluid == name.value);
    match exact.or_else(|| known.iter().position(|fluid| fluid.eq_ignore_ascii_case(name))) {
        Some(fluid) => Ok(ProbeKind::Body { fluid }),
        None => Err(name.error(format!("unknown fluid `{}`; {}", excerpt(name), suggest(name, &known)))),
    }
}
