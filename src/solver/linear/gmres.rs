//! Flexible GMRES with one reduction an iteration, for the flow's solve where no option asks for one of PETSc's.
//!
//! The basis is not normalised. The length of its newest vector follows from Pythagoras, which is enough to decide
//! whether to stop, and is measured with the next iteration's products.

use std::iter::zip;

use super::vectors::{add_combination, products};
use crate::{
    assembly::Packed,
    buffer::Buffer,
    error::Result,
    petsc::{Outcome, World},
    solver::domain::Scratch,
};

/// The iterations between restarts, as in PETSc.
const RESTART: usize = 30;
/// The same where memory counts. Few steps need more, but the start of a run may need three times as many.
const EARLY_RESTART: usize = 6;
/// Iterations up to a restart that leave more than this share of their residual were too few, and are doubled.
const STAGNATION: f64 = 0.5;

/// A matrix with its preconditioner, for `size` unknowns a row.
pub trait Preconditioned {
    /// Collective. Finds the correction for a residual, and sets `product` to the matrix times that.
    fn apply(&mut self, residual: &[f64], product: &mut [f64]) -> Result<()>;
    /// The last correction, by row.
    fn correction(&self) -> &Packed;
}

pub struct Gmres {
    pub reduction: f64,
    most_iterations: usize,
    first_restart: usize,
    /// The unknowns of a row.
    size: usize,
}

/// How the corrections so far act on the basis.
#[derive(Default)]
struct Hessenberg {
    /// The parts of each correction's product along the basis. The next vector of the basis is the rest.
    columns: Vec<Vec<f64>>,
    /// The squared lengths of the basis.
    squares: Vec<f64>,
}

impl Gmres {
    pub fn new(size: usize, reduction: f64, most_iterations: usize) -> Self {
        Self { reduction, most_iterations, first_restart: RESTART, size }
    }

    /// The same with fewer vectors, for as long as that converges.
    pub fn frugal(self) -> Self {
        Self { first_restart: EARLY_RESTART, ..self }
    }

    /// Collective. Starts from zero.
    pub fn solve(
        &self,
        (world, scratch): (&World, &Scratch),
        system: &mut dyn Preconditioned,
        right_side: &[f64],
        solution: &mut [f64],
    ) -> Result<Outcome> {
        let mut vectors = scratch.lend(0);
        let mut solve =
            Solve { gmres: self, world, system, vectors: &mut vectors, solution, first: 0.0, iterations: 0 };
        let (mut restarted, mut before_the_restart, mut restart) = (None, Vec::new(), self.first_restart);
        loop {
            let Some(matrix) = solve.iterate(restarted.as_deref().unwrap_or(right_side), restart)? else {
                solve.solution.fill(0.0);
                return Ok(Outcome { iterations: solve.iterations, usable: solve.first == 0.0 });
            };
            let (weights, left) = matrix.least_squares();
            solve.combine_corrections(&weights);
            zip(&mut *solve.solution, &before_the_restart).for_each(|(sum, earlier)| *sum += earlier);
            if solve.is_done(left) {
                let usable = left <= self.reduction.max(Outcome::USABLE) * solve.first;
                return Ok(Outcome { iterations: solve.iterations, usable });
            }
            if left > STAGNATION * matrix.squares[0].sqrt() {
                restart = RESTART.min(2 * restart);
            }
            let (taken, residual) = (matrix.taken(&weights), restarted.get_or_insert_with(|| right_side.to_vec()));
            residual.iter_mut().for_each(|entry| *entry *= 1.0 + taken[0]);
            add_combination(residual, &taken[1..], &basis(right_side, solve.vectors, weights.len())[1..]);
            before_the_restart.clear();
            before_the_restart.extend_from_slice(solve.solution);
        }
    }

    /// Mixes the system's last correction into a vector.
    fn take_correction(&self, system: &dyn Preconditioned, vector: &mut [f64], mix: impl Fn(f64, f64) -> f64) {
        if self.size == 4 {
            return zip(vector, system.correction().as_flattened()).for_each(|(old, &new)| *old = mix(*old, new));
        }
        for (old, new) in zip(vector.as_chunks_mut::<3>().0, system.correction()) {
            *old = [mix(old[0], new[0]), mix(old[1], new[1]), mix(old[2], new[2])];
        }
    }
}

/// A solve under way. The residual at the last restart is the first vector of the basis. The solution holds the first
/// correction, the system the last, and `vectors` all others of both kinds in turns.
struct Solve<'a> {
    gmres: &'a Gmres,
    world: &'a World,
    system: &'a mut dyn Preconditioned,
    vectors: &'a mut Buffer<f64>,
    solution: &'a mut [f64],
    /// The length of the right side, which comes with the first products.
    first: f64,
    iterations: usize,
}

impl Solve<'_> {
    /// Up to the end or the next restart. `None` if the right side is zero or not finite.
    fn iterate(&mut self, start: &[f64], restart: usize) -> Result<Option<Hessenberg>> {
        let (mut matrix, length) = (Hessenberg::default(), start.len());
        loop {
            let index = matrix.columns.len();
            Scratch::extend(self.vectors, (2 * index + 1) * length);
            if index > 0 {
                let kept = if index == 1 {
                    &mut *self.solution
                } else {
                    &mut self.vectors[(2 * index - 3) * length..][..length]
                };
                self.gmres.take_correction(self.system, kept, |_, new| new);
            }
            self.extend(start, &mut matrix)?;
            if self.iterations == 0 {
                self.first = matrix.squares[0].sqrt();
            }
            if self.first == 0.0 || !self.first.is_finite() {
                return Ok(None);
            }
            self.iterations += 1;
            if index + 1 == restart || self.is_done(matrix.least_squares().1) {
                return Ok(Some(matrix));
            }
        }
    }

    /// Finds a correction, and with it a vector of the basis.
    fn extend(&mut self, start: &[f64], matrix: &mut Hessenberg) -> Result<()> {
        let (index, length) = (matrix.columns.len(), start.len());
        let (known, new) = self.vectors.split_at_mut(2 * length * index);
        let (known, product) = (basis(start, known, index), &mut new[..length]);
        let square = products(&known[index..], known[index])[0];
        // The multigrid must see nothing that is not finite. The other ranks learn of it from the sums.
        match square.is_finite() {
            true => self.system.apply(known[index], product)?,
            false => self.system.apply(&vec![0.0; length], product)?,
        }
        let mut sums = products(&[&known[..], &[product]].concat(), product);
        sums.push(square);
        self.world.sum_each(&mut sums);
        matrix.squares.truncate(index);
        matrix.squares.push(sums[index + 2]);
        let parts: Vec<f64> = zip(&sums, &matrix.squares).map(|(product, square)| product / square).collect();
        let along: f64 = zip(&sums, &parts).map(|(product, part)| product * part).sum();
        // Rounding leaves this much, and may have made the difference negative.
        matrix.squares.push((sums[index + 1] - along).abs().max(f64::EPSILON * along));
        add_combination(product, &parts.iter().map(|part| -part).collect::<Vec<_>>(), &known);
        matrix.columns.push(parts);
        Ok(())
    }

    /// Sets the solution to the corrections since the last restart, with these weights.
    fn combine_corrections(&mut self, weights: &[f64]) {
        let Self { gmres, system, vectors, solution, .. } = self;
        let length = solution.len();
        match *weights {
            [only] => gmres.take_correction(*system, solution, |_, new| only * new),
            [first, ref between @ .., last] => {
                gmres.take_correction(*system, solution, |old, new| first * old + last * new);
                let kept: Vec<_> =
                    (0..between.len()).map(|index| &vectors[(2 * index + 1) * length..][..length]).collect();
                add_combination(solution, between, &kept);
            }
            [] => {}
        }
    }

    /// With a residual of this length left.
    fn is_done(&self, left: f64) -> bool {
        let reduction = left / self.first;
        reduction <= self.gmres.reduction || reduction.is_nan() || self.iterations >= self.gmres.most_iterations
    }
}

impl Hessenberg {
    /// The weights of the corrections that leave the least residual, and its length; by Givens' rotations.
    fn least_squares(&self) -> (Vec<f64>, f64) {
        let (count, lengths) =
            (self.columns.len(), self.squares.iter().map(|square| square.sqrt()).collect::<Vec<_>>());
        let mut rows = vec![vec![0.0; count + 1]; count + 1];
        for (j, column) in self.columns.iter().enumerate() {
            column.iter().chain(&[1.0]).enumerate().for_each(|(i, part)| rows[i][j] = part * lengths[i]);
        }
        rows[0][count] = lengths[0];
        for j in 0..count {
            let length = rows[j][j].hypot(rows[j + 1][j]);
            let (cosine, sine) = (rows[j][j] / length, rows[j + 1][j] / length);
            for k in j..=count {
                let (upper, lower) = (rows[j][k], rows[j + 1][k]);
                (rows[j][k], rows[j + 1][k]) = (cosine * upper + sine * lower, cosine * lower - sine * upper);
            }
        }
        let mut weights = vec![0.0; count];
        for j in (0..count).rev() {
            weights[j] = (rows[j][count] - (j + 1..count).map(|k| rows[j][k] * weights[k]).sum::<f64>()) / rows[j][j];
        }
        (weights, rows[count][count].abs())
    }

    /// What corrections with these weights add to the residual, by vector of the basis.
    fn taken(&self, weights: &[f64]) -> Vec<f64> {
        let mut taken = vec![0.0; weights.len() + 1];
        for (column, weight) in zip(&self.columns, weights) {
            zip(&mut taken, column.iter().chain(&[1.0])).for_each(|(sum, part)| *sum -= weight * part);
        }
        taken
    }
}

/// The first vector and so many more.
fn basis<'a>(first: &'a [f64], vectors: &'a [f64], more: usize) -> Vec<&'a [f64]> {
    let others = (0..more).map(|index| &vectors[2 * index * first.len()..][..first.len()]);
    [first].into_iter().chain(others).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::run_on_ranks;

    /// Convection and diffusion along a line on each rank, with a preconditioner that does little and keeps changing.
    struct Line(Vec<[f64; 4]>, usize, f64);

    fn multiply(vector: &[f64]) -> Vec<f64> {
        let at = |index: usize| vector.get(index).copied().unwrap_or(0.0);
        (0..vector.len()).map(|i| 2.1 * at(i) - 1.3 * at(i.wrapping_sub(1)) - 0.7 * at(i + 1)).collect()
    }

    impl Preconditioned for Line {
        fn apply(&mut self, residual: &[f64], product: &mut [f64]) -> Result<()> {
            assert!(residual.iter().all(|entry| entry.is_finite()));
            self.2 = 1.0 - self.2;
            let correction: Vec<_> = residual.iter().map(|entry| entry * self.2).collect();
            product.copy_from_slice(&multiply(&correction));
            zip(&mut self.0, correction.chunks(self.1)).for_each(|(to, from)| to[..from.len()].copy_from_slice(from));
            Ok(())
        }

        fn correction(&self) -> &Packed {
            &self.0
        }
    }

    #[test]
    fn the_true_residual_falls_as_far_as_is_asked() {
        [1, 3].into_iter().for_each(|ranks| run_on_ranks("solver::linear::gmres::tests::on_each_rank", ranks));
    }

    #[test]
    #[ignore = "the test above runs it under mpiexec"]
    fn on_each_rank() {
        let world = World::start(&[]).unwrap();
        // The second rank has no rows.
        let rows = [300, 0, 7][world.rank()];
        let norm = |vector: &[f64]| world.sum([vector.iter().map(|entry| entry * entry).sum()])[0].sqrt();
        for (size, is_frugal) in [(3, false), (4, false), (4, true)] {
            let solve = |right_side: &[f64], reduction: f64, most: usize| {
                let (line, mut solution) = (&mut Line(vec![[0.0; 4]; rows], size, 0.3), vec![1.0; rows * size]);
                let gmres = Gmres::new(size, reduction, most);
                let gmres = if is_frugal { gmres.frugal() } else { gmres };
                let outcome = gmres.solve((&world, &Scratch::new(rows)), line, right_side, &mut solution).unwrap();
                (outcome, norm(&zip(multiply(&solution), right_side).map(|(a, b)| a - b).collect::<Vec<_>>()))
            };
            let mut right_side: Vec<_> = (0..rows * size).map(|i| 1e-20 * (0.01 * (i * i) as f64).cos()).collect();
            for reduction in [0.9, 0.3, 5e-3, 1e-10] {
                let (outcome, left) = solve(&right_side, reduction, 1000);
                let share = left / (reduction * norm(&right_side));
                assert!(outcome.usable && (0.4..1.01).contains(&share), "{reduction}: {outcome:?}, {share}");
                assert!(reduction > 1e-10 || outcome.iterations > 2 * RESTART);
            }
            let (outcome, _) = solve(&right_side, 1e-10, 2);
            assert!(!outcome.usable && outcome.iterations == 2);
            right_side.fill(0.0);
            let (outcome, left) = solve(&right_side, 5e-3, 1000);
            assert!(outcome.usable && left == 0.0);
            right_side.iter_mut().take(usize::from(world.is_root())).for_each(|entry| *entry = f64::NAN);
            assert!(!solve(&right_side, 5e-3, 1000).0.usable);
        }
    }
}
