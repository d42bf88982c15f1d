//! Formulas of `x, y, z, t`, compiled to a short program for a stack.

mod jet;
mod operators;
mod parse;
mod program;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use jet::Jet;
use program::{Instruction, TIME, execute};

use super::series::Series;
use crate::vector::Vector;

/// Three formulas of `x, y, z, t`; the third is zero in 2D.
pub type VectorFormula = [Formula; 3];

#[derive(Debug, Clone)]
pub struct Formula {
    program: Vec<Instruction>,
    /// Stands in for the program, which is then just `t`.
    record: Option<Arc<Series>>,
    text: String,
    place: String,
}

impl Formula {
    pub fn parse(text: &str, place: &str) -> Result<Self, String> {
        Ok(Self { program: parse::compile(text)?, record: None, text: text.trim().to_owned(), place: place.to_owned() })
    }

    pub fn constant(value: f64, place: &str) -> Self {
        Self {
            program: vec![Instruction::Constant(value)],
            record: None,
            text: value.to_string(),
            place: place.to_owned(),
        }
    }

    pub(super) fn recorded(series: &Arc<Series>, text: &str, place: &str) -> Self {
        let program = vec![Instruction::Variable(TIME)];
        Self { program, record: Some(series.clone()), text: text.to_owned(), place: place.to_owned() }
    }

    pub fn eval(&self, [x, y, z]: Vector, time: f64) -> f64 {
        if let Some(record) = &self.record {
            return record.at(time);
        }
        match self.program[..] {
            [Instruction::Constant(value)] => value,
            _ => execute(&self.program, [x, y, z, time]),
        }
    }

    /// The value at the origin, with its exact first and second derivatives in time.
    pub fn with_rates(&self, time: f64) -> Jet {
        let zero = Jet::default();
        execute(&self.program, [zero, zero, zero, Jet { value: time, rate: 1.0, acceleration: 0.0 }])
    }

    pub fn depends_on_time(&self) -> bool {
        self.program.iter().any(|step| matches!(step, Instruction::Variable(TIME)))
    }

    pub fn depends_on_position(&self) -> bool {
        self.program.iter().any(|step| matches!(step, Instruction::Variable(0..TIME)))
    }

    /// Where the user wrote it, to start an error message with.
    pub fn place(&self) -> &str {
        &self.place
    }

    pub fn text(&self) -> &str {
        &self.text
    }
}

/// The names of the variables, constants and functions.
#[cfg(test)]
pub fn names<'a>() -> [&'a str; parse::NAMES.len()] {
    parse::NAMES.map(|(name, _)| name)
}
