//! The nodes near the interface. Elsewhere the fluid is pure, and the phase field needs no work.

use crate::{assembly::Graph, mesh::Mesh};

/// The layers of nodes that are added to the mixed ones, for the interface to move into.
pub const MARGIN: usize = 2;

pub struct Band {
    /// By local node.
    pub marks: Vec<bool>,
    /// The rows whose neighbours are marked, and those whose neighbours are next.
    spread: Vec<bool>,
    front: Vec<usize>,
}

impl Band {
    /// Holds all nodes at first.
    pub fn new(mesh: &Mesh) -> Self {
        Self { marks: vec![true; mesh.nodes()], spread: vec![false; mesh.owned_nodes], front: Vec::new() }
    }

    /// Collective. Adds layers of nodes around the owned ones that are marked.
    pub fn widen(&mut self, mesh: &Mesh, graph: &Graph, layers: usize) {
        let Self { marks, spread, front } = self;
        spread.fill(false);
        for _ in 0..layers {
            mesh.update_ghost_marks_during(marks, |owned| grow(graph, owned, spread, front));
            for &row in &graph.cut_rows {
                let [_, outer] = graph.pattern.slots(row);
                marks[row] |= graph.column_nodes()[outer].iter().any(|&ghost| marks[ghost as usize]);
            }
        }
        mesh.update_ghost_marks(marks);
    }

    /// The owned nodes of the last layer.
    pub fn rim(&self) -> impl Iterator<Item = usize> {
        (0..self.spread.len()).filter(|&row| self.marks[row] && !self.spread[row])
    }
}

/// Marks the owned neighbours of the marked rows that have not `spread` yet.
fn grow(graph: &Graph, marks: &mut [bool], spread: &mut [bool], front: &mut Vec<usize>) {
    let inner = &graph.pattern.inner;
    front.clear();
    front.extend((0..graph.rows()).filter(|&row| marks[row] & !spread[row]));
    for &row in front.iter() {
        spread[row] = true;
        inner.columns[inner.range(row)].iter().for_each(|&column| marks[column as usize] = true);
    }
}
