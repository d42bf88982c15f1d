//! The Laplacian with coefficient `1 / rho`, which preconditions the pressure.

use std::ops::Range;

use super::{FlowFields, Graph, batch::Batch, batches::Kernel, fields::split_place};
use crate::{
    element::{Geometry, Real, Reference, tensor::dot},
    petsc::Entries,
    physics::mixture::Mixture,
};

pub struct LaplacianKernel<'a, 'm> {
    pub mixture: Mixture,
    pub fields: &'a FlowFields,
    pub matrix: &'a mut Entries<'m>,
}

impl Kernel for LaplacianKernel<'_, '_> {
    #[inline(always)]
    fn clear(&mut self, graph: &Graph, rows: Range<usize>) {
        self.matrix.clear(&graph.pattern, rows, 1);
    }

    #[inline(always)]
    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch) {
        let [place, [.., phi]] = batch.gather::<R, N, 2>([&self.fields.place, &self.fields.inertia]);
        let (corners, _) = split_place::<R, D, N>(place);
        let points = Reference::<D, N>::POINTS / G;
        let mut matrix = [[R::zero(); N]; N];
        for g in 0..G {
            let (geometry, mut coefficient) = (Geometry::at(&corners, g), R::zero());
            for q in g * points..(g + 1) * points {
                coefficient += geometry.weight / self.mixture.density(Reference::<D, N>::interpolate(&phi, q));
            }
            add_diffusion(&mut matrix, &geometry, coefficient);
        }
        batch.add_to_entries(self.matrix, &matrix);
    }
}

/// Adds `coefficient grad N_a . grad N_b`.
#[inline(always)]
fn add_diffusion<R: Real, const D: usize, const N: usize>(
    matrix: &mut [[R; N]; N],
    geometry: &Geometry<R, D, N>,
    coefficient: R,
) {
    for a in 0..N {
        for b in 0..a + 1 {
            let stiffness = dot(&geometry.gradients[a], &geometry.gradients[b]);
            matrix[a][b].add_product(stiffness, coefficient);
            if a != b {
                matrix[b][a].add_product(stiffness, coefficient);
            }
        }
    }
}
