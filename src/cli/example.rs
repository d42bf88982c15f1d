//! `spindrift example`

use std::{fs, path::Path};

use super::{arguments, exit::Exit, terminal::print};
use crate::{
    error::{Error, Result},
    output::files::write_atomically,
};

/// The name and the text of each file in `cases/` and `meshes/`.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

fn cases() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.iter().filter_map(|&(file, text)| Some((file.strip_suffix(".yaml")?, text)))
}

pub fn main(arguments: &arguments::Example) -> Result<Exit> {
    let Some(wanted) = &arguments.name else {
        let width = cases().map(|(name, _)| name.len()).max().unwrap_or(0);
        cases().for_each(|(name, text)| print(format_args!("{name:width$}  {}", title(text))));
        log::info!("\nWrite one into this folder with: spindrift example NAME");
        return Ok(Exit::Done);
    };
    let plain = wanted.trim_end_matches(".yaml").to_lowercase().replace('-', "_");
    let Some((name, text)) = cases().find(|(name, _)| name.replace('-', "_") == plain) else {
        let nearest =
            cases().map(|case| case.0).min_by_key(|name| strsim::levenshtein(name, &plain)).unwrap_or_default();
        return Err(Error::input(format!(
            "there is no example `{wanted}`; the nearest is `{nearest}`, and `spindrift example` lists them all"
        )));
    };
    let files = with_needed_files(format!("{name}.yaml"), text);
    let differs = |(file, text): &&(String, String)| fs::read(file).is_ok_and(|found| found != text.as_bytes());
    if let Some((file, _)) = files.iter().find(differs).filter(|_| !arguments.overwrite) {
        return Err(Error::input(format!("{file}: a different file has this name; move it, or add --overwrite")));
    }
    for (file, text) in &files {
        write_atomically(Path::new(file), text.as_bytes())?;
        print(format_args!("wrote {file}"));
    }
    log::info!("Run it with: spindrift run {name}.yaml");
    Ok(Exit::Done)
}

/// The first line of the comment that opens a case.
fn title(text: &str) -> &str {
    let mut comments = text.lines().map_while(|line| line.strip_prefix('#')).map(str::trim);
    comments.find(|line| !line.starts_with("yaml-language-server")).unwrap_or_default()
}

/// A case and the files that it names, or that they name, changed to lie in one folder.
fn with_needed_files(file: String, text: &str) -> Vec<(String, String)> {
    let mut files = vec![(file, text.replace("../meshes/", ""))];
    let is_named = |files: &[(String, String)], name: &str| {
        let is_break = |letter: char| !(letter.is_alphanumeric() || "_-.".contains(letter));
        let lines = files.iter().flat_map(|file| file.1.lines());
        let mut code = lines.filter(|line| !["#", "//"].iter().any(|mark| line.trim_start().starts_with(mark)));
        files.iter().all(|file| file.0 != name) && code.any(|line| line.split(is_break).any(|word| word == name))
    };
    while let Some((name, text)) = FILES.iter().find(|(name, _)| !name.ends_with(".yaml") && is_named(&files, name)) {
        files.push((name.to_string(), text.to_string()));
    }
    files
}
