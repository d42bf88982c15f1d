//! `report.html`: one page that holds a run's animation, plots and verdicts, and needs no network.

pub mod preview;
mod series;

use std::{
    fs,
    path::{Path, PathBuf},
};

use serde_json::{Value, json};

use super::{
    files::write_atomically,
    names::{CASE, HISTORY, PROBES, REPORT},
    table::Table,
};
use crate::error::Result;

// With the scene and the code, these keep the page under 20 MB.
const FRAME_BYTES: u64 = 13_000_000;
const POINTS_IN_PROBES: usize = 80_000;
const POINTS_IN_HISTORY: usize = 24_000;
const POINTS_IN_MEASUREMENTS: usize = 40_000;

const PAGE: &str = include_str!("assets/page.html");
const STYLE: &str = include_str!("assets/style.css");
const SCRIPTS: [&str; 7] = [
    include_str!("assets/common.js"),
    include_str!("assets/plot.js"),
    include_str!("assets/field.js"),
    include_str!("assets/surface.js"),
    include_str!("assets/player.js"),
    include_str!("assets/charts.js"),
    include_str!("assets/page.js"),
];

/// Writes the page from what the folder holds now, with the measurements in `compare` laid over the probes.
pub fn write(folder: &Path, summary: &Value, compare: &[PathBuf]) -> Result<PathBuf> {
    // A run that failed at its start has no tables.
    let [probes, history] = [PROBES, HISTORY].map(|name| Table::read(&folder.join(name)).unwrap_or_default());
    let mut measurements = Vec::new();
    for path in compare {
        measurements.extend(series::measured(path, &probes.names, POINTS_IN_MEASUREMENTS / compare.len())?);
    }
    let data = json!({
        "summary": summary,
        "case": fs::read_to_string(folder.join(CASE)).ok().filter(|text| text.len() < 200_000),
        "probes": series::computed(&probes, POINTS_IN_PROBES),
        "history": series::computed(&history, POINTS_IN_HISTORY),
        "measurements": measurements,
        "preview": preview::read(folder, FRAME_BYTES),
    });
    let path = folder.join(REPORT);
    write_atomically(&path, page(&data).as_bytes())?;
    Ok(path)
}

fn page(data: &Value) -> String {
    // Without a `<` no text can end the script element. The data goes in last, so that it is never searched.
    let data = data.to_string().replace('<', "\\u003c");
    PAGE.replacen("/* style */", STYLE, 1).replacen("/* scripts */", &SCRIPTS.join("\n"), 1).replacen(
        "/* data */",
        &data,
        1,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_leave_the_data_and_reads_back_whole() {
        let data = json!({"case": "</script><!-- /* scripts */ <img src=x>"});
        let page = page(&data);
        let (_, rest) = page.split_once("id=\"data\">").unwrap();
        let (embedded, _) = rest.split_once('<').unwrap();
        assert_eq!(serde_json::from_str::<Value>(embedded).unwrap(), data);
    }
}
