//! Lets the mass that phi's transport moves carry its momentum.
//!
//! The momentum equation counts the mass `m_a = sum_b M_ab rho_b` at a node, and assumes that the mass flux `G_ab`, which
//! is `q_ab` weighted by the density, arrives with the velocity around it. The transport moves `F_ab` instead. So
//!
//! ```text
//! T_ab = F_ab + M_ab (d rho_a / dt - d rho_b / dt) - G_ab
//! ```
//!
//! passes from `a` to `b` unknown to that equation. Left so, it would take on the velocity of `b` for nothing, and a drop
//! could speed itself up. Here it carries `theta u_a + (1 - theta) u_b`:
//!
//! ```text
//! m_b du_b / dt gains theta T_ab (u_a - u_b),    m_a du_a / dt gains (1 - theta) T_ab (u_a - u_b)
//! ```
//!
//! That keeps the momentum, and with `theta` of at least a half it can only take energy. `theta` starts from the share of
//! the heavier end in the two densities, so that a light end is never kicked by what it gives. It rises to 1 as the transfer
//! drains the giver's share of the edge, or the jets of an impact would ripple and gain energy.

use bytemuck::{Pod, Zeroable, cast_slice_mut};

use super::edges::{Edges, Lanes};
use crate::{
    assembly::{EdgeFluxes, Packed},
    element::{Instructions, MAX_LANES, Real, Vectorised},
    physics::mixture::Mixture,
    solver::{
        domain::{Domain, Pieces},
        stage::Step,
    },
    vector::{self, Vector},
};

/// What the transport did in a step.
pub struct Moved<'a> {
    /// The owned ends of all edges.
    pub rows: &'a [usize],
    pub edges: &'a Edges,
    /// By group of edges: phi times volume.
    pub carried: &'a [Lanes<f64>],
    /// By local node: what that did to phi.
    pub change: &'a [f64],
}

/// What reaches a node in unit time.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Arrival {
    /// Beyond what its own velocity accounts for.
    momentum: Vector,
    mass: f64,
}

/// How many numbers of scratch a local node needs for the tables of `Transfers`.
pub const SCRATCH: usize = Pieces::width::<([f64; 4], f64, Arrival)>();

/// Collective. Sets the stage's `exchange`, which the flow then has in its residual and its fine scale.
///
/// `assumed` is the flux of phi that goes with `G`.
pub fn exchange_momentum(step: &mut Step, moved: &Moved, assumed: &EdgeFluxes, mut scratch: Pieces) {
    let Step { constants, domain, old, next, stage, .. } = step;
    let (mixture, scheme, nodes) = (constants.mixture, stage.scheme, domain.mesh.nodes());
    let (ends, densities, arrivals) = (scratch.take(nodes), scratch.take(nodes), scratch.take(nodes));
    for (node, (&[x, y, z], (&old, &new))) in old.velocity.iter().zip(old.phi.iter().zip(&next.phi)).enumerate() {
        ends[node] = [x, y, z, Real::min(mixture.density(old), mixture.density(new))];
        (densities[node], arrivals[node]) = (mixture.density(scheme.stage_value(old, new)), Arrival::default());
    }
    stage.exchange.fill([0.0; 3]);
    let (dt, accelerations) = (scheme.dt, &mut stage.exchange[..]);
    Instructions::chosen().run(Transfers {
        domain,
        moved,
        assumed,
        mixture,
        dt,
        ends,
        densities,
        arrivals,
        accelerations,
    });
    domain.mesh.update_ghosts(&mut stage.exchange);
}

/// Its tables are by local node.
struct Transfers<'a> {
    domain: &'a Domain,
    moved: &'a Moved<'a>,
    assumed: &'a EdgeFluxes<'a>,
    mixture: Mixture,
    dt: f64,
    /// The velocity at the start of the step, and the least density in it.
    ends: &'a Packed,
    /// At the stage.
    densities: &'a [f64],
    arrivals: &'a mut [Arrival],
    accelerations: &'a mut [Vector],
}

impl Vectorised for Transfers<'_> {
    #[inline(always)]
    fn run<R: Real>(mut self) {
        self.sum_arrivals::<R>();
        let (operators, densities, arrivals) = (&self.domain.geometry.operators, self.densities, self.arrivals);
        for &row in self.moved.rows {
            let mass = operators.apply_to_row::<R>(row, densities).mass + operators.volumes[row] * densities[row];
            // A node that is flushed within the step takes on the velocity of what arrives, and does not overshoot it.
            let mass = Real::max(mass, self.dt * arrivals[row].mass);
            self.accelerations[row] = vector::scale(arrivals[row].momentum, 1.0 / mass);
        }
    }
}

impl Transfers<'_> {
    #[inline(always)]
    fn sum_arrivals<R: Real>(&mut self) {
        let Self { moved, assumed, mixture, dt, ends, arrivals, .. } = self;
        let arrivals: &mut Packed = cast_slice_mut(arrivals);
        let (density_slope, zero, one) =
            (0.5 * (mixture.densities[0] - mixture.densities[1]), R::zero(), R::splat(1.0));
        for (group, carried) in moved.edges.groups.iter().zip(moved.carried) {
            let (mut masses, mut transfers) = ([0.0; MAX_LANES], [0.0; MAX_LANES]);
            for lane in 0..MAX_LANES {
                let (edge, way) = (group.edge(lane), group.way[lane] as usize);
                masses[lane] = f64::from(group.mass[lane]);
                let spread = masses[lane] * (moved.change[edge.upwind] - moved.change[edge.downwind]);
                transfers[lane] = (carried[lane] + spread) * (1.0 / *dt) - assumed.along(way);
            }
            for lane in (0..MAX_LANES / R::LANES).map(|part| part * R::LANES) {
                let [a, b] = group.gather::<R>(lane, ends);
                let transfer = R::load(&transfers[lane..]) * density_slope;
                // Spare lanes have no flux.
                let transfer = R::load(&group.flux[lane..]).if_above(zero, transfer, zero);
                let held = R::load(&masses[lane..]) * transfer.if_above(zero, a[3], b[3]);
                let drained = (transfer.abs() * *dt / held).min(one);
                let givers_share = (one - drained) * a[3].min(b[3]) / (a[3] + b[3]);
                let to_a = transfer * transfer.if_above(zero, givers_share, one - givers_share);
                let mut terms = [[(-transfer).max(zero); 4], [transfer.max(zero); 4]];
                for i in 0..3 {
                    (terms[0][i], terms[1][i]) = (to_a * (a[i] - b[i]), (transfer - to_a) * (a[i] - b[i]));
                }
                group.scatter(lane, arrivals, terms);
            }
        }
    }
}
