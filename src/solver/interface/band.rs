//! The nodes near the interface. Elsewhere the fluid is pure, and the phase field needs no work.

use std::iter::zip;

use crate::{assembly::Graph, case::Problem, mesh::Mesh, solver::domain::Domain};

/// The layers of nodes that are added to the mixed ones, for the interface to move into.
const MARGIN: usize = 2;
/// Neighbours whose phi differs by more have no mixed node between them to mark the interface.
const JUMP: f64 = 1.9;

pub struct Band {
    /// By local node.
    pub marks: Vec<bool>,
    /// Nodes where another fluid may appear: on inlets, under a source, or along a jump in the initial phi.
    sources: Vec<bool>,
    /// The rows whose neighbours are marked, and those whose neighbours are next.
    spread: Vec<bool>,
    rim: Vec<usize>,
}

impl Band {
    pub fn new(problem: &Problem, domain: &Domain, initial_phi: &[f64]) -> Self {
        let (mesh, geometry) = (&domain.mesh, &domain.geometry);
        let mut sources = vec![problem.phase_source.is_some(); mesh.nodes()];
        for (face, _) in geometry.surface.iter().filter(|(_, rule)| problem.lets_through(rule)) {
            face.face.nodes().iter().filter_map(|&node| mesh.row(node as usize)).for_each(|row| sources[row] = true);
        }
        for row in 0..domain.rows() {
            geometry
                .operators
                .for_neighbours(row, |node, _| sources[row] |= (initial_phi[node] - initial_phi[row]).abs() > JUMP);
        }
        Self { marks: vec![true; mesh.nodes()], sources, spread: vec![false; domain.rows()], rim: Vec::new() }
    }

    /// Collective. Follows phi at both ends of a step. Within `pure` of a bound it counts as unmixed.
    pub fn update(&mut self, mesh: &Mesh, graph: &Graph, [old, new]: [&[f64]; 2], pure: f64) {
        let is_mixed = |phi: f64| (1.0 - phi.abs()).abs() > pure;
        for (mark, (&source, (&old, &new))) in self.marks.iter_mut().zip(zip(&self.sources, zip(old, new))) {
            *mark = source | is_mixed(old) | is_mixed(new);
        }
        mesh.update_ghost_marks(&mut self.marks);
        self.spread.fill(false);
        for _ in 0..MARGIN {
            self.grow(graph);
            mesh.update_ghost_marks(&mut self.marks);
        }
    }

    /// Marks the owned neighbours of the marked nodes.
    fn grow(&mut self, graph: &Graph) {
        let (pattern, rows, marks) = (&*graph.pattern, graph.rows(), &mut self.marks[..]);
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
    }
}
