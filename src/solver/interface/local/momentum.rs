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

use super::edges::Edge;
use crate::{
    solver::stage::Step,
    vector::{self, Vector},
};

/// What the transport did in a step.
pub struct Moved<'a> {
    /// The owned ends of all edges.
    pub rows: &'a [usize],
    pub edges: &'a [Edge],
    /// By edge: phi times volume.
    pub carried: &'a [f64],
    /// By local node: what that did to phi.
    pub change: &'a [f64],
}

pub struct MomentumExchange {
    /// By local node: the momentum that arrives in unit time beyond what its own velocity accounts for, and the mass.
    arrivals: Vec<(Vector, f64)>,
}

impl MomentumExchange {
    pub fn new(nodes: usize) -> Self {
        Self { arrivals: vec![([0.0; 3], 0.0); nodes] }
    }

    /// Collective. Sets the stage's `exchange`, which the flow then has in its residual and its fine scale.
    ///
    /// `assumed` is the flux of phi by slot that goes with `G`.
    pub fn update(&mut self, step: &mut Step, moved: &Moved, assumed: &[f64]) {
        let Step { constants, domain, old, next, stage, .. } = step;
        let (operators, mixture, scheme) = (&domain.geometry.operators, constants.mixture, stage.scheme);
        let density_slope = 0.5 * (mixture.densities[0] - mixture.densities[1]);
        let least_density = |node: usize| mixture.density(old.phi[node]).min(mixture.density(next.phi[node]));
        moved.rows.iter().for_each(|&row| self.arrivals[row] = Default::default());
        for (edge, carried) in moved.edges.iter().zip(moved.carried) {
            let (a, b, slot) = (edge.upwind as usize, edge.downwind as usize, edge.slot as usize);
            let assumed = if edge.slot_is_upwind { assumed[slot] } else { -assumed[slot] };
            let spread = operators.mass(slot) * (moved.change[a] - moved.change[b]);
            let transfer = density_slope * ((carried + spread) / scheme.dt - assumed);
            let (giver, taker) = if transfer > 0.0 { (a, b) } else { (b, a) };
            let [first, second] = [a, b].map(least_density);
            let drained = (scheme.dt * transfer.abs() / (operators.mass(slot) * least_density(giver))).min(1.0);
            let theta = 1.0 - (1.0 - drained) * first.min(second) / (first + second);
            let momentum = vector::scale(vector::sub(old.velocity[giver], old.velocity[taker]), transfer.abs());
            self.arrivals[taker].0 = vector::add_scaled(self.arrivals[taker].0, theta, momentum);
            self.arrivals[giver].0 = vector::add_scaled(self.arrivals[giver].0, 1.0 - theta, momentum);
            self.arrivals[taker].1 += transfer.abs();
        }
        stage.exchange.fill([0.0; 3]);
        for &row in moved.rows {
            let (mut mass, (momentum, arriving)) = (0.0, self.arrivals[row]);
            operators.for_neighbours(row, |node, coupling| {
                mass += coupling.mass * mixture.density(scheme.stage_value(old.phi[node], next.phi[node]));
            });
            // A node that is flushed within the step takes on the velocity of what arrives, and does not overshoot it.
            stage.exchange[row] = vector::scale(momentum, 1.0 / mass.max(scheme.dt * arriving));
        }
        domain.mesh.update_ghosts(&mut stage.exchange);
    }
}
