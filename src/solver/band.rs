//! The nodes near the interface. Elsewhere the fluid is pure, and the phase equation needs no work.

use std::iter::zip;

use super::space::Space;

/// Phi is pure within this share of the passes' tolerance from a bound. As much leaks across the band's edge.
const PURE: f64 = 5e-5;
/// A prediction serves only the density, and leaves the tails of the profile to the pass that follows.
const PURE_IN_A_PREDICTION: f64 = 1e-3;
/// The layers of nodes that are added to the mixed ones, for the interface to move into.
const MARGIN: usize = 2;

/// What a solve of the phase field is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Prediction,
    Correction,
}

pub struct Band {
    /// By local node.
    pub marks: Vec<bool>,
    /// Nodes where another fluid may appear: on inlets, under a source, or along a jump in the initial phi.
    sources: Vec<bool>,
    /// The rows whose neighbours are marked, and those whose neighbours are next.
    spread: Vec<bool>,
    rim: Vec<usize>,
    /// The marks as numbers, for the exchange with other ranks.
    shared: Vec<f64>,
}

impl Band {
    pub fn new(space: &Space) -> Self {
        let mut sources = vec![space.problem.phase_source.is_some(); space.nodes()];
        for (face, _) in space.setup.surface.iter().filter(|(_, rule)| space.lets_through(rule)) {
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
        Self {
            marks: vec![true; space.nodes()],
            sources,
            spread: vec![false; space.rows()],
            rim: Vec::new(),
            shared: vec![0.0; space.nodes()],
        }
    }

    /// Follows phi at both ends of a step.
    pub fn update(&mut self, space: &Space, old: &[f64], new: &[f64], purpose: Purpose) {
        let pure = match purpose {
            Purpose::Prediction => PURE_IN_A_PREDICTION,
            Purpose::Correction => (PURE * space.problem.scheme.tolerance).min(1e-6),
        };
        let is_mixed = |phi: f64| (1.0 - phi.abs()).abs() > pure;
        for (mark, (&source, (&old, &new))) in self.marks.iter_mut().zip(zip(&self.sources, zip(old, new))) {
            *mark = source | is_mixed(old) | is_mixed(new);
        }
        self.update_ghosts(space);
        self.spread.fill(false);
        for _ in 0..MARGIN {
            self.grow(space);
        }
    }

    /// Marks the neighbours of the marked nodes.
    fn grow(&mut self, space: &Space) {
        let (graph, rows) = (space.graph(), space.rows());
        let (pattern, marks) = (&*graph.pattern, &mut self.marks[..]);
        self.rim.clear();
        self.rim.extend((0..rows).filter(|&row| marks[row] & !self.spread[row]));
        for &row in &self.rim {
            self.spread[row] = true;
            pattern.inner.columns[pattern.inner.range(row)].iter().for_each(|&column| marks[column as usize] = true);
        }
        if !pattern.outer.columns.is_empty() {
            for row in 0..rows {
                let [_, outer] = pattern.slots(row);
                marks[row] |= graph.column_nodes[outer].iter().any(|&ghost| marks[ghost as usize]);
            }
        }
        self.update_ghosts(space);
    }

    fn update_ghosts(&mut self, space: &Space) {
        let (owned, ghosts) = self.marks.split_at_mut(space.rows());
        // A rank without ghosts has no neighbours to tell.
        if !ghosts.is_empty() {
            zip(&mut self.shared, &*owned).for_each(|(number, &mark)| *number = f64::from(mark));
        }
        space.mesh.update_ghosts(&mut self.shared, 1);
        zip(ghosts, &self.shared[owned.len()..]).for_each(|(mark, &number)| *mark = number > 0.0);
    }
}
