//! Values that follow a formula or a record.

use std::{path::Path, sync::Arc};

use crate::{
    Error, Result,
    case::{
        Formula, Sheet,
        series::Series,
        spec::{At, CaseFile, Either, Signal},
    },
};

pub fn read_records(file: &mut CaseFile, folder: &Path) -> Result<()> {
    for (recorded, units) in file.records_mut() {
        let (name, path) = (&recorded.record, folder.join(&recorded.record.value));
        let sheet = Sheet::read(&path).map_err(|error| name.error(error))?;
        let series = Series::from_sheet(&sheet, &recorded.column, units);
        recorded.series = Some(Arc::new(series.map_err(|cause| name.error(format!("{}: {cause}", path.display())))?));
    }
    Ok(())
}

pub fn formula(signal: &Signal, end: f64) -> Result<Formula> {
    match signal {
        Either::Short(formula) => Ok(formula.clone()),
        Either::Long(recorded) => {
            let series = recorded.series.as_ref().expect("records are read with the case");
            require_cover(&recorded.record, series.span(), end)?;
            Ok(Formula::recorded(series, &recorded.column, &recorded.record.place))
        }
    }
}

/// One value for a whole boundary.
pub fn of_time(signal: &Signal, end: f64) -> Result<Formula> {
    match formula(signal, end)? {
        formula if formula.depends_on_position() => Err(Error::input(format!(
            "{}: holds for the boundary as a whole; write a formula of t alone",
            formula.place()
        ))),
        formula => Ok(formula),
    }
}

pub fn require_cover(record: &At<String>, [first, last]: [f64; 2], end: f64) -> Result<()> {
    if first > 1e-9 * end || last < end * (1.0 - 1e-9) {
        let cure = "extend the record or lower `time.end`";
        return Err(record.error(format!("covers times {first} to {last}, not 0 to {end}; {cure}")));
    }
    Ok(())
}
