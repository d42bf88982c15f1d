//! Keeps docs/case-file.md true to the types.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{TANK, read, tank};
use crate::case::{Scheme, Transport, file::plain_schema, formula::names};

const PAGE: &str = include_str!("../../../docs/case-file.md");

/// The paths of all keys, with `NAME` for a user's name and nothing for a list's index, and all keywords.
fn collect(root: &Value, node: &Value, path: &str, keys: &mut BTreeSet<String>, words: &mut BTreeSet<String>) {
    let list = |key: &str| node[key].as_array().into_iter().flatten();
    words.extend(list("enum").chain([&node["const"]]).filter_map(Value::as_str).map(String::from));
    let target = node["$ref"].as_str().and_then(|pointer| root.pointer(&pointer[1..]));
    for same in list("anyOf").chain(list("oneOf")).chain(list("allOf")).chain(target).chain(node.get("items")) {
        collect(root, same, path, keys, words);
    }
    if node["additionalProperties"].is_object() {
        collect(root, &node["additionalProperties"], &format!("{path}NAME."), keys, words);
    }
    for (key, child) in node["properties"].as_object().into_iter().flatten() {
        keys.insert(format!("{path}{key}"));
        collect(root, child, &format!("{path}{key}."), keys, words);
    }
}

/// The cells of each row of the tables whose first column is headed `Key`.
fn rows() -> Vec<Vec<&'static str>> {
    let tables = PAGE.split("\n\n").filter(|block| block.starts_with("| Key |"));
    tables.flat_map(|table| table.lines().skip(2)).map(|row| row.split('|').skip(1).map(str::trim).collect()).collect()
}

fn quoted(cell: &str) -> impl Iterator<Item = &str> {
    cell.split('`').skip(1).step_by(2)
}

#[test]
fn the_reference_has_every_key_and_no_other() {
    let (schema, mut keys, mut words) = (plain_schema(), BTreeSet::new(), BTreeSet::new());
    collect(&schema, &schema, "", &mut keys, &mut words);
    assert!(keys.contains("initial.fill.sphere.radius") && words.contains("no_slip"));
    // `cut` takes the shapes of `fill`.
    keys.retain(|key| !key.starts_with("initial.cut."));

    let mut documented = BTreeSet::new();
    for row in rows() {
        // After the first key of a row, `.max` stands for its sibling.
        let parent = quoted(row[0]).next().unwrap().rsplit_once('.').map_or("", |(parent, _)| parent);
        for key in quoted(row[0]).map(|key| if key.starts_with('.') { format!("{parent}{key}") } else { key.into() }) {
            let sections = key.match_indices('.').map(|(end, _)| &key[..end]).chain([key.as_str()]);
            documented.extend(sections.filter(|key| !key.ends_with("NAME")).map(String::from));
        }
    }
    let unmatched: Vec<_> = keys.symmetric_difference(&documented).collect();
    assert!(unmatched.is_empty(), "the types and docs/case-file.md differ in {unmatched:?}");

    let analysis = "analysis={gauges: [], reflection: [level, b, c], runup: {gauge: b}}";
    let [b, c] = [("b", 2), ("c", 3)].map(|(name, x)| format!("probes.{name}.wetted={{from: [{x}, 0], to: [{x}, 1]}}"));
    let numbers = tank(&[super::WAVES, &b, &c, "probes.load.force=xmin", analysis]).analysis.unwrap().numbers();
    let figures = numbers.iter().filter_map(|name| name.rsplit('.').next());
    for word in words.iter().map(String::as_str).chain(names()).chain(figures) {
        assert!(PAGE.contains(&format!("`{word}`")) || PAGE.contains(&format!("`{word}(")), "`{word}` is missing");
    }
}

#[test]
fn the_reference_gives_the_true_defaults() {
    let (mut default, mut paper) = (vec!["scheme=default".to_owned()], vec!["scheme=paper".to_owned()]);
    let filled = |settings: &[&str]| {
        read(TANK, &[&[super::WAVES, "waves.level=null"], settings].concat()).unwrap().to_yaml(0.1, Transport::Local)
    };
    for row in rows() {
        let key = quoted(row[0]).next().unwrap();
        let setting = |cell: &str| format!("{key}={}", cell.trim_matches('`'));
        if key.starts_with("scheme.") && key != "scheme.preset" {
            default.push(setting(row[1]));
            paper.push(setting(row[2]));
        } else if row[1].starts_with('`') && quoted(row[1]).count() == 1 && row[1].ends_with('`') {
            let is_jonswap = key.starts_with("waves.");
            let theory = if is_jonswap { "waves.theory=jonswap" } else { "version=1" };
            assert_eq!(filled(&[theory, &setting(row[1])]), filled(&[theory]), "the default of {key}");
        }
    }
    for (settings, preset) in [(default, Scheme::DEFAULT), (paper, Scheme::PAPER)] {
        // The keys of global transport are refused with any other.
        let all_keys = settings.iter().map(String::as_str).chain(["scheme.transport=global"]);
        let documented = tank(&all_keys.collect::<Vec<_>>()).scheme;
        assert!(settings.contains(&format!("scheme.transport={}", preset.transport.name())));
        assert_eq!(
            Scheme { transport: preset.transport, ..documented },
            preset,
            "the table of the scheme in docs/case-file.md"
        );
    }
}

#[test]
fn the_examples_of_the_reference_are_read() {
    let examples: Vec<_> = PAGE.split("```yaml\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    // Each later example replaces sections of the first.
    let whole: String = examples[0].lines().map(|line| format!("  {line}\n")).collect();
    for example in examples {
        let case = read(&format!("<<:\n{whole}{example}"), &[]).unwrap_or_else(|error| panic!("{error}\n{example}"));
        case.problem(2).unwrap();
    }
}
