//! Meshes a `.geo` script with the gmsh program.

use std::{
    collections::BTreeSet,
    ffi::{OsStr, OsString},
    fs,
    path::{Path, PathBuf},
};

use super::{
    input::{Result, cannot_read},
    program::Workshop,
};
use crate::mesh::local::nearest;

/// Returns gmsh's first warning.
pub fn mesh_script(path: &Path, parameters: &[(String, f64)], workshop: &Workshop) -> Result<Option<String>> {
    let script = std::path::absolute(path).map_err(cannot_read)?;
    fs::File::open(&script).map_err(cannot_read)?;
    check_parameters(&script, parameters)?;
    let numbers =
        parameters.iter().flat_map(|(name, value)| ["-setnumber".into(), name.into(), format!("{value:?}").into()]);
    // `-3` meshes a plane geometry in 2D.
    let arguments: Vec<OsString> = numbers.chain([script.into(), "-3".into()]).collect();
    log::info!("Meshing {} with gmsh", path.display());
    workshop.make_mesh(&arguments.iter().map(OsStr::new).collect::<Vec<_>>(), "Open the file in gmsh to mend it")
}

/// gmsh passes over a parameter that the script does not ask for.
fn check_parameters(script: &Path, parameters: &[(String, f64)]) -> Result<()> {
    let mut declared = BTreeSet::new();
    collect_parameters(script, &mut BTreeSet::new(), &mut declared);
    let Some((name, _)) = parameters.iter().find(|(name, _)| !declared.contains(name)) else { return Ok(()) };
    let declared: Vec<&str> = declared.iter().map(String::as_str).collect();
    let guess = nearest(name, &declared).map(|guess| format!(" Did you mean `{guess}`?")).unwrap_or_default();
    let known = if declared.is_empty() { "none".into() } else { declared.join(", ") };
    Err(format!(
        "it has no parameter `{name}`.{guess} It has: {known}. To add one, write `DefineConstant[ {name} = 1 ];` in it"
    ))
}

/// The names in `DefineConstant[...]` and `Exists(...)`, in a script and those that it includes.
fn collect_parameters(script: &Path, visited: &mut BTreeSet<PathBuf>, names: &mut BTreeSet<String>) {
    if !script.canonicalize().is_ok_and(|path| visited.insert(path)) {
        return;
    }
    let text = String::from_utf8_lossy(&fs::read(script).unwrap_or_default()).into_owned();
    let tokens = tokens(&text);
    for start in 0..tokens.len() {
        match tokens[start..] {
            ["Exists", "(", name, ")", ..] => names.extend([name.to_owned()]),
            ["Include" | "Merge", file, ..] if file.ends_with(".geo\"") || tokens[start] == "Include" => {
                collect_parameters(&script.with_file_name("").join(file.trim_matches('"')), visited, names);
            }
            ["DefineConstant", "[" | "(", ..] => {
                let mut depth = 0;
                for pair in tokens[start + 1..].windows(2) {
                    depth +=
                        i32::from(matches!(pair[0], "[" | "(" | "{")) - i32::from(matches!(pair[0], "]" | ")" | "}"));
                    match (depth, pair[0]) {
                        (0, _) => break,
                        (1, "[" | "(" | ",") if pair[1].starts_with(is_in_name) => names.extend([pair[1].to_owned()]),
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Names, strings and single signs, without comments.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let through = |skip: usize, end: &str| text[skip..].find(end).map_or(text.len(), |at| skip + at + end.len());
        let (length, keep) = match first {
            '/' if text.starts_with("//") => (through(2, "\n"), false),
            '/' if text.starts_with("/*") => (through(2, "*/"), false),
            '"' => (through(1, "\""), true),
            _ if is_in_name(first) => (text.find(|letter| !is_in_name(letter)).unwrap_or(text.len()), true),
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        tokens.extend(keep.then_some(&text[..length]));
        text = &text[length..];
    }
    tokens
}
