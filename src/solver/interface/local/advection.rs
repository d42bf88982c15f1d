//! Carries phi over one step by given fluxes of volume, in substeps. For a node `a` of volume `V`:
//!
//! ```text
//! V d phi_a / dt = -sum over edges and ports of q (f - w_a)
//! ```
//!
//! Here `q` flows out and `f` is the value that it carries. It is first the upwind value, which keeps the bounds, and then
//! as much of the step from there to the profile's own value as the bounds allow.
//!
//! The fluxes are free of divergence only as far as the flow was solved, and `w` says what fills the gap. It is the light
//! fluid's phi, so that the heavy one is conserved; but in the pure heavy fluid, which must stay pure, it is `phi_a`.
//!
//! On a moving mesh `V` is that at the end of the substep, and what it gains is no part of the gap.

use std::f64::consts::SQRT_2;

use super::{
    edges::{Edges, Profile},
    limiter::Limiter,
};
use crate::{
    physics::profile,
    solver::{domain::Domain, interface::volume::Gains},
    vector,
};

/// The share of its volume that a node of the interface may take in during a substep. Upwinding is bounded up to 1.
const INTAKE: f64 = 0.9;
/// Within this distance from a bound a node is in a tail of the profile. Fast air there does not shorten the substeps.
const TAIL: f64 = 1e-3;
/// Only within this distance from the pure heavy fluid does a node absorb the divergence of the fluxes. That is small
/// there, and largest in the interface, where it would make or lose volume.
const ABSORBING: f64 = 3e-3;
/// Within this distance from a bound, phi is set to it, which keeps the band narrow. Ten times as much shows in the
/// density of air, and stirs it over still water.
pub const PURE: f64 = 1e-8;
/// Where the depth has less than this share of its slope at equilibrium, as on the ridge of a film, its direction is
/// unsure and the slope is not made up in full.
const RIDGE: f64 = 0.3;
/// A step that needs more substeps has run away.
const MOST_SUBSTEPS: f64 = 1000.0;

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
    pub ports: &'a [Port],
    /// By row; empty on a fixed mesh.
    pub end_volumes: &'a [f64],
    pub thickness: f64,
    /// The phi of the heavier fluid.
    pub heavy: f64,
}

pub struct Advected {
    pub substeps: usize,
    /// What came in through the ports, added to what was gained before.
    pub entered: Gains,
    /// By port: the volume of the first fluid that left.
    pub passed: Vec<f64>,
}

/// Its vectors are by local node, unless they say otherwise.
pub struct Advection {
    /// By edge: phi times volume that it has carried in the last step.
    pub carried: Vec<f64>,
    /// Zero for ghosts.
    inverse_volumes: Vec<f64>,
    /// The flux into a node and out of it, over its least volume.
    turnover: Vec<[f64; 2]>,
    /// By row: by how much those fluxes exceed what its volume gains.
    gaps: Vec<f64>,
    at_interface: Vec<bool>,
    depths: Vec<f64>,
    profiles: Vec<Profile>,
    /// What upwinding takes from each node.
    given: Vec<f64>,
    /// By edge.
    faces: Vec<f64>,
    limiter: Limiter,
}

impl Advection {
    pub fn new(domain: &Domain) -> Self {
        let nodes = domain.mesh.nodes();
        Self {
            carried: Vec::new(),
            inverse_volumes: (0..nodes)
                .map(|node| domain.volumes().get(node).map_or(0.0, |volume| 1.0 / volume))
                .collect(),
            turnover: vec![[0.0; 2]; nodes],
            gaps: vec![0.0; domain.rows()],
            at_interface: vec![false; nodes],
            depths: vec![0.0; nodes],
            profiles: vec![Profile::default(); nodes],
            given: vec![0.0; nodes],
            faces: Vec::new(),
            limiter: Limiter::default(),
        }
    }

    /// Collective. `None` if the fluxes are not finite or absurdly large.
    pub fn advance(&mut self, fluxes: &Fluxes, phi: &mut [f64], dt: f64, gained: Gains) -> Option<Advected> {
        self.carried.clear();
        self.carried.resize(fluxes.edges.list.len(), 0.0);
        self.measure_turnover(fluxes, dt);
        // The depths of the other nodes follow with each substep.
        let deepest = profile::depth(1.0);
        self.depths.iter_mut().zip(&*phi).for_each(|(depth, phi)| *depth = deepest * phi);
        let (mut remaining, mut done) =
            (dt, Advected { substeps: 0, entered: gained, passed: vec![0.0; fluxes.ports.len()] });
        while remaining > 0.0 {
            let count = (remaining * self.fastest_intake(fluxes, phi) / INTAKE).ceil();
            if count.is_nan() || count + done.substeps as f64 > MOST_SUBSTEPS {
                return None;
            }
            let length = remaining / count.max(1.0);
            if !fluxes.end_volumes.is_empty() {
                for &row in fluxes.rows {
                    let (start, end) = (fluxes.domain.volumes()[row], fluxes.end_volumes[row]);
                    self.inverse_volumes[row] = 1.0 / (end - (end - start) * (remaining - length) / dt);
                }
            }
            self.find_profiles(fluxes, phi, length);
            self.substep(fluxes, phi, length, &mut done);
            (remaining, done.substeps) = (remaining - length, done.substeps + 1);
        }
        Some(done)
    }

    fn measure_turnover(&mut self, Fluxes { domain, rows, edges, ports, end_volumes, .. }: &Fluxes, dt: f64) {
        rows.iter().for_each(|&row| self.turnover[row] = [0.0; 2]);
        for edge in &edges.list {
            self.turnover[edge.downwind as usize][0] += edge.flux;
            self.turnover[edge.upwind as usize][1] += edge.flux;
        }
        ports.iter().for_each(|port| self.turnover[port.row][usize::from(port.outflow > 0.0)] += port.outflow.abs());
        for &row in *rows {
            let ([inflow, outflow], start) = (self.turnover[row], domain.volumes()[row]);
            let end = end_volumes.get(row).copied().unwrap_or(start);
            let inverse = 1.0 / start.min(end);
            (self.turnover[row], self.gaps[row]) =
                ([inflow * inverse, outflow * inverse], inflow - outflow - (end - start) * (1.0 / dt));
        }
        domain.mesh.update_ghosts(&mut self.turnover);
    }

    /// Collective. The largest inflow over volume of a node that is in the interface or is about to be.
    fn fastest_intake(&mut self, Fluxes { domain, rows, edges, ports, .. }: &Fluxes, phi: &[f64]) -> f64 {
        let is_in_one_tail = |a: f64, b: f64| a * b > 1.0 - TAIL;
        rows.iter().for_each(|&row| self.at_interface[row] = false);
        for edge in &edges.list {
            let (upwind, downwind) = (edge.upwind as usize, edge.downwind as usize);
            self.at_interface[downwind] |= !is_in_one_tail(phi[upwind], phi[downwind]);
        }
        ports.iter().for_each(|port| {
            self.at_interface[port.row] |= port.outflow < 0.0 && !is_in_one_tail(port.entering, phi[port.row])
        });
        let intake = |&row: &usize| match self.turnover[row][0] {
            inflow if !inflow.is_finite() => f64::INFINITY,
            inflow => inflow * f64::from(self.at_interface[row]),
        };
        domain.world().max([rows.iter().map(intake).fold(0.0, f64::max)])[0]
    }

    fn find_profiles(&mut self, Fluxes { domain, rows, thickness, .. }: &Fluxes, phi: &[f64], length: f64) {
        let (steepness, deepest) = (1.0 / (SQRT_2 * thickness), profile::depth(1.0));
        for node in rows.iter().copied().chain(domain.rows()..phi.len()) {
            self.depths[node] = if phi[node].abs() == 1.0 { deepest * phi[node] } else { profile::depth(phi[node]) };
            // A node in a tail may be flushed more than once in a substep. It then gives what it has, and no more.
            let [inflow, outflow] = self.turnover[node].map(|rate| rate * length);
            let withheld = if inflow > 1.0 { ((inflow - 1.0) / outflow).min(1.0) } else { 0.0 };
            self.given[node] = phi[node] + withheld * (phi[node].signum() - phi[node]);
        }
        for &row in *rows {
            let mut slope = [0.0; 3];
            if phi[row].abs() < 1.0 {
                let gradient = domain.geometry.operators.gradient(row, |node| self.depths[node]);
                slope = vector::scale(gradient, steepness / vector::norm(gradient).max(RIDGE * steepness));
            }
            self.profiles[row] = Profile { slope, phi: phi[row] };
        }
        domain.mesh.update_ghosts(&mut self.profiles);
    }

    fn substep(
        &mut self,
        Fluxes { domain, rows, edges, ports, heavy, .. }: &Fluxes,
        phi: &mut [f64],
        length: f64,
        Advected { entered, passed, .. }: &mut Advected,
    ) {
        let Self { carried, inverse_volumes, profiles, gaps, given, faces, limiter, .. } = self;
        edges.face_values(profiles, length, faces);
        for (index, edge) in edges.list.iter().enumerate() {
            let (upwind, downwind, volume) = (edge.upwind as usize, edge.downwind as usize, length * edge.flux);
            let value = given[upwind];
            phi[downwind] += volume * (value - profiles[downwind].phi) * inverse_volumes[downwind];
            phi[upwind] -= volume * (value - profiles[upwind].phi) * inverse_volumes[upwind];
            carried[index] += volume * value;
            if faces[index] != value {
                limiter.wish(index, edge, volume * (faces[index] - value));
            }
        }
        for (port, passed) in ports.iter().zip(passed) {
            let value = if port.outflow < 0.0 { port.entering } else { given[port.row] };
            phi[port.row] -= length * port.outflow * (value - profiles[port.row].phi) * inverse_volumes[port.row];
            entered.add(domain, port.row, -length * port.outflow * 0.5 * (1.0 + value));
            *passed += length * port.outflow * 0.5 * (1.0 + value);
        }
        for &row in *rows {
            let (gap, before) = (gaps[row] * inverse_volumes[row], profiles[row].phi);
            let kept = length * gap * (before + heavy) * ((1.0 - heavy * before) / ABSORBING).min(1.0);
            phi[row] += kept.max(-1.0 - phi[row]).min(1.0 - phi[row]);
        }
        limiter.grant(domain, rows, &edges.list, inverse_volumes, phi, carried);
        rows.iter().for_each(|&row| phi[row] = if phi[row].abs() > 1.0 - PURE { phi[row].signum() } else { phi[row] });
        domain.mesh.update_ghosts(phi);
    }
}
