//! Overrides of the form `a.b=value`, applied to the tree before it is read.

use super::{
    Entry, Node, Place, Value, is_keyword,
    parse::{MAX_NESTING, parse_at},
};
use crate::{Error, Result, case::text::excerpt};

/// Sections whose keys are the user's own names, in which letter case counts.
const NAMED: [&str; 4] = ["boundaries", "probes", "parameters", "petsc"];

/// Sets one value, making the sections above it as needed. The value `null` removes the key or item.
pub fn apply_override(root: &mut Node, assignment: &str) -> Result<()> {
    let place = Place { source: format!("--set {}", excerpt(assignment)).into(), line_and_column: None };
    let refuse = |cause: &str| Error::input(format!("{place}: {cause}"));
    let (path, text) = assignment.split_once('=').ok_or_else(|| refuse("no `=`; write it as in time.end=2"))?;
    let path = path.replace('[', ".").replace(']', "");
    let keys: Vec<&str> = path.split('.').map(str::trim).collect();
    if keys.contains(&"") || keys.len() > MAX_NESTING {
        return Err(refuse("this is no key of a case; write it as in time.end=2 or fluids.0.density=998"));
    }
    let value = if is_keyword(text, "null") { None } else { Some(parse_at(text, place.clone())?) };
    set(root, &keys, 0, value, &place).map_err(|cause| refuse(&cause))
}

fn set(node: &mut Node, keys: &[&str], at: usize, new: Option<Node>, place: &Place) -> std::result::Result<(), String> {
    let (key, above, is_last) = (keys[at], &keys[..at], at + 1 == keys.len());
    let empty = Node { value: Value::Null, place: place.clone() };
    let entry = |key: &str, node| Entry { key: key.to_owned(), place: place.clone(), node };
    let is_named = above.last().is_some_and(|section| NAMED.iter().any(|name| is_keyword(section, name)));
    match (&node.value, long_form(above)) {
        (Value::Null, _) if new.is_none() => return Ok(()),
        (Value::Null, _) if key == "0" && !is_named => node.value = Value::List(Vec::new()),
        (Value::Null, _) => node.value = Value::Map(Vec::new()),
        (Value::Text(_), Some(key)) => node.value = Value::Map(vec![entry(key, node.clone())]),
        _ => {}
    }
    let child = match &mut node.value {
        Value::Map(entries) => {
            let is_exact = is_named && key != "default";
            let index = entries.iter().position(|e| if is_exact { e.key == key } else { is_keyword(&e.key, key) });
            match index {
                None if new.is_none() => return Ok(()),
                Some(index) if new.is_none() && is_last => {
                    entries.remove(index);
                    return Ok(());
                }
                Some(index) => &mut entries[index].node,
                None => {
                    let end = entries.len();
                    entries.push(entry(key, empty));
                    &mut entries[end].node
                }
            }
        }
        Value::List(items) => {
            let count = items.len();
            let index = key.parse().ok().filter(|&index| index < count + usize::from(new.is_some()));
            let index =
                index.ok_or_else(|| format!("`{}` is a list of {count}; number them from 0", above.join(".")))?;
            if new.is_none() && is_last {
                items.remove(index);
                return Ok(());
            }
            items.resize(count.max(index + 1), empty);
            &mut items[index]
        }
        _ => return Err(format!("`{}` is a single value, with no keys under it; set it as a whole", above.join("."))),
    };
    match new {
        Some(new) if is_last => *child = new,
        _ => set(child, keys, at + 1, new, place)?,
    }
    Ok(())
}

/// The key that a single word at this path is short for: `scheme: paper` is `scheme: {preset: paper}`.
fn long_form(path: &[&str]) -> Option<&'static str> {
    match path {
        [section] if is_keyword(section, "scheme") => Some("preset"),
        [section, _] if is_keyword(section, "boundaries") => Some("wall"),
        _ => None,
    }
}
