//! Reads STL, text or binary. Its normals are often wrong, and are passed over.

use crate::{mesh::quote, vector::Vector};

pub type Facet = [Vector; 3];

pub const MOST_FACETS: usize = 2_000_000;
const CURE: &str = "export it again";
/// The bytes of a binary file before its facets, and in each.
const HEADER: usize = 84;
const RECORD: usize = 50;

pub fn read(bytes: &[u8]) -> Result<Vec<Facet>, String> {
    // The header of a binary file may start with `solid` too, but its count has a zero byte.
    let is_text = !bytes.iter().take(HEADER).any(|&byte| byte == 0);
    let facets = match bytes {
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => return Err("it is saved as UTF-16: save it as UTF-8".into()),
        _ if is_text => read_text(&String::from_utf8_lossy(bytes))?,
        _ => read_binary(bytes)?,
    };
    if let Some(index) = facets.iter().position(|facet| !facet.as_flattened().iter().all(|value| value.abs() < 1e30)) {
        return Err(format!("facet {} has a coordinate that is not finite or is beyond 1e30: {CURE}", index + 1));
    }
    match facets.len() {
        0 => Err(format!("it has no facets, so it is empty or is no STL file: {CURE}")),
        1..=MOST_FACETS => Ok(facets),
        count => {
            Err(format!("it has {count} facets, and the limit is {MOST_FACETS}: export it with a coarser tolerance"))
        }
    }
}

fn read_binary(bytes: &[u8]) -> Result<Vec<Facet>, String> {
    let Some((&[.., a, b, c, d], rest)) = bytes.split_first_chunk::<HEADER>() else {
        return Err(format!("byte {}: the file is cut off within its header: {CURE}", bytes.len()));
    };
    let (announced, records) = (u32::from_le_bytes([a, b, c, d]) as usize, rest.as_chunks::<RECORD>().0);
    if announced > records.len() {
        let (length, found) = (bytes.len(), records.len());
        return Err(format!("byte {length}: the file is cut off after {found} of its {announced} facets: {CURE}"));
    }
    let facet = |record: &[u8; RECORD]| {
        let numbers = record.as_chunks().0;
        [1, 2, 3].map(|corner| [0, 1, 2].map(|axis| f64::from(f32::from_le_bytes(numbers[3 * corner + axis]))))
    };
    // A program that streams its facets leaves the count at zero.
    Ok(records.iter().take(if announced == 0 { records.len() } else { announced }).map(facet).collect())
}

fn read_text(text: &str) -> Result<Vec<Facet>, String> {
    let (mut facets, mut corners) = (Vec::new(), Vec::new());
    let line_end = if text.contains('\n') { '\n' } else { '\r' };
    for (line, number) in text.split(line_end).zip(1..) {
        let mut words = line.split_whitespace();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.trim_start_matches('\u{feff}').eq_ignore_ascii_case(keyword);
            if is("solid") || is("endsolid") {
                break;
            } else if is("vertex") {
                // Programs that follow the locale write decimal commas.
                let mut coordinate = || words.next()?.replace(',', ".").parse::<f64>().ok();
                let point = (|| Some([coordinate()?, coordinate()?, coordinate()?]))();
                corners
                    .push(point.ok_or_else(|| format!("line {number}: {} is no vertex: {CURE}", quote(line.trim())))?);
            } else if is("endloop") {
                let count = corners.len();
                let facet = std::mem::take(&mut corners).try_into();
                facets.push(facet.map_err(|_| format!("line {number}: a facet has {count} corners, not 3: {CURE}"))?);
            }
        }
    }
    if corners.is_empty() { Ok(facets) } else { Err(format!("the file is cut off within a facet: {CURE}")) }
}
