//! The `motion` of the tank or of a body, and its record.

use std::{collections::BTreeMap, f64::consts::PI, path::Path};

use super::{
    signals::require_cover,
    values::{Dimension, WRONG_DIMENSION},
};
use crate::{
    Error, Result,
    case::{
        Formula, Motion, Sheet,
        motion::Course,
        spec::{self, At, CaseFile},
        spline::{MIN_SAMPLES, Spline},
        text::{excerpt, suggest},
    },
};

/// The columns of a record. The first six are the signals of a [`Motion`]; `rotation` is the yaw.
const COLUMNS: [&str; 9] = ["x", "y", "z", "roll", "pitch", "yaw", "rotation", "time", "t"];
const YAW: usize = 5;
const TIME: usize = 6;
/// The signals that leave the plane of a 2D case.
const OUT_OF_PLANE: [usize; 3] = [2, 3, 4];
/// The times at which formulas are tried before the run.
const TRIALS: u32 = 1000;

/// A change within an instant, over the largest value, that counts as a jump.
const JUMP: f64 = 1e-4;

type Record = [Option<Spline>; 6];
/// By the name of their file.
pub type Records = BTreeMap<String, Record>;

/// The tank's motion acts by its acceleration alone, but a body that jumped would pass through the fluid.
pub fn of_a_body(section: &At<spec::Motion>, records: &Records, end: f64, dimension: Dimension) -> Result<Motion> {
    let motion = check(section, records, end, dimension)?;
    for signal in &motion.signals {
        if let Course::Formula(formula) = signal
            && let Some(time) = find_jump(formula, end)
        {
            let place = formula.place();
            return Err(Error::input(format!(
                "{place}: the body would jump at t = {time:.4}; make the formula continuous"
            )));
        }
    }
    Ok(motion)
}

/// Narrows each interval down to the half in which the rate explains least of the change.
fn find_jump(formula: &Formula, end: f64) -> Option<f64> {
    let time = |trial: u32| end * f64::from(trial) / f64::from(TRIALS);
    let largest = (0..=TRIALS).map(|trial| formula.with_rates(time(trial)).value.abs()).fold(0.0, f64::max);
    let unexplained = |[from, to]: [f64; 2]| {
        let [first, last] = [from, to].map(|time| formula.with_rates(time));
        (last.value - first.value - 0.5 * (to - from) * (first.rate + last.rate)).abs()
    };
    let narrow = |[from, to]: [f64; 2], _| {
        let halves = [[from, 0.5 * (from + to)], [0.5 * (from + to), to]];
        halves[usize::from(unexplained(halves[1]) > unexplained(halves[0]))]
    };
    let mut instants = (0..TRIALS).map(|trial| (0..24).fold([time(trial), time(trial + 1)], narrow));
    instants.find(|&instant| unexplained(instant) > JUMP * largest).map(|[from, _]| from)
}

pub fn check(section: &At<spec::Motion>, records: &Records, end: f64, dimension: Dimension) -> Result<Motion> {
    let record = section.record.as_ref().and_then(|name| records.get(&name.value));
    let mut signals = [const { Course::Still }; 6];
    match (section.record.as_ref().zip(record), section.translation.is_some() || section.rotation.is_some()) {
        (None, false) => return Err(section.error("holds no motion; add `translation`, `rotation` or `record`")),
        (Some(_), true) => return Err(section.error("`record` replaces `translation` and `rotation`; keep one kind")),
        (Some((name, record)), false) => {
            for (index, spline) in record.iter().enumerate() {
                let Some(spline) = spline else { continue };
                let column = COLUMNS[index];
                if dimension.axes == 2 && OUT_OF_PLANE.contains(&index) {
                    return Err(name.error(format!("has `{column}`, {WRONG_DIMENSION} 2D; use x, y and rotation")));
                }
                require_cover(name, spline.span(), end)?;
                signals[index] = Course::Record(spline.clone());
            }
        }
        (None, true) => {
            if let Some(translation) = &section.translation {
                dimension.check_length(translation)?;
                fill(&mut signals, translation, end)?;
            }
            if let Some(rotation) = &section.rotation {
                let angles = rotation.as_slice();
                if angles.len() != if dimension.axes == 2 { 1 } else { 3 } {
                    let (found, dim) = (angles.len(), dimension.axes);
                    let cure = "give one angle in 2D and [roll, pitch, yaw] in 3D";
                    return Err(rotation.error(format!("has length {found}, {WRONG_DIMENSION} {dim}D; {cure}")));
                }
                fill(&mut signals[YAW + 1 - angles.len()..], angles, end)?;
            }
        }
    }
    Ok(Motion { signals, center: section.center.as_ref().map_or(Ok([0.0; 3]), |center| dimension.vector(center))? })
}

fn fill(signals: &mut [Course], formulas: &[Formula], end: f64) -> Result<()> {
    for (signal, formula) in signals.iter_mut().zip(formulas) {
        let refuse = |cause: &str| Err(Error::input(format!("{}: {cause}", formula.place())));
        if formula.depends_on_position() {
            return refuse("it moves as a whole; write a formula of t alone");
        }
        for time in (0..=TRIALS).map(|trial| end * f64::from(trial) / f64::from(TRIALS)) {
            let jet = formula.with_rates(time);
            if !(jet.value + jet.rate + jet.acceleration).is_finite() {
                return refuse(&format!("the formula or its acceleration is not finite at t = {time}; smooth it"));
            }
        }
        *signal = Course::Formula(formula.clone());
    }
    Ok(())
}

pub fn read_motions(file: &mut CaseFile, folder: &Path) -> Result<Records> {
    file.motion_records_mut().map(|name| Ok((name.value.clone(), read_record(name, folder)?))).collect()
}

fn read_record(name: &At<String>, folder: &Path) -> Result<Record> {
    let path = folder.join(&name.value);
    let table = Sheet::read(&path).map_err(|error| name.error(error))?;
    splines(&table).map_err(|cause| name.error(format!("{}: {cause}", path.display())))
}

fn splines(table: &Sheet) -> std::result::Result<Record, String> {
    let mut columns = [None; 7];
    for (column, header) in table.names.iter().enumerate() {
        let (signal, factor) = match meaning(header) {
            // A column without a number holds remarks.
            Err(_) if table.rows.iter().all(|row| row.values[column].is_none()) => continue,
            meaning => meaning?,
        };
        if columns[signal].replace((column, factor)).is_some() {
            return Err(format!("the column `{}` repeats another; keep one", excerpt(header)));
        }
    }
    let samples = |(column, factor): (usize, f64)| -> std::result::Result<Vec<f64>, String> {
        let missing = |line| format!("line {line} has no `{}`; fill it in or remove the line", table.names[column]);
        table.rows.iter().map(|row| row.values[column].map(|v| v * factor).ok_or_else(|| missing(row.line))).collect()
    };
    let times = samples(columns[TIME].ok_or("has no column `time`; add one")?)?;
    if times.len() < MIN_SAMPLES {
        return Err(format!("has too few rows for a smooth motion; give at least {MIN_SAMPLES}"));
    }
    if let Some(row) = times.windows(2).position(|pair| pair[1] <= pair[0]) {
        return Err(format!("the time does not rise at line {}; sort the rows", table.rows[row + 1].line));
    }
    let mut record = Record::default();
    for (spline, column) in record.iter_mut().zip(columns) {
        *spline = column.map(samples).transpose()?.map(|values| Spline::new(times.clone(), values));
    }
    Ok(record)
}

/// The signal that a header such as `x [mm]` names, and the factor to metres, degrees or seconds.
fn meaning(header: &str) -> std::result::Result<(usize, f64), String> {
    let lower = header.to_lowercase();
    let (name, unit) = lower.split_once(['[', '(', '_', '/', ' ']).unwrap_or((&lower, ""));
    let unit = unit.trim_matches(|c| "[]()/ ".contains(c));
    let (signal, units): (usize, &[(&str, f64)]) = match COLUMNS.iter().position(|&known| known == name) {
        Some(axis @ 0..3) => (axis, &[("m", 1.0), ("cm", 0.01), ("mm", 0.001)]),
        Some(angle @ 3..7) => (angle.min(YAW), &[("deg", 1.0), ("degrees", 1.0), ("°", 1.0), ("rad", 180.0 / PI)]),
        Some(_) => (TIME, &[("s", 1.0), ("ms", 0.001)]),
        None => return Err(format!("unknown column `{}`; {}", excerpt(header), suggest(name, &COLUMNS))),
    };
    match units.iter().find(|(known, _)| *known == unit) {
        Some(&(_, factor)) => Ok((signal, factor)),
        None if unit.is_empty() => Ok((signal, 1.0)),
        None => {
            let known: Vec<_> = units.iter().map(|(known, _)| known).collect();
            Err(format!("unknown unit in the column `{}`; {}", excerpt(header), suggest(unit, &known)))
        }
    }
}
