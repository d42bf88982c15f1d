//! The program: arguments, progress and exit codes.

mod arguments;
mod check;
mod example;
mod exit;
mod mesh;
mod progress;
mod results;
mod run;
mod stop;
mod survey;
mod terminal;
mod tune;

use std::{panic, process, process::ExitCode};

use clap::{CommandFactory, FromArgMatches};

use self::{
    arguments::{Arguments, Command},
    exit::{Exit, is_later_rank, report},
    terminal::print,
};
use crate::{case, element, error::Result, output::summary::mpi_version, petsc};

/// Runs the `spindrift` program with the arguments of this process.
pub fn main() -> ExitCode {
    end_all_ranks_on_panic();
    let parsed = interface().try_get_matches().and_then(|matches| Arguments::from_arg_matches(&matches));
    let exit = match parsed {
        Ok(arguments) => {
            terminal::start_log(arguments.quiet);
            dispatch(&arguments.command).unwrap_or_else(report)
        }
        Err(_) if is_later_rank() => Exit::Done,
        Err(message) => {
            let _ = message.print();
            if message.use_stderr() { Exit::BadInput } else { Exit::Done }
        }
    };
    ExitCode::from(exit as u8)
}

fn interface() -> clap::Command {
    let (petsc, mpi, instructions) = (petsc::version(), mpi_version(), element::instruction_set());
    let version = format!("{}\nPETSc {petsc}\n{mpi}\ninstruction set: {instructions}", env!("CARGO_PKG_VERSION"));
    Arguments::command().version(&*version.leak())
}

fn dispatch(command: &Command) -> Result<Exit> {
    match command {
        Command::Run(arguments) => run::main(arguments),
        Command::Check(arguments) => check::main(arguments),
        Command::Tune(arguments) => tune::main(arguments),
        _ if is_later_rank() => Ok(Exit::Done),
        Command::Mesh(arguments) => mesh::main(arguments),
        Command::Report(arguments) => results::report(arguments),
        Command::Analyse(arguments) => results::analyse(arguments),
        Command::Example(arguments) => example::main(arguments),
        Command::Schema => {
            print(format_args!("{:#}", case::schema()));
            Ok(Exit::Done)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut interface(), "spindrift", &mut script);
            print(String::from_utf8_lossy(&script));
            Ok(Exit::Done)
        }
    }
}

/// Unwinding would wait in MPI's finalisation for ranks that never come. A launcher ends them all when one exits.
fn end_all_ranks_on_panic() {
    let describe = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        describe(info);
        log::error!("this is a fault in spindrift; please report it with the case and the lines above");
        process::exit(Exit::Other as i32);
    }));
}
