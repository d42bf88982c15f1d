//! Widens the schema to every spelling that the reader takes, so that an editor marks nothing that would run.

use serde_json::{Map, Value, json};

/// YAML 1.1 takes `1e-3` for text, and any version a number in quotes.
const NUMBER: &str = r"^\s*[-+\u2212]?(\d+\.?\d*|\.\d+)([eE][-+\u2212]?\d+)?\s*$";

pub fn lenient(mut schema: Value) -> Value {
    widen(&mut schema, "#");
    // A section with nothing under it is left out.
    for section in schema["properties"].as_object_mut().into_iter().flat_map(Map::values_mut) {
        allow(section, json!({"type": "null"}));
    }
    schema
}

/// A pattern for these words in any letter case.
fn any_case<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let letter = |c: char| if c.is_ascii_lowercase() { format!("[{c}{}]", c.to_ascii_uppercase()) } else { c.into() };
    let words: Vec<String> = words.into_iter().map(|word| word.chars().map(letter).collect()).collect();
    format!("^({})$", words.join("|"))
}

/// Lets a value match `other` instead, and keeps its help where an editor looks for it.
fn allow(node: &mut Value, other: Value) {
    let help = node.as_object_mut().and_then(|node| node.remove("description"));
    *node = json!({"anyOf": [node.take(), other]});
    help.into_iter().for_each(|help| node["description"] = help);
}

/// `pointer` leads to the node, for as long as it has keys.
fn widen(node: &mut Value, pointer: &str) {
    let Some(map) = node.as_object_mut() else { return };
    for (key, child) in map.iter_mut() {
        match (key.as_str(), child) {
            ("properties" | "definitions", Value::Object(named)) => {
                named.iter_mut().for_each(|(name, child)| widen(child, &format!("{pointer}/{key}/{name}")));
            }
            ("anyOf" | "oneOf" | "allOf", Value::Array(list)) => {
                list.iter_mut()
                    .enumerate()
                    .for_each(|(index, child)| widen(child, &format!("{pointer}/{key}/{index}")));
            }
            ("items" | "additionalProperties", child) => widen(child, &format!("{pointer}/{key}")),
            _ => {}
        }
    }
    let keys: Vec<String> = node["properties"].as_object().into_iter().flat_map(Map::keys).cloned().collect();
    for key in keys {
        node["patternProperties"][any_case([key.as_str()])] = json!({"$ref": format!("{pointer}/properties/{key}")});
    }
    if let Some(Value::Array(required)) = node.as_object_mut().and_then(|node| node.remove("required")) {
        let spelled = |key: &Value| json!({"not": {"propertyNames": {"not": {"pattern": any_case(key.as_str())}}}});
        node["allOf"] = required.iter().map(|key| json!({"anyOf": [{"required": [key]}, spelled(key)]})).collect();
    }
    let listed = |key: &str| node[key].as_array().into_iter().flatten().chain([&node[key]]).filter_map(Value::as_str);
    let (words, has) =
        (listed("enum").chain(listed("const")).collect::<Vec<_>>(), |kind: &str| listed("type").any(|own| own == kind));
    let other = if !words.is_empty() {
        json!({"type": "string", "pattern": any_case(words)})
    } else if has("string") && node["pattern"].is_null() {
        json!({"type": ["number", "boolean"]})
    } else if has("boolean") {
        json!({"type": "string", "pattern": any_case(["true", "yes", "on", "false", "no", "off"])})
    } else if has("number") || has("integer") {
        json!({"type": "string", "pattern": NUMBER})
    } else {
        return;
    };
    allow(node, other);
}
