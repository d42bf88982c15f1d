//! The `analysis` section. A case with waves or bodies is analysed even without it.

use super::{
    expect::window,
    values::{Dimension, place_of, refuse_idle},
};
use crate::{
    Result,
    case::{
        Analysis, Body, Gauge, Moving, MovingBody, Probe, ProbeKind, Runup, Waves, motions,
        spec::{self, At, CaseFile},
        text::{excerpt, suggest},
    },
    vector::{Vector, add_scaled, dot, norm, scale, sub, unit},
};

/// The least rise of a line that is taken for a gauge without being listed.
const UPRIGHT: f64 = 0.99;
/// The least rise of a listed gauge.
const SLOPING: f64 = 0.01;

pub fn check(
    file: &CaseFile,
    probes: &[Probe],
    bodies: &[Body],
    waves: Option<&Waves>,
    gravity: Vector,
    dimension: Dimension,
) -> Result<Option<Analysis>> {
    let sea = waves.and_then(|waves| waves.sea.as_ref());
    let cause = file
        .waves
        .as_ref()
        .filter(|_| sea.is_some())
        .map(|waves| &waves.place)
        .or(bodies.first().map(|body| &body.place));
    let implied = cause.map(|place| At { place: place.clone(), value: spec::Analysis::default() });
    let Some(section) = file.analysis.as_ref().or(implied.as_ref()) else { return Ok(None) };
    let lines: Vec<Gauge> = probes.iter().filter_map(|probe| gauge(probe, waves, gravity)).collect();
    let find = |name: &At<String>| {
        lines.iter().find(|line| line.name == name.value).ok_or_else(|| {
            let cure = suggest(name, &lines.iter().map(|line| &line.name).collect::<Vec<_>>());
            name.error(format!("`{}` is no `interface` or `wetted` probe that rises; {cure}", excerpt(name)))
        })
    };

    let triple = section.reflection.iter().flat_map(|names| names.iter());
    let on_structure = section.runup.iter().flat_map(|runup| std::iter::once(&runup.gauge).chain(&runup.incident));
    let listed = section.gauges.iter().flatten().chain(triple).chain(on_structure).chain(&section.incident);
    let listed: Vec<&str> = listed.map(|name| Ok(find(name)?.name.as_str())).collect::<Result<_>>()?;
    let is_wanted = |line: &&Gauge| listed.contains(&&*line.name) || (section.gauges.is_none() && line.rise > UPRIGHT);

    let reflection = section.reflection.as_ref().map(|names| {
        let [a, b, c] = &names[..] else { return Err(names.error("give exactly three gauges")) };
        let [a, b, c] = [find(a)?, find(b)?, find(c)?];
        if sea.is_none() {
            return Err(names.error("reflection needs the depth and direction of the waves; add a `waves` section"));
        }
        if a.position == b.position || b.position == c.position || a.position == c.position {
            return Err(names.error("two of the gauges stand level with each other; space them along the waves"));
        }
        Ok([a, b, c].map(|gauge| gauge.name.clone()))
    });
    if let Some(runup) = section.runup.as_ref().filter(|runup| runup.incident.is_none() && sea.is_none()) {
        return Err(runup.error("the incident amplitude is not known; add an `incident` gauge"));
    }
    if bodies.is_empty() {
        refuse_idle(&[place_of(&section.incident)], "without `bodies`; remove it, or move it under `runup`")?;
    }
    let direction = waves.map_or([1.0, 0.0, 0.0], |waves| waves.direction);
    let analysis = Analysis {
        bodies: bodies
            .iter()
            .map(|body| moving(body, direction, dimension))
            .filter(|body| !body.motions.is_empty())
            .collect(),
        incident: section.incident.as_ref().map(|name| name.value.clone()),
        window: window(section, section.from, section.to)?,
        period: section.period.map(f64::from).or(sea.map(|sea| sea.period())),
        gauges: lines.iter().filter(is_wanted).cloned().collect(),
        reflection: reflection.transpose()?,
        runup: section.runup.as_ref().map(|runup| Runup {
            gauge: runup.gauge.value.clone(),
            incident: runup.incident.as_ref().map(|name| name.value.clone()),
        }),
        forces: forces(section, probes, dimension)?,
        place: section.place.clone(),
    };
    match (analysis.is_empty(), &file.analysis) {
        (false, _) => Ok(Some(analysis)),
        (true, None) => Ok(None),
        (true, Some(_)) => Err(section.error("has nothing to analyse; add an upright `interface` or a `force` probe")),
    }
}

fn moving(body: &Body, direction: Vector, dimension: Dimension) -> MovingBody {
    let moves = motions(dimension.axes).iter().filter(|&&(_, index)| body.free[index] || body.is_prescribed(index));
    let motion = |&(name, index): &(&'static str, usize)| Moving {
        name,
        is_free: body.free[index],
        along_waves: direction.get(index).copied().unwrap_or(0.0),
    };
    MovingBody {
        name: body.name.clone(),
        position: dot(body.shown_center, direction),
        motions: moves.map(motion).collect(),
    }
}

fn gauge(probe: &Probe, waves: Option<&Waves>, gravity: Vector) -> Option<Gauge> {
    let (ProbeKind::Interface { from, to } | ProbeKind::Wetted { from, to }) = probe.kind else { return None };
    let along = unit(sub(to, from));
    let up = if norm(gravity) > 0.0 { scale(unit(gravity), -1.0) } else { along };
    // A wetted length is the same from either end.
    let is_reversed = matches!(probe.kind, ProbeKind::Wetted { .. }) && dot(along, up) < 0.0;
    let (foot, along) = if is_reversed { (to, scale(along, -1.0)) } else { (from, along) };
    let rise = Some(dot(along, up)).filter(|&rise| rise > SLOPING)?;
    let datum = waves.map(|waves| (waves.level - dot(foot, up)) / rise);
    let direction = waves.map_or([1.0, 0.0, 0.0], |waves| waves.direction);
    let position = dot(add_scaled(foot, datum.unwrap_or(0.0), along), direction);
    Some(Gauge { name: probe.name.clone(), datum, rise, position })
}

fn forces(section: &spec::Analysis, probes: &[Probe], dimension: Dimension) -> Result<Vec<String>> {
    let loads =
        || probes.iter().filter(|probe| matches!(probe.kind, ProbeKind::Force { .. } | ProbeKind::Rigid { .. }));
    let columns = |probe: &Probe| {
        let moves = if matches!(probe.kind, ProbeKind::Rigid { .. }) { motions(dimension.axes).len() } else { 0 };
        probe.columns(dimension.axes).split_off(moves)
    };
    let all: Vec<String> = loads().flat_map(columns).collect();
    let Some(names) = &section.forces else { return Ok(all) };
    let mut chosen = Vec::new();
    for name in names {
        match loads().find(|probe| probe.name == name.value) {
            Some(probe) => chosen.extend(columns(probe)),
            None if all.contains(name) => chosen.push(name.value.clone()),
            None => return Err(name.error(format!("`{}` is no force probe; {}", excerpt(name), suggest(name, &all)))),
        }
    }
    Ok(all.into_iter().filter(|column| chosen.contains(column)).collect())
}
