//! Has gmsh convert a UNV file. It passes over the groups as Salome writes them, and over elements that it does not know,
//! so it is given a copy that has been checked and put in the form that it reads.

use std::{fmt::Write, fs, path::Path};

use super::{
    input::{Result, cannot_read, quote},
    program::Workshop,
};

const CURE: &str = "export the mesh again";
/// The types of element, by their numbers in dataset 2412. Beams have a further line.
const BEAMS: [i64; 7] = [11, 21, 22, 23, 24, 31, 32];
const SHELLS_AND_SOLIDS: [i64; 34] = [
    41, 42, 44, 45, 51, 52, 54, 55, 61, 62, 64, 65, 71, 72, 74, 75, 81, 82, 84, 85, 91, 92, 94, 95, 101, 102, 104, 105,
    111, 112, 113, 115, 116, 118,
];
/// Marks an element among the members of a group.
const ELEMENT: i64 = 8;

pub fn convert(path: &Path, workshop: &Workshop) -> Result<Option<String>> {
    let copy =
        workshop.write("copy.unv", for_gmsh(&String::from_utf8_lossy(&fs::read(path).map_err(cannot_read)?))?)?;
    workshop.make_mesh(&[copy.as_os_str(), "-save_all".as_ref(), "-save".as_ref()], "Export the mesh again")
}

/// The nodes, the elements and the groups.
pub fn for_gmsh(text: &str) -> Result<String> {
    let mut input = Lines { rest: text.trim_start_matches('\u{feff}').lines(), number: 0, ahead: "" };
    let (mut nodes, mut elements, mut groups, mut count) = (String::new(), String::new(), String::new(), 0);
    while let Some(line) = input.next() {
        if line != "-1" {
            continue;
        }
        let dataset = input.line()?;
        while input.has_more()? {
            match dataset {
                "2411" => copy_node(&mut input, &mut nodes)?,
                "2412" => copy_element(&mut input, &mut elements)?,
                "2435" | "2452" | "2467" | "2477" => {
                    count += 1;
                    copy_group(&mut input, count, &mut groups)?;
                }
                _ => input.line().map(drop)?,
            }
        }
    }
    if nodes.is_empty() || elements.is_empty() {
        return Err(format!(
            "it has no nodes or no elements, which are the datasets 2411 and 2412 of a UNV file: {CURE}"
        ));
    }
    let datasets = [(2411, nodes), (2412, elements), (2477, groups)];
    Ok(datasets.map(|(number, body)| format!("    -1\n  {number}\n{body}    -1\n")).concat())
}

fn copy_node(input: &mut Lines, copy: &mut String) -> Result<()> {
    let (number, line) = (input.integers(4)?[0], input.line()?);
    let coordinate = |word: &str| word.replace(['D', 'd'], "E").parse::<f64>().ok();
    let Some(&[x, y, z]) = line.split_whitespace().map(coordinate).collect::<Option<Vec<_>>>().as_deref() else {
        return Err(input.unexpected("three coordinates", line));
    };
    write_row(copy, &[number, 1, 1, 0]);
    let _ = writeln!(copy, "{x:e} {y:e} {z:e}");
    Ok(())
}

fn copy_element(input: &mut Lines, copy: &mut String) -> Result<()> {
    let header = input.integers(6)?;
    let (number, kind, count) = (header[0], header[1], header[5]);
    if !BEAMS.contains(&kind) && !SHELLS_AND_SOLIDS.contains(&kind) {
        return Err(format!(
            "line {}: element {number} is of type {kind}, which gmsh would leave out: export only lines, triangles, quads, \
             tets, prisms and hexes",
            input.number
        ));
    }
    // Its material would become a group.
    write_row(copy, &[number, kind, 1, 0, 0, count]);
    if BEAMS.contains(&kind) {
        write_row(copy, &input.integers(3)?);
    }
    input.integers(count)?.chunks(8).for_each(|row| write_row(copy, row));
    Ok(())
}

/// Groups are numbered anew, since Salome may start from 0, which is no group to gmsh.
fn copy_group(input: &mut Lines, number: i64, copy: &mut String) -> Result<()> {
    let count = input.integers(8)?[7];
    let name: Vec<&str> = input.line()?.split_whitespace().collect();
    let members = input.integers(count.saturating_mul(4))?;
    let elements: Vec<i64> = members.chunks(4).filter(|member| member[0] == ELEMENT).flatten().copied().collect();
    write_row(copy, &[number, 0, 0, 0, 0, 0, 0, elements.len() as i64 / 4]);
    let _ = writeln!(copy, "{:<3.100}", name.join("_"));
    elements.chunks(8).for_each(|row| write_row(copy, row));
    Ok(())
}

fn write_row(copy: &mut String, numbers: &[i64]) {
    copy.extend(numbers.iter().map(|number| format!("{number:10}")).chain(["\n".to_owned()]));
}

struct Lines<'a> {
    rest: std::str::Lines<'a>,
    number: usize,
    /// A line that has been looked at but not taken.
    ahead: &'a str,
}

impl<'a> Lines<'a> {
    /// The next that is not blank.
    fn next(&mut self) -> Option<&'a str> {
        while self.ahead.is_empty() {
            (self.ahead, self.number) = (self.rest.next()?.trim(), self.number + 1);
        }
        Some(std::mem::take(&mut self.ahead))
    }

    fn line(&mut self) -> Result<&'a str> {
        self.next().ok_or_else(|| format!("line {}: the file is cut off within a dataset: {CURE}", self.number))
    }

    /// Takes the line that ends the dataset, if that is next.
    fn has_more(&mut self) -> Result<bool> {
        self.ahead = Some(self.line()?).filter(|&line| line != "-1").unwrap_or_default();
        Ok(!self.ahead.is_empty())
    }

    /// From as many whole lines as they fill.
    fn integers(&mut self, count: i64) -> Result<Vec<i64>> {
        let mut numbers = Vec::new();
        while (numbers.len() as i64) < count {
            let line = self.line()?;
            let fits = |word: &str| word.parse::<i64>().ok().filter(|number| (0..1_000_000_000).contains(number));
            match line.split_whitespace().map(fits).collect::<Option<Vec<_>>>() {
                Some(row) if (numbers.len() + row.len()) as i64 <= count => numbers.extend(row),
                _ => return Err(self.unexpected(&format!("{count} whole numbers below 10^9"), line)),
            }
        }
        Ok(numbers)
    }

    fn unexpected(&self, wanted: &str, found: &str) -> String {
        format!("line {}: expected {wanted} but found {}. The file is damaged: {CURE}", self.number, quote(found))
    }
}
