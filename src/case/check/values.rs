//! The checks that all sections share.

use crate::{
    Error, Result,
    case::{
        Formula, VectorFormula,
        spec::{self, At},
        text::DECIMAL_COMMA,
    },
    vector::Vector,
};

/// Part of every message that blames the dimension of the mesh.
pub const WRONG_DIMENSION: &str = "but the mesh is";

/// Reads the user's lists as vectors of the mesh's dimension.
#[derive(Clone, Copy)]
pub struct Dimension {
    pub axes: usize,
}

impl Dimension {
    pub fn check_length<T>(self, list: &At<Vec<T>>) -> Result<()> {
        let (found, dim) = (list.len(), self.axes);
        let hint = if found > dim { format!(", and {DECIMAL_COMMA}") } else { String::new() };
        match found {
            _ if found == dim => Ok(()),
            2 | 3 => Err(list.error(format!("has {found} components, {WRONG_DIMENSION} {dim}D; give {dim}{hint}"))),
            _ => Err(list.error(format!("a vector of length {found}; give 2 components in 2D and 3 in 3D{hint}"))),
        }
    }

    pub fn vector(self, point: &spec::Point) -> Result<Vector> {
        self.check_length(point)?;
        Ok(std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0)))
    }

    pub fn formulas(self, list: &spec::Formulas) -> Result<VectorFormula> {
        self.check_length(list)?;
        Ok(std::array::from_fn(|axis| list.get(axis).cloned().unwrap_or_else(|| Formula::constant(0.0, &list.place))))
    }

    pub fn corners(self, min: &spec::Point, max: &spec::Point) -> Result<(Vector, Vector)> {
        let (low, high) = (self.vector(min)?, self.vector(max)?);
        match (0..self.axes).find(|&axis| low[axis] >= high[axis]) {
            Some(axis) => Err(max.error(format!("the box is empty; make `max` exceed `min` in {}", AXES[axis]))),
            None => Ok((low, high)),
        }
    }
}

pub const AXES: [&str; 3] = ["x", "y", "z"];

/// Refuses a section that has none or several of these keys.
pub fn require_one<T>(section: &At<T>, keys: &[(&str, bool)]) -> Result<()> {
    let given: Vec<&str> = keys.iter().filter(|(_, is_given)| *is_given).map(|(key, _)| *key).collect();
    let all: Vec<String> = keys.iter().map(|(key, _)| format!("`{key}`")).collect();
    match given[..] {
        [_] => Ok(()),
        [] => Err(section.error(format!("a key is missing; add one of {}", all.join(", ")))),
        [first, second, ..] => Err(section.error(format!("has both `{first}` and `{second}`; keep one"))),
    }
}

/// Refuses the first of these values that is given, since it would be ignored.
pub fn refuse_idle(places: &[Option<&str>], reason: &str) -> Result<()> {
    match places.iter().flatten().next() {
        Some(place) => Err(Error::input(format!("{place}: has no effect {reason}"))),
        None => Ok(()),
    }
}

pub fn place_of<T>(value: &Option<At<T>>) -> Option<&str> {
    value.as_ref().map(|value| value.place.as_str())
}
