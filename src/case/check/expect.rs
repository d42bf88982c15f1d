//! The `expect` section. A wrong name is found here, not after the run.

use super::values::{Dimension, require_one};
use crate::{
    Result,
    case::{
        Analysis, Expectation, HISTORY_COLUMNS, Measure, Probe, Quantity, Target, Tolerance, Window,
        spec::{self, At, NotNegative, Take},
        text::{excerpt, suggest},
    },
};

type Entry = At<spec::Expectation>;

pub fn check(
    list: &[Entry],
    probes: &[Probe],
    analysis: Option<&Analysis>,
    dimension: Dimension,
) -> Result<Vec<Expectation>> {
    let columns: Vec<String> = probes.iter().flat_map(|probe| probe.columns(dimension.axes)).collect();
    let expectation = |entry: &Entry| {
        Ok(Expectation {
            quantity: quantity(entry, &columns, analysis)?,
            target: target(entry)?,
            source: entry.source.clone().unwrap_or_default(),
        })
    };
    list.iter().map(expectation).collect()
}

pub fn window<T>(section: &At<T>, from: Option<NotNegative>, to: Option<NotNegative>) -> Result<Window> {
    match (from.map(f64::from), to.map(f64::from)) {
        (from, Some(to)) if to <= from.unwrap_or(0.0) => {
            Err(section.error("the window is empty; make `to` exceed `from`"))
        }
        (from, to) => Ok(Window { from, to }),
    }
}

fn quantity(entry: &Entry, probe_columns: &[String], analysis: Option<&Analysis>) -> Result<Quantity> {
    let kinds = [
        ("probe", entry.probe.is_some()),
        ("history", entry.history.is_some()),
        ("analysis", entry.analysis.is_some()),
    ];
    require_one(entry, &kinds)?;
    let is_over_time = entry.take.is_some() || entry.from.is_some() || entry.to.is_some();
    let Some(name) = entry.probe.as_ref().or(entry.history.as_ref()) else {
        if is_over_time || entry.at.is_some() || entry.minus.is_some() {
            return Err(entry.error("the analysis has its own window; remove `at`, `take`, `from`, `to` and `minus`"));
        }
        return analysed(&entry.analysis.clone().unwrap_or_default(), analysis);
    };
    let column = |name: &At<String>| {
        if entry.probe.is_some() {
            return find(name, "column of probes.csv", probe_columns);
        }
        let column = find(name, "column of history.csv", &HISTORY_COLUMNS)?;
        if probe_columns.contains(&column) {
            return Err(name.error("is also the name of a probe's column; rename the probe"));
        }
        Ok(column)
    };
    let measure = match (entry.at, entry.take) {
        (Some(_), _) if is_over_time => return Err(entry.error("`at` replaces `take`, `from` and `to`; keep one kind")),
        (Some(time), _) => Measure::At(time.0),
        (None, Some(Take::Min)) => Measure::Min,
        (None, Some(Take::Max)) => Measure::Max,
        (None, Some(Take::Mean)) => Measure::Mean,
        (None, Some(Take::Drift)) => Measure::Drift,
        (None, Some(Take::Final) | None) => Measure::Final,
    };
    Ok(Quantity::Column {
        name: column(name)?,
        minus: entry.minus.as_ref().map(column).transpose()?,
        measure,
        window: window(entry, entry.from, entry.to)?,
    })
}

fn analysed(name: &At<String>, analysis: Option<&Analysis>) -> Result<Quantity> {
    let analysis = analysis.ok_or_else(|| name.error("the case has no wave analysis; add an `analysis` section"))?;
    let short = At { value: name.strip_prefix("analysis.").unwrap_or(name).to_owned(), place: name.place.clone() };
    find(&short, "number of the analysis", &analysis.numbers()).map(Quantity::Analysis)
}

fn find(name: &At<String>, kind: &str, known: &[impl AsRef<str>]) -> Result<String> {
    let all = || known.iter().map(AsRef::as_ref);
    match all().find(|other| *other == name.value).or_else(|| all().find(|other| other.eq_ignore_ascii_case(name))) {
        Some(found) => Ok(found.to_owned()),
        None => Err(name.error(format!("`{}` is no {kind}; {}", excerpt(name), suggest(name, known)))),
    }
}

fn target(entry: &Entry) -> Result<Target> {
    let (at_least, at_most) = (entry.at_least, entry.at_most);
    match (entry.value.value, entry.tolerance, at_least.is_some() || at_most.is_some()) {
        (Some(0.0), Some(Tolerance::Percent(_)), false) => {
            Err(entry.error("a percentage of zero allows nothing; give the tolerance as a number"))
        }
        (Some(value), Some(tolerance), false) => Ok(Target::Near { value, tolerance }),
        (None, None, true) if at_least.zip(at_most).is_some_and(|(low, high)| low > high) => {
            Err(entry.error("`at_least` exceeds `at_most`; swap them"))
        }
        (None, None, true) => Ok(Target::Within { at_least, at_most }),
        _ => {
            Err(entry.error("has no clear target; give `value` and `tolerance`, or else `at_least`, `at_most` or both"))
        }
    }
}
