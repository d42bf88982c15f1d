//! The commands and the cases that README.md and docs/ show.

use std::{
    fs,
    path::{Path, PathBuf},
};

use spindrift::Case;

use crate::support::{Folder, PROGRAM, finish};

/// Pages whose commands are quick enough to run word for word.
const QUICK: [&str; 2] = ["tutorial.md", "command-line.md"];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

/// The language and the text of each fenced block.
fn blocks(page: &Path) -> Vec<(String, String)> {
    let text = fs::read_to_string(page).unwrap();
    let fenced = text.split("\n```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    fenced.map(|(language, body)| (language.to_owned(), format!("{body}\n"))).collect()
}

/// A block whose first line is a comment with only a file's name is that file.
fn save_if_named(folder: &Folder, block: &str) {
    let name = block.lines().next().unwrap().trim_start_matches(['#', '/', ' ']);
    if !name.contains(' ') && [".yaml", ".geo"].iter().any(|ending| name.ends_with(ending)) {
        folder.write(name, block);
    }
}

/// The arguments of each `spindrift` command in a line of shell.
fn commands(line: &str) -> Vec<Vec<String>> {
    let mut quote = None;
    let words = line.split(|c| {
        if quote == Some(c) {
            quote = None;
        } else if quote.is_none() && "'\"".contains(c) {
            quote = Some(c);
        }
        c == ' ' && quote.is_none()
    });
    let words = words.filter(|word| !word.is_empty()).take_while(|word| !word.starts_with('#'));
    let words: Vec<String> = words.map(|word| word.replace(['\'', '"'], "")).collect();
    let parts = words.split(|word| ["&&", "|", ">"].contains(&word.as_str()));
    let arguments = parts.filter_map(|part| {
        let program = part.iter().position(|word| word == "spindrift" || word.ends_with("release/spindrift"))?;
        let is_started = program == 0 || part[0].contains('=') || ["mpiexec", "mpirun", "srun"].contains(&&*part[0]);
        is_started.then(|| part[program + 1..].to_vec())
    });
    arguments.collect()
}

fn follow(page: &str) -> Folder {
    let folder = Folder::new();
    let programs = Path::new(PROGRAM).parent().unwrap().display();
    for (language, block) in blocks(&root().join("docs").join(page)) {
        save_if_named(&folder, &block);
        if language == "sh" {
            let mut shell = folder.program("bash");
            shell.args(["-ec", &block]).env("PATH", format!("{programs}:{}", std::env::var("PATH").unwrap()));
            finish(shell.spawn().unwrap()).succeeds();
        }
    }
    folder
}

#[test]
fn the_tutorial_gives_what_it_promises() {
    let folder = follow(QUICK[0]);
    let [coarse, fine] = ["weir", "fine"].map(|run| {
        assert_eq!(folder.json(&format!("results/{run}/summary.json"))["expect"][0]["met"], true);
        assert!(folder.path(&format!("results/{run}/report.html")).exists());
        let probes = folder.table(&format!("results/{run}/probes.csv"));
        let early = probes.column("time").into_iter().zip(probes.column("load_x")).filter(|(time, _)| *time < 0.4);
        early.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
    });
    assert!((coarse.0 - 0.25).abs() < 0.04 && (fine.1 / coarse.1 - 1.0).abs() < 0.1, "{coarse:?}, {fine:?}");
    assert_eq!(folder.table("results/weir/probes.csv").last("time"), 0.7);
}

#[test]
fn the_walk_to_a_rating_curve_gives_critical_flow() {
    let folder = follow("channels.md");
    for (results, discharge) in [("q40", 0.04f64), ("q120", 0.12)] {
        let level = folder.table(&format!("{results}/probes.csv")).last("head");
        let head = level + (discharge / (0.2 + level)).powi(2) / (2.0 * 9.81);
        assert!((1.705 * head.powf(1.5) / discharge - 1.0).abs() < 0.08, "{results}: {head}");
    }
}

#[test]
fn the_commands_of_the_command_line_page_run() {
    assert_eq!(follow(QUICK[1]).json("paper/summary.json")["status"], "done");
}

/// Long runs are not made: their options are parsed, and their cases read with their overrides.
#[test]
fn every_other_command_is_understood() {
    let pages = [files("", "md"), files("docs", "md")].concat();
    for page in pages.iter().filter(|page| !QUICK.iter().any(|name| page.ends_with(name))) {
        let folder = Folder::new();
        for (language, block) in blocks(page) {
            save_if_named(&folder, &block);
            let script = if ["sh", "bash"].contains(&&*language) { block.replace("\\\n", " ") } else { continue };
            for command in script.lines().flat_map(commands) {
                println!("{}: {command:?}", page.display());
                let own: Vec<&str> = command.iter().map(String::as_str).take_while(|word| *word != "--").collect();
                let help = if own[0] == "example" { &[][..] } else { &["--help"] };
                folder.spindrift(1, &[&own, help].concat()).succeeds();

                let Some(name) = own.iter().find(|word| word.ends_with(".yaml")) else { continue };
                let path = if name.starts_with("cases/") { root().join(name) } else { folder.path(name) };
                let overrides = own.windows(2).filter(|pair| pair[0] == "--set").map(|pair| pair[1].to_owned());
                if name.starts_with("cases/") || path.exists() {
                    Case::load(path, &overrides.collect::<Vec<_>>()).unwrap();
                }
            }
        }
    }
}

/// A block that is only part of a case must fit one of the shipped cases.
#[test]
fn every_case_that_is_shown_is_read() {
    let indented = |path: &PathBuf| fs::read_to_string(path).unwrap().replace('\n', "\n  ");
    let bases: Vec<String> = files("cases", "yaml").iter().map(indented).collect();
    for page in [files("", "md"), files("docs", "md")].concat() {
        for (_, block) in blocks(&page).iter().filter(|(language, _)| language == "yaml") {
            let Err(error) = Case::from_yaml(block, "", &[]) else { continue };
            let fits = |base: &String| {
                let bare = ["expect=null", "analysis=null"].map(String::from);
                let text = format!("<<:\n  {base}\n{block}");
                Case::from_yaml(&text, "", &[]).is_ok()
                    || (!block.contains("expect:")
                        && !block.contains("analysis:")
                        && Case::from_yaml(&text, "", &bare).is_ok())
            };
            assert!(bases.iter().any(fits), "{}: {error}\n{block}", page.display());
        }
    }
}
