//! `spindrift analyse` and `spindrift report`, which only read a results folder.

use serde_json::{Value, json};

use super::{arguments, exit::Exit, terminal::print};
use crate::{
    case::Case,
    error::{Error, Result},
    output::{analysis, names::CASE, report, summary},
};

pub fn analyse(arguments: &arguments::Analyse) -> Result<Exit> {
    let results = &arguments.results;
    let findings = findings(results, &summary::read(&results.folder)?)?;
    print(if arguments.json { format!("{:#}", json!(findings)) } else { findings.to_string().trim_end().into() });
    Ok(Exit::Done)
}

pub fn report(arguments: &arguments::Report) -> Result<Exit> {
    let results = &arguments.results;
    let mut summary = summary::read(&results.folder)?;
    if !changes(results).is_empty() {
        summary["analysis"] = json!(findings(results, &summary)?);
    } else if summary["status"] == "running" {
        // A run analyses at its end. Until its window opens there is nothing to show.
        let problem = case(results, &[]).and_then(|case| case.problem(dimension(&summary)));
        let so_far = problem.and_then(|problem| analysis::of_run(&results.folder, &problem));
        summary["analysis"] = json!(so_far.ok());
    }
    print(report::write(&results.folder, &summary, &arguments.compare)?.display());
    Ok(Exit::Done)
}

/// The case's analysis with the user's changes; for a case that has none, that of the default gauges.
fn findings(results: &arguments::Results, summary: &Value) -> Result<analysis::Findings> {
    let mut problem = case(results, &[])?.problem(dimension(summary))?;
    if problem.analysis.is_none() {
        problem = case(results, &["analysis={}"])?.problem(dimension(summary))?;
    }
    analysis::of_run(&results.folder, &problem)?.ok_or_else(|| {
        let path = results.folder.join(CASE);
        Error::input(format!("{}: nothing to analyse; add an `interface` or `force` probe", path.display()))
    })
}

fn case(results: &arguments::Results, first: &[&str]) -> Result<Case> {
    // A record of motion may have stayed on the machine that ran the case, and `expect:` may name other gauges.
    let fixed = ["motion=null", "expect=[]"].iter().chain(first).map(|&change| change.to_owned());
    Case::load(results.folder.join(CASE), &fixed.chain(changes(results)).collect::<Vec<_>>())
}

fn changes(results: &arguments::Results) -> Vec<String> {
    let flags = [("from", results.from), ("to", results.to), ("period", results.period)];
    let of_flags = flags.into_iter().filter_map(|(key, value)| Some(format!("analysis.{key}={:?}", value?)));
    results.set.iter().cloned().chain(of_flags).collect()
}

fn dimension(summary: &Value) -> usize {
    if summary["dimension"] == 3 { 3 } else { 2 }
}
