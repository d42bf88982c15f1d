//! The edges near the interface, each pointing with its flux, in groups that fill the SIMD lanes.

use bytemuck::{Pod, Zeroable, cast_slice};

use crate::{
    assembly::Carrier,
    element::{Instructions, MAX_LANES, Real, Vectorised},
    physics::face::{End, face_value},
    solver::domain::Domain,
    vector::{self, Vector},
};

/// An edge with at least one owned end. One between two ranks is on both, and both work out the same for it.
#[derive(Clone, Copy)]
pub struct Edge {
    pub upwind: u32,
    pub downwind: u32,
    /// That of an owned end, and whether this is the upwind one.
    pub slot: u32,
    pub slot_is_upwind: bool,
    /// Of volume; positive.
    pub flux: f64,
}

/// The profile through a node.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Profile {
    /// The gradient that the depth has at equilibrium.
    pub slope: Vector,
    pub phi: f64,
}

type Lanes<T> = [T; MAX_LANES];

/// What the face values need. Spare lanes lead from node 0 to itself.
#[derive(Clone, Copy, Default)]
struct Group {
    upwind: Lanes<u32>,
    downwind: Lanes<u32>,
    offset: [Lanes<f64>; 3],
    velocity: [Lanes<f64>; 3],
}

#[derive(Default)]
pub struct Edges {
    pub list: Vec<Edge>,
    groups: Vec<Group>,
}

impl Edges {
    /// Takes the edges between marked nodes, from the marked `rows`. `fluxes` is by slot.
    pub fn collect(&mut self, domain: &Domain, rows: &[usize], marks: &[bool], fluxes: &[f64], carriers: &[Carrier]) {
        let graph = domain.graph();
        self.list.clear();
        self.groups.clear();
        for &row in rows {
            let [inner, outer] = graph.pattern.slots(row);
            for slot in (graph.diagonal(row) + 1..inner.end).chain(outer) {
                let (other, flux) = (graph.column_nodes[slot], fluxes[slot]);
                if !marks[other as usize] || flux == 0.0 {
                    continue;
                }
                let (upwind, downwind) = if flux > 0.0 { (row as u32, other) } else { (other, row as u32) };
                let offset = domain.geometry.operators.offset(&domain.mesh.coordinates, row, slot);
                let velocities = vector::add(carriers[row].velocity, carriers[other as usize].velocity);
                let edge = Edge { upwind, downwind, slot: slot as u32, slot_is_upwind: flux > 0.0, flux: flux.abs() };
                self.push(edge, vector::scale(offset, flux.signum()), vector::scale(velocities, 0.5));
            }
        }
    }

    #[inline]
    fn push(&mut self, edge: Edge, offset: Vector, velocity: Vector) {
        let (index, lane) = (self.list.len() / MAX_LANES, self.list.len() % MAX_LANES);
        if lane == 0 {
            self.groups.push(Group::default());
        }
        let group = &mut self.groups[index];
        (group.upwind[lane], group.downwind[lane]) = (edge.upwind, edge.downwind);
        for i in 0..3 {
            (group.offset[i][lane], group.velocity[i][lane]) = (offset[i], velocity[i]);
        }
        self.list.push(edge);
    }

    /// The value of phi that each edge would carry in a substep of this length, if there were no bounds.
    pub fn face_values(&self, profiles: &[Profile], length: f64, values: &mut Vec<f64>) {
        values.resize(self.groups.len() * MAX_LANES, 0.0);
        Instructions::chosen().run(FaceValues { groups: &self.groups, profiles, length, values });
    }
}

struct FaceValues<'a> {
    groups: &'a [Group],
    profiles: &'a [Profile],
    length: f64,
    values: &'a mut [f64],
}

impl Vectorised for FaceValues<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        for (group, values) in self.groups.iter().zip(self.values.as_chunks_mut::<MAX_LANES>().0) {
            for lane in (0..MAX_LANES).step_by(R::LANES) {
                let (mut offset, mut travel) = ([R::zero(); 3], [R::zero(); 3]);
                for i in 0..3 {
                    offset[i] = R::load(&group.offset[i][lane..]);
                    travel[i] = R::load(&group.velocity[i][lane..]) * self.length;
                }
                let (upwind, downwind) =
                    (gather(self.profiles, &group.upwind[lane..]), gather(self.profiles, &group.downwind[lane..]));
                values[lane..][..R::LANES].copy_from_slice(face_value(&upwind, &downwind, &offset, &travel).as_slice());
            }
        }
    }
}

#[inline(always)]
fn gather<R: Real>(profiles: &[Profile], nodes: &[u32]) -> End<R> {
    let [slope @ .., phi] = R::gather(cast_slice(profiles), nodes);
    End { phi, slope }
}
