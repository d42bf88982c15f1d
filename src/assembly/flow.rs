//! The weak form of the flow over the elements. For each node `a`, with `R` and `u'` as in `physics::flow`:
//!
//! ```text
//! momentum    integral of (N_a + tau u . grad N_a) R + stress grad N_a   [+ cross terms]
//! continuity  integral of -(u + u') . grad N_a
//! ```
//!
//! On a moving mesh the velocity that convects is relative to it. Picard's matrix is the derivative with that velocity
//! and `tau` frozen.

use std::ops::Range;

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

use super::{
    Blocks, FlowFields, Graph,
    batch::{Batch, Kernel, Target},
    picard::{PointSums, add_blocks},
};
use crate::{
    element::{
        Mapping, Real, Reference,
        tensor::{Tensor, apply, dot},
        unrolled,
    },
    physics::{
        capillarity,
        flow::{FineScale, FlowForm, FlowPoint, stress},
    },
    vector::Vector,
};

/// The residuals of one node, not scaled.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct FlowResidual {
    pub momentum: Vector,
    pub continuity: f64,
}

/// What turns the residuals of a node into velocities, so that air counts as much as water.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct RowScales {
    pub momentum: f64,
    pub continuity: f64,
    /// For the preconditioner.
    pub viscosity_over_volume: f64,
    _padding: f64,
}

pub struct FlowKernel<'a, 'm> {
    pub form: FlowForm,
    pub fields: &'a FlowFields,
    /// By row, and one more for other ranks' rows.
    pub residual: &'a mut [FlowResidual],
    pub matrix: Option<(&'a mut Blocks<'m>, &'a [RowScales])>,
    /// Marks by local node; if given, only elements with a marked node are sure to be visited.
    pub only: Option<&'a [bool]>,
}

/// What the sums need of a quadrature point.
#[derive(Clone, Copy)]
struct FlowSample<R, const D: usize, const N: usize> {
    density: R,
    /// `tau`
    time: R,
    /// How the rate of change, with the relaxation, moves with the velocity.
    rate_factor: R,
    residual: [R; D],
    /// `u . grad N` of each node.
    convection: [R; N],
}

/// The quadrature points that share a mapping: all of a simplex, or one of another shape.
struct Points<R, const D: usize, const N: usize> {
    first: usize,
    count: usize,
    samples: [FlowSample<R, D, N>; N],
    /// Summed over the points, with their weights.
    stress: Tensor<R, D>,
    /// `u + u'`, summed over the points.
    transport: [R; D],
}

impl Kernel for FlowKernel<'_, '_> {
    fn target(&self) -> Target {
        match self.matrix {
            Some((Blocks::Compact(_), _)) => Target::CompactBlocks,
            Some((Blocks::Exact(..), _)) => Target::Slots,
            None => Target::Nothing,
        }
    }

    fn wants(&self, nodes: &[u32]) -> bool {
        self.only.is_none_or(|marks| nodes.iter().any(|&node| marks[node as usize]))
    }

    #[inline(always)]
    fn clear(&mut self, graph: &Graph, rows: Range<usize>) {
        match &mut self.matrix {
            Some((Blocks::Compact(blocks), _)) => blocks[graph.sweep_order.diagonal(rows)].fill([[0.0; 4]; 4]),
            Some((Blocks::Exact(entries, size), _)) => entries.clear(&graph.pattern, rows, *size * *size),
            None => {}
        }
    }

    #[inline(always)]
    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch) {
        let (form, zero) = (&self.form, R::zero());
        let (corners, relaxation, flow) = self.fields.gather::<R, D, N>(&batch, form);
        let (mut residual, mut inertia) = ([[zero; 4]; N], [[zero; N]; N]);
        let mut sums_by_mapping = [PointSums::new([[zero; D]; N]); G];
        for g in 0..G {
            let mapping = Mapping::at(&corners, g);
            let (weight, velocity_gradient) = (mapping.weight, flow.velocity_gradient(&mapping));
            let mut sums = PointSums::new(mapping.gradients);
            let mut points = Points::new(g, Reference::<D, N>::POINTS / G);
            unrolled!(for k in 0..(Reference::<D, N>::POINTS / G) {
                let q = points.first + k;
                self.prefetch_blocks::<R, N>(&batch, q);
                let point = flow.at(q, &mapping, velocity_gradient, form);
                let fine = point.fine_scale(&mapping.metric, form.dt);
                if form.cross_terms {
                    add_cross_terms(&mut residual, &point, &fine, &mapping, q);
                }
                sums.viscosity.add_product(point.viscosity, weight);
                sums.bulk_viscosity.add_product(fine.bulk_viscosity, weight);
                sums.compliance.add_product(fine.compliance, weight);
                let rate_factor = Reference::<D, N>::interpolate(&relaxation, q) + form.rate_factor;
                points.take_sample(k, &point, &fine, &mapping, rate_factor);
            });
            if let Some(mesh_velocity) = &flow.mesh_velocity {
                points.add_to_transport(mesh_velocity);
            }
            points.stress = stress(&velocity_gradient, sums.viscosity, sums.bulk_viscosity);
            if form.surface_stress != 0.0 {
                let coefficient = weight * (form.surface_stress * points.count as f64);
                capillarity::add_surface_stress(&mut points.stress, coefficient, &mapping.gradient(&flow.phi));
            }
            points.add_to_residual(&mut residual, &mapping);
            points.add_derivatives(&mut inertia, &mut sums, weight);
            sums_by_mapping[g] = sums;
        }

        for a in 0..N {
            batch.add_to_row(cast_slice_mut(self.residual), a, residual[a]);
        }
        if let Some((matrix, scales)) = &mut self.matrix {
            add_blocks(batch, matrix, cast_slice(scales), &sums_by_mapping, &inertia);
        }
    }
}

impl FlowKernel<'_, '_> {
    /// Each quadrature point fetches one row of the next batch's blocks, so that the waits overlap with arithmetic.
    #[inline(always)]
    fn prefetch_blocks<R: Real, const N: usize>(&self, batch: &Batch, point: usize) {
        if let Some((Blocks::Compact(blocks), _)) = &self.matrix
            && point < N
        {
            batch.prefetch_blocks::<R, N>(blocks, point);
        }
    }
}

impl<R: Real, const D: usize, const N: usize> Points<R, D, N> {
    #[inline(always)]
    fn new(mapping: usize, count: usize) -> Self {
        let zero = R::zero();
        let sample =
            FlowSample { density: zero, time: zero, rate_factor: zero, residual: [zero; D], convection: [zero; N] };
        Self { first: mapping * count, count, samples: [sample; N], stress: [[zero; D]; D], transport: [zero; D] }
    }

    #[inline(always)]
    fn take_sample(
        &mut self,
        k: usize,
        point: &FlowPoint<R, D>,
        fine: &FineScale<R, D>,
        mapping: &Mapping<R, D, N>,
        rate_factor: R,
    ) {
        for i in 0..D {
            self.transport[i] += point.velocity[i] + fine.velocity[i];
        }
        let convection = apply(&mapping.gradients, &point.velocity);
        self.samples[k] =
            FlowSample { density: point.density, time: fine.time, rate_factor, residual: fine.residual, convection };
    }

    #[inline(always)]
    fn add_to_transport(&mut self, velocity: &[[R; N]; D]) {
        for k in 0..self.count {
            for i in 0..D {
                self.transport[i] += Reference::<D, N>::interpolate(&velocity[i], self.first + k);
            }
        }
    }

    /// `N_a + tau u . grad N_a` at the `k`th point, times its weight.
    #[inline(always)]
    fn test(&self, k: usize, a: usize, weight: R) -> R {
        let (sample, value) = (&self.samples[k], Reference::<D, N>::VALUES[self.first + k][a]);
        sample.time.times_plus(sample.convection[a], R::splat(value)) * weight
    }

    #[inline(always)]
    fn add_to_residual(&self, residual: &mut [[R; 4]; N], mapping: &Mapping<R, D, N>) {
        unrolled!(for a in 0..(N) {
            let [momentum @ .., continuity] = &mut residual[a];
            *continuity -= dot(&self.transport, &mapping.gradients[a]) * mapping.weight;
            for i in 0..D {
                momentum[i] += dot(&self.stress[i], &mapping.gradients[a]);
            }
            for k in 0..self.count {
                let test = self.test(k, a, mapping.weight);
                for i in 0..D {
                    momentum[i].add_product(test, self.samples[k].residual[i]);
                }
            }
        });
    }

    /// The acceleration moves with the velocity of node `b` by `A_b = rate_factor N_b + u . grad N_b`. So the momentum
    /// of node `a` moves by `rho test_a A_b`, and `-(u + u')` by `tau A_b - N_b`.
    #[inline(always)]
    fn add_derivatives(&self, inertia: &mut [[R; N]; N], sums: &mut PointSums<R, D, N>, weight: R) {
        let mut accelerations = [[R::zero(); N]; N];
        for k in 0..self.count {
            let (sample, values) = (&self.samples[k], &Reference::<D, N>::VALUES[self.first + k]);
            for b in 0..N {
                accelerations[k][b] = sample.rate_factor.times_plus(R::splat(values[b]), sample.convection[b]);
                sums.transport[b]
                    .add_product(sample.time.times_plus(accelerations[k][b], R::splat(-values[b])), weight);
            }
        }
        unrolled!(for a in 0..(N) {
            for k in 0..self.count {
                let test = self.test(k, a, weight);
                sums.test[a] += test;
                for b in 0..N {
                    inertia[a][b].add_product(self.samples[k].density * test, accelerations[k][b]);
                }
            }
        });
    }
}

/// Adds `N_a rho u' . grad u - rho u' (u' . grad N_a)`.
#[inline(always)]
fn add_cross_terms<R: Real, const D: usize, const N: usize>(
    residual: &mut [[R; 4]; N],
    point: &FlowPoint<R, D>,
    fine: &FineScale<R, D>,
    mapping: &Mapping<R, D, N>,
    q: usize,
) {
    let (terms, carrying) = (point.cross_terms(fine), apply(&mapping.gradients, &fine.velocity));
    for a in 0..N {
        for i in 0..D {
            let integrand = terms.force[i] * Reference::<D, N>::VALUES[q][a] - carrying[a] * terms.momentum[i];
            residual[a][i].add_product(integrand, mapping.weight);
        }
    }
}
