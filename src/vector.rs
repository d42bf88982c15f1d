//! Arithmetic on points and vectors in space. In 2D the third component is zero.

pub type Vector = [f64; 3];
/// By row.
pub type Matrix = [Vector; 3];

pub fn add(a: Vector, b: Vector) -> Vector {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

pub fn sub(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

pub fn scale(a: Vector, factor: f64) -> Vector {
    [a[0] * factor, a[1] * factor, a[2] * factor]
}

/// `a + factor b`
pub fn add_scaled(a: Vector, factor: f64, b: Vector) -> Vector {
    add(a, scale(b, factor))
}

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub fn norm(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

/// The unit vector along `a`, or zero if `a` is zero.
pub fn unit(a: Vector) -> Vector {
    let length = norm(a);
    if length > 0.0 { scale(a, 1.0 / length) } else { [0.0; 3] }
}

pub fn apply(rows: &Matrix, a: Vector) -> Vector {
    [dot(rows[0], a), dot(rows[1], a), dot(rows[2], a)]
}

pub fn transpose(rows: &Matrix) -> Matrix {
    [0, 1, 2].map(|i| rows.map(|row| row[i]))
}

/// The inverse of a symmetric matrix.
pub fn invert(rows: [Vector; 3]) -> [Vector; 3] {
    let cofactors = [0, 1, 2].map(|i| cross(rows[(i + 1) % 3], rows[(i + 2) % 3]));
    cofactors.map(|line| scale(line, 1.0 / dot(rows[0], cofactors[0])))
}

/// The least and the greatest coordinate of some points along a direction.
pub fn span(points: impl Iterator<Item = Vector>, direction: Vector) -> [f64; 2] {
    points
        .map(|at| dot(at, direction))
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)])
}

/// The nearest number with so many significant decimal digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// A coordinate to six digits, for a message.
pub fn short(value: f64) -> f64 {
    rounded(value, 6) + 0.0
}
