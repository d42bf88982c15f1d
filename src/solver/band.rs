//! The nodes near the interface. Elsewhere the fluid is pure, and the phase equation needs no work.

use super::space::Space;
use crate::case::Flow;

/// Phi is pure within this share of the passes' tolerance from a bound. As much leaks across the band's edge.
const PURE: f64 = 5e-5;
/// The layers of nodes that are added to the mixed ones, for the interface to move into.
const MARGIN: u8 = 2;

pub struct Band {
    /// By local node.
    pub marks: Vec<bool>,
    /// Nodes where another fluid may appear: on inlets, under a source, or along a jump in the initial phi.
    sources: Vec<bool>,
    /// The layer of each local node, counted from the outermost; 0 outside the band.
    layers: Vec<f64>,
}

impl Band {
    pub fn new(space: &Space) -> Self {
        let mut sources = vec![space.problem.phase_source.is_some(); space.nodes()];
        let given_flow = matches!(space.problem.flow, Flow::Given(_));
        for (face, _) in space.setup.surface.iter().filter(|(_, rule)| given_flow || !rule.is_wall()) {
            face.face
                .nodes()
                .iter()
                .filter_map(|&node| space.mesh.row(node as usize))
                .for_each(|row| sources[row] = true);
        }
        let phi = &space.setup.initial_phi;
        for row in 0..space.rows() {
            space.operators.for_neighbours(row, |node, _| sources[row] |= (phi[node] - phi[row]).abs() > 1.9);
        }
        Self { marks: vec![true; space.nodes()], sources, layers: vec![0.0; space.nodes()] }
    }

    /// Follows phi at both ends of a step.
    pub fn update(&mut self, space: &Space, old: &[f64], new: &[f64]) {
        let pure = (PURE * space.problem.scheme.tolerance).min(1e-6);
        let is_mixed = |phi: f64| (1.0 - phi.abs()).abs() > pure;
        for row in 0..space.rows() {
            let seed = self.sources[row] || is_mixed(old[row]) || is_mixed(new[row]);
            self.layers[row] = if seed { f64::from(MARGIN + 1) } else { 0.0 };
        }
        let graph = space.graph();
        for layer in (1..=MARGIN).rev().map(f64::from) {
            space.mesh.update_ghosts(&mut self.layers, 1);
            for row in 0..space.rows() {
                let touches = |slots: std::ops::Range<usize>| {
                    graph.column_nodes[slots].iter().any(|&node: &u32| self.layers[node as usize] > layer)
                };
                if self.layers[row] == 0.0 && graph.pattern.slots(row).into_iter().any(touches) {
                    self.layers[row] = layer;
                }
            }
        }
        space.mesh.update_ghosts(&mut self.layers, 1);
        self.marks.iter_mut().zip(&self.layers).for_each(|(mark, &layer)| *mark = layer > 0.0);
    }
}
