//! Wave analysis of the probes: harmonics, spectra, reflection, run-up and forces.

mod harmonics;
mod reflection;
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
use signal::Signal;
use statistics::{Rhythm, Statistics};

/// The `analysis` of `summary.json`.
#[derive(Debug, Clone, Serialize)]
pub struct Findings {
    pub from: f64,
    pub to: f64,
    pub gauges: IndexMap<String, Gauge>,
    pub forces: IndexMap<String, Statistics>,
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
    let Some(plan) = problem.analysis.as_ref().filter(|plan| plan.gauges.len() + plan.forces.len() > 0) else {
        return Ok(None);
    };
    let table = Table::read(&folder.join(PROBES))?;
    let column = |name: &str| Signal::new(table.times().iter().zip(table.column(name)?).map(|(&t, &v)| [t, v]));
    analyse(plan, problem.sea(), column).map(Some)
}

/// `plan` has at least one gauge or force, which `column` looks up by name.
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
    let any = elevations.first().unwrap_or_else(|| &forces[0]);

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
        reflection: None,
        runup: None,
        notes: window_notes(plan, sea.is_some(), period, any),
    };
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
