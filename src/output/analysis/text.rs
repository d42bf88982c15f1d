//! The findings as tables for a terminal.

use std::fmt;

use super::{Findings, response::Response, statistics::Statistics};

impl fmt::Display for Findings {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "Wave analysis from t = {} to {}", figure(Some(self.from)), figure(Some(self.to)))?;
        motions(out, self)?;
        records(out, "gauge", self.gauges.iter().map(|(name, gauge)| (name, &gauge.elevation)).collect())?;
        records(out, "force", self.forces.iter().collect())?;
        if let Some(reflection) = &self.reflection {
            let [coefficient, incident, reflected] =
                [reflection.coefficient, reflection.incident_height, reflection.reflected_height].map(Some).map(figure);
            writeln!(out, "\nReflection {coefficient}: incident height {incident}, reflected height {reflected}")?;
        }
        if let Some(runup) = &self.runup {
            let [ratio, height, amplitude] = [runup.ratio, runup.runup, runup.incident_amplitude].map(Some).map(figure);
            let first = figure(runup.first_harmonic_ratio);
            writeln!(out, "\nRun-up R/A {ratio}: R {height}, A {amplitude}, first harmonic over A {first}")?;
        }
        self.notes.iter().try_for_each(|note| writeln!(out, "Note: {note}"))
    }
}

fn records(out: &mut fmt::Formatter, title: &str, rows: Vec<(&String, &Statistics)>) -> fmt::Result {
    let headings =
        ["mean", "height", "period", "harmonic 1", "harmonic 2", "harmonic 3", "phase", "4 sigma", "peak period"];
    let row = |(name, row): (&String, &Statistics)| {
        let [first, second, third] = [0, 1, 2].map(|index| row.harmonics.get(index).copied());
        let significant = Some(row.significant_height);
        (
            name.clone(),
            [Some(row.mean), row.height, row.period, first, second, third, row.phase, significant, row.peak_period],
        )
    };
    table(out, title, headings, rows.into_iter().map(row).collect())
}

fn motions(out: &mut fmt::Formatter, findings: &Findings) -> fmt::Result {
    let all = || {
        findings
            .bodies
            .iter()
            .flat_map(|(body, motions)| motions.iter().map(move |(name, found)| (format!("{body}_{name}"), found)))
    };
    let row = |(name, found): (String, &Response)| {
        let Response { motion, drift, response, lag, natural_period, damping, .. } = found;
        (name, [Some(motion.mean), motion.amplitude, *response, *lag, Some(*drift), *natural_period, *damping])
    };
    table(
        out,
        "motion",
        ["mean", "amplitude", "response", "lag", "drift", "own period", "damping"],
        all().map(row).collect(),
    )?;
    for (name, curve) in all().filter_map(|(name, found)| Some((name, found.curve.as_ref()?))) {
        let row = |i: usize| (String::new(), [curve.period[i], curve.response[i], curve.lag[i]].map(Some));
        table(out, &name, ["period", "response", "lag"], (0..curve.period.len()).map(row).collect())?;
    }
    Ok(())
}

fn table<const N: usize>(
    out: &mut fmt::Formatter,
    title: &str,
    headings: [&str; N],
    rows: Vec<(String, [Option<f64>; N])>,
) -> fmt::Result {
    let Some(width) = rows.iter().map(|(name, _)| name.chars().count().max(title.chars().count())).max() else {
        return Ok(());
    };
    write!(out, "\n{title:width$}")?;
    headings.iter().try_for_each(|heading| write!(out, " {heading:>11}"))?;
    for (name, values) in rows {
        write!(out, "\n{name:width$}")?;
        values.into_iter().try_for_each(|value| write!(out, " {:>11}", figure(value)))?;
    }
    writeln!(out)
}

/// Four significant digits.
fn figure(value: Option<f64>) -> String {
    match value.filter(|value| value.is_finite()) {
        None => "-".into(),
        Some(0.0) => "0".into(),
        Some(value) if (1e-3..1e6).contains(&value.abs()) => {
            format!("{value:.*}", (3.0 - value.abs().log10().floor()).max(0.0) as usize)
        }
        Some(value) => format!("{value:.3e}"),
    }
}
