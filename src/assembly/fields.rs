//! The nodal values that the kernels read, packed in fours for the lanes.

use bytemuck::{Pod, Zeroable, cast_slice};

use super::batch::{Batch, Columns};
use crate::{
    element::{Mapping, Real, Reference, tensor::Tensor},
    physics::{
        flow::{FlowForm, FlowPoint},
        mixture::Mixture,
        profile::{self, Level},
        rigid::Twist,
    },
    vector::{self, Vector},
};

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Site {
    pub position: Vector,
    /// The rate at which the fields are pulled towards given values here, as in a wave zone.
    pub relaxation: f64,
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Unknowns {
    pub velocity: Vector,
    pub pressure: f64,
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Inertia {
    /// The rate of change of the velocity, less the forces per unit mass other than gravity.
    pub acceleration: Vector,
    /// Clipped to its bounds.
    pub phi: f64,
}

/// What the weight and the surface force need in order to balance the pressure.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Balance {
    /// Those of phi's `Level`.
    pub depth: f64,
    pub integral: f64,
    /// Surface tension times curvature.
    pub pressure_jump: f64,
    /// The share of that jump which lies between the second fluid and this node.
    pub jump_share: f64,
}

/// The flow at the time within a step at which its equations hold, by local node.
#[derive(Clone)]
pub struct FlowFields {
    pub sites: Vec<Site>,
    pub unknowns: Vec<Unknowns>,
    pub inertia: Vec<Inertia>,
    pub balance: Vec<Balance>,
    /// The kinematic eddy viscosity in the first column; empty without one.
    pub eddies: Vec<[f64; 4]>,
    /// The velocity of the nodes, and their positions in the middle of the step; empty on a fixed mesh.
    pub mesh_velocity: Vec<[f64; 4]>,
    pub middle: Vec<[f64; 4]>,
    /// By body.
    pub hulls: Vec<Twist>,
}

/// As a row of a table for the lanes.
#[inline(always)]
pub fn padded([x, y, z]: Vector) -> [f64; 4] {
    [x, y, z, 0.0]
}

impl FlowFields {
    pub fn new(coordinates: &[Vector]) -> Self {
        let (sites, nodes) =
            (coordinates.iter().map(|&position| Site { position, relaxation: 0.0 }), coordinates.len());
        Self {
            sites: sites.collect(),
            unknowns: vec![Unknowns::default(); nodes],
            inertia: vec![Inertia::default(); nodes],
            balance: vec![Balance::default(); nodes],
            eddies: Vec::new(),
            mesh_velocity: Vec::new(),
            middle: Vec::new(),
            hulls: Vec::new(),
        }
    }

    pub fn position(&self, node: usize) -> Vector {
        self.sites[node].position
    }

    pub fn velocity(&self, node: usize) -> Vector {
        self.unknowns[node].velocity
    }

    /// Relative to the mesh.
    #[inline]
    pub fn convecting_velocity(&self, node: usize) -> Vector {
        self.mesh_velocity
            .get(node)
            .map_or(self.velocity(node), |&[x, y, z, _]| vector::sub(self.velocity(node), [x, y, z]))
    }

    /// Relative to a wall, which may be a body's.
    pub fn slip(&self, node: usize, body: Option<usize>) -> Vector {
        body.map_or(self.velocity(node), |body| {
            vector::sub(self.velocity(node), self.hulls[body].at(self.position(node)))
        })
    }

    pub fn pressure(&self, node: usize) -> f64 {
        self.unknowns[node].pressure
    }

    pub fn phi(&self, node: usize) -> f64 {
        self.inertia[node].phi
    }

    pub fn eddy_viscosity(&self, node: usize) -> f64 {
        self.eddies.get(node).map_or(0.0, |columns| columns[0])
    }

    /// Molecular and eddy viscosity together, dynamic.
    pub fn viscosity(&self, mixture: &Mixture, node: usize) -> f64 {
        mixture.viscosity(self.phi(node)) + mixture.density(self.phi(node)) * self.eddy_viscosity(node)
    }

    #[inline(always)]
    pub(super) fn gather_eddies<R: Real, const N: usize>(&self, batch: &Batch) -> Option<[R; N]> {
        if self.eddies.is_empty() { None } else { Some(batch.gather::<R, N, 1>([&self.eddies])[0][0]) }
    }

    #[inline(always)]
    pub(super) fn gather_mesh_velocity<R: Real, const D: usize, const N: usize>(
        &self,
        batch: &Batch,
    ) -> Option<[[R; N]; D]> {
        if self.mesh_velocity.is_empty() {
            None
        } else {
            Some(split(batch.gather::<R, N, 1>([&self.mesh_velocity])[0]).0)
        }
    }

    /// The first four tables in the order above, for the lanes to gather from.
    #[inline(always)]
    pub(super) fn packed(&self) -> [&[[f64; 4]]; 4] {
        [cast_slice(&self.sites), cast_slice(&self.unknowns), cast_slice(&self.inertia), cast_slice(&self.balance)]
    }

    /// The corners, the relaxation and the flow of a batch.
    #[inline(always)]
    pub(super) fn gather<R: Real, const D: usize, const N: usize>(
        &self,
        batch: &Batch,
        form: &FlowForm,
    ) -> ([[R; N]; D], [R; N], ElementFlow<R, D, N>) {
        let [sites, unknowns, inertia, balance] = batch.gather::<R, N, 4>(self.packed());
        let (corners, relaxation) = split_sites::<R, D, N>(sites);
        let (eddies, mesh_velocity) = (self.gather_eddies(batch), self.gather_mesh_velocity(batch));
        (corners, relaxation, ElementFlow::new(&corners, [&unknowns, &inertia, &balance], eddies, mesh_velocity, form))
    }
}

/// The corners of a batch's elements, measured from the first so that a far origin costs no digits, and the relaxation.
#[inline(always)]
pub fn split_sites<R: Real, const D: usize, const N: usize>(sites: Columns<R, N>) -> ([[R; N]; D], [R; N]) {
    let (mut corners, relaxation) = split::<R, D, N>(sites);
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
    eddies: Option<[R; N]>,
    pub mesh_velocity: Option<[[R; N]; D]>,
    /// `rise[b][a]`: the line integral from node `a` to node `b` of the pressure gradient less the balanced forces.
    rise: [[R; N]; N],
}

impl<R: Real, const D: usize, const N: usize> ElementFlow<R, D, N> {
    #[inline(always)]
    pub fn new(
        corners: &[[R; N]; D],
        [unknowns, inertia, balance]: [&Columns<R, N>; 3],
        eddies: Option<[R; N]>,
        mesh_velocity: Option<[[R; N]; D]>,
        form: &FlowForm,
    ) -> Self {
        let (velocity, pressure) = split::<R, D, N>(*unknowns);
        let (rate, phi) = split::<R, D, N>(*inertia);
        let [depth, integral, jump, share] = balance;
        let mut potential = [R::zero(); N];
        for i in 0..D {
            for a in 1..N {
                potential[a].add_product(corners[i][a], R::splat(form.gravity[i]));
            }
        }
        let mut rise = [[R::zero(); N]; N];
        for b in 1..N {
            for a in 0..b {
                let mut net = pressure[b] - pressure[a] - (jump[a] + jump[b]) * (share[b] - share[a]) * 0.5;
                if form.balanced_gravity {
                    let start = Level { phi: phi[a], depth: depth[a], integral: integral[a] };
                    let end = Level { phi: phi[b], depth: depth[b], integral: integral[b] };
                    net -= form.mixture.density(profile::mean_between(start, end)) * (potential[b] - potential[a]);
                }
                (rise[b][a], rise[a][b]) = (net, -net);
            }
        }
        Self { velocity, rate, phi, eddies, mesh_velocity, rise }
    }

    #[inline(always)]
    pub fn velocity_gradient(&self, mapping: &Mapping<R, D, N>) -> Tensor<R, D> {
        let mut gradient = [[R::zero(); D]; D];
        for i in 0..D {
            gradient[i] = mapping.gradient(&self.velocity[i]);
        }
        gradient
    }

    #[inline(always)]
    pub fn at(
        &self,
        point: usize,
        mapping: &Mapping<R, D, N>,
        velocity_gradient: Tensor<R, D>,
        form: &FlowForm,
    ) -> FlowPoint<R, D> {
        let phi = Reference::<D, N>::interpolate(&self.phi, point);
        let density = form.mixture.density(phi);
        // Whitney's interpolation of line integrals: a force that is a gradient cancels against the pressure exactly.
        let mut imbalance = mapping.gradient(&Reference::<D, N>::interpolate_each(&self.rise, point));
        if !form.balanced_gravity {
            for i in 0..D {
                imbalance[i] -= density * form.gravity[i];
            }
        }
        let mut viscosity = form.mixture.viscosity(phi);
        if let Some(eddies) = &self.eddies {
            viscosity.add_product(density, Reference::<D, N>::interpolate(eddies, point));
        }
        let mut velocity = Reference::<D, N>::interpolate_each(&self.velocity, point);
        if let Some(mesh_velocity) = &self.mesh_velocity {
            for i in 0..D {
                velocity[i] -= Reference::<D, N>::interpolate(&mesh_velocity[i], point);
            }
        }
        FlowPoint {
            density,
            viscosity,
            velocity,
            velocity_gradient,
            rate: Reference::<D, N>::interpolate_each(&self.rate, point),
            imbalance,
        }
    }
}
