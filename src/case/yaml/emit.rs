//! Writes a value as YAML, with what is short on one line.

use serde_json::Value;

const LINE: usize = 100;

/// Keys whose value is null are left out.
pub fn emit(value: &Value) -> String {
    block(value).into_iter().map(|line| line + "\n").collect()
}

fn block(value: &Value) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(map) => entries(map).map(|(key, child)| (format!("{key}:"), child)).collect(),
        Value::Array(items) => items.iter().map(|child| ("-".to_owned(), child)).collect(),
        _ => return vec![inline(value)],
    };
    let mut lines = Vec::new();
    for (start, child) in children {
        let short = inline(child);
        if short.len() <= LINE || child.is_string() {
            lines.push(format!("{start} {short}"));
        } else {
            lines.push(start);
            lines.extend(block(child).iter().map(|line| format!("  {line}")));
        }
    }
    lines
}

fn inline(value: &Value) -> String {
    match value {
        Value::Object(map) => {
            let parts: Vec<_> = entries(map).map(|(key, child)| format!("{key}: {}", inline(child))).collect();
            format!("{{{}}}", parts.join(", "))
        }
        Value::Array(items) => format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", ")),
        Value::String(text) => quote(text),
        _ => value.to_string(),
    }
}

fn entries(map: &serde_json::Map<String, Value>) -> impl Iterator<Item = (String, &Value)> {
    map.iter().filter(|(_, child)| !child.is_null()).map(|(key, child)| (quote(key), child))
}

fn quote(text: &str) -> String {
    let is_word = text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !["null", "true", "false", "yes", "no", "on", "off"].iter().any(|word| word.eq_ignore_ascii_case(text));
    if is_word {
        return text.to_owned();
    }
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        _ if c.is_control() || "\u{2028}\u{2029}\u{feff}\u{fffe}\u{ffff}".contains(c) => format!("\\u{:04x}", c as u32),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
