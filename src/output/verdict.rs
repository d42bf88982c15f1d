//! Judging the `expect:` section against the tables of a run.

use std::fmt;

use serde_json::{Value, json};

use super::table::Table;
use crate::{
    case::{Expectation, Measure, Quantity, Target, Tolerance, Window},
    vector::rounded,
};

/// Whether a run reached one figure of its case's `expect:` section. It prints as one line.
#[derive(Debug, Clone)]
pub struct Verdict {
    expectation: Expectation,
    /// NaN if the run did not yield the quantity.
    found: f64,
}

impl Verdict {
    /// Looks the quantity up in the tables, in their order, or in the wave analysis.
    pub(crate) fn judge(expectation: &Expectation, tables: &[Table], analysis: &Value) -> Self {
        let found = match &expectation.quantity {
            Quantity::Column { name, minus, measure, window } => series(tables, name, minus.as_deref())
                .and_then(|(times, values)| reduce(times, &values, *measure, *window)),
            Quantity::Analysis(name) => look_up(analysis, name),
        };
        Self::new(expectation, found.unwrap_or(f64::NAN))
    }

    pub(crate) fn new(expectation: &Expectation, found: f64) -> Self {
        Self { expectation: expectation.clone(), found }
    }

    /// Whether the figure was reached.
    pub fn is_met(&self) -> bool {
        self.expectation.target.is_met_by(self.found)
    }

    /// The value that the run gave, or NaN if it gave none.
    pub fn value(&self) -> f64 {
        self.found
    }

    pub(crate) fn to_json(&self) -> Value {
        let (expected, tolerance) = match self.expectation.target {
            Target::Near { value, tolerance: Tolerance::Absolute(gap) } => (Some(value), Some(gap)),
            Target::Near { value, tolerance: Tolerance::Percent(share) } => {
                (Some(value), Some(0.01 * share * value.abs()))
            }
            Target::Within { .. } => (None, None),
        };
        json!({
            "quantity": self.quantity(),
            "description": self.description(),
            "target": self.target(),
            "expected": expected,
            "tolerance": tolerance,
            "value": self.found,
            "met": self.is_met(),
            "source": self.expectation.source,
        })
    }

    fn quantity(&self) -> String {
        match &self.expectation.quantity {
            Quantity::Column { name, minus: None, .. } => name.clone(),
            Quantity::Column { name, minus: Some(other), .. } => format!("{name} - {other}"),
            Quantity::Analysis(name) => format!("analysis.{name}"),
        }
    }

    fn description(&self) -> String {
        let name = self.quantity();
        let Quantity::Column { measure, window, .. } = &self.expectation.quantity else { return name };
        let what = match measure {
            Measure::At(time) => return format!("{name} at t = {time}"),
            Measure::Min => "least",
            Measure::Max => "greatest",
            Measure::Final => "final",
            Measure::Mean => "mean",
            Measure::Drift => "drift of",
        };
        let from = window.from.map(|time| format!(" from t = {time}")).unwrap_or_default();
        let to = window.to.map(|time| format!(" up to t = {time}")).unwrap_or_default();
        format!("{what} {name}{from}{to}")
    }

    fn target(&self) -> String {
        match self.expectation.target {
            Target::Near { value, tolerance: Tolerance::Absolute(gap) } => format!("{value:?} within {gap:?}"),
            Target::Near { value, tolerance: Tolerance::Percent(share) } => format!("{value:?} within {share}%"),
            Target::Within { at_least, at_most } => {
                let low = at_least.map(|low| format!("at least {low:?}"));
                let high = at_most.map(|high| format!("at most {high:?}"));
                low.into_iter().chain(high).collect::<Vec<_>>().join(" and ")
            }
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let word = if self.is_met() { "met" } else { "missed" };
        let found = if self.found.is_nan() { "not measured".into() } else { format!("{:?}", rounded(self.found, 6)) };
        write!(formatter, "{word:6}  {} is {found}; expected {}", self.description(), self.target())?;
        match self.expectation.source.as_str() {
            "" => Ok(()),
            source => write!(formatter, " ({source})"),
        }
    }
}

/// The times and the values of a column, less those of another. The tables of a run have the same times.
fn series<'a>(tables: &'a [Table], name: &str, minus: Option<&str>) -> Option<(&'a [f64], Vec<f64>)> {
    let find = |name: &str| tables.iter().find_map(|table| Some((table.times(), table.column(name)?)));
    let (times, values) = find(name)?;
    let mut values = values.to_vec();
    if let Some(other) = minus {
        values.iter_mut().zip(find(other)?.1).for_each(|(value, other)| *value -= other);
    }
    Some((times, values))
}

/// Follows a dotted name, whose parts may hold dots themselves.
fn look_up(value: &Value, name: &str) -> Option<f64> {
    let follow = |key: &str, child: &Value| match name.strip_prefix(key)? {
        "" => child.as_f64(),
        rest => look_up(child, rest.strip_prefix('.')?),
    };
    match value {
        Value::Object(entries) => entries.iter().find_map(|(key, child)| follow(key, child)),
        Value::Array(items) => items.iter().enumerate().find_map(|(index, child)| follow(&index.to_string(), child)),
        _ => None,
    }
}

/// Reduces a series that is linear between its rows. Nothing is known of times that it does not cover.
fn reduce(times: &[f64], values: &[f64], measure: Measure, window: Window) -> Option<f64> {
    let (start, end) = (*times.first()?, *times.last()?);
    let at = |time: f64| {
        let after = times.partition_point(|&row| row < time);
        if *times.get(after)? == time {
            return Some(values[after]);
        }
        let before = after.checked_sub(1)?;
        let share = (time - times[before]) / (times[after] - times[before]);
        Some(values[before] + share * (values[after] - values[before]))
    };
    if let Measure::At(time) = measure {
        return at(time);
    }
    let (from, to) = (window.from.unwrap_or(start), window.to.unwrap_or(end));
    let (first, last) = (at(from)?, at(to)?);
    let inner = times.iter().copied().zip(values.iter().copied()).filter(|&(time, _)| from < time && time < to);
    let rows: Vec<(f64, f64)> = [(from, first)].into_iter().chain(inner).chain([(to, last)]).collect();
    let values = rows.iter().map(|row| row.1);
    match measure {
        Measure::Min => values.reduce(f64::min),
        Measure::Max => values.reduce(f64::max),
        Measure::Drift => values.map(|value| (value - first).abs() / first.abs()).reduce(f64::max),
        Measure::Mean if to > from => {
            let area = rows.windows(2).map(|pair| 0.5 * (pair[0].1 + pair[1].1) * (pair[1].0 - pair[0].0));
            Some(area.sum::<f64>() / (to - from))
        }
        Measure::Mean | Measure::Final | Measure::At(_) => Some(last),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn measures_follow_the_line_between_rows() {
        let measure = |measure, from, to| reduce(&[0.0, 1.0, 3.0], &[2.0, 4.0, 0.0], measure, Window { from, to });
        assert_eq!(measure(Measure::At(2.5), None, None), Some(1.0));
        assert_eq!(measure(Measure::At(3.5), None, None), None);
        assert_eq!(measure(Measure::Max, None, None), Some(4.0));
        assert_eq!(measure(Measure::Max, Some(2.0), None), Some(2.0));
        assert_eq!(measure(Measure::Min, None, Some(2.5)), Some(1.0));
        assert_eq!(measure(Measure::Min, None, Some(4.0)), None);
        assert_eq!(measure(Measure::Final, None, None), Some(0.0));
        assert_eq!(measure(Measure::Mean, None, Some(2.0)), Some(3.0));
        assert_eq!(measure(Measure::Drift, None, Some(0.5)), Some(0.5));
    }

    #[test]
    fn a_gauge_may_have_a_dot_in_its_name() {
        let analysis = json!({"gauges": {"x1": {"height": 1}, "x1.5": {"height": 2, "harmonics": [3, 4]}}});
        assert_eq!(look_up(&analysis, "gauges.x1.5.height"), Some(2.0));
        assert_eq!(look_up(&analysis, "gauges.x1.5.harmonics.1"), Some(4.0));
        assert_eq!(look_up(&analysis, "gauges.x2.height"), None);
    }
}
