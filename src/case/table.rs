//! Tables of numbers, as loggers and spreadsheets write them.

use std::path::Path;

use super::text::{excerpt, parse_number, read_text};
use crate::{Error, Result};

const MAX_BYTES: usize = 64 << 20;

/// The numbers of a CSV file under the last line of text before them.
#[derive(Debug, Clone)]
pub struct Table {
    pub names: Vec<String>,
    pub rows: Vec<Row>,
}

#[derive(Debug, Clone)]
pub struct Row {
    /// The line of the file, from 1.
    pub line: usize,
    /// One for each name; `None` where the cell is empty or says NaN.
    pub values: Vec<Option<f64>>,
}

impl Table {
    /// Skips titles, `#` comments and empty rows. Cells are parted by semicolons, tabs, commas or spaces.
    pub fn read(path: &Path) -> Result<Self> {
        read_text(path, MAX_BYTES)
            .and_then(|text| Self::parse(&text))
            .map_err(|cause| Error::input(format!("{}: {cause}", path.display())))
    }

    pub fn parse(text: &str) -> std::result::Result<Self, String> {
        let has_cells = |line: &str| line.contains(|c: char| !c.is_whitespace() && !",;\"".contains(c));
        let lines: Vec<_> = (1..).zip(text.lines()).filter(|(_, line)| has_cells(line)).collect();
        let is_comment = |line: &str| line.trim_start().starts_with('#');
        let is_numeric = |line: &str| {
            let found = cells(line, separator(line));
            found.len() > 1 && found.iter().all(|cell| number(cell).is_ok())
        };
        let first = lines.iter().position(|(_, line)| is_numeric(line));
        let first = first.ok_or("holds no row of numbers; give a header line and then a row for each time")?;
        let separator = separator(lines[first].1);
        // A header that is itself a comment, as NumPy writes it, serves if there is no other.
        let above = || lines[..first].iter().rev().map(|(_, line)| *line);
        let header = above().find(|line| !is_comment(line)).or_else(|| above().next());
        let header = header.ok_or("has no header; name the columns in a line above the numbers")?;
        let mut names = cells(header.trim_start_matches('#'), separator);
        while names.last().is_some_and(String::is_empty) {
            names.pop();
        }

        let mut rows = Vec::new();
        for &(line, text) in lines[first..].iter().filter(|(_, line)| !is_comment(line)) {
            let found = cells(text, separator);
            if found.iter().skip(names.len()).any(|cell| !cell.is_empty()) {
                return Err(format!(
                    "line {line} has {} cells under {} names; with decimal commas, part the cells by semicolons",
                    found.len(),
                    names.len()
                ));
            }
            let value = |column| found.get(column).map_or(Ok(None), |cell: &String| number(cell));
            let values = (0..names.len()).map(|column| {
                value(column).map_err(|cause| format!("line {line}, column `{}`: {cause}", excerpt(&names[column])))
            });
            rows.push(Row { line, values: values.collect::<std::result::Result<_, _>>()? });
        }
        Ok(Self { names, rows })
    }
}

fn separator(line: &str) -> char {
    [';', '\t', '|', ','].into_iter().find(|&mark| line.contains(mark)).unwrap_or(' ')
}

fn cells(line: &str, separator: char) -> Vec<String> {
    let mut quoted = false;
    let parts = line.split(|c| {
        quoted ^= c == '"';
        c == separator && !quoted
    });
    let parts = parts.filter(|part| separator != ' ' || !part.is_empty());
    parts.map(|part| part.trim().trim_matches('"').trim().to_owned()).collect()
}

fn number(cell: &str) -> std::result::Result<Option<f64>, String> {
    if cell.is_empty() || cell.eq_ignore_ascii_case("nan") {
        return Ok(None);
    }
    parse_number(&cell.replace(',', ".")).map(Some)
}
