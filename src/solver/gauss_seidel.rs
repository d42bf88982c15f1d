//! Symmetric block Gauss-Seidel on a rank's own rows, straight from the matrix's storage.
//!
//! Unlike PETSc's `sor` it is compiled for vector instructions, and it stays stable where viscosity dominates.

use std::{marker::PhantomData, ops::Range};

use crate::{
    assembly::{Graph, Operators, Table},
    element::{Instructions, Real, Vectorised, prefetch},
    petsc::Entries,
};

/// How many values ahead of a sweep the matrix is fetched.
const LOOK_AHEAD: usize = 1024;

pub struct GaussSeidel {
    block_size: usize,
    diagonal_slots: Vec<u32>,
    /// For each row, the sum of the squares of the gradient's weights.
    couplings: Vec<f64>,
    /// The inverse of each diagonal block, by columns.
    inverses: Vec<[[f64; 4]; 4]>,
    /// What the sweeps have added to each row.
    changes: Vec<[f64; 4]>,
}

impl GaussSeidel {
    pub fn new(operators: &Operators, block_size: usize) -> Self {
        let rows = 0..operators.graph.rows();
        let coupling = |row: usize| {
            let mut sum = 0.0;
            operators.for_neighbours(row, |_, &[x, y, z, _]| sum += x * x + y * y + z * z);
            sum
        };
        Self {
            block_size,
            diagonal_slots: rows.clone().map(|row| operators.graph.diagonal(row) as u32).collect(),
            couplings: rows.clone().map(coupling).collect(),
            inverses: vec![[[0.0; 4]; 4]; rows.len()],
            changes: vec![[0.0; 4]; rows.len()],
        }
    }

    /// Follows a change of the matrix, whose momentum and continuity rows carry these factors.
    pub fn update(&mut self, matrix: &Entries, row_factors: &Table) {
        let area = self.block_size * self.block_size;
        for (row, inverse) in self.inverses.iter_mut().enumerate() {
            let ahead = *self.diagonal_slots.get(row + 8).unwrap_or(&0) as usize * area;
            [0, 8, 15].into_iter().for_each(|offset| prefetch(matrix.inner, ahead + offset));
            let block = &matrix.inner[self.diagonal_slots[row] as usize * area..][..area];
            let coupling = self.couplings[row] * row_factors[row][0] * row_factors[row][1];
            *inverse = if self.block_size == 3 { invert::<3>(block, coupling) } else { invert::<4>(block, coupling) };
        }
    }

    /// Sweeps forward and back. `solution` has an entry for each local node, and its ghosts are up to date.
    pub fn smooth(&mut self, graph: &Graph, matrix: &Entries, right_side: &[f64], solution: &mut Table) {
        Instructions::chosen().run(Sweeps { smoother: self, graph, matrix, right_side, solution });
    }
}

struct Sweeps<'a> {
    smoother: &'a mut GaussSeidel,
    graph: &'a Graph,
    matrix: &'a Entries<'a>,
    right_side: &'a [f64],
    solution: &'a mut Table,
}

impl Vectorised for Sweeps<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        if self.smoother.block_size == 3 { self.forward_and_back::<R, 3>() } else { self.forward_and_back::<R, 4>() }
    }
}

impl Sweeps<'_> {
    #[inline(always)]
    fn forward_and_back<R: Real, const B: usize>(self) {
        let Self { smoother, graph, matrix, right_side, solution } = self;
        let (pattern, changes) = (&*graph.pattern, &mut smoother.changes);
        let (inner_nodes, outer_nodes) = graph.column_nodes.split_at(pattern.inner.columns.len());
        for row in 0..graph.rows() {
            let mut product = Product::<R, B>::new();
            product.add(matrix.outer, outer_nodes, pattern.outer.range(row), solution, 0);
            product.add(matrix.inner, inner_nodes, pattern.inner.range(row), solution, LOOK_AHEAD);
            changes[row] = product.relax(&right_side[row * B..][..B], &smoother.inverses[row]);
            solution[row] = R::add_scaled(solution[row], 1.0, changes[row]);
        }
        // What is left of a row's residual comes from the changes in later rows, so half of the matrix is enough.
        for row in (0..graph.rows()).rev() {
            let upper = smoother.diagonal_slots[row] as usize + 1..pattern.inner.range(row).end;
            let ahead = (smoother.diagonal_slots[row.saturating_sub(8)] as usize).wrapping_sub(upper.start - 1);
            let mut product = Product::<R, B>::new();
            product.add(matrix.inner, inner_nodes, upper, changes, ahead.wrapping_mul(B * B));
            let step = product.relax(&[0.0; B], &smoother.inverses[row]);
            changes[row] = R::add_scaled(changes[row], 1.0, step);
            solution[row] = R::add_scaled(solution[row], 1.0, step);
        }
    }
}

/// A block row times a vector, summed for each column of the blocks apart.
///
/// Columns are read four values at a time. With three unknowns the last one is read from one value early, so that no
/// read leaves its block.
struct Product<R, const B: usize>([[f64; 4]; B], PhantomData<R>);

impl<R: Real, const B: usize> Product<R, B> {
    #[inline(always)]
    fn new() -> Self {
        Self([[0.0; 4]; B], PhantomData)
    }

    /// Adds the blocks in `slots`, and fetches the values `ahead` of them.
    #[inline(always)]
    fn add(&mut self, values: &[f64], nodes: &[u32], slots: Range<usize>, vector: &Table, ahead: usize) {
        let blocks = values[slots.start * B * B..slots.end * B * B].chunks_exact(B * B);
        for (block, &node) in blocks.zip(&nodes[slots]) {
            prefetch(block, ahead);
            prefetch(block, ahead.wrapping_add(8));
            for j in 0..B {
                let column = &block[(j * B).min(B * B - 4)..];
                self.0[j] =
                    R::add_scaled(self.0[j], vector[node as usize][j], [column[0], column[1], column[2], column[3]]);
            }
        }
    }

    /// The change of the row's own unknowns that meets its equations.
    #[inline(always)]
    fn relax(&self, right_side: &[f64], inverse: &[[f64; 4]; 4]) -> [f64; 4] {
        let (mut leading, mut step) = (self.0[0], [0.0; 4]);
        for j in 1..B - 1 {
            leading = R::add_scaled(leading, 1.0, self.0[j]);
        }
        for i in 0..B {
            step = R::add_scaled(step, right_side[i] - leading[i] - self.0[B - 1][i + 4 - B], inverse[i]);
        }
        step
    }
}

/// Inverts a diagonal block whose pressure entry also gets what the neighbours' velocities would add to it if they were
/// eliminated. Without that the pressure is over-corrected and the sweeps diverge.
///
/// Gauss-Jordan elimination needs no pivoting here, since the velocities come first and their block is definite.
#[inline(always)]
fn invert<const B: usize>(block: &[f64], coupling: f64) -> [[f64; 4]; 4] {
    let mut columns = [[0.0; 4]; 4];
    for j in 0..B {
        columns[j][..B].copy_from_slice(&block[j * B..][..B]);
    }
    let momentum = (0..B - 1).map(|i| columns[i][i]).sum::<f64>() / (B - 1) as f64;
    columns[B - 1][B - 1] += coupling / momentum;
    for k in 0..B {
        let reciprocal = 1.0 / std::mem::replace(&mut columns[k][k], 1.0);
        for i in 0..B {
            columns[k][i] *= reciprocal;
        }
        for j in 0..B {
            let factor = if j == k { 0.0 } else { std::mem::take(&mut columns[j][k]) };
            for i in 0..B {
                columns[j][i] -= factor * columns[k][i];
            }
        }
    }
    columns
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_saddle_block_times_its_inverse_is_the_identity() {
        let block = [4.0, 0.5, -1.0, 0.3, 3.0, 0.7, 1.0, -0.6, 0.0];
        let inverse = super::invert::<3>(&block, 0.0);
        for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
            let entry: f64 = (0..3).map(|k| block[k * 3 + i] * inverse[j][k]).sum();
            assert!((entry - f64::from(i == j)).abs() < 1e-14);
        }
    }
}
