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
    edges::{Fluxes, Lanes},
    intake::Intake,
    limiter::Limiter,
    upwind::{Profile, Upwinding},
};
use crate::{
    assembly::{Operators, Packed},
    element::{Instructions, MAX_LANES, Real, Vectorised},
    physics::profile,
    solver::{
        domain::{Domain, Pieces},
        interface::volume::Gains,
    },
    vector,
};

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

pub struct Advected {
    pub substeps: usize,
    /// What came in through the ports, added to what was gained before.
    pub entered: Gains,
    /// By port: the volume of the first fluid that left.
    pub passed: Vec<f64>,
}

/// How many numbers of scratch a local node needs for the tables of an `Advection`.
const SCRATCH: usize = Intake::SCRATCH + Limiter::SCRATCH + Pieces::width::<(f64, f64, Profile, [f64; 4])>();

/// Collective. Sets `carried`, by group of edges, to phi times the volume that each carries. `None` if the fluxes are not
/// finite or absurdly large.
pub fn advect(
    fluxes: &Fluxes,
    phi: &mut [f64],
    carried: &mut Vec<Lanes<f64>>,
    dt: f64,
    gained: Gains,
) -> Option<Advected> {
    let (Fluxes { domain, rows, edges, .. }, nodes) = (fluxes, phi.len());
    carried.clear();
    carried.resize(edges.groups.len(), [0.0; MAX_LANES]);
    let mut loan = domain.scratch.lend(SCRATCH * nodes + MAX_LANES * edges.groups.len());
    let scratch = &mut Pieces(&mut loan);
    let mut advection = Advection {
        carried,
        intake: Intake::measure(fluxes, dt, scratch),
        inverse_volumes: scratch.take(nodes),
        depths: scratch.take(nodes),
        profiles: scratch.take(nodes),
        places: scratch.take(nodes),
        limiter: Limiter::new(scratch, nodes, edges),
    };
    rows.iter().for_each(|&row| advection.inverse_volumes[row] = 1.0 / domain.volumes()[row]);
    let deepest = profile::depth(1.0);
    advection.depths.iter_mut().zip(&*phi).for_each(|(depth, phi)| *depth = deepest * phi);
    // Spare lanes read the first node.
    advection.profiles.iter_mut().take(1).for_each(|profile| *profile = Profile::default());
    advection.take_over(domain, (0..nodes.min(1)).chain(rows.iter().copied()).chain(domain.rows()..nodes), phi);
    advection.advance(fluxes, phi, dt, gained)
}

/// Its tables are by local node, and hold only for the band.
struct Advection<'a> {
    carried: &'a mut [Lanes<f64>],
    intake: Intake<'a>,
    inverse_volumes: &'a mut [f64],
    depths: &'a mut [f64],
    profiles: &'a mut [Profile],
    /// The position, and phi at the start of the substep.
    places: &'a mut Packed,
    limiter: Limiter<'a>,
}

impl Advection<'_> {
    fn advance(&mut self, fluxes: &Fluxes, phi: &mut [f64], dt: f64, gained: Gains) -> Option<Advected> {
        let Fluxes { domain, rows, .. } = fluxes;
        let (mut remaining, mut done) =
            (dt, Advected { substeps: 0, entered: gained, passed: vec![0.0; fluxes.ports.len()] });
        loop {
            let count = self.intake.substeps(fluxes, phi, remaining);
            if count.is_nan() || count + done.substeps as f64 > MOST_SUBSTEPS {
                return None;
            }
            let length = remaining / count.max(1.0);
            if !fluxes.end_volumes.is_empty() {
                for &row in *rows {
                    let (start, end) = (domain.volumes()[row], fluxes.end_volumes[row]);
                    self.inverse_volumes[row] = 1.0 / (end - (end - start) * (remaining - length) / dt);
                }
            }
            self.find_profiles(fluxes, phi, length);
            self.substep(fluxes, phi, length, &mut done);
            (remaining, done.substeps) = (remaining - length, done.substeps + 1);
            if remaining <= 0.0 {
                domain.mesh.update_ghosts(phi);
                return Some(done);
            }
            domain.mesh.update_ghosts_during(phi, |owned| self.take_over(domain, rows.iter().copied(), owned));
            self.take_over(domain, domain.rows()..phi.len(), phi);
        }
    }

    /// Starts a substep at these nodes.
    fn take_over(&mut self, domain: &Domain, nodes: impl Iterator<Item = usize>, phi: &[f64]) {
        let deepest = profile::depth(1.0);
        for node in nodes {
            let ([x, y, z], phi) = (domain.mesh.coordinates[node], phi[node]);
            self.places[node] = [x, y, z, phi];
            self.depths[node] = if phi.abs() == 1.0 { deepest * phi } else { profile::depth(phi) };
        }
    }

    fn find_profiles(&mut self, Fluxes { domain, rows, thickness, .. }: &Fluxes, phi: &[f64], length: f64) {
        let Self { intake, depths, profiles, .. } = self;
        let (operators, steepness) = (&domain.geometry.operators, 1.0 / (SQRT_2 * thickness));
        Instructions::chosen().run(Slopes { operators, rows, phi, depths, steepness, profiles });
        rows.iter().for_each(|&row| profiles[row].given = intake.given(row, phi[row], length));
    }

    fn substep(
        &mut self,
        Fluxes { domain, rows, edges, carriers, ports, heavy, .. }: &Fluxes,
        phi: &mut [f64],
        length: f64,
        Advected { entered, passed, .. }: &mut Advected,
    ) {
        let Self { carried, intake, inverse_volumes, profiles, places, limiter, .. } = self;
        let (wishes, sums) = limiter.begin(rows);
        edges.sweep(&domain.mesh, profiles, |part, profiles: &Packed| {
            let (wishes, sums) = (&mut wishes[..], &mut sums[..]);
            Instructions::chosen().run(Upwinding {
                edges,
                part,
                profiles,
                places,
                carriers,
                length,
                carried,
                wishes,
                sums,
            });
        });
        rows.iter().for_each(|&row| phi[row] += sums[row].moved * inverse_volumes[row]);
        for (port, passed) in ports.iter().zip(passed) {
            let value = if port.outflow < 0.0 { port.entering } else { profiles[port.row].given };
            phi[port.row] -= length * port.outflow * (value - places[port.row][3]) * inverse_volumes[port.row];
            entered.add(domain, port.row, -length * port.outflow * 0.5 * (1.0 + value));
            *passed += length * port.outflow * 0.5 * (1.0 + value);
        }
        for &row in *rows {
            let (gap, before) = (intake.gap(row) * inverse_volumes[row], places[row][3]);
            let kept = length * gap * (before + heavy) * Real::min((1.0 - heavy * before) * (1.0 / ABSORBING), 1.0);
            phi[row] += Real::min(Real::max(kept, -1.0 - phi[row]), 1.0 - phi[row]);
        }
        limiter.grant(&domain.mesh, rows, edges, inverse_volumes, phi, carried);
        rows.iter().for_each(|&row| phi[row] = if phi[row].abs() > 1.0 - PURE { phi[row].signum() } else { phi[row] });
    }
}

struct Slopes<'a> {
    operators: &'a Operators,
    rows: &'a [usize],
    phi: &'a [f64],
    depths: &'a [f64],
    /// The slope of the depth at equilibrium.
    steepness: f64,
    profiles: &'a mut [Profile],
}

impl Vectorised for Slopes<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        let Self { operators, rows, phi, depths, steepness, profiles } = self;
        for &row in rows {
            profiles[row].slope = [0.0; 3];
            if phi[row].abs() < 1.0 {
                let sum = operators.apply_to_row::<R>(row, depths).gradient;
                let least = RIDGE * steepness * operators.volumes[row];
                profiles[row].slope = vector::scale(sum, steepness / Real::max(vector::norm(sum), least));
            }
        }
    }
}
