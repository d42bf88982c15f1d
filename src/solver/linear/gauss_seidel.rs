//! Symmetric block Gauss-Seidel on a rank's own rows.
//!
//! Unlike PETSc's `sor` it is compiled for vector instructions, and it stays stable where viscosity dominates.

use super::compact_matrix::{CompactMatrix, RowProducts};
use crate::{
    assembly::{Block, Graph, Operators, Packed, RowScales, round, widen},
    element::{CompactBlock, Instructions, Real, Vectorised, prefetch},
    mesh::Mesh,
    solver::domain::Domain,
    vector,
};

/// How many rows ahead of a sweep the inverses are fetched.
const ROWS_AHEAD: usize = 16;
/// Viscous neighbours move together, and so give way to a pressure about this much more than each would alone.
const COHERENCE: f64 = 5.0;

pub struct GaussSeidel {
    /// For each row, the sum of the squares of the gradient's weights.
    couplings: Vec<f64>,
    /// What is added to the pressure's entry of each diagonal block, and the inverse of the result.
    shifts: Vec<f64>,
    inverses: Vec<CompactBlock>,
    /// What both sweeps have added to each row. A ghost holds only what the latest exchange brought.
    changes: Vec<[f64; 4]>,
    /// What the backward sweep has added to each row.
    backward_changes: Vec<[f64; 4]>,
}

impl GaussSeidel {
    pub fn new(mesh: &Mesh, operators: &Operators) -> Self {
        let rows = mesh.owned_nodes;
        let mut smoother = Self {
            couplings: vec![0.0; rows],
            shifts: vec![0.0; rows],
            inverses: vec![[[0.0; 4]; 4]; rows],
            changes: vec![[0.0; 4]; mesh.nodes()],
            backward_changes: vec![[0.0; 4]; rows],
        };
        smoother.measure_couplings(operators);
        smoother
    }

    pub fn measure_couplings(&mut self, operators: &Operators) {
        for (row, sum) in self.couplings.iter_mut().enumerate() {
            *sum = 0.0;
            operators.for_neighbours(row, |_, coupling| *sum += vector::dot(coupling.gradient, coupling.gradient));
        }
    }

    /// Follows a change of the matrix, whose momentum and continuity rows carry these scales.
    ///
    /// The pressure's diagonal also gets what the neighbours' velocities would add to it if they were eliminated.
    /// Without that the pressure is over-corrected and the sweeps diverge.
    pub fn update(&mut self, graph: &Graph, matrix: &CompactMatrix, scales: &[RowScales]) {
        let dim = matrix.size - 1;
        for (row, block) in matrix.blocks[graph.sweep_order.diagonal(0..graph.rows())].iter().enumerate() {
            let block = widen(block);
            let momentum = (0..dim).map(|i| block[i][i]).sum::<f64>() / dim as f64;
            self.shift(row, block, dim, self.couplings[row] * scales[row].momentum * scales[row].continuity / momentum);
        }
    }

    /// Collective. The same, with each neighbour's own diagonal. Where viscosity dominates, the stabilisation no longer
    /// hides that a light neighbour gives way much more than the row's own fluid would.
    pub fn update_for_viscosity(&mut self, domain: &Domain, matrix: &CompactMatrix, scales: &[RowScales]) {
        let (graph, dim) = (domain.graph(), matrix.size - 1);
        let diagonal = &matrix.blocks[graph.sweep_order.diagonal(0..graph.rows())];
        let mut yielding = vec![[0.0; 3]; domain.mesh.nodes()];
        for (row, block) in diagonal.iter().enumerate() {
            (0..dim).for_each(|i| yielding[row][i] = scales[row].momentum / f64::from(block[i][i]));
        }
        for constraint in &domain.geometry.constraints {
            let free = |i: usize| constraint.free(std::array::from_fn(|j| f64::from(i == j)))[i];
            (0..dim).for_each(|i| yielding[constraint.row][i] *= free(i).powi(2));
        }
        domain.mesh.update_ghosts(&mut yielding);
        for (row, block) in diagonal.iter().enumerate() {
            let mut sum = 0.0;
            domain.geometry.operators.for_neighbours(row, |node, coupling| {
                sum += vector::dot(coupling.gradient.map(|part| part * part), yielding[node]);
            });
            self.shift(row, widen(block), dim, COHERENCE * sum * scales[row].continuity);
        }
    }

    fn shift(&mut self, row: usize, mut block: Block, dim: usize, shift: f64) {
        block[dim][dim] += shift;
        (self.shifts[row], self.inverses[row]) =
            (shift, round(if dim == 2 { invert::<3>(block) } else { invert::<4>(block) }));
    }

    /// Sweeps forward and back. `solution` has an entry for each local node, and its ghosts are up to date. Collective.
    pub fn smooth(
        &mut self,
        mesh: &Mesh,
        graph: &Graph,
        matrix: &CompactMatrix,
        right_side: &[f64],
        solution: &mut Packed,
    ) {
        let (rows, size) = (matrix.rows(graph), matrix.size);
        Instructions::chosen().run(Sweep { smoother: self, rows, size, right_side, solution, forward: true });
        // The way back makes up for what other ranks have changed meanwhile, which saves iterations.
        mesh.update_ghosts(&mut self.changes);
        let changes = self.changes[mesh.owned_nodes..].as_flattened();
        solution[mesh.owned_nodes..]
            .as_flattened_mut()
            .iter_mut()
            .zip(changes)
            .for_each(|(ghost, change)| *ghost += change);
        Instructions::chosen().run(Sweep { smoother: self, rows, size, right_side, solution, forward: false });
    }

    /// Collective. Turns the right side of the last sweeps into the matrix times their `solution`, and updates its
    /// ghosts. The sweeps have met each row's equations but for what changed later, so half of the matrix is enough.
    pub fn finish_product(
        &mut self,
        domain: &Domain,
        matrix: &CompactMatrix,
        solution: &mut Packed,
        product: &mut [f64],
    ) {
        let (graph, owned, size) = (domain.graph(), domain.rows(), matrix.size);
        self.changes[owned..].copy_from_slice(&solution[owned..]);
        domain.mesh.update_ghosts_during(solution, |_| {
            Instructions::chosen().run(Product { smoother: self, rows: matrix.rows(graph), size, product });
        });
        let changes = self.changes[owned..].as_flattened_mut().iter_mut();
        changes.zip(solution[owned..].as_flattened()).for_each(|(change, after)| *change = after - *change);
        matrix.add_outer_product(graph, &self.changes, product);
    }
}

struct Sweep<'a> {
    smoother: &'a mut GaussSeidel,
    rows: RowProducts<'a>,
    size: usize,
    right_side: &'a [f64],
    solution: &'a mut Packed,
    forward: bool,
}

impl Vectorised for Sweep<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        match (self.forward, self.size) {
            (true, 3) => self.forward::<R, 3>(),
            (true, _) => self.forward::<R, 4>(),
            (false, 3) => self.back::<R, 3>(),
            (false, _) => self.back::<R, 4>(),
        }
    }
}

impl Sweep<'_> {
    #[inline(always)]
    fn forward<R: Real, const B: usize>(self) {
        let Self { smoother, rows, right_side, solution, .. } = self;
        let (inverses, changes) = (&smoother.inverses[..], &mut smoother.changes[..]);
        for (row, right_side) in right_side.as_chunks::<B>().0.iter().enumerate() {
            prefetch(inverses, row + ROWS_AHEAD);
            changes[row] = relax::<R, B>(&inverses[row], right_side, rows.whole::<R, B>(row, solution));
            solution[row] = R::add_scaled(solution[row], 1.0, changes[row]);
        }
    }

    /// What is left of a row's residual comes from the changes in later rows and on other ranks.
    #[inline(always)]
    fn back<R: Real, const B: usize>(self) {
        let Self { smoother, rows, solution, .. } = self;
        let (inverses, changes) = (&smoother.inverses[..], &mut smoother.changes[..]);
        for (row, step) in smoother.backward_changes.iter_mut().enumerate().rev() {
            prefetch(inverses, row.wrapping_sub(ROWS_AHEAD));
            *step = relax::<R, B>(&inverses[row], &[0.0; B], rows.upper_and_outer::<R, B>(row, changes));
            changes[row] = R::add_scaled(changes[row], 1.0, *step);
            solution[row] = R::add_scaled(solution[row], 1.0, *step);
        }
    }
}

/// Adds what this rank's columns have changed since each row's equations were met.
struct Product<'a> {
    smoother: &'a GaussSeidel,
    rows: RowProducts<'a>,
    size: usize,
    product: &'a mut [f64],
}

impl Vectorised for Product<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        if self.size == 3 { self.all_rows::<R, 3>() } else { self.all_rows::<R, 4>() }
    }
}

impl Product<'_> {
    #[inline(always)]
    fn all_rows<R: Real, const B: usize>(self) {
        let GaussSeidel { shifts, changes, backward_changes, .. } = self.smoother;
        for (row, product) in self.product.as_chunks_mut::<B>().0.iter_mut().enumerate() {
            let mut later = self.rows.lower::<R, B>(row, backward_changes);
            later[B - 1] -= shifts[row] * changes[row][B - 1];
            for i in 0..B {
                product[i] += later[i];
            }
        }
    }
}

/// The change of a row's own unknowns that meets its equations.
#[inline(always)]
fn relax<R: Real, const B: usize>(inverse: &CompactBlock, right_side: &[f64; B], product: [f64; 4]) -> [f64; 4] {
    let mut step = [0.0; 4];
    for i in 0..B {
        step = R::add_scaled(step, right_side[i] - product[i], R::widen(inverse[i]));
    }
    step
}

/// Gauss-Jordan elimination needs no pivoting here, since the velocities come first and their block is definite.
#[inline(always)]
fn invert<const B: usize>(mut columns: Block) -> Block {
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
        let block = [[4.0, 0.5, -1.0, 0.0], [0.3, 3.0, 0.7, 0.0], [1.0, -0.6, 0.0, 0.0], [0.0; 4]];
        let inverse = super::invert::<3>(block);
        for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
            let entry: f64 = (0..3).map(|k| block[k][i] * inverse[j][k]).sum();
            assert!((entry - f64::from(i == j)).abs() < 1e-14);
        }
    }
}
