//! The Laplacians of the preconditioner: the integral of `grad N_a . grad N_b` times a coefficient.

use std::ops::Range;

use super::{
    FlowFields, Graph,
    batch::{Batch, Kernel, Target},
    fields::split_sites,
};
use crate::{
    element::{Mapping, Real, Reference, tensor::dot},
    petsc::Entries,
    physics::mixture::Mixture,
};

#[derive(Clone, Copy)]
pub enum Diffusion {
    /// By one over the density.
    OfPressure,
    /// By the viscosity.
    OfMomentum,
}

pub struct LaplacianKernel<'a, 'm> {
    pub diffusion: Diffusion,
    pub mixture: Mixture,
    pub fields: &'a FlowFields,
    pub matrix: &'a mut Entries<'m>,
}

impl Kernel for LaplacianKernel<'_, '_> {
    fn target(&self) -> Target {
        Target::Slots
    }

    #[inline(always)]
    fn clear(&mut self, graph: &Graph, rows: Range<usize>) {
        self.matrix.clear(&graph.pattern, rows, 1);
    }

    #[inline(always)]
    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch) {
        let [sites, _, inertia, _] = self.fields.packed();
        let [sites, [.., phi]] = batch.gather::<R, N, 2>([sites, inertia]);
        let (corners, _) = split_sites::<R, D, N>(sites);
        let eddies = self.fields.gather_eddies(&batch).unwrap_or([R::zero(); N]);
        let points = Reference::<D, N>::POINTS / G;
        let mut matrix = [[R::zero(); N]; N];
        for g in 0..G {
            let (mapping, mut coefficient) = (Mapping::at(&corners, g), R::zero());
            for q in g * points..(g + 1) * points {
                let phi = Reference::<D, N>::interpolate(&phi, q);
                let density = self.mixture.density(phi);
                coefficient += match self.diffusion {
                    Diffusion::OfPressure => mapping.weight / density,
                    Diffusion::OfMomentum => {
                        let eddies = Reference::<D, N>::interpolate(&eddies, q);
                        mapping.weight * density.times_plus(eddies, self.mixture.viscosity(phi))
                    }
                };
            }
            add_diffusion(&mut matrix, &mapping, coefficient);
        }
        batch.add_to_entries(self.matrix, &matrix);
    }
}

/// Adds `coefficient grad N_a . grad N_b`.
#[inline(always)]
fn add_diffusion<R: Real, const D: usize, const N: usize>(
    matrix: &mut [[R; N]; N],
    mapping: &Mapping<R, D, N>,
    coefficient: R,
) {
    for a in 0..N {
        for b in 0..a + 1 {
            let stiffness = dot(&mapping.gradients[a], &mapping.gradients[b]);
            matrix[a][b].add_product(stiffness, coefficient);
            if a != b {
                matrix[b][a].add_product(stiffness, coefficient);
            }
        }
    }
}
