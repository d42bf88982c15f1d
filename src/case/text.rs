//! Text as people save and type it: encodings, numbers and near misses.

use std::{fs::File, io::Read, path::Path};

pub const DECIMAL_COMMA: &str = "write decimals with a point, not a comma";

/// Reads a text file of at most `limit` bytes, without reading further into a larger one.
pub fn read_text(path: &Path, limit: usize) -> Result<String, String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| format!("cannot be read: {error}; check the path"))?;
    if bytes.len() > limit {
        return Err(format!("is larger than the limit of {} MiB; is it the right file?", limit >> 20));
    }
    decode_text(&bytes)
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends every line with `\n`.
pub fn decode_text(bytes: &[u8]) -> Result<String, String> {
    let line_of = |before: &str| before.matches('\n').count() + 1;
    let utf16 = |unit: fn([u8; 2]) -> u16| match bytes.as_chunks() {
        (pairs, []) => String::from_utf16(&pairs.iter().map(|&pair| unit(pair)).collect::<Vec<_>>()).ok(),
        _ => None,
    };
    let broken = "is damaged UTF-16 text; save it as UTF-8";
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes).ok_or(broken)?,
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes).ok_or(broken)?,
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let line = line_of(&String::from_utf8_lossy(&bytes[..error.utf8_error().valid_up_to()]));
            format!("line {line} is neither UTF-8 nor UTF-16 text; save the file as UTF-8")
        })?,
    };
    if let Some(at) = text.find('\0') {
        return Err(format!("line {} holds binary data; save the file as UTF-8 text", line_of(&text[..at])));
    }
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// A finite number, in any spelling with a decimal point.
pub fn parse_number(text: &str) -> Result<f64, String> {
    let plain = text.trim().replace('\u{2212}', "-");
    let shown = excerpt(text);
    match plain.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        Ok(_) => Err(format!("`{shown}` is not a finite number; give one")),
        Err(_) if plain.replace(',', ".").parse::<f64>().is_ok() => {
            Err(format!("`{shown}` is not a number; {DECIMAL_COMMA}, and no separator of thousands"))
        }
        Err(_) => Err(format!("`{shown}` is not a number; write one such as 0.25 or 1e-3, without a unit")),
    }
}

/// The user's text, short and on one line, to quote in a message.
pub fn excerpt(text: &str) -> String {
    let mut shown: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(60).is_some() {
        shown.push_str("...");
    }
    shown
}

/// The cure for a word that is none of `known`: the nearest of them if one is near, and the list.
pub fn suggest(word: &str, known: &[impl AsRef<str>]) -> String {
    let known: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    if known.is_empty() {
        return "the case defines none".to_owned();
    }
    let word = excerpt(word).to_lowercase();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let part = word.len().min(name.len()) >= 3 && (name.contains(&word) || word.contains(&name));
        strsim::normalized_damerau_levenshtein(&word, &name).max(if part { 0.6 } else { 0.0 })
    };
    let choices = known[..known.len().min(40)].join(", ");
    match known.iter().rev().map(|name| (likeness(name), name)).max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((score, name)) if score >= 0.5 => format!("did you mean `{name}`? The choices are {choices}"),
        _ => format!("use one of {choices}"),
    }
}
