//! The Laplacian with coefficient `1 / rho`, which preconditions the pressure.

use super::{
    FlowFields,
    batches::{Batch, Kernel},
    fields::gather_place,
};
use crate::{
    element::{
        Geometry, Real, Reference,
        tensor::{dot, interpolate},
    },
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
    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch) {
        let (corners, _) = gather_place::<R, D, N>(batch, &self.fields.place);
        let [.., phi] = batch.gather::<R, N>(&self.fields.inertia);
        let points = Reference::<D, N>::POINTS / G;
        let mut matrix = [[R::zero(); N]; N];
        for g in 0..G {
            let (geometry, mut coefficient) = (Geometry::at(&corners, g), R::zero());
            for values in &Reference::<D, N>::VALUES[g * points..][..points] {
                coefficient += geometry.weight / self.mixture.density(interpolate(&phi, values));
            }
            add_diffusion(&mut matrix, &geometry, coefficient);
        }
        for pair in 0..N * N {
            batch.add_to_entry(self.matrix, pair, matrix[pair / N][pair % N]);
        }
    }
}

/// Adds `coefficient grad N_a . grad N_b`.
#[inline(always)]
pub fn add_diffusion<R: Real, const D: usize, const N: usize>(
    matrix: &mut [[R; N]; N],
    geometry: &Geometry<R, D, N>,
    coefficient: R,
) {
    for a in 0..N {
        for b in 0..N {
            matrix[a][b] += dot(&geometry.gradients[a], &geometry.gradients[b]) * coefficient;
        }
    }
}
