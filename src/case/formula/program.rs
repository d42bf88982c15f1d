//! The instructions that a formula is compiled to, and the stack that runs them.

use super::operators::{Binary, Number, Unary};

/// The most values that wait for an operator at once.
pub const STACK: usize = 64;
/// The index of `t` among the variables.
pub const TIME: usize = 3;

#[derive(Debug, Clone, Copy)]
pub enum Instruction {
    Constant(f64),
    Variable(usize),
    Unary(Unary),
    Binary(Binary),
    If,
}

pub fn execute<N: Number>(program: &[Instruction], variables: [N; 4]) -> N {
    let mut stack = [N::constant(0.0); STACK];
    let mut height = 0;
    for &instruction in program {
        let (taken, result) = match instruction {
            Instruction::Constant(value) => (0, N::constant(value)),
            Instruction::Variable(index) => (0, variables[index]),
            Instruction::Unary(function) => (1, stack[height - 1].unary(function)),
            Instruction::Binary(operator) => (2, stack[height - 2].binary(operator, stack[height - 1])),
            Instruction::If => match stack[height - 3].value() {
                0.0 => (3, stack[height - 1]),
                condition if condition.is_nan() => (3, N::constant(f64::NAN)),
                _ => (3, stack[height - 2]),
            },
        };
        height -= taken;
        stack[height] = result;
        height += 1;
    }
    stack[0]
}
