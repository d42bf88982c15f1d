//! The functions and operators of formulas. None of them hides a NaN, so that it can be reported.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unary {
    Negate,
    Square,
    Sqrt,
    Exp,
    Ln,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Atanh,
    Abs,
    Sign,
    Step,
    Floor,
    Ceil,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Atan2,
    Hypot,
    Modulo,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

/// What a formula can be evaluated in.
pub trait Number: Copy {
    fn constant(value: f64) -> Self;
    fn value(self) -> f64;
    fn unary(self, function: Unary) -> Self;
    fn binary(self, operator: Binary, other: Self) -> Self;
}

impl Number for f64 {
    fn constant(value: f64) -> Self {
        value
    }

    fn value(self) -> f64 {
        self
    }

    #[inline]
    fn unary(self, function: Unary) -> Self {
        match function {
            Unary::Negate => -self,
            Unary::Square => self * self,
            Unary::Sqrt => self.sqrt(),
            Unary::Exp => self.exp(),
            Unary::Ln => self.ln(),
            Unary::Log10 => self.log10(),
            Unary::Sin => self.sin(),
            Unary::Cos => self.cos(),
            Unary::Tan => self.tan(),
            Unary::Asin => self.asin(),
            Unary::Acos => self.acos(),
            Unary::Atan => self.atan(),
            Unary::Sinh => self.sinh(),
            Unary::Cosh => self.cosh(),
            Unary::Tanh => self.tanh(),
            Unary::Atanh => self.atanh(),
            Unary::Abs => self.abs(),
            Unary::Sign if self == 0.0 => 0.0,
            Unary::Sign => self.signum(),
            Unary::Step => self.binary(Binary::GreaterOrEqual, 0.0),
            Unary::Floor => self.floor(),
            Unary::Ceil => self.ceil(),
        }
    }

    #[inline]
    fn binary(self, operator: Binary, other: Self) -> Self {
        let unless_nan = |result: f64| if self.is_nan() || other.is_nan() { f64::NAN } else { result };
        let truth = |holds: bool| unless_nan(f64::from(holds));
        match operator {
            Binary::Add => self + other,
            Binary::Subtract => self - other,
            Binary::Multiply => self * other,
            Binary::Divide => self / other,
            Binary::Power => unless_nan(self.powf(other)),
            Binary::Min => unless_nan(self.min(other)),
            Binary::Max => unless_nan(self.max(other)),
            Binary::Atan2 => self.atan2(other),
            Binary::Hypot => self.hypot(other),
            Binary::Modulo => self - other * (self / other).floor(),
            Binary::Less => truth(self < other),
            Binary::LessOrEqual => truth(self <= other),
            Binary::Greater => truth(self > other),
            Binary::GreaterOrEqual => truth(self >= other),
            Binary::Equal => truth(self == other),
            Binary::NotEqual => truth(self != other),
        }
    }
}
