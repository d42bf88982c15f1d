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
    /// For each slot, a local node that carries the values of its column.
    pub column_nodes: Vec<u32>,
    pub sweep_order: SweepOrder,
    /// The rows that have columns of other ranks.
    pub cut_rows: Vec<usize>,
    global_index: Vec<usize>,
    diagonal_slots: Vec<u32>,
}

impl Graph {
    /// This rank owns the global indices `owned`, which its first local nodes carry in order.
    pub fn new(blocks: &[ElementBlock], global_index: &[usize], owned: Range<usize>) -> Self {
        let row = |node: u32| Some(global_index[node as usize]).filter(|i| owned.contains(i)).map(|i| i - owned.start);
        let mut starts = vec![0; owned.len() + 1];
        for row in blocks.iter().flat_map(|block| &block.nodes).filter_map(|&node| row(node)) {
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
        let column_nodes = [&inner.columns[..], &ghosts].concat();
        let pattern = Rc::new(Pattern { first_row: owned.start, inner, outer });
        let diagonal_slots: Vec<_> = owned.enumerate().map(|(row, global)| pattern.slot(row, global) as u32).collect();
        let sweep_order = SweepOrder::new(&pattern, &diagonal_slots, &column_nodes);
        let cut_rows = (0..pattern.rows()).filter(|&row| !pattern.outer.range(row).is_empty()).collect();
        Self { pattern, column_nodes, sweep_order, cut_rows, global_index: global_index.to_vec(), diagonal_slots }
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.pattern.rows()
    }

    /// The row of a local node; for another rank's node, the one past the last, where sums are thrown away.
    #[inline]
    pub fn row(&self, node: u32) -> usize {
        self.global_index[node as usize].wrapping_sub(self.pattern.first_row).min(self.rows())
    }

    /// The slot that couples two nodes of an element; in another rank's row, the one past the last.
    pub fn slot(&self, row_node: u32, column_node: u32) -> usize {
        match self.row(row_node) {
            row if row == self.rows() => self.pattern.slot_count(),
            row => self.pattern.slot(row, self.global_index[column_node as usize]),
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

    /// By edge: the local node at its far end, and its slot.
    #[inline(always)]
    pub fn far_ends_and_slots(&self) -> [&[u32]; 2] {
        let order = &self.sweep_order;
        [&order.column_nodes[order.first_edge()..], &order.slots[order.first_edge()..]]
    }

    /// The *way* from one node to another, given the positions that couple each to the other: twice their edge, and one
    /// more if it leads to the end that keeps it. Nodes without an edge get the one past the last.
    pub fn way(&self, positions: [usize; 2]) -> usize {
        let edge = |position: usize| {
            position.checked_sub(self.sweep_order.first_edge()).filter(|&edge| edge < self.edge_count())
        };
        edge(positions[0]).map_or(2 * edge(positions[1]).unwrap_or(self.edge_count()) + 1, |edge| 2 * edge)
    }

    /// The position that couples two nodes of an element.
    pub fn position_of(&self, row_node: u32, column_node: u32) -> usize {
        self.position(self.row(row_node), self.slot(row_node, column_node))
    }

    #[inline]
    pub fn diagonal(&self, row: usize) -> usize {
        self.diagonal_slots[row] as usize
    }
}
