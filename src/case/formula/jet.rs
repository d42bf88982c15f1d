//! Arithmetic that carries two derivatives along.

use std::{
    f64::consts::LN_10,
    ops::{Add, Mul, Sub},
};

use super::operators::{Binary, Number, Unary};

/// A value with its first and second derivatives in time.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Jet {
    pub value: f64,
    pub rate: f64,
    pub acceleration: f64,
}

impl Jet {
    pub fn scaled(self, factor: f64) -> Self {
        Self { value: self.value * factor, rate: self.rate * factor, acceleration: self.acceleration * factor }
    }

    fn is_constant(self) -> bool {
        self.rate == 0.0 && self.acceleration == 0.0
    }

    /// The chain rule, for a function with this value and these derivatives.
    fn chain(self, value: f64, first: f64, second: f64) -> Self {
        if self.is_constant() {
            return Self::constant(value);
        }
        Self { value, rate: first * self.rate, acceleration: first * self.acceleration + second * self.rate.powi(2) }
    }

    fn power(self, n: f64) -> Self {
        let term = |factor: f64, exponent: f64| if factor == 0.0 { 0.0 } else { factor * self.value.powf(exponent) };
        self.chain(term(1.0, n), term(n, n - 1.0), term(n * (n - 1.0), n - 2.0))
    }
}

impl Add for Jet {
    type Output = Self;
    fn add(self, b: Self) -> Self {
        Self { value: self.value + b.value, rate: self.rate + b.rate, acceleration: self.acceleration + b.acceleration }
    }
}

impl Sub for Jet {
    type Output = Self;
    fn sub(self, b: Self) -> Self {
        self.add(b.scaled(-1.0))
    }
}

impl Mul for Jet {
    type Output = Self;
    fn mul(self, b: Self) -> Self {
        Self {
            value: self.value * b.value,
            rate: self.rate * b.value + self.value * b.rate,
            acceleration: self.acceleration * b.value + 2.0 * self.rate * b.rate + self.value * b.acceleration,
        }
    }
}

impl Number for Jet {
    fn constant(value: f64) -> Self {
        Self { value, ..Self::default() }
    }

    fn value(self) -> f64 {
        self.value
    }

    fn unary(self, function: Unary) -> Self {
        let (x, f) = (self.value, self.value.unary(function));
        let (above, below) = (1.0 + x * x, 1.0 - x * x);
        let (first, second) = match function {
            Unary::Negate => (-1.0, 0.0),
            Unary::Square => (2.0 * x, 2.0),
            Unary::Sqrt => (0.5 / f, -0.25 / (f * x)),
            Unary::Exp => (f, f),
            Unary::Ln => (1.0 / x, -1.0 / (x * x)),
            Unary::Log10 => (1.0 / (x * LN_10), -1.0 / (x * x * LN_10)),
            Unary::Sin => (x.cos(), -f),
            Unary::Cos => (-x.sin(), -f),
            Unary::Tan => (1.0 + f * f, 2.0 * f * (1.0 + f * f)),
            Unary::Asin => (below.powf(-0.5), x * below.powf(-1.5)),
            Unary::Acos => (-below.powf(-0.5), -x * below.powf(-1.5)),
            Unary::Atan => (1.0 / above, -2.0 * x / (above * above)),
            Unary::Sinh => (x.cosh(), f),
            Unary::Cosh => (x.sinh(), f),
            Unary::Tanh => (1.0 - f * f, -2.0 * f * (1.0 - f * f)),
            Unary::Atanh => (1.0 / below, 2.0 * x / (below * below)),
            Unary::Abs => (x.signum(), 0.0),
            Unary::Sign | Unary::Step | Unary::Floor | Unary::Ceil => (0.0, 0.0),
        };
        self.chain(f, first, second)
    }

    fn binary(self, operator: Binary, other: Self) -> Self {
        let (a, b) = (self, other);
        let value = a.value.binary(operator, b.value);
        let rates = match operator {
            Binary::Add => a + b,
            Binary::Subtract => a - b,
            Binary::Multiply => a * b,
            Binary::Divide => a * b.power(-1.0),
            Binary::Power if b.is_constant() => a.power(b.value),
            Binary::Power => (b * a.unary(Unary::Ln)).unary(Unary::Exp),
            Binary::Min | Binary::Max if value == a.value => a,
            Binary::Min | Binary::Max => b,
            // The angle differs from either of these by a constant.
            Binary::Atan2 if b.value.abs() >= a.value.abs() => (a * b.power(-1.0)).unary(Unary::Atan),
            Binary::Atan2 => (b * a.power(-1.0)).unary(Unary::Atan).scaled(-1.0),
            Binary::Hypot => (a * a + b * b).unary(Unary::Sqrt),
            Binary::Modulo => a - b.scaled((a.value / b.value).floor()),
            Binary::Less
            | Binary::LessOrEqual
            | Binary::Greater
            | Binary::GreaterOrEqual
            | Binary::Equal
            | Binary::NotEqual => Self::default(),
        };
        Self { value, ..rates }
    }
}
