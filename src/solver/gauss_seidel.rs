//! Block Gauss-Seidel on a rank's own rows, straight from the matrix's storage.
//!
//! PETSc's `sor` does the same sweeps at a quarter of the speed, as it is not compiled for vector instructions.

use crate::{
    assembly::Graph,
    element::{Instructions, Real, Vectorised},
    petsc::Entries,
};

pub struct GaussSeidel {
    block_size: usize,
    diagonal_slots: Vec<u32>,
    /// The inverse of each diagonal block, by columns.
    inverses: Vec<[[f64; 4]; 4]>,
}

/// A pass over the rows. Vectors hold four numbers a node, of which the first `block_size` count.
#[derive(Clone, Copy, PartialEq)]
pub enum Sweep {
    /// Relaxes from the first row to the last, starting from zero.
    ForwardFromZero,
    /// Writes what `ForwardFromZero` leaves of the last equation of each row; ghosts must be up to date.
    LastResidual,
    /// Relaxes from the last row to the first.
    Backward,
    Forward,
}

pub struct Vectors<'a> {
    pub right_side: &'a [f64],
    /// By local node, ghosts included.
    pub solution: &'a mut [[f64; 4]],
    pub last_residual: &'a mut [f64],
}

impl GaussSeidel {
    pub fn new(graph: &Graph, block_size: usize) -> Self {
        let diagonal_slots = (0..graph.rows()).map(|row| graph.diagonal(row) as u32).collect();
        Self { block_size, diagonal_slots, inverses: vec![[[0.0; 4]; 4]; graph.rows()] }
    }

    /// Follows a change of the matrix.
    pub fn update(&mut self, matrix: &Entries, coupling: impl Fn(usize) -> f64) {
        let (size, mut block) = (self.block_size, [0.0; 16]);
        for (row, (inverse, &slot)) in self.inverses.iter_mut().zip(&self.diagonal_slots).enumerate() {
            block[..size * size].copy_from_slice(&matrix.inner[slot as usize * size * size..][..size * size]);
            let momentum = (0..size - 1).map(|i| block[i * size + i]).sum::<f64>() / (size - 1) as f64;
            block[size * size - 1] += crate::knob!("KAPPA", 1.0) * coupling(row) / momentum;
            (0..size - 1).for_each(|i| block[i * size + i] *= crate::knob!("OMU", 1.0));
            *inverse = if size == 3 { invert::<3>(&block) } else { invert::<4>(&block) };
        }
    }

    pub fn sweep(&self, sweep: Sweep, graph: &Graph, matrix: &Entries, vectors: Vectors) {
        Instructions::chosen().run(Work { smoother: self, sweep, graph, matrix, vectors });
    }
}

struct Work<'a> {
    smoother: &'a GaussSeidel,
    sweep: Sweep,
    graph: &'a Graph,
    matrix: &'a Entries<'a>,
    vectors: Vectors<'a>,
}

impl Vectorised for Work<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        if self.smoother.block_size == 3 { self.over_rows::<3>() } else { self.over_rows::<4>() }
    }
}

impl Work<'_> {
    #[inline(always)]
    fn over_rows<const B: usize>(self) {
        let Self { smoother, sweep, graph, matrix, vectors: Vectors { right_side, solution, last_residual } } = self;
        let (pattern, rows) = (&*graph.pattern, graph.rows());
        let (inner_nodes, outer_nodes) = graph.column_nodes.split_at(pattern.inner.columns.len());
        for count in 0..rows {
            let row = if sweep == Sweep::Backward { rows - 1 - count } else { count };
            let (slots, diagonal) = (pattern.inner.range(row), smoother.diagonal_slots[row] as usize);
            let (lower, upper) = (slots.start..diagonal, diagonal..slots.end);
            let mut sum = [0.0; 4];
            if sweep != Sweep::ForwardFromZero {
                subtract::<B>(&mut sum, matrix.outer, outer_nodes, pattern.outer.range(row), solution);
            }
            // The neighbour relaxed just before comes last, so that the rest need not wait for it.
            match sweep {
                Sweep::ForwardFromZero => subtract::<B>(&mut sum, matrix.inner, inner_nodes, lower, solution),
                Sweep::LastResidual => {
                    subtract::<B>(&mut sum, matrix.inner, inner_nodes, upper, solution);
                    subtract::<B>(&mut sum, matrix.inner, inner_nodes, lower, solution); last_residual[row] = right_side[row * B + B - 1] + sum[B - 1];
                    continue;
                }
                Sweep::Backward => {
                    subtract::<B>(&mut sum, matrix.inner, inner_nodes, lower, solution);
                    subtract::<B>(&mut sum, matrix.inner, inner_nodes, upper, solution);
                }
                Sweep::Forward => {
                    subtract::<B>(&mut sum, matrix.inner, inner_nodes, upper, solution);
                    subtract::<B>(&mut sum, matrix.inner, inner_nodes, lower, solution);
                }
            }
            let (inverse, equations, mut relaxed) = (&smoother.inverses[row], &right_side[row * B..][..B], if sweep == Sweep::ForwardFromZero { [0.0; 4] } else { solution[row] });
            for j in 0..B {
                for i in 0..4 {
                    relaxed[i] += inverse[j][i] * (equations[j] + sum[j]);
                }
            }
            solution[row] = relaxed;
        }
    }
}

/// Takes the product of the blocks in `slots` with the solution from `sum`.
#[inline(always)]
fn subtract<const B: usize>(
    sum: &mut [f64; 4],
    values: &[f64],
    nodes: &[u32],
    slots: std::ops::Range<usize>,
    solution: &[[f64; 4]],
) {
    let blocks = values[slots.start * B * B..slots.end * B * B].chunks_exact(B * B);
    for (block, &node) in blocks.zip(&nodes[slots]) {
        let (unknowns, mut product) = (&solution[node as usize], [0.0; B]);
        for i in 0..B {
            product[i] = block[i] * unknowns[0];
        }
        for j in 1..B {
            for i in 0..B {
                product[i] += block[j * B + i] * unknowns[j];
            }
        }
        for i in 0..B {
            sum[i] -= product[i];
        }
    }
}

/// Gauss-Jordan elimination. It needs no pivoting, since the velocities come first and their block is definite.
fn invert<const B: usize>(block: &[f64]) -> [[f64; 4]; 4] {
    let mut columns = [[0.0; 4]; 4];
    (0..B).for_each(|j| columns[j][..B].copy_from_slice(&block[j * B..][..B]));
    for k in 0..B {
        let reciprocal = 1.0 / std::mem::replace(&mut columns[k][k], 1.0);
        columns[k] = columns[k].map(|entry| entry * reciprocal);
        for j in (0..B).filter(|&j| j != k) {
            let factor = std::mem::take(&mut columns[j][k]);
            columns[j] = [0, 1, 2, 3].map(|i| columns[j][i] - factor * columns[k][i]);
        }
    }
    columns
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_saddle_block_times_its_inverse_is_the_identity() {
        let block = [4.0, 0.5, -1.0, 0.3, 3.0, 0.7, 1.0, -0.6, 0.0];
        let inverse = super::invert::<3>(&block);
        for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
            let entry: f64 = (0..3).map(|k| block[k * 3 + i] * inverse[j][k]).sum();
            assert!((entry - f64::from(i == j)).abs() < 1e-14);
        }
    }
}
