//! The weak form of the flow over the elements, and its Picard matrix.

use super::{
    FlowFields, Table,
    batches::{Batch, Kernel},
    fields::{ElementFlow, gather_place},
};
use crate::{
    element::{
        Geometry, Real, Reference,
        tensor::{apply, dot, interpolate},
    },
    petsc::Entries,
    physics::{capillarity, mixture::Mixture},
    vector::Vector,
};

/// The coefficients of the flow equations during one pass.
#[derive(Debug, Clone, Copy)]
pub struct FlowForm {
    pub mixture: Mixture,
    pub gravity: Vector,
    pub balanced_gravity: bool,
    /// The coefficient of the paper's surface stress; zero when the force comes from the curvature.
    pub surface_stress: f64,
    pub dt: f64,
    /// How much the rate of change moves with the value.
    pub rate_factor: f64,
    /// Whether the fine scale carries momentum.
    pub cross_terms: bool,
}

pub struct FlowKernel<'a, 'm> {
    pub form: FlowForm,
    pub fields: &'a FlowFields,
    /// Momentum and, last, continuity for each row; not scaled.
    pub residual: &'a mut Table,
    /// The matrix, and for each row the factors of its momentum and continuity equations.
    pub matrix: Option<(&'a mut Entries<'m>, &'a Table)>,
    /// Marks by local node; if given, only elements with a marked node are sure to be visited.
    pub only: Option<&'a [bool]>,
}

/// Sums over the quadrature points that share a geometry, from which the blocks follow.
#[derive(Clone, Copy)]
struct Moments<R, const D: usize, const N: usize> {
    gradients: [[R; D]; N],
    viscosity: R,
    bulk_viscosity: R,
    compliance: R,
    /// The streamline-weighted test functions.
    test: [R; N],
    /// How `-(u + u')` moves with the velocity of each node.
    transport: [R; N],
}

impl Kernel for FlowKernel<'_, '_> {
    fn wants(&self, nodes: &[u32]) -> bool {
        self.only.is_none_or(|marks| nodes.iter().any(|&node| marks[node as usize]))
    }

    #[inline(always)]
    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch) {
        let (form, zero) = (&self.form, R::zero());
        let (corners, relaxation) = gather_place::<R, D, N>(batch, &self.fields.place);
        let flow = ElementFlow::gather(batch, &corners, self.fields, form);
        let points = Reference::<D, N>::POINTS / G;

        let mut residual = [[zero; 4]; N];
        let mut inertia = [[zero; N]; N];
        let mut moments = [Moments::new([[zero; D]; N]); G];
        for g in 0..G {
            let geometry = Geometry::at(&corners, g);
            let (weight, velocity_gradient) = (geometry.weight, flow.velocity_gradient(&geometry));
            let (mut stress, mut transport) = ([[zero; D]; D], [zero; D]);
            let mut sums = Moments::new(geometry.gradients);
            for q in g * points..(g + 1) * points {
                if let Some((entries, _)) = &self.matrix
                    && q < N
                {
                    batch.prefetch_blocks::<R, N>(entries, q, (D + 1) * (D + 1));
                }
                let values = &Reference::<D, N>::VALUES[q];
                let point = flow.at(values, &geometry, velocity_gradient, form);
                let fine = point.fine_scale(&geometry.metric, form.dt);
                let integrand = point.integrand(&fine, f64::from(u8::from(form.cross_terms)));
                for i in 0..D {
                    for a in 0..N {
                        residual[a][i] += integrand.force[i] * weight * values[a];
                    }
                    for j in 0..D {
                        stress[i][j] += integrand.stress[i][j];
                    }
                    transport[i] += integrand.transport[i];
                }

                let convection = apply(&geometry.gradients, &point.velocity);
                let rate_factor = interpolate(&relaxation, values) + form.rate_factor;
                let (mut test, mut acceleration) = ([zero; N], [zero; N]);
                for a in 0..N {
                    test[a] = (fine.time * convection[a] + values[a]) * weight;
                    acceleration[a] = rate_factor * values[a] + convection[a];
                    sums.test[a] += test[a];
                    sums.transport[a] += (fine.time * acceleration[a] - values[a]) * weight;
                }
                for a in 0..N {
                    for b in 0..N {
                        inertia[a][b] += point.density * test[a] * acceleration[b];
                    }
                }
                sums.viscosity += point.viscosity * weight;
                sums.bulk_viscosity += fine.bulk_viscosity * weight;
                sums.compliance += fine.compliance * weight;
            }
            if form.surface_stress != 0.0 {
                let phi_gradient = geometry.gradient(&flow.phi);
                capillarity::add_surface_stress(&mut stress, form.surface_stress * points as f64, &phi_gradient);
            }
            for a in 0..N {
                for i in 0..D {
                    residual[a][i] += dot(&stress[i], &geometry.gradients[a]) * weight;
                }
                residual[a][3] -= dot(&transport, &geometry.gradients[a]) * weight;
            }
            moments[g] = sums;
        }

        for a in 0..N {
            batch.add_to_row(self.residual, a, residual[a]);
            if let Some((entries, row_factors)) = &mut self.matrix {
                let [momentum_factor, continuity_factor, ..] = batch.gather_row::<R>(row_factors, a);
                for b in 0..N {
                    let block = block(&moments, inertia[a][b], [a, b], [momentum_factor, continuity_factor]);
                    batch.add_to_block(entries, a * N + b, &block, (D + 1) * (D + 1));
                }
            }
        }
    }
}

impl<R: Real, const D: usize, const N: usize> Moments<R, D, N> {
    #[inline(always)]
    fn new(gradients: [[R; D]; N]) -> Self {
        let zero = R::zero();
        Self {
            gradients,
            viscosity: zero,
            bulk_viscosity: zero,
            compliance: zero,
            test: [zero; N],
            transport: [zero; N],
        }
    }
}

/// How the equations of node `a` move with the unknowns of node `b`, stored by columns.
#[inline(always)]
fn block<R: Real, const D: usize, const N: usize, const G: usize>(
    moments: &[Moments<R, D, N>; G],
    inertia: R,
    [a, b]: [usize; 2],
    [momentum_factor, continuity_factor]: [R; 2],
) -> [R; 16] {
    let (mut block, mut diagonal, size) = ([R::zero(); 16], inertia, D + 1);
    for sums in moments {
        let (test, trial) = (&sums.gradients[a], &sums.gradients[b]);
        let stiffness = dot(test, trial);
        diagonal += sums.viscosity * stiffness;
        for i in 0..D {
            for j in 0..D {
                block[j * size + i] += sums.viscosity * test[j] * trial[i] + sums.bulk_viscosity * test[i] * trial[j];
            }
            block[D * size + i] += sums.test[a] * trial[i];
            block[i * size + D] += test[i] * sums.transport[b];
        }
        block[D * size + D] += sums.compliance * stiffness;
    }
    for i in 0..D {
        block[i * size + i] += diagonal;
    }
    for j in 0..size {
        for i in 0..size {
            block[j * size + i] = block[j * size + i] * if i < D { momentum_factor } else { continuity_factor };
        }
    }
    block
}
