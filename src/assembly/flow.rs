//! The weak form of the flow over the elements.

use std::ops::Range;

use super::{
    Blocks, FlowFields, Graph, Table,
    batch::Batch,
    batches::Kernel,
    fields::{ElementFlow, split_place},
    picard::{Moments, add_row_of_blocks},
};
use crate::{
    element::{
        Geometry, Real, Reference,
        tensor::{apply, dot},
        unrolled,
    },
    physics::{
        capillarity,
        flow::{FineScale, FlowPoint, stress},
        mixture::Mixture,
    },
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
    pub matrix: Option<(&'a mut Blocks<'m>, &'a Table)>,
    /// Marks by local node; if given, only elements with a marked node are sure to be visited.
    pub only: Option<&'a [bool]>,
}

/// What the sums need of a quadrature point.
#[derive(Clone, Copy)]
struct Sample<R, const D: usize, const N: usize> {
    density: R,
    time: R,
    rate_factor: R,
    residual: [R; D],
    /// `u . grad N` of each node.
    convection: [R; N],
}

impl Kernel for FlowKernel<'_, '_> {
    fn wants(&self, nodes: &[u32]) -> bool {
        self.only.is_none_or(|marks| nodes.iter().any(|&node| marks[node as usize]))
    }

    #[inline(always)]
    fn clear(&mut self, graph: &Graph, rows: Range<usize>) {
        if let Some((Blocks::Exact(entries, size), _)) = &mut self.matrix {
            entries.clear(&graph.pattern, rows, *size * *size);
        }
    }

    #[inline(always)]
    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch) {
        let (form, zero) = (&self.form, R::zero());
        let FlowFields { place, motion, inertia, interface } = self.fields;
        let [place, motion, inertia, interface] = batch.gather::<R, N, 4>([place, motion, inertia, interface]);
        let (corners, relaxation) = split_place::<R, D, N>(place);
        let flow = ElementFlow::new(&corners, [&motion, &inertia, &interface], form);

        let mut residual = [[zero; 4]; N];
        let mut inertia = [[zero; N]; N];
        let mut moments = [Moments::new([[zero; D]; N]); G];
        for g in 0..G {
            let geometry = Geometry::at(&corners, g);
            let (weight, velocity_gradient) = (geometry.weight, flow.velocity_gradient(&geometry));
            let (mut sums, mut transport) = (Moments::new(geometry.gradients), [zero; D]);
            let (points, mut samples) = (Reference::<D, N>::POINTS / G, [Sample::<R, D, N>::zero(); N]);
            unrolled!(for k in 0..(Reference::<D, N>::POINTS / G) {
                let q = g * points + k;
                if let Some((Blocks::Compact(blocks), _)) = &self.matrix
                    && q < N
                {
                    batch.prefetch_blocks::<R, N>(blocks, q);
                }
                let point = flow.at(q, &geometry, velocity_gradient, form);
                let fine = point.fine_scale(&geometry.metric, form.dt);
                if form.cross_terms {
                    add_cross_terms(&mut residual, &point, &fine, &geometry, q);
                }
                for i in 0..D {
                    transport[i] += point.velocity[i] + fine.velocity[i];
                }
                sums.viscosity.add_product(point.viscosity, weight);
                sums.bulk_viscosity.add_product(fine.bulk_viscosity, weight);
                sums.compliance.add_product(fine.compliance, weight);
                samples[k] = Sample {
                    density: point.density,
                    time: fine.time,
                    rate_factor: Reference::<D, N>::interpolate(&relaxation, q) + form.rate_factor,
                    residual: fine.residual,
                    convection: apply(&geometry.gradients, &point.velocity),
                };
            });

            let mut stress = stress(&velocity_gradient, sums.viscosity, sums.bulk_viscosity);
            if form.surface_stress != 0.0 {
                let phi_gradient = geometry.gradient(&flow.phi);
                capillarity::add_surface_stress(
                    &mut stress,
                    weight * (form.surface_stress * points as f64),
                    &phi_gradient,
                );
            }
            // How the acceleration moves with the velocity of each node.
            let mut accelerations = [[zero; N]; N];
            for k in 0..points {
                let (sample, values) = (&samples[k], &Reference::<D, N>::VALUES[g * points + k]);
                for b in 0..N {
                    accelerations[k][b] = sample.rate_factor.times_plus(R::splat(values[b]), sample.convection[b]);
                    sums.transport[b]
                        .add_product(sample.time.times_plus(accelerations[k][b], R::splat(-values[b])), weight);
                }
            }
            unrolled!(for a in 0..(N) {
                for i in 0..D {
                    residual[a][i] += dot(&stress[i], &geometry.gradients[a]);
                }
                residual[a][3] -= dot(&transport, &geometry.gradients[a]) * weight;
                for k in 0..points {
                    let (sample, value) = (&samples[k], Reference::<D, N>::VALUES[g * points + k][a]);
                    let test = sample.time.times_plus(sample.convection[a], R::splat(value)) * weight;
                    sums.test[a] += test;
                    for i in 0..D {
                        residual[a][i].add_product(test, sample.residual[i]);
                    }
                    for b in 0..N {
                        inertia[a][b].add_product(sample.density * test, accelerations[k][b]);
                    }
                }
            });
            moments[g] = sums;
        }

        for a in 0..N {
            batch.add_to_row(self.residual, a, residual[a]);
            if let Some((matrix, row_factors)) = &mut self.matrix {
                add_row_of_blocks(batch, matrix, &moments, a, &inertia[a], batch.gather_row::<R>(row_factors, a));
            }
        }
    }
}

#[inline(always)]
fn add_cross_terms<R: Real, const D: usize, const N: usize>(
    residual: &mut [[R; 4]; N],
    point: &FlowPoint<R, D>,
    fine: &FineScale<R, D>,
    geometry: &Geometry<R, D, N>,
    q: usize,
) {
    let (terms, carrying) = (point.cross_terms(fine), apply(&geometry.gradients, &fine.velocity));
    for a in 0..N {
        for i in 0..D {
            let integrand = terms.force[i] * Reference::<D, N>::VALUES[q][a] - carrying[a] * terms.momentum[i];
            residual[a][i].add_product(integrand, geometry.weight);
        }
    }
}

impl<R: Real, const D: usize, const N: usize> Sample<R, D, N> {
    #[inline(always)]
    fn zero() -> Self {
        let zero = R::zero();
        Self { density: zero, time: zero, rate_factor: zero, residual: [zero; D], convection: [zero; N] }
    }
}
