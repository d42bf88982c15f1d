//! Where a line lies in the first fluid.

use crate::mesh::Piece;

/// This rank's pieces of a line, one for each element that it crosses.
pub struct Line {
    pub pieces: Vec<Piece>,
}

impl Line {
    /// `level` is positive in the first fluid, by local node.
    pub fn last_wet(&self, level: impl Fn(usize) -> f64) -> f64 {
        self.wet_ranges(level).fold(0.0, |last, [_, end]| end.max(last))
    }

    pub fn wet_length(&self, level: impl Fn(usize) -> f64) -> f64 {
        self.wet_ranges(level).fold(0.0, |length, [start, end]| length + (end - start))
    }

    fn wet_ranges(&self, level: impl Fn(usize) -> f64) -> impl Iterator<Item = [f64; 2]> {
        self.pieces.iter().filter_map(move |piece| {
            let levels = [&piece.at_start, &piece.at_end].map(|location| location.interpolate(&level));
            positive_part([piece.start, piece.end], levels)
        })
    }
}

/// The part of a range over which a linear function with these end values is positive.
fn positive_part([start, end]: [f64; 2], [first, last]: [f64; 2]) -> Option<[f64; 2]> {
    let root = || start + (end - start) * first / (first - last);
    match (first > 0.0, last > 0.0) {
        (true, true) => Some([start, end]),
        (true, false) => Some([start, root()]),
        (false, true) => Some([root(), end]),
        (false, false) => None,
    }
}
