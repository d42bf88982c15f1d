//! Coarsening a surface by merging the corners that share a cell of a grid.

use std::collections::{BTreeMap, BTreeSet};

/// A position, measured from the lower corner of the mesh in units of its longest side, and then a priority.
pub type Corner = [f32; 4];

pub struct Welded {
    /// For each vertex, the given corner that stands for its cell.
    pub sources: Vec<usize>,
    pub triangles: Vec<[usize; 3]>,
}

impl Welded {
    /// `corners` come three to a triangle. A cell keeps its corner of highest priority, then the most central one,
    /// so that welding each rank's share and then their union is the same as welding the whole.
    pub fn new(corners: &[Corner], cell: f32) -> Self {
        let key = |corner: &Corner| [0, 1, 2].map(|axis| (corner[axis] / cell).floor() as i32);
        let merit = |corner: &Corner| {
            let off_centre: f32 = corner[..3].iter().map(|x| ((x / cell).fract() - 0.5).powi(2)).sum();
            corner[3] - off_centre
        };
        let mut best = BTreeMap::new();
        for (index, corner) in corners.iter().enumerate() {
            let held = best.entry(key(corner)).or_insert(index);
            if merit(corner) > merit(&corners[*held]) {
                *held = index;
            }
        }
        let (keys, sources): (Vec<_>, Vec<_>) = best.into_iter().unzip();
        let vertex = |corner: &Corner| keys.partition_point(|known| *known < key(corner));
        let triangle = |corners: &[Corner]| {
            let mut triangle = [0, 1, 2].map(|i| vertex(&corners[i]));
            let lowest = (0..3).min_by_key(|&i| triangle[i]).unwrap_or(0);
            triangle.rotate_left(lowest);
            let [a, b, c] = triangle;
            (a != b && b != c && c != a).then_some(triangle)
        };
        let triangles: BTreeSet<_> = corners.chunks_exact(3).filter_map(triangle).collect();
        Self { sources, triangles: triangles.into_iter().collect() }
    }

    /// The given corners that make up the triangles, three to each.
    pub fn corners(&self) -> impl Iterator<Item = usize> {
        self.triangles.iter().flatten().map(|&vertex| self.sources[vertex])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fine_square_becomes_a_coarse_one_of_the_same_area_and_side() {
        let corner = |i: usize, j: usize| {
            let on_edges = usize::from(i.is_multiple_of(200)) + usize::from(j.is_multiple_of(200));
            [i as f32 / 200.0, j as f32 / 200.0, 0.0, on_edges as f32]
        };
        let square = |i, j| [(i, j), (i + 1, j), (i + 1, j + 1), (i, j), (i + 1, j + 1), (i, j + 1)];
        let corners: Vec<Corner> =
            (0..40_000).flat_map(|n| square(n % 200, n / 200)).map(|(i, j)| corner(i, j)).collect();
        let welded = Welded::new(&corners, 0.1003);
        assert_eq!((welded.sources.len(), welded.triangles.len()), (100, 162));
        let kept: Vec<Corner> = welded.corners().map(|index| corners[index]).collect();
        let area = |t: &[Corner]| {
            ((t[1][0] - t[0][0]) * (t[2][1] - t[0][1]) - (t[1][1] - t[0][1]) * (t[2][0] - t[0][0])) / 2.0
        };
        assert!((kept.chunks(3).map(area).sum::<f32>() - 1.0).abs() < 1e-5);
    }
}
