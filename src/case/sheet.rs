//! Tables of numbers, as loggers and spreadsheets write them.

use std::path::Path;

use super::text::{excerpt, parse_number, read_text};
use crate::{Error, Result};

const MAX_BYTES: usize = 64 << 20;

/// The numbers of a CSV file under its header, which a row of units may follow.
#[derive(Debug, Clone)]
pub struct Sheet {
    pub names: Vec<String>,
    pub rows: Vec<Row>,
}

#[derive(Debug, Clone)]
pub struct Row {
    /// The line of the file, from 1.
    pub line: usize,
    /// One for each name; `None` where the cell is empty or says NaN or N/A, and in a column of remarks.
    pub values: Vec<Option<f64>>,
}

impl Sheet {
    /// Skips titles, `#` comments and empty rows. Cells are parted by semicolons, tabs, commas or spaces.
    pub fn read(path: &Path) -> Result<Self> {
        read_text(path, MAX_BYTES)
            .and_then(|text| Self::parse(&text))
            .map_err(|cause| Error::input(format!("{}: {cause}", path.display())))
    }

    pub fn parse(text: &str) -> std::result::Result<Self, String> {
        let has_cells = |line: &str| line.contains(|c: char| !c.is_whitespace() && !",;\"".contains(c));
        let lines: Vec<_> = (1..).zip(text.lines()).filter(|(_, line)| has_cells(line)).collect();
        let Layout { separator, names, start } = Layout::find(&lines)?;
        let body = lines[start..].iter().filter(|(_, text)| !is_comment(text));
        let body: Vec<_> = body.map(|&(line, text)| (line, cells(text, separator))).collect();
        let holds_remarks = |column: usize| {
            let mut found = body.iter().filter_map(|(_, cells)| cells.get(column));
            found.all(|cell| !cell.trim_start_matches(['-', '+', '.']).starts_with(char::is_numeric))
        };
        let remarks: Vec<bool> = (0..names.len()).map(holds_remarks).collect();

        let mut rows = Vec::new();
        for (line, found) in body {
            if found.iter().skip(names.len()).any(|cell| !cell.is_empty()) {
                return Err(format!(
                    "line {line} has {} cells under {} names; with decimal commas, part the cells by semicolons",
                    found.len(),
                    names.len()
                ));
            }
            let value =
                |column: usize| found.get(column).filter(|_| !remarks[column]).map_or(Ok(None), |cell| number(cell));
            let values = (0..names.len()).map(|column| {
                value(column).map_err(|cause| format!("line {line}, column `{}`: {cause}", excerpt(&names[column])))
            });
            rows.push(Row { line, values: values.collect::<std::result::Result<_, _>>()? });
        }
        Ok(Self { names, rows })
    }

    /// The column named `time` or `t`, with or without a unit.
    pub fn time_column(&self) -> Option<usize> {
        self.names.iter().position(|name| is_time(name))
    }
}

struct Layout {
    separator: char,
    names: Vec<String>,
    /// The index of the first line below the header.
    start: usize,
}

impl Layout {
    fn find(lines: &[(usize, &str)]) -> std::result::Result<Self, String> {
        let first_row = |is_row: fn(&[String]) -> bool| {
            lines.iter().position(|(_, line)| !is_comment(line) && is_row(&cells(line, separator(line))))
        };
        let first = first_row(|cells| {
            cells.len() > 1 && count_numbers(cells) > 0 && cells.iter().all(|cell| number(cell).is_ok())
        })
        .or_else(|| first_row(|cells| count_numbers(cells) > 1))
        .ok_or("holds no row of numbers; give a header line and then a row for each time")?;
        let separator = separator(lines[first].1);
        let split = |index: usize| cells(lines[index].1.trim_start_matches('#'), separator);

        // Faulty rows may lie between the header and the first sound row; they must be reported, not skipped.
        let above = || (0..first).rev().filter(|&index| !is_comment(lines[index].1));
        let header = above()
            .find(|&index| split(index).len() > 1 && split(index).iter().any(|cell| is_time(cell)))
            .or_else(|| above().find(|&index| count_numbers(&split(index)) == 0))
            .or_else(|| above().next())
            // A header that is itself a comment, as NumPy writes it, serves if there is no other.
            .or(first.checked_sub(1))
            .ok_or("has no header; name the columns in a line above the numbers")?;
        let mut names = split(header);
        while names.last().is_some_and(String::is_empty) {
            names.pop();
        }

        let units = above().rfind(|&index| index > header).filter(|&index| count_numbers(&split(index)) == 0);
        for (name, unit) in names.iter_mut().zip(units.map(split).unwrap_or_default()) {
            let unit = unit.trim_matches(['[', ']', '(', ')', '-']);
            if !unit.is_empty() {
                *name = format!("{name} [{unit}]");
            }
        }
        Ok(Self { separator, names, start: units.unwrap_or(header) + 1 })
    }
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('#')
}

fn is_time(name: &str) -> bool {
    let bare = name.split(['[', '(']).next().unwrap_or_default().trim();
    ["time", "t"].iter().any(|known| bare.eq_ignore_ascii_case(known))
}

fn count_numbers(cells: &[String]) -> usize {
    cells.iter().filter(|cell| matches!(number(cell), Ok(Some(_)))).count()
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
    if ["", "nan", "n/a", "na", "#n/a"].iter().any(|gap| cell.eq_ignore_ascii_case(gap)) {
        return Ok(None);
    }
    parse_number(&cell.replace(',', ".")).map(Some)
}
