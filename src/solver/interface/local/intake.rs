//! How much passes through each node, and the substeps that this calls for.

use super::edges::Fluxes;
use crate::{element::MAX_LANES, solver::domain::Pieces};

/// The share of its volume that a node of the interface may take in during a substep. Upwinding is bounded up to 1.
const INTAKE: f64 = 0.9;
/// Within this distance from a bound a node is in a tail of the profile. Fast air there does not shorten the substeps.
const TAIL: f64 = 1e-3;

pub struct Intake<'a> {
    /// By local node, but right only for the rows: the flux in and out, over the least volume.
    turnover: &'a [[f64; 2]],
    /// Likewise: by how much those fluxes exceed what its volume gains.
    gaps: &'a [f64],
    /// The edges into the rows that one substep would overfill, from upwind to downwind.
    feeders: Vec<[u32; 2]>,
    is_finite: bool,
}

impl<'a> Intake<'a> {
    /// For each local node.
    pub const SCRATCH: usize = Pieces::width::<([f64; 2], f64)>();

    pub fn measure(
        Fluxes { domain, rows, edges, ports, end_volumes, .. }: &Fluxes,
        dt: f64,
        scratch: &mut Pieces<'a>,
    ) -> Self {
        let nodes = domain.mesh.nodes();
        let (turnover, gaps) = (scratch.take::<[f64; 2]>(nodes), scratch.take(nodes));
        rows.iter().for_each(|&row| turnover[row] = [0.0; 2]);
        edges.iter().for_each(|edge| {
            turnover[edge.downwind][0] += edge.flux;
            turnover[edge.upwind][1] += edge.flux;
        });
        ports.iter().for_each(|port| turnover[port.row][usize::from(port.outflow > 0.0)] += port.outflow.abs());
        let (mut is_fast, mut is_finite, mut feeders) = (vec![false; nodes], true, Vec::new());
        for &row in *rows {
            let ([inflow, outflow], start) = (turnover[row], domain.volumes()[row]);
            let end = end_volumes.get(row).copied().unwrap_or(start);
            let inverse = 1.0 / start.min(end);
            (turnover[row], gaps[row]) =
                ([inflow * inverse, outflow * inverse], inflow - outflow - (end - start) * (1.0 / dt));
            is_fast[row] = dt * turnover[row][0] > INTAKE;
            is_finite &= turnover[row][0].is_finite();
        }
        for group in &edges.groups {
            let mut found = ([[0; 2]; MAX_LANES], 0);
            for lane in 0..MAX_LANES {
                found.0[found.1 % MAX_LANES] = [group.upwind[lane], group.downwind[lane]];
                found.1 += usize::from(is_fast[group.downwind[lane] as usize] & (group.flux[lane] > 0.0));
            }
            if found.1 > 0 {
                feeders.extend_from_slice(&found.0[..found.1]);
            }
        }
        Self { turnover, gaps, feeders, is_finite }
    }

    /// Collective. How many substeps the `remaining` time needs, for the nodes that are in the interface or about to be.
    pub fn substeps(&self, Fluxes { domain, ports, .. }: &Fluxes, phi: &[f64], remaining: f64) -> f64 {
        let intake = |entering: f64, row: usize| self.turnover[row][0] * f64::from(entering * phi[row] <= 1.0 - TAIL);
        let along_edges = self.feeders.iter().map(|&[from, to]| intake(phi[from as usize], to as usize));
        let at_ports = ports.iter().filter(|port| port.outflow < 0.0).map(|port| intake(port.entering, port.row));
        let fastest = along_edges.chain(at_ports).fold(if self.is_finite { 0.0 } else { f64::INFINITY }, f64::max);
        (remaining * domain.world().max([fastest])[0] / INTAKE).ceil()
    }

    /// The value that upwinding takes from a row. One in a tail may be flushed more than once in a substep, and then
    /// gives what it has and no more.
    pub fn given(&self, row: usize, phi: f64, length: f64) -> f64 {
        let (inflow, outflow) = (self.turnover[row][0] * length, self.turnover[row][1] * length);
        if inflow > 1.0 { phi + ((inflow - 1.0) / outflow).min(1.0) * (phi.signum() - phi) } else { phi }
    }

    pub fn gap(&self, row: usize) -> f64 {
        self.gaps[row]
    }
}
