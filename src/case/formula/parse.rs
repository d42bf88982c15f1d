//! From the text of a formula to its program, by recursive descent.

use std::f64::consts::{E, PI};

use super::{
    operators::{Binary, Unary},
    program::{
        Instruction::{self, Constant, Variable},
        STACK, execute,
    },
};
use crate::case::text::{DECIMAL_COMMA, excerpt, parse_number, suggest};

const MAX_NESTING: usize = 32;

pub(super) const NAMES: [(&str, Instruction); 33] = [
    ("x", Variable(0)),
    ("y", Variable(1)),
    ("z", Variable(2)),
    ("t", Variable(3)),
    ("pi", Constant(PI)),
    ("e", Constant(E)),
    ("sqrt", Instruction::Unary(Unary::Sqrt)),
    ("exp", Instruction::Unary(Unary::Exp)),
    ("ln", Instruction::Unary(Unary::Ln)),
    ("log", Instruction::Unary(Unary::Ln)),
    ("log10", Instruction::Unary(Unary::Log10)),
    ("sin", Instruction::Unary(Unary::Sin)),
    ("cos", Instruction::Unary(Unary::Cos)),
    ("tan", Instruction::Unary(Unary::Tan)),
    ("asin", Instruction::Unary(Unary::Asin)),
    ("acos", Instruction::Unary(Unary::Acos)),
    ("atan", Instruction::Unary(Unary::Atan)),
    ("sinh", Instruction::Unary(Unary::Sinh)),
    ("cosh", Instruction::Unary(Unary::Cosh)),
    ("tanh", Instruction::Unary(Unary::Tanh)),
    ("atanh", Instruction::Unary(Unary::Atanh)),
    ("abs", Instruction::Unary(Unary::Abs)),
    ("sign", Instruction::Unary(Unary::Sign)),
    ("step", Instruction::Unary(Unary::Step)),
    ("floor", Instruction::Unary(Unary::Floor)),
    ("ceil", Instruction::Unary(Unary::Ceil)),
    ("min", Instruction::Binary(Binary::Min)),
    ("max", Instruction::Binary(Binary::Max)),
    ("pow", Instruction::Binary(Binary::Power)),
    ("atan2", Instruction::Binary(Binary::Atan2)),
    ("hypot", Instruction::Binary(Binary::Hypot)),
    ("mod", Instruction::Binary(Binary::Modulo)),
    ("if", Instruction::If),
];

const COMPARISONS: [(&str, Binary); 6] = [
    ("<=", Binary::LessOrEqual),
    (">=", Binary::GreaterOrEqual),
    ("==", Binary::Equal),
    ("!=", Binary::NotEqual),
    ("<", Binary::Less),
    (">", Binary::Greater),
];

type Parsed = Result<(), String>;

pub(super) fn compile(text: &str) -> Result<Vec<Instruction>, String> {
    let plain = text.trim().replace('\u{2212}', "-");
    let mut parser = Parser { rest: &plain, program: Vec::new(), height: 0, nesting: 0 };
    let parsed = parser.comparison().and_then(|()| if parser.rest.is_empty() { Ok(()) } else { Err(parser.stray()) });
    let shown = excerpt(text);
    if let Err(cause) = parsed {
        let at = plain[..plain.len() - parser.rest.len()].chars().count() + 1;
        return Err(format!("in the formula `{shown}`, at character {at}: {cause}"));
    }
    match parser.program[..] {
        [Constant(value)] if !value.is_finite() => {
            Err(format!("the formula `{shown}` is not finite; look for a division by zero or a negative root"))
        }
        _ => Ok(parser.program),
    }
}

pub(super) fn arity(instruction: Instruction) -> usize {
    match instruction {
        Constant(_) | Variable(_) => 0,
        Instruction::Unary(_) => 1,
        Instruction::Binary(_) => 2,
        Instruction::If => 3,
    }
}

struct Parser<'a> {
    /// What is still to be read; it never starts with a space.
    rest: &'a str,
    program: Vec<Instruction>,
    /// How many values the program leaves on the stack.
    height: usize,
    nesting: usize,
}

impl Parser<'_> {
    fn comparison(&mut self) -> Parsed {
        self.sum()?;
        if let Some(operator) = self.take_any(&COMPARISONS) {
            self.sum()?;
            self.emit(Instruction::Binary(operator))?;
            if self.take_any(&COMPARISONS).is_some() {
                return Err("comparisons cannot be chained; multiply them, as in (0 < x)*(x < 1)".to_owned());
            }
        }
        Ok(())
    }

    fn sum(&mut self) -> Parsed {
        self.product()?;
        while let Some(operator) = self.take_any(&[("+", Binary::Add), ("-", Binary::Subtract)]) {
            self.product()?;
            self.emit(Instruction::Binary(operator))?;
        }
        Ok(())
    }

    fn product(&mut self) -> Parsed {
        self.signed()?;
        while let Some(operator) = self.take_any(&[("*", Binary::Multiply), ("/", Binary::Divide)]) {
            self.signed()?;
            self.emit(Instruction::Binary(operator))?;
        }
        Ok(())
    }

    /// A sign binds less tightly than a power. Every recursion passes through here.
    fn signed(&mut self) -> Parsed {
        if self.nesting > MAX_NESTING {
            return Err(format!("it nests deeper than the limit of {MAX_NESTING}; simplify it"));
        }
        self.nesting += 1;
        if self.take("-") {
            self.signed()?;
            self.emit(Instruction::Unary(Unary::Negate))?;
        } else if self.take("+") {
            self.signed()?;
        } else {
            self.power()?;
        }
        self.nesting -= 1;
        Ok(())
    }

    fn power(&mut self) -> Parsed {
        self.operand()?;
        if !(self.take("^") || self.take("**")) {
            return Ok(());
        }
        self.signed()?;
        if let Some(Constant(2.0)) = self.program.last() {
            self.program.pop();
            self.height -= 1;
            return self.emit(Instruction::Unary(Unary::Square));
        }
        self.emit(Instruction::Binary(Binary::Power))
    }

    fn operand(&mut self) -> Parsed {
        if self.take("(") {
            self.comparison()?;
            return self.close();
        }
        match self.rest.chars().next() {
            Some('0'..='9' | '.') => self.number(),
            Some(first) if first.is_alphabetic() => self.name(),
            _ => Err("a number, a name or `(` is missing; complete the formula".to_owned()),
        }
    }

    fn number(&mut self) -> Parsed {
        let digits = |text: &str| text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
        let mut length = digits(self.rest);
        if let Some(exponent) = self.rest[length..].strip_prefix(['e', 'E']) {
            let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if digits(unsigned) > 0 {
                length = self.rest.len() - unsigned.len() + digits(unsigned);
            }
        }
        let value = parse_number(&self.rest[..length])?;
        self.skip(length);
        self.emit(Constant(value))
    }

    fn name(&mut self) -> Parsed {
        let length = self.rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(self.rest.len());
        let word = &self.rest[..length];
        let Some(&(name, instruction)) = NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)) else {
            return Err(format!("unknown name `{}`; {}", excerpt(word), suggest(word, &NAMES.map(|(name, _)| name))));
        };
        self.skip(length);
        let count = arity(instruction);
        for argument in 0..count {
            if !self.take(if argument == 0 { "(" } else { "," }) {
                return Err(match self.rest {
                    "" if argument > 0 => self.stray(),
                    _ => format!("write `{name}({})`", ["a", "b", "c"][..count].join(", ")),
                });
            }
            self.comparison()?;
        }
        if count > 0 {
            self.close()?;
        }
        self.emit(instruction)
    }

    fn close(&mut self) -> Parsed {
        if self.take(")") { Ok(()) } else { Err(self.stray()) }
    }

    /// Why the formula cannot go on with what comes next.
    fn stray(&self) -> String {
        match self.rest.chars().next() {
            None => "a `)` is missing; add it, and inside [ ] or { } put a formula with commas in quotes".to_owned(),
            Some(',') => format!("a comma too many; {DECIMAL_COMMA}, and count the function's arguments"),
            Some(')') => "this `)` closes nothing; remove it".to_owned(),
            Some(c) if c.is_alphanumeric() || c == '(' => "an operator is missing; write a product with `*`".to_owned(),
            Some(c) => format!("`{}` is not an operator; use + - * / ^ < <= > >= == or !=", c.escape_debug()),
        }
    }

    /// Appends an instruction, working out at once what does not depend on a variable.
    fn emit(&mut self, instruction: Instruction) -> Parsed {
        let start = self.program.len() - arity(instruction);
        let known = arity(instruction) > 0 && self.program[start..].iter().all(|step| matches!(step, Constant(_)));
        self.program.push(instruction);
        if known {
            let value = execute(&self.program[start..], [0.0; 4]);
            self.program.truncate(start);
            self.program.push(Constant(value));
        }
        self.height = self.height + 1 - arity(instruction);
        if self.height > STACK {
            return Err(format!("more than the limit of {STACK} values nest inside each other; simplify it"));
        }
        Ok(())
    }

    fn skip(&mut self, length: usize) {
        self.rest = self.rest[length..].trim_start();
    }

    fn take(&mut self, token: &str) -> bool {
        let found = self.rest.starts_with(token);
        if found {
            self.skip(token.len());
        }
        found
    }

    fn take_any(&mut self, operators: &[(&str, Binary)]) -> Option<Binary> {
        operators.iter().find(|(token, _)| self.take(token)).map(|&(_, operator)| operator)
    }
}
