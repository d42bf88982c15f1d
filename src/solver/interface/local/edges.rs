//! The edges near the interface, each pointing with its flux, in groups that fill the SIMD lanes.

use std::{iter::zip, ops::Range};

use bytemuck::{Pod, cast_slice};

use crate::{
    assembly::{Carrier, EdgeFluxes, Packed},
    element::{MAX_LANES, Real},
    mesh::Mesh,
    solver::domain::Domain,
};

pub type Lanes<T> = [T; MAX_LANES];

/// Edges with at least one owned end. One between two ranks is on both, and both work out the same for it. Spare lanes
/// lead from node 0 to itself, and have no flux.
#[derive(Clone, Copy, Default)]
pub struct Group {
    pub upwind: Lanes<u32>,
    pub downwind: Lanes<u32>,
    /// In the graph, from upwind to downwind.
    pub way: Lanes<u32>,
    /// The integral of the product of both ends' shape functions.
    pub mass: Lanes<f32>,
    /// Of volume; positive.
    pub flux: Lanes<f64>,
}

/// One lane of a group.
pub struct Edge {
    pub upwind: usize,
    pub downwind: usize,
    pub flux: f64,
}

#[derive(Default)]
pub struct Edges {
    pub groups: Vec<Group>,
    /// How many of them come first and have only owned ends.
    inner: usize,
    /// By group: what the offsets have beyond those of their ends. It ends with the last that reaches across
    /// periodic sides.
    pub wraps: Vec<[Lanes<f64>; 3]>,
}

/// Where fluid passes the boundary at an owned node.
#[derive(Clone, Copy)]
pub struct Port {
    /// An index into `Mesh::faces`.
    pub face: usize,
    pub row: usize,
    pub outflow: f64,
    /// The phi of what comes in.
    pub entering: f64,
}

/// What stays the same over the substeps.
pub struct Fluxes<'a> {
    pub domain: &'a Domain,
    /// The owned ends of all edges, and the rows of all ports.
    pub rows: &'a [usize],
    pub edges: &'a Edges,
    pub carriers: &'a [Carrier],
    pub ports: &'a [Port],
    /// By row; empty on a fixed mesh.
    pub end_volumes: &'a [f64],
    pub thickness: f64,
    /// The phi of the heavier fluid.
    pub heavy: f64,
}

impl Edges {
    /// Takes the edges between marked nodes, from the marked `rows`.
    pub fn collect(&mut self, domain: &Domain, rows: &[usize], marks: &[bool], fluxes: &EdgeFluxes) {
        let (graph, operators) = (domain.graph(), &domain.geometry.operators);
        let (far_ends, is_periodic) = (graph.column_nodes(), !operators.wraps().is_empty());
        self.groups.clear();
        self.wraps.clear();
        for part in 0..2 {
            self.inner = self.groups.len();
            let (mut group, mut lane) = (Group::default(), 0);
            for &row in rows {
                for (edge, slot) in zip(graph.edges(row..row + 1)[part].clone(), graph.edge_slots(row)[part].clone()) {
                    let (ends, flux) = ([row as u32, far_ends[slot]], fluxes.along(2 * edge));
                    if !marks[ends[1] as usize] || flux == 0.0 {
                        continue;
                    }
                    let turned = usize::from(flux < 0.0);
                    (group.upwind[lane], group.downwind[lane]) = (ends[turned], ends[1 - turned]);
                    (group.way[lane], group.flux[lane]) = ((2 * edge + turned) as u32, flux.abs());
                    group.mass[lane] = operators.mass(slot);
                    if is_periodic && let Some(&wrap) = operators.wraps().get(&slot) {
                        self.wraps.resize(self.groups.len() + 1, Default::default());
                        (0..3).for_each(|i| self.wraps[self.groups.len()][i][lane] = wrap[i] * flux.signum());
                    }
                    lane = (lane + 1) % MAX_LANES;
                    if lane == 0 {
                        self.groups.push(std::mem::take(&mut group));
                    }
                }
            }
            self.groups.extend((lane > 0).then_some(group));
        }
    }

    /// With the spare lanes.
    pub fn iter(&self) -> impl Iterator<Item = Edge> {
        self.groups.iter().flat_map(|group| (0..MAX_LANES).map(|lane| group.edge(lane)))
    }

    /// Collective. Updates the ghosts of a table and calls `work` on each part of the groups, with as much of the table
    /// as that needs. The edges between owned nodes are done while the messages travel.
    pub fn sweep<T: Pod>(&self, mesh: &Mesh, table: &mut [T], mut work: impl FnMut(Range<usize>, &Packed)) {
        mesh.update_ghosts_during(table, |owned| work(0..self.inner, cast_slice(owned)));
        work(self.inner..self.groups.len(), cast_slice(table));
    }
}

impl Group {
    #[inline(always)]
    pub fn edge(&self, lane: usize) -> Edge {
        Edge { upwind: self.upwind[lane] as usize, downwind: self.downwind[lane] as usize, flux: self.flux[lane] }
    }

    /// The columns of a table at the upwind and the downwind ends, from this lane on.
    #[inline(always)]
    pub fn gather<R: Real>(&self, lane: usize, table: &Packed) -> [[R; 4]; 2] {
        [R::gather(table, &self.upwind[lane..]), R::gather(table, &self.downwind[lane..])]
    }

    /// Adds to them.
    #[inline(always)]
    pub fn scatter<R: Real>(&self, lane: usize, table: &mut Packed, [upwind, downwind]: [[R; 4]; 2]) {
        let (upwind, downwind) = (R::by_lane(upwind), R::by_lane(downwind));
        for k in 0..R::LANES {
            let (from, to) = (self.upwind[lane + k] as usize, self.downwind[lane + k] as usize);
            table[from] = R::add_scaled(table[from], 1.0, upwind[k]);
            table[to] = R::add_scaled(table[to], 1.0, downwind[k]);
        }
    }
}
