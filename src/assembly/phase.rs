//! The weak form of the phase field over the elements, its matrix, and the integrals behind its multiplier.

use super::{
    FlowFields, FlowForm, Table,
    batches::{Batch, Kernel},
    fields::{ElementFlow, gather_place, split},
    laplacian::add_diffusion,
};
use crate::{
    element::{
        Geometry, Real, Reference,
        tensor::{apply, dot, interpolate, interpolate_each},
    },
    petsc::Entries,
    physics::phase::{AllenCahn, PhasePoint, Span},
};

/// The coefficients of the phase equation during one pass.
#[derive(Debug, Clone, Copy)]
pub struct PhaseForm {
    pub equation: AllenCahn,
    pub flow: FlowForm,
    /// Whether phi moves with `u + u'`, which is the field that the continuity equation keeps free of divergence.
    pub fine_scale_advection: bool,
}

pub struct PhaseKernel<'a, 'm> {
    pub form: PhaseForm,
    pub flow: &'a FlowFields,
    /// Phi at the end and at the start of the step, and its rate of change less sources.
    pub phase: &'a Table,
    /// Marks by local node; elements without a marked node may be passed over.
    pub active: &'a [bool],
    /// For each row, the factor of its equation in the matrix.
    pub row_factors: &'a Table,
    /// In the first column; not scaled.
    pub residual: &'a mut Table,
    pub matrix: &'a mut Entries<'m>,
}

impl Kernel for PhaseKernel<'_, '_> {
    fn wants(&self, nodes: &[u32]) -> bool {
        nodes.iter().any(|&node| self.active[node as usize])
    }

    #[inline(always)]
    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch) {
        let (form, zero) = (&self.form, R::zero());
        let (corners, relaxation) = gather_place::<R, D, N>(batch, &self.flow.place);
        let (nodal_velocity, _) = split::<R, D, N>(batch.gather(&self.flow.motion));
        let mut flow = None;
        if form.fine_scale_advection {
            flow = Some(ElementFlow::gather(batch, &corners, self.flow, &form.flow));
        }
        let [new, old, rate, _] = batch.gather::<R, N>(self.phase);
        let mut stage = old;
        for a in 0..N {
            stage[a] += (new[a] - old[a]) * form.equation.alpha;
        }
        let points = Reference::<D, N>::POINTS / G;

        let (mut residual, mut matrix) = ([zero; N], [[zero; N]; N]);
        for g in 0..G {
            let geometry = Geometry::at(&corners, g);
            let (weight, gradient) = (geometry.weight, geometry.gradient(&stage));
            let mut velocity_gradient = [[zero; D]; D];
            if let Some(flow) = &flow {
                velocity_gradient = flow.velocity_gradient(&geometry);
            }
            let mut diffusivity = zero;
            for values in &Reference::<D, N>::VALUES[g * points..][..points] {
                let mut velocity = interpolate_each(&nodal_velocity, values);
                if let Some(flow) = &flow {
                    let carrier = flow.at(values, &geometry, velocity_gradient, &form.flow);
                    let fine = carrier.fine_scale(&geometry.metric, form.flow.dt);
                    for i in 0..D {
                        velocity[i] += fine.velocity[i];
                    }
                }
                let phi = Span { new: interpolate(&new, values), old: interpolate(&old, values) };
                let point = PhasePoint { phi, gradient, rate: interpolate(&rate, values), velocity };
                let terms = form.equation.integrand(&point, &geometry.metric);

                let (convection, advection) = (apply(&geometry.gradients, &velocity), dot(&velocity, &gradient));
                let growth = interpolate(&relaxation, values) + terms.reaction_slope + form.flow.rate_factor;
                for a in 0..N {
                    let test = (terms.tau * convection[a] + values[a]) * weight;
                    let streamline = terms.streamline * weight * convection[a];
                    residual[a] += test * terms.residual + streamline * advection;
                    for b in 0..N {
                        matrix[a][b] += test * growth * values[b] + (test + streamline) * convection[b];
                    }
                }
                diffusivity += terms.isotropic * weight;
            }
            for a in 0..N {
                residual[a] += dot(&geometry.gradients[a], &gradient) * diffusivity;
            }
            add_diffusion(&mut matrix, &geometry, diffusivity);
        }

        for a in 0..N {
            batch.add_to_row(self.residual, a, [residual[a], zero, zero, zero]);
            let [factor, ..] = batch.gather_row::<R>(self.row_factors, a);
            for b in 0..N {
                batch.add_to_entry(self.matrix, a * N + b, matrix[a][b] * factor);
            }
        }
    }
}

/// Integrates `F'`, `K'` and the new `F` against each shape function, with the quadrature of the residual.
pub struct MultiplierKernel<'a> {
    pub place: &'a Table,
    pub phase: &'a Table,
    pub active: &'a [bool],
    /// In the first three columns.
    pub integrals: &'a mut Table,
}

impl Kernel for MultiplierKernel<'_> {
    fn wants(&self, nodes: &[u32]) -> bool {
        nodes.iter().any(|&node| self.active[node as usize])
    }

    #[inline(always)]
    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch) {
        let (corners, _) = gather_place::<R, D, N>(batch, self.place);
        let [new, old, ..] = batch.gather::<R, N>(self.phase);
        let points = Reference::<D, N>::POINTS / G;
        let mut integrals = [[R::zero(); 4]; N];
        for g in 0..G {
            let weight = Geometry::at(&corners, g).weight;
            for values in &Reference::<D, N>::VALUES[g * points..][..points] {
                let phi = Span { new: interpolate(&new, values), old: interpolate(&old, values) };
                let integrands = [phi.well_slope(), phi.multiplier_weight(), phi.well()];
                for a in 0..N {
                    for k in 0..3 {
                        integrals[a][k] += integrands[k] * weight * values[a];
                    }
                }
            }
        }
        for a in 0..N {
            batch.add_to_row(self.integrals, a, integrals[a]);
        }
    }
}
