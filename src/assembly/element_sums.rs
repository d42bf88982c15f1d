//! The integrals over the elements from which the nodal operators follow.

use std::ops::Range;

use super::{
    Graph, Packed,
    batch::{Batch, Kernel, Target},
    fields::split_sites,
};
use crate::element::{Mapping, Real, Reference, tensor::dot};

/// Each table has one more entry, for other ranks' rows.
pub struct OperatorKernel<'a> {
    pub positions: &'a Packed,
    /// By slot: the integrals of `N_a grad N_b` and `N_a N_b`, and that of `grad N_a . grad N_b`.
    pub couplings: &'a mut Packed,
    pub stiffness: &'a mut [f64],
    /// By row: the squares of the offsets to the neighbours, weighted by the mass matrix, with the volume; and the
    /// products yz, zx and xy.
    pub squares: &'a mut Packed,
    pub products: &'a mut Packed,
}

impl Kernel for OperatorKernel<'_> {
    fn target(&self) -> Target {
        Target::Slots
    }

    #[inline(always)]
    fn clear(&mut self, graph: &Graph, rows: Range<usize>) {
        for slots in graph.pattern.slots_of_rows(rows.clone()) {
            self.couplings[slots.clone()].fill([0.0; 4]);
            self.stiffness[slots].fill(0.0);
        }
        self.squares[rows.clone()].fill([0.0; 4]);
        self.products[rows].fill([0.0; 4]);
    }

    #[inline(always)]
    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch) {
        let (corners, _) = split_sites::<R, D, N>(batch.gather::<R, N, 1>([self.positions])[0]);
        let (points, zero) = (Reference::<D, N>::POINTS / G, R::zero());
        let (mut weights, mut gradients) = ([zero; G], [[[zero; D]; N]; G]);
        for g in 0..G {
            let mapping = Mapping::at(&corners, g);
            (weights[g], gradients[g]) = (mapping.weight, mapping.gradients);
        }
        for a in 0..N {
            let (mut squares, mut products) = ([zero; 4], [zero; 4]);
            for b in 0..N {
                let (mut coupling, mut stiffness) = ([zero; 4], zero);
                for g in 0..G {
                    let (mut test, mut mass) = (0.0, 0.0);
                    for values in &Reference::<D, N>::VALUES[g * points..(g + 1) * points] {
                        (test, mass) = (test + values[a], mass + values[a] * values[b]);
                    }
                    for i in 0..D {
                        coupling[i].add_product(weights[g] * test, gradients[g][b][i]);
                    }
                    coupling[3].add_product(weights[g], R::splat(mass));
                    stiffness.add_product(weights[g] * points as f64, dot(&gradients[g][a], &gradients[g][b]));
                }
                batch.add_to_slot((self.couplings, self.stiffness), a * N + b, coupling, stiffness);
                let mut offset = [zero; 3];
                for i in 0..D {
                    offset[i] = corners[i][b] - corners[i][a];
                }
                for i in 0..3 {
                    squares[i].add_product(coupling[3] * offset[i], offset[i]);
                    products[i].add_product(coupling[3] * offset[(i + 1) % 3], offset[(i + 2) % 3]);
                }
                squares[3] += coupling[3];
            }
            batch.add_to_row(self.squares, a, squares);
            batch.add_to_row(self.products, a, products);
        }
    }
}
