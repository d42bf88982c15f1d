//! Which nodes each owned node is coupled to.

use std::{ops::Range, rc::Rc};

use super::sweep_order::SweepOrder;
use crate::{
    mesh::ElementBlock,
    petsc::{Pattern, Rows},
};

/// The block pattern that all matrices share, tied to a rank's local nodes.
pub struct Graph {
    pub pattern: Rc<Pattern>,
    pub sweep_order: SweepOrder,
    /// The rows that have columns of other ranks.
    pub cut_rows: Vec<usize>,
    /// By local node.
    rows_of_nodes: Vec<u32>,
    /// By local node, past the owned ones.
    ghost_indices: Vec<usize>,
    diagonal_slots: Vec<u32>,
}

impl Graph {
    /// This rank owns the global indices `owned`, which its first local nodes carry in order.
    pub fn new(blocks: &[ElementBlock], global_index: &[usize], owned: Range<usize>) -> Self {
        let row = |node: u32| Some(global_index[node as usize]).filter(|i| owned.contains(i)).map(|i| i - owned.start);
        let mut starts = vec![0; owned.len() + 1];
        for row in blocks.iter().flat_map(|block| block.nodes.iter()).filter_map(|&node| row(node)) {
            starts[row + 1] += 1;
        }
        (0..owned.len()).for_each(|row| starts[row + 1] += starts[row]);
        let (mut elements_of, mut next) = (vec![&[][..]; starts[owned.len()]], starts.clone());
        for element in blocks.iter().flat_map(ElementBlock::elements) {
            for row in element.iter().filter_map(|&node| row(node)) {
                elements_of[next[row]] = element;
                next[row] += 1;
            }
        }

        let mut inner = Rows { offsets: vec![0], columns: Vec::new() };
        let mut outer = Rows { offsets: vec![0], columns: Vec::new() };
        let (mut ghosts, mut neighbours, mut seen_by) = (Vec::new(), Vec::new(), vec![usize::MAX; global_index.len()]);
        for (own, range) in starts.windows(2).enumerate() {
            neighbours.clear();
            for &node in elements_of[range[0]..range[1]].iter().copied().flatten() {
                if std::mem::replace(&mut seen_by[node as usize], own) != own {
                    neighbours.push((global_index[node as usize], node));
                }
            }
            neighbours.sort_unstable();
            neighbours.dedup_by_key(|(global, _)| *global);
            for &(global, node) in &neighbours {
                if let Some(column) = row(node) {
                    inner.columns.push(column as u32);
                } else {
                    outer.columns.push(global);
                    ghosts.push(node);
                }
            }
            inner.offsets.push(inner.columns.len() as u32);
            outer.offsets.push(outer.columns.len() as u32);
        }
        inner.columns.extend(ghosts);
        inner.columns.shrink_to_fit();
        let rows_of_nodes =
            (0..global_index.len()).map(|node| row(node as u32).unwrap_or(owned.len()) as u32).collect();
        let ghost_indices = global_index[owned.len()..].to_vec();
        let pattern = Rc::new(Pattern { first_row: owned.start, inner, outer });
        let diagonal_slots: Vec<_> = owned.enumerate().map(|(row, global)| pattern.slot(row, global) as u32).collect();
        let sweep_order = SweepOrder::new(&pattern, &diagonal_slots);
        let cut_rows = (0..pattern.rows()).filter(|&row| !pattern.outer.range(row).is_empty()).collect();
        Self { pattern, sweep_order, cut_rows, rows_of_nodes, ghost_indices, diagonal_slots }
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.pattern.rows()
    }

    /// The row of a local node; for another rank's node, the one past the last, where sums are thrown away.
    #[inline(always)]
    pub fn row(&self, node: u32) -> usize {
        self.rows_of_nodes[node as usize] as usize
    }

    /// For each slot, a local node that carries the values of its column.
    #[inline(always)]
    pub fn column_nodes(&self) -> &[u32] {
        &self.pattern.inner.columns
    }

    /// The slot that couples two nodes of an element; in another rank's row, the one past the last.
    pub fn slot(&self, row_node: u32, column_node: u32) -> usize {
        let (own, column) =
            (self.pattern.first_row + column_node as usize, (column_node as usize).checked_sub(self.rows()));
        match self.row(row_node) {
            row if row == self.rows() => self.pattern.slot_count(),
            row => self.pattern.slot(row, column.map_or(own, |ghost| self.ghost_indices[ghost])),
        }
    }

    /// Where the compact matrix keeps a slot of this row.
    #[inline]
    pub fn position(&self, row: usize, slot: usize) -> usize {
        self.sweep_order.position(&self.pattern, row, slot)
    }

    #[inline(always)]
    pub fn positions(&self, rows: Range<usize>) -> [Range<usize>; 4] {
        self.sweep_order.positions(&self.pattern, rows)
    }

    /// The *edges* are the pairs of neighbours with an owned end. Each is kept by its first such end, and is numbered in
    /// the order of the positions.
    pub fn edge_count(&self) -> usize {
        self.pattern.slot_count() - self.sweep_order.first_edge()
    }

    /// The edges that these rows keep: to owned nodes, and to those of other ranks.
    #[inline(always)]
    pub fn edges(&self, rows: Range<usize>) -> [Range<usize>; 2] {
        let ([.., upper, outer], first) = (self.positions(rows), self.sweep_order.first_edge());
        [upper.start - first..upper.end - first, outer.start - first..outer.end - first]
    }

    /// The slots of the same, for one row.
    #[inline(always)]
    pub fn edge_slots(&self, row: usize) -> [Range<usize>; 2] {
        let [inner, outer] = self.pattern.slots(row);
        [self.diagonal(row) + 1..inner.end, outer]
    }

    /// The *way* from one node of an element to another: twice their edge, and one more if it leads to the end that keeps
    /// it. Nodes of one row, as periodic images and all of other ranks are, have ways past those of the edges.
    pub fn way(&self, from: u32, to: u32) -> usize {
        let (keeper, other) = if self.row(from) <= self.row(to) { (from, to) } else { (to, from) };
        match self.row(keeper) {
            row if row == self.row(other) => 2 * (self.edge_count() + row),
            row => {
                let edge = self.position(row, self.slot(keeper, other)) - self.sweep_order.first_edge();
                2 * edge + usize::from(keeper != from)
            }
        }
    }

    /// That between nodes of other ranks, which is the last but for its way back.
    pub fn way_to_nowhere(&self) -> usize {
        2 * (self.edge_count() + self.rows())
    }

    /// By way: the position of the block in the row from which it leads.
    pub fn positions_by_way(&self) -> Vec<u32> {
        let (order, nowhere) = (&self.sweep_order, self.pattern.slot_count() as u32);
        let mut positions = Vec::with_capacity(self.way_to_nowhere() / 2 + 1);
        positions.extend((order.first_edge() as u32..nowhere).map(|position| [position, nowhere]));
        positions.extend(order.diagonal(0..self.rows()).map(|position| [position as u32; 2]));
        positions.push([nowhere; 2]);
        // The rows that a keeper leads to come in the order of its edges.
        let mut next_edges: Vec<_> = (0..self.rows()).map(|row| self.edges(row..row + 1)[0].start).collect();
        for position in order.lower(0..self.rows()) {
            let edge = &mut next_edges[order.column_nodes[position] as usize];
            positions[*edge][1] = position as u32;
            *edge += 1;
        }
        positions.into_flattened()
    }

    #[inline]
    pub fn diagonal(&self, row: usize) -> usize {
        self.diagonal_slots[row] as usize
    }
}
