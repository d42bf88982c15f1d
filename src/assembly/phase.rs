//! The weak form of the Allen-Cahn equation over the elements, and the integrals behind its multiplier. For each node
//! `a`, with the terms of `physics::phase::Integrand`:
//!
//! ```text
//! integral of (N_a + tau u . grad N_a) residual + grad N_a . (isotropic I + streamline u (x) u) grad phi
//! ```
//!
//! On a moving mesh `u` is relative to it. The matrix is its derivative with `tau` and both diffusivities frozen.

use std::ops::Range;

use bytemuck::{Pod, Zeroable, cast_slice};

use super::{
    FlowFields, Graph,
    batch::{Batch, Kernel, Target},
    fields::{ElementFlow, split, split_sites},
};
use crate::{
    element::{
        MAX_LANES, Mapping, Real, Reference,
        tensor::{apply, dot, scale},
        unrolled,
    },
    petsc::Entries,
    physics::{
        flow::FlowForm,
        phase::{AllenCahn, PhasePoint, Span},
    },
};

/// The coefficients of the phase equation during one pass.
#[derive(Debug, Clone, Copy)]
pub struct PhaseForm {
    pub equation: AllenCahn,
    pub flow: FlowForm,
    /// Whether phi moves with `u + u'`, which is the field that the continuity equation keeps free of divergence.
    pub fine_scale_advection: bool,
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct PhaseNode {
    /// Phi at the end and at the start of the step.
    pub new: f64,
    pub old: f64,
    /// Its rate of change less sources.
    pub rate: f64,
    /// What scales the node's equation; zero if this rank solves none for it.
    pub row_scale: f64,
}

pub struct PhaseKernel<'a, 'm> {
    pub form: PhaseForm,
    pub flow: &'a FlowFields,
    pub phase: &'a [PhaseNode],
    /// Marks by local node; elements without a marked node may be passed over.
    pub active: &'a [bool],
    /// By row, and one more for other ranks' rows; not scaled.
    pub residual: &'a mut [f64],
    pub matrix: &'a mut Entries<'m>,
}

/// What the sums need of a quadrature point.
#[derive(Clone, Copy)]
struct PhaseSample<R, const N: usize> {
    tau: R,
    streamline: R,
    /// How the residual moves with the value of phi.
    growth: R,
    residual: R,
    /// `u . grad` of phi, and of each shape function.
    advection: R,
    convection: [R; N],
}

impl<R: Real, const N: usize> PhaseSample<R, N> {
    #[inline(always)]
    fn zero() -> Self {
        let zero = R::zero();
        Self { tau: zero, streamline: zero, growth: zero, residual: zero, advection: zero, convection: [zero; N] }
    }
}

impl Kernel for PhaseKernel<'_, '_> {
    fn target(&self) -> Target {
        Target::Slots
    }

    fn wants(&self, nodes: &[u32]) -> bool {
        nodes.iter().any(|&node| self.active[node as usize])
    }

    #[inline(always)]
    fn clear(&mut self, graph: &Graph, rows: Range<usize>) {
        self.matrix.clear(&graph.pattern, rows, 1);
    }

    #[inline(always)]
    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch) {
        let (form, zero) = (&self.form, R::zero());
        let [sites, unknowns, inertia, balance] = self.flow.packed();
        let [sites, unknowns, phase] = batch.gather::<R, N, 3>([sites, unknowns, cast_slice(self.phase)]);
        let ((corners, relaxation), (mut nodal_velocity, _)) =
            (split_sites::<R, D, N>(sites), split::<R, D, N>(unknowns));
        let mesh_velocity = self.flow.gather_mesh_velocity::<R, D, N>(&batch);
        if let Some(mesh_velocity) = &mesh_velocity {
            for i in 0..D {
                for a in 0..N {
                    nodal_velocity[i][a] -= mesh_velocity[i][a];
                }
            }
        }
        let [new, old, rate, row_scales] = phase;
        let mut flow = None;
        if form.fine_scale_advection {
            let [inertia, balance] = batch.gather::<R, N, 2>([inertia, balance]);
            flow = Some(ElementFlow::new(
                &corners,
                [&unknowns, &inertia, &balance],
                self.flow.gather_eddies(&batch),
                mesh_velocity,
                &form.flow,
            ));
        }
        let mut stage = old;
        for a in 0..N {
            stage[a].add_product(new[a] - old[a], R::splat(form.equation.alpha));
        }
        let points = Reference::<D, N>::POINTS / G;

        let (mut residual, mut matrix) = ([zero; N], [[zero; N]; N]);
        for g in 0..G {
            let mapping = Mapping::at(&corners, g);
            let (weight, gradient) = (mapping.weight, mapping.gradient(&stage));
            let mut velocities = [[zero; D]; N];
            for k in 0..points {
                velocities[k] = Reference::<D, N>::interpolate_each(&nodal_velocity, g * points + k);
            }
            if let Some(flow) = &flow {
                let velocity_gradient = flow.velocity_gradient(&mapping);
                unrolled!(for k in 0..(Reference::<D, N>::POINTS / G) {
                    let carrier = flow.at(g * points + k, &mapping, velocity_gradient, &form.flow);
                    let fine = carrier.fine_scale(&mapping.metric, form.flow.dt);
                    for i in 0..D {
                        velocities[k][i] += fine.velocity[i];
                    }
                });
            }
            let (mut diffusivity, mut samples) = (zero, [PhaseSample::<R, N>::zero(); N]);
            unrolled!(for k in 0..(Reference::<D, N>::POINTS / G) {
                let (q, velocity) = (g * points + k, velocities[k]);
                let [new, old, rate, relaxation] =
                    Reference::<D, N>::interpolate_each(&[new, old, rate, relaxation], q);
                let point = PhasePoint { phi: Span { new, old }, gradient, rate, velocity };
                let terms = form.equation.integrand(&point, &mapping.metric);
                diffusivity.add_product(terms.isotropic, weight);
                samples[k] = PhaseSample {
                    tau: terms.tau,
                    streamline: terms.streamline * weight,
                    growth: relaxation + terms.reaction_slope + form.flow.rate_factor,
                    residual: terms.residual,
                    advection: dot(&velocity, &gradient),
                    convection: apply(&mapping.gradients, &velocity),
                };
            });
            unrolled!(for a in 0..(N) {
                let flux = scale(&mapping.gradients[a], diffusivity);
                residual[a] += dot(&flux, &gradient);
                for b in 0..N {
                    for i in 0..D {
                        matrix[a][b].add_product(flux[i], mapping.gradients[b][i]);
                    }
                }
                for k in 0..points {
                    let (sample, values) = (&samples[k], &Reference::<D, N>::VALUES[g * points + k]);
                    let test = sample.tau.times_plus(sample.convection[a], R::splat(values[a])) * weight;
                    let streamline = sample.streamline * sample.convection[a];
                    residual[a].add_product(test, sample.residual);
                    residual[a].add_product(streamline, sample.advection);
                    for b in 0..N {
                        matrix[a][b].add_product(test * sample.growth, R::splat(values[b]));
                        matrix[a][b].add_product(test + streamline, sample.convection[b]);
                    }
                }
            });
        }

        for a in 0..N {
            matrix[a] = scale(&matrix[a], row_scales[a]);
        }
        batch.add_to_rows(self.residual, &residual);
        batch.add_to_entries(self.matrix, &matrix);
    }
}

/// Integrates `F'`, `K'` and the new `F`, with the quadrature of the residual, against the shape functions of the rows
/// that have a scale.
pub struct MultiplierKernel<'a> {
    pub flow: &'a FlowFields,
    pub phase: &'a [PhaseNode],
    pub active: &'a [bool],
    /// By lane.
    pub integrals: [[f64; MAX_LANES]; 3],
}

impl Kernel for MultiplierKernel<'_> {
    fn wants(&self, nodes: &[u32]) -> bool {
        nodes.iter().any(|&node| self.active[node as usize])
    }

    #[inline(always)]
    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch) {
        let [sites, [new, old, _, mut counted]] =
            batch.gather::<R, N, 2>([self.flow.packed()[0], cast_slice(self.phase)]);
        let (corners, _) = split_sites::<R, D, N>(sites);
        for a in 0..N {
            counted[a] = counted[a].if_above(R::zero(), batch.presence(), R::zero());
        }
        let points = Reference::<D, N>::POINTS / G;
        let mut integrals = [R::zero(); 3];
        for g in 0..G {
            let weight = Mapping::at(&corners, g).weight;
            for q in g * points..(g + 1) * points {
                let phi =
                    Span { new: Reference::<D, N>::interpolate(&new, q), old: Reference::<D, N>::interpolate(&old, q) };
                let integrands = [phi.well_slope(), phi.multiplier_weight(), phi.well()];
                for k in 0..3 {
                    integrals[k].add_product(integrands[k], weight * Reference::<D, N>::interpolate(&counted, q));
                }
            }
        }
        for k in 0..3 {
            self.integrals[k].iter_mut().zip(integrals[k].as_slice()).for_each(|(sum, part)| *sum += part);
        }
    }
}
