//! Wave analysis of the probes: harmonics, spectra, reflection, run-up, forces and the motions of bodies.

mod harmonics;
mod reflection;
mod response;
mod signal;
mod spectrum;
mod statistics;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

use indexmap::IndexMap;
use serde::Serialize;

use super::{names::PROBES, table::Table};
use crate::{
    case::{self, Analysis, Problem},
    error::{Error, Result},
    physics::waves::Sea,
};
use reflection::Reflection;
use response::Response;
use signal::Signal;
use statistics::{Rhythm, Statistics};

/// The `analysis` of `summary.json`.
#[derive(Debug, Clone, Serialize)]
pub struct Findings {
    pub from: f64,
    pub to: f64,
    pub gauges: IndexMap<String, Gauge>,
    pub forces: IndexMap<String, Statistics>,
    /// By body and motion.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub bodies: IndexMap<String, IndexMap<&'static str, Response>>,
    pub reflection: Option<Reflection>,
    pub runup: Option<Runup>,
    /// Why a figure is missing or doubtful.
    pub notes: Vec<String>,
}

/// The figures of the elevation above still water.
#[derive(Debug, Clone, Serialize)]
pub struct Gauge {
    pub position: f64,
    #[serde(flatten)]
    pub elevation: Statistics,
    /// What the case's wave theory gives at this place over the same window, if it has waves.
    pub target: Option<Target>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Target {
    /// That of a stretch of an irregular sea differs by chance from the height asked for.
    pub significant_height: f64,
    /// The rms of the gauge less the target, over that of the target.
    pub difference: f64,
}

impl Target {
    fn of(sea: &Sea, position: f64, gauge: &Signal) -> Option<Self> {
        let target = Signal::new(gauge.weighted().map(|[time, ..]| [time, sea.elevation(position, time)]))?;
        let difference = Signal::new(gauge.weighted().map(|[time, value, _]| [time, value - target.at(time)]))?;
        let (deviation, error) = (target.deviation(), difference.deviation().hypot(difference.mean()));
        Some(Self { significant_height: 4.0 * deviation, difference: error / deviation })
    }
}

/// Run-up as in section 6 of Joshi and Jaiman (2018).
#[derive(Debug, Clone, Serialize)]
pub struct Runup {
    /// R / A.
    pub ratio: f64,
    /// R: the mean of the highest elevation in each cycle.
    pub runup: f64,
    /// A: the first harmonic of the incident wave; half the significant height in an irregular sea.
    pub incident_amplitude: f64,
    /// The first harmonic on the structure over A, which linear diffraction theory predicts.
    pub first_harmonic_ratio: Option<f64>,
}

/// Analyses the probes in a results folder, if the case asks for that.
pub fn of_run(folder: &Path, problem: &Problem) -> Result<Option<Findings>> {
    let Some(plan) = problem.analysis.as_ref().filter(|plan| !plan.is_empty()) else {
        return Ok(None);
    };
    let table = Table::read(&folder.join(PROBES))?;
    let column = |name: &str| Signal::new(table.times().iter().zip(table.column(name)?).map(|(&t, &v)| [t, v]));
    analyse(plan, problem.sea(), column).map(Some)
}

/// `plan` has at least one gauge, force or body, which `column` looks up by name.
fn analyse(plan: &Analysis, sea: Option<&Sea>, column: impl Fn(&str) -> Option<Signal>) -> Result<Findings> {
    let record = |name: &str| {
        column(name).ok_or_else(|| {
            Error::input(format!("{}: probes.csv has fewer than two rows of `{name}`; run the case first", plan.place))
        })
    };
    let in_window = |signal: Signal| {
        let (from, to) = (plan.window.from.unwrap_or(signal.start()), plan.window.to.unwrap_or(signal.end()));
        signal.window(from..to).ok_or_else(|| {
            Error::input(format!(
                "{}: the window from {from} to {to} holds nothing of the record, which runs from {} to {}; move the \
                 window or run for longer",
                plan.place,
                signal.start(),
                signal.end()
            ))
        })
    };
    let elevation = |gauge: &case::Gauge| {
        let readings = record(&gauge.name)?;
        let datum = gauge.datum.unwrap_or(readings.at(readings.start()));
        in_window(readings.map(|reading| (reading - datum) * gauge.rise))
    };
    let elevations = plan.gauges.iter().map(elevation).collect::<Result<Vec<_>>>()?;
    let forces = plan.forces.iter().map(|name| in_window(record(name)?)).collect::<Result<Vec<_>>>()?;
    let of_a_body = plan.bodies.first().map(|body| in_window(record(&format!("{}_x", body.name))?)).transpose()?;
    let any = elevations.first().or(of_a_body.as_ref()).unwrap_or_else(|| &forces[0]);

    let period = plan.period.or(sea.map(Sea::period));
    let rhythm = match period {
        _ if sea.is_some_and(|sea| !sea.is_regular()) => Rhythm::Irregular,
        Some(period) => Rhythm::Given(period),
        None => Rhythm::Unknown,
    };
    let gauge = |(gauge, signal): (&case::Gauge, &Signal)| {
        let target = sea.and_then(|sea| Target::of(sea, gauge.position, signal));
        (gauge.name.clone(), Gauge { position: gauge.position, elevation: Statistics::of(signal, rhythm), target })
    };
    let mut findings = Findings {
        from: any.start(),
        to: any.end(),
        gauges: plan.gauges.iter().zip(&elevations).map(gauge).collect(),
        forces: plan.forces.iter().cloned().zip(forces.iter().map(|signal| Statistics::of(signal, rhythm))).collect(),
        bodies: IndexMap::new(),
        reflection: None,
        runup: None,
        notes: window_notes(plan, sea.is_some(), period, any),
    };
    let incident =
        plan.incident.as_ref().and_then(|name| findings.gauges.get_index_of(name)).map(|index| &elevations[index]);
    for body in &plan.bodies {
        let column = |motion: &case::Moving| in_window(record(&format!("{}_{}", body.name, motion.name))?);
        let signals = body.motions.iter().map(column).collect::<Result<Vec<_>>>()?;
        let wave = incident.cloned().or_else(|| wave_met(body, &signals, sea?, period));
        let answer = |(motion, signal): (&case::Moving, &Signal)| match &wave {
            Some(wave) => (motion.name, Response::in_waves(signal, wave, rhythm, period)),
            None => (motion.name, Response::in_a_calm(signal, rhythm, motion.is_free)),
        };
        findings.bodies.insert(body.name.clone(), body.motions.iter().zip(&signals).map(answer).collect());
    }
    if let (Some(names), Some(sea), Some(period)) = (&plan.reflection, sea, period) {
        let located = |name: &String| {
            findings.gauges.get_full(name).map(|(index, _, gauge)| (gauge.position, &elevations[index]))
        };
        if let [Some(a), Some(b), Some(c)] = names.each_ref().map(located) {
            match Reflection::of([a, b, c], sea, period) {
                Ok(reflection) => findings.reflection = Some(reflection),
                Err(why) => findings.notes.push(format!("no reflection: {why}")),
            }
        }
    }
    if let Some(runup) = &plan.runup {
        findings.runup = Runup::of(runup, &findings.gauges, sea);
        if findings.runup.is_none() {
            findings.notes.push("no run-up: the window holds no whole wave".into());
        }
    }
    Ok(findings)
}

/// The elevation by the case's theory where the body is, but for its swings. `signals` are those of its motions.
fn wave_met(body: &case::MovingBody, signals: &[Signal], sea: &Sea, period: Option<f64>) -> Option<Signal> {
    let along = |measure: &dyn Fn(&Signal) -> f64| {
        body.motions.iter().zip(signals).map(|(motion, signal)| motion.along_waves * measure(signal)).sum::<f64>()
    };
    let (place, drift) = (body.position + along(&Signal::mean), along(&|signal| response::drift(signal, period)));
    let (any, middle) = (signals.first()?, 0.5 * (signals[0].start() + signals[0].end()));
    Signal::new(any.weighted().map(|[time, ..]| [time, sea.elevation(place + drift * (time - middle), time)]))
}

fn window_notes(plan: &Analysis, has_waves: bool, period: Option<f64>, signal: &Signal) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some(to) = plan.window.to.filter(|&to| to > signal.end() + 1e-6 * signal.duration()) {
        notes.push(format!("the record ends at {:.4}, before the window does at {to}", signal.end()));
    }
    if has_waves && plan.window.from.is_none() {
        notes.push("the window includes the time before the waves arrive; set `analysis.from`".into());
    }
    if period.is_some_and(|period| signal.duration() < 2.0 * period) {
        notes.push("the window holds fewer than two periods".into());
    }
    notes
}

impl Runup {
    fn of(plan: &case::Runup, gauges: &IndexMap<String, Gauge>, sea: Option<&Sea>) -> Option<Self> {
        let on_structure = &gauges.get(&plan.gauge)?.elevation;
        let incident_amplitude = match &plan.incident {
            Some(name) if sea.is_none_or(Sea::is_regular) => gauges.get(name)?.elevation.amplitude?,
            Some(name) => gauges.get(name)?.elevation.significant_height / 2.0,
            None => sea?.height() / 2.0,
        };
        let runup = on_structure.crest?;
        Some(Self {
            ratio: runup / incident_amplitude,
            runup,
            incident_amplitude,
            first_harmonic_ratio: on_structure.amplitude.map(|amplitude| amplitude / incident_amplitude),
        })
    }
}
