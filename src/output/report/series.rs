//! Time series for the page's plots, thinned to what a screen can show.

use std::path::Path;

use serde::Serialize;

use crate::{
    case,
    error::{Error, Result},
    output::table::Table,
    vector::rounded,
};

const MOST_POINTS: usize = 4000;

#[derive(Debug, Serialize)]
pub struct Curve {
    name: String,
    time: Vec<f64>,
    value: Vec<f64>,
}

#[derive(Debug, Serialize)]
pub struct Measurement {
    file: String,
    /// The column of `probes.csv` of the same name.
    probe: Option<String>,
    #[serde(flatten)]
    series: Curve,
}

impl Curve {
    /// Keeps the ends, and the lowest and highest point of each stretch, so that no peak is lost.
    fn new(name: &str, points: impl Iterator<Item = [f64; 2]>, budget: usize) -> Self {
        let points: Vec<[f64; 2]> = points.filter(|point| point.iter().all(|value| value.is_finite())).collect();
        let stretch = (2 * points.len()).div_ceil(budget.clamp(2, MOST_POINTS)).max(1);
        let mut kept = Vec::new();
        for start in (0..points.len()).step_by(stretch) {
            let range = start..points.len().min(start + stretch);
            let by_value = |a: &usize, b: &usize| points[*a][1].total_cmp(&points[*b][1]);
            kept.extend(range.clone().min_by(by_value).into_iter().chain(range.max_by(by_value)));
        }
        kept.extend(points.len().checked_sub(1).into_iter().flat_map(|last| [0, last]));
        kept.sort_unstable();
        kept.dedup();
        Self {
            name: name.into(),
            time: kept.iter().map(|&index| rounded(points[index][0], 9)).collect(),
            // All digits, since the drift of the volume lies in the last ones.
            value: kept.iter().map(|&index| points[index][1]).collect(),
        }
    }
}

/// Each column of a run's table; `budget` is the number of points for all together.
pub fn computed(table: &Table, budget: usize) -> Vec<Curve> {
    let series = |(name, values): (&String, &Vec<f64>)| {
        Curve::new(name, table.times().iter().zip(values).map(|(&t, &v)| [t, v]), budget / table.names.len())
    };
    table.names.iter().zip(&table.columns).skip(1).map(series).collect()
}

/// Each column of a user's table against the one named `time` or `t`, or else the first.
pub fn measured(path: &Path, probes: &[String], budget: usize) -> Result<Vec<Measurement>> {
    let table = case::Sheet::read(path)?;
    let time = table.time_column().unwrap_or(0);
    let measurement = |(column, name): (usize, &String)| {
        let mut points: Vec<_> =
            table.rows.iter().filter_map(|row| Some([row.values[time]?, row.values[column]?])).collect();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let same = probes.iter().find(|probe| *probe == name);
        (column != time && !points.is_empty()).then(|| Measurement {
            file: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            probe: same.or_else(|| probes.iter().find(|probe| plain(probe) == plain(name))).cloned(),
            series: Curve::new(name, points.into_iter(), budget / table.names.len()),
        })
    };
    let measurements: Vec<_> = table.names.iter().enumerate().filter_map(measurement).collect();
    if measurements.is_empty() {
        return Err(Error::input(format!(
            "{}: no row has both a time and a value; give a column `time` and one for each probe",
            path.display()
        )));
    }
    if measurements.iter().all(|measurement| measurement.probe.is_none()) {
        log::warn!(
            "{}: no column is named after a probe; choose what to lay over each plot in the page, or rename the columns",
            path.display()
        );
    }
    Ok(measurements)
}

/// A column's name in lower case, without a unit in brackets.
fn plain(name: &str) -> String {
    name.split(['[', '(']).next().unwrap_or_default().trim().to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_the_ends_and_a_spike() {
        let points = (0..100_000).map(|i| [f64::from(i), if i == 54_321 { 9.0 } else { f64::from(i).sin() }]);
        let series = Curve::new("p", points, 500);
        assert!(series.time.len() <= 502 && series.time.is_sorted());
        assert_eq!((series.time[0], series.time[series.time.len() - 1]), (0.0, 99_999.0));
        assert!(series.value.contains(&9.0));
        assert_eq!(Curve::new("p", (0..500).map(|i| [f64::from(i), 0.0]), 1000).time.len(), 500);
    }

    #[test]
    fn a_spreadsheets_columns_find_their_probes() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tank.csv");
        std::fs::write(&path, "\u{feff}# run 4\r\np1 [Pa];Time (s);other\r\n2,5;0,2;\r\n1,5;0,1;7\r\n").unwrap();
        let found = measured(&path, &["time".into(), "P1".into()], 100).unwrap();
        assert_eq!(found[0].probe.as_deref(), Some("P1"));
        assert_eq!((&found[0].series.time[..], &found[0].series.value[..]), (&[0.1, 0.2][..], &[1.5, 2.5][..]));
        assert_eq!((&found[1].probe, &found[1].series.value[..]), (&None, &[7.0][..]));
    }
}
