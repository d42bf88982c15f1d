//! Meshes a `.geo` script with the gmsh program.

use std::{
    collections::BTreeSet,
    env, fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use super::{
    file::read_file,
    input::{Result, cannot_read},
};
use crate::mesh::{local::nearest, raw::RawMesh};

/// A gmsh that is built with MPI or PETSc would take these as orders to join our job.
const LAUNCHER_VARIABLES: [&str; 10] =
    ["OMPI_", "OPAL_", "ORTE_", "PRTE_", "PMI_", "PMIX_", "HYDRA_", "I_MPI_", "SLURM_", "PETSC_OPTIONS"];

pub fn mesh(path: &Path, parameters: &[(String, f64)]) -> Result<RawMesh> {
    let script = std::path::absolute(path).map_err(cannot_read)?;
    fs::File::open(&script).map_err(cannot_read)?;
    check_parameters(&script, parameters)?;
    let folder = tempfile::tempdir().map_err(|error| format!("no temporary folder for gmsh: {error}. Set TMPDIR"))?;
    let result = folder.path().join("mesh.msh");

    let program = env::var_os("SPINDRIFT_GMSH").unwrap_or_else(|| "gmsh".into());
    let mut command = Command::new(&program);
    for (name, value) in parameters {
        command.args(["-setnumber", name, &format!("{value:?}")]);
    }
    // `-3` meshes a plane geometry in 2D. One thread and no personal settings give the same mesh again at a restart.
    command.arg(&script).args(["-3", "-nt", "1", "-v", "2", "-format", "msh41", "-bin", "-o"]).arg(&result);
    command.env("GMSH_HOME", folder.path()).stdin(Stdio::null());
    for (name, _) in env::vars_os() {
        if LAUNCHER_VARIABLES.iter().any(|prefix| name.as_encoded_bytes().starts_with(prefix.as_bytes())) {
            command.env_remove(name);
        }
    }
    // Spares Open MPI the start of a daemon.
    command.env("OMPI_MCA_ess_singleton_isolated", "1");

    log::info!("Meshing {} with gmsh", path.display());
    let output = command.output().map_err(|error| {
        format!(
            "cannot start `{}` to mesh it: {error}. Install gmsh, name it in SPINDRIFT_GMSH, or give a .msh file",
            program.display()
        )
    })?;
    let log = String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).into_owned();
    let messages = |kind| log.lines().filter_map(move |line| Some(line.strip_prefix(kind)?.split_once(':')?.1.trim()));
    if let Some(error) = messages("Error").next() {
        return Err(format!("gmsh could not mesh it: {error}. Open the file in gmsh to mend it"));
    }
    if !output.status.success() || !result.exists() {
        let last = log.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("no message");
        return Err(format!("gmsh wrote no mesh ({}; {last}). Run `gmsh -3` on the file to see why", output.status));
    }
    let mut mesh = read_file(&result)?;
    mesh.notices.extend(messages("Warning").next().map(|warning| format!("gmsh warns: {warning}")));
    Ok(mesh)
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
