//! The flux from each node `a` to each neighbour `b`, of a quantity `c` in a velocity `v`:
//!
//! ```text
//! q_ab = integral of c (N_a grad N_b - N_b grad N_a) . v
//! ```
//!
//! It is antisymmetric, so what leaves one node arrives at the other. With `c = 1` and `v = u + u'`, its sum over `b` is
//! the residual of the continuity equation at `a`, on every shape of element. On a moving mesh `v` is relative to it, and
//! the elements are those of the middle of the step, so that the sum is also what the node's volume loses.

use std::ops::Range;

use bytemuck::{Pod, Zeroable, cast_slice};

use super::{
    FlowFields, Graph, Unknowns,
    batch::{Batch, Columns, Kernel},
    fields::{ElementFlow, split, split_sites},
};
use crate::{
    element::{
        Mapping, Real, Reference,
        tensor::{apply, scale},
        unrolled,
    },
    physics::flow::FlowForm,
    vector::Vector,
};

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Carrier {
    pub velocity: Vector,
    /// `c`
    pub content: f64,
}

/// By way: what the elements that see an edge so have added.
pub struct EdgeFluxes<'a>(pub &'a [f64]);

impl EdgeFluxes<'_> {
    pub fn length(graph: &Graph) -> usize {
        graph.way_to_nowhere() + 2
    }

    #[inline(always)]
    pub fn along(&self, way: usize) -> f64 {
        self.0[way] - self.0[way ^ 1]
    }
}

pub struct EdgeFluxKernel<'a> {
    pub fields: &'a FlowFields,
    pub carriers: &'a [Carrier],
    /// Adds the fine scale of `fields` to the velocity, as the solve that was linearised about these unknowns saw it.
    pub fine_scale: Option<(FlowForm, &'a [Unknowns])>,
    /// Marks by local node. The fluxes of marked rows are complete, and those of others mean nothing.
    pub active: &'a [bool],
    /// By way, for `EdgeFluxes`.
    pub fluxes: &'a mut [f64],
}

impl Kernel for EdgeFluxKernel<'_> {
    fn wants(&self, nodes: &[u32]) -> bool {
        nodes.iter().any(|&node| self.active[node as usize])
    }

    #[inline(always)]
    fn clear(&mut self, graph: &Graph, rows: Range<usize>) {
        for edges in graph.edges(rows) {
            self.fluxes[2 * edges.start..2 * edges.end].fill(0.0);
        }
    }

    #[inline(always)]
    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch) {
        let [sites, unknowns, inertia, balance] = self.fields.packed();
        let is_moving = !self.fields.middle.is_empty();
        let places = if is_moving { &self.fields.middle[..] } else { sites };
        let [places, carriers] = batch.gather::<R, N, 2>([places, cast_slice(self.carriers)]);
        let corners = split_sites::<R, D, N>(places).0;
        // Each branch has a copy of the sums, so that the flow's many values are never moved.
        let Some((form, frozen)) = &self.fine_scale else {
            return batch.add_to_ways(self.fluxes, &fluxes::<R, D, N, G>(&corners, carriers, None));
        };
        let [unknowns, inertia, balance, frozen] =
            batch.gather::<R, N, 4>([unknowns, inertia, balance, cast_slice(frozen)]);
        let at_the_stage =
            if is_moving { split_sites::<R, D, N>(batch.gather::<R, N, 1>([sites])[0]).0 } else { corners };
        // `frozen` stands in for the velocity that convects, so the mesh's own is not needed.
        let flow = ElementFlow::new(
            &at_the_stage,
            [&unknowns, &inertia, &balance],
            self.fields.gather_eddies(&batch),
            None,
            form,
        );
        let fine_scale = Some((&flow, &split::<R, D, N>(frozen).0, form));
        batch.add_to_ways(self.fluxes, &fluxes::<R, D, N, G>(&corners, carriers, fine_scale));
    }
}

/// The flow, the velocity that it was linearised about, and its form.
type FineScale<'a, R, const D: usize, const N: usize> = (&'a ElementFlow<R, D, N>, &'a [[R; N]; D], &'a FlowForm);

/// Those above the diagonal.
#[inline(always)]
fn fluxes<R: Real, const D: usize, const N: usize, const G: usize>(
    corners: &[[R; N]; D],
    carriers: Columns<R, N>,
    fine_scale: Option<FineScale<R, D, N>>,
) -> [[R; N]; N] {
    let (velocity, content) = split::<R, D, N>(carriers);
    let (points, mut fluxes) = (Reference::<D, N>::POINTS / G, [[R::zero(); N]; N]);
    for g in 0..G {
        let mapping = Mapping::at(corners, g);
        let mut velocities = [[R::zero(); D]; N];
        for k in 0..points {
            velocities[k] = Reference::<D, N>::interpolate_each(&velocity, g * points + k);
        }
        if let Some((flow, frozen, form)) = fine_scale {
            let velocity_gradient = flow.velocity_gradient(&mapping);
            unrolled!(for k in 0..(Reference::<D, N>::POINTS / G) {
                let mut point = flow.at(g * points + k, &mapping, velocity_gradient, form);
                point.velocity = Reference::<D, N>::interpolate_each(frozen, g * points + k);
                let fine = point.fine_scale(&mapping.metric, form.dt);
                for i in 0..D {
                    velocities[k][i] += fine.velocity[i];
                }
            });
        }
        for k in 0..points {
            let (q, values) = (g * points + k, &Reference::<D, N>::VALUES[g * points + k]);
            let weight = mapping.weight * Reference::<D, N>::interpolate(&content, q);
            let along = apply(&mapping.gradients, &scale(&velocities[k], weight));
            for b in 1..N {
                for a in 0..b {
                    fluxes[a][b].add_product(along[b], R::splat(values[a]));
                    fluxes[a][b].add_product(along[a], R::splat(-values[b]));
                }
            }
        }
    }
    fluxes
}
