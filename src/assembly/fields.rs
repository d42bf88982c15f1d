//! The nodal values that the kernels read, packed in fours for the lanes.

use super::{FlowForm, batch::Columns};
use crate::{
    element::{Geometry, Real, Reference, tensor::Tensor},
    physics::{
        flow::FlowPoint,
        profile::{self, Level},
    },
    vector::Vector,
};

/// Four numbers for each local node, or for each row and one more that stands for other ranks' rows.
pub type Table = [[f64; 4]];

/// The flow at the time within a step at which its equations hold.
#[derive(Clone)]
pub struct FlowFields {
    /// The coordinates, and the rate at which a wave zone relaxes the fields there.
    pub place: Vec<[f64; 4]>,
    /// The velocity and the pressure.
    pub motion: Vec<[f64; 4]>,
    /// The rate of change of the velocity less the forces per unit mass other than gravity, and phi clipped.
    pub inertia: Vec<[f64; 4]>,
    /// The `depth` and `integral` of phi's level, surface tension times curvature, and the step that spreads it.
    pub interface: Vec<[f64; 4]>,
}

impl FlowFields {
    pub fn new(coordinates: &[Vector]) -> Self {
        let zeros = vec![[0.0; 4]; coordinates.len()];
        let place = coordinates.iter().map(|&[x, y, z]| [x, y, z, 0.0]).collect();
        Self { place, motion: zeros.clone(), inertia: zeros.clone(), interface: zeros }
    }

    pub fn position(&self, node: usize) -> Vector {
        let [x, y, z, _] = self.place[node];
        [x, y, z]
    }

    pub fn velocity(&self, node: usize) -> Vector {
        let [u, v, w, _] = self.motion[node];
        [u, v, w]
    }

    pub fn pressure(&self, node: usize) -> f64 {
        self.motion[node][3]
    }

    pub fn phi(&self, node: usize) -> f64 {
        self.inertia[node][3]
    }
}

/// The corners of a batch's elements, measured from the first so that a far origin costs no digits, and the relaxation.
#[inline(always)]
pub fn split_place<R: Real, const D: usize, const N: usize>(place: Columns<R, N>) -> ([[R; N]; D], [R; N]) {
    let (mut corners, relaxation) = split::<R, D, N>(place);
    for i in 0..D {
        let origin = corners[i][0];
        for a in 0..N {
            corners[i][a] -= origin;
        }
    }
    (corners, relaxation)
}

/// Parts the columns of a table into a vector and a scalar.
#[inline(always)]
pub fn split<R: Real, const D: usize, const N: usize>(columns: Columns<R, N>) -> ([[R; N]; D], [R; N]) {
    let mut vector = [columns[0]; D];
    vector[1..D].copy_from_slice(&columns[1..D]);
    (vector, columns[3])
}

/// The flow on a batch of elements.
pub struct ElementFlow<R, const D: usize, const N: usize> {
    velocity: [[R; N]; D],
    rate: [[R; N]; D],
    pub phi: [R; N],
    /// `rise[b][a]`: the line integral from node `a` to node `b` of the pressure gradient less the balanced forces.
    rise: [[R; N]; N],
}

impl<R: Real, const D: usize, const N: usize> ElementFlow<R, D, N> {
    #[inline(always)]
    pub fn new(corners: &[[R; N]; D], [motion, inertia, interface]: [&Columns<R, N>; 3], form: &FlowForm) -> Self {
        let (velocity, pressure) = split::<R, D, N>(*motion);
        let (rate, phi) = split::<R, D, N>(*inertia);
        let [depth, integral, tension, step] = interface;
        let mut potential = [R::zero(); N];
        for i in 0..D {
            for a in 1..N {
                potential[a].add_product(corners[i][a], R::splat(form.gravity[i]));
            }
        }
        let mut rise = [[R::zero(); N]; N];
        for b in 1..N {
            for a in 0..b {
                let mut net = pressure[b] - pressure[a] - (tension[a] + tension[b]) * (step[b] - step[a]) * 0.5;
                if form.balanced_gravity {
                    let start = Level { phi: phi[a], depth: depth[a], integral: integral[a] };
                    let end = Level { phi: phi[b], depth: depth[b], integral: integral[b] };
                    net -= form.mixture.density(profile::mean_between(start, end)) * (potential[b] - potential[a]);
                }
                (rise[b][a], rise[a][b]) = (net, -net);
            }
        }
        Self { velocity, rate, phi, rise }
    }

    #[inline(always)]
    pub fn velocity_gradient(&self, geometry: &Geometry<R, D, N>) -> Tensor<R, D> {
        let mut gradient = [[R::zero(); D]; D];
        for i in 0..D {
            gradient[i] = geometry.gradient(&self.velocity[i]);
        }
        gradient
    }

    #[inline(always)]
    pub fn at(
        &self,
        point: usize,
        geometry: &Geometry<R, D, N>,
        velocity_gradient: Tensor<R, D>,
        form: &FlowForm,
    ) -> FlowPoint<R, D> {
        let phi = Reference::<D, N>::interpolate(&self.phi, point);
        let density = form.mixture.density(phi);
        // Whitney's interpolation of line integrals: a force that is a gradient cancels against the pressure exactly.
        let mut imbalance = geometry.gradient(&Reference::<D, N>::interpolate_each(&self.rise, point));
        if !form.balanced_gravity {
            for i in 0..D {
                imbalance[i] -= density * form.gravity[i];
            }
        }
        FlowPoint {
            density,
            viscosity: form.mixture.viscosity(phi),
            velocity: Reference::<D, N>::interpolate_each(&self.velocity, point),
            velocity_gradient,
            rate: Reference::<D, N>::interpolate_each(&self.rate, point),
            imbalance,
        }
    }
}
