//! One column of a CSV record as a function of time.

use super::{
    Sheet,
    text::{excerpt, suggest},
};

/// The spellings of a quantity's units, with their factors to metres and seconds.
pub type Units = &'static [(&'static str, f64)];

const TIME: Units = &[("s", 1.0), ("sec", 1.0), ("ms", 1e-3), ("min", 60.0), ("h", 3600.0)];
pub const LENGTH: Units = &[("m", 1.0), ("cm", 1e-2), ("mm", 1e-3)];
pub const SPEED: Units = &[("m/s", 1.0), ("cm/s", 1e-2), ("mm/s", 1e-3)];
pub const FLOW_RATE: Units =
    &[("m3/s", 1.0), ("m2/s", 1.0), ("m3/s/m", 1.0), ("m3/h", 1.0 / 3600.0), ("l/s", 1e-3), ("l/min", 1e-3 / 60.0)];

/// Samples joined by straight lines, which unlike a spline never overshoot a step.
#[derive(Debug)]
pub struct Series {
    /// Time and value, with the times rising.
    samples: Vec<[f64; 2]>,
}

impl Series {
    /// Rows in which the column is empty are bridged. The error gives the cause and the cure.
    pub fn from_sheet(sheet: &Sheet, name: &str, units: Units) -> Result<Self, String> {
        let (values, factor) = column(sheet, name, units)?
            .ok_or_else(|| format!("has no column `{}`; {}", excerpt(name), suggest(name, &sheet.names)))?;
        let (times, seconds) =
            column(sheet, "time", TIME)?.or(column(sheet, "t", TIME)?).ok_or("has no column `time`; add one")?;
        let mut samples: Vec<[f64; 2]> = Vec::new();
        for row in &sheet.rows {
            let Some(value) = row.values[values] else { continue };
            let time = row.values[times].ok_or(format!("line {} has no time; fill it in or remove it", row.line))?;
            if samples.last().is_some_and(|last| last[0] >= time * seconds) {
                return Err(format!("the time does not rise at line {}; sort the rows", row.line));
            }
            samples.push([time * seconds, value * factor]);
        }
        if samples.len() < 2 {
            return Err(format!("the column `{}` has fewer than two numbers; add more", excerpt(name)));
        }
        Ok(Self { samples })
    }

    pub fn span(&self) -> [f64; 2] {
        [self.samples[0][0], self.samples[self.samples.len() - 1][0]]
    }

    /// Beyond its ends it keeps their values.
    pub fn at(&self, time: f64) -> f64 {
        let next = self.samples.partition_point(|sample| sample[0] < time).clamp(1, self.samples.len() - 1);
        let ([start, before], [end, after]) = (self.samples[next - 1], self.samples[next]);
        before + (after - before) * ((time - start) / (end - start)).clamp(0.0, 1.0)
    }
}

/// The column that has this name, with or without its unit, and the factor of that unit.
fn column(sheet: &Sheet, name: &str, units: Units) -> Result<Option<(usize, f64)>, String> {
    let factor = |unit: &str| {
        let plain = unit.to_lowercase().replace('³', "3").replace('²', "2").replace(['^', ' '], "");
        units.iter().find(|(known, _)| *known == plain).map(|&(_, factor)| factor)
    };
    // A unit stands in brackets, or is a known one after a mark, as in `level_mm`.
    let parted = |header: &'_ str| -> (String, Option<String>) {
        let in_brackets = header.split_once(['[', '(']).map(|(name, unit)| (name, unit.trim_end_matches([']', ')'])));
        let mut marked = header.match_indices(['_', '/', ' ']).map(|(at, _)| (&header[..at], &header[at + 1..]));
        match in_brackets.or_else(|| marked.find(|(_, unit)| factor(unit).is_some())) {
            Some((name, unit)) => (name.trim().to_owned(), Some(unit.trim().to_owned())),
            None => (header.to_owned(), None),
        }
    };
    let name = name.trim();
    let matching = |is_it: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..sheet.names.len()).filter(|&index| is_it(&sheet.names[index])).collect()
    };
    let ways = [
        matching(&|header| header == name),
        matching(&|header| parted(header).0 == name),
        matching(&|header| header.eq_ignore_ascii_case(name) || parted(header).0.eq_ignore_ascii_case(name)),
    ];
    let index = match ways.iter().find(|found| !found.is_empty()).map(Vec::as_slice) {
        None => return Ok(None),
        Some(&[index]) => index,
        Some(_) => return Err(format!("has several columns `{}`; rename all but one", excerpt(name))),
    };
    let Some(unit) = parted(&sheet.names[index]).1 else { return Ok(Some((index, 1.0))) };
    let known: Vec<_> = units.iter().map(|(known, _)| *known).collect();
    let unknown = || {
        let header = excerpt(&sheet.names[index]);
        format!("unknown unit in the column `{header}`; use one of {}, or remove it", known.join(", "))
    };
    Ok(Some((index, factor(&unit).ok_or_else(unknown)?)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn series(text: &str, name: &str, units: Units) -> Result<Series, String> {
        Series::from_sheet(&Sheet::parse(text)?, name, units)
    }

    #[test]
    fn a_loggers_table_is_read_with_its_units_and_gaps() {
        let text = "Gauging station\nTime;Q;stage_mm;note\nmin;m³/h;;\n0;3600;250,0;dry\n1;;300;\n2;10800;400;\n";
        let flow = series(text, "q", FLOW_RATE).unwrap();
        assert_eq!((flow.span(), flow.at(60.0), flow.at(500.0)), ([0.0, 120.0], 2.0, 3.0));
        for name in ["stage", "stage_mm"] {
            assert!((series(text, name, LENGTH).unwrap().at(90.0) - 0.35).abs() < 1e-15);
        }
    }

    #[test]
    fn what_cannot_be_a_series_is_refused() {
        for (text, cause) in [
            ("t,flow\n0,1\n1,2", "has no column `q`"),
            ("t,q [cfs]\n0,1\n1,2", "unknown unit"),
            ("t,q,q\n0,1,1\n1,2,2", "several columns"),
            ("t,q\n0,1\n0,2", "does not rise at line 3"),
            ("t,q\n0,1\n1,", "fewer than two"),
            ("x,q\n0,1\n1,2", "no column `time`"),
        ] {
            assert!(series(text, "q", FLOW_RATE).unwrap_err().contains(cause), "{text}");
        }
    }
}
