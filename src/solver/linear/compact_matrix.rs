//! The flow's matrix in single precision, which halves the memory that an iteration has to read.
//!
//! Vectors and sums stay in double precision. The matrix only steers the corrections: the residual that they remove is
//! exact.

use std::{marker::PhantomData, ops::Range};

use crate::{
    assembly::{Graph, Packed, Surface},
    buffer::Buffer,
    element::{CompactBlock, Instructions, Real, Vectorised, prefetch},
};

/// How many blocks ahead of a sweep the matrix is fetched.
const LOOK_AHEAD: usize = 48;

pub struct CompactMatrix {
    /// The unknowns of a node; the pressure is the last.
    pub size: usize,
    /// By position, and one more for other ranks' rows.
    pub blocks: Buffer<CompactBlock>,
    /// For each row, whether a boundary ties it to the level of the pressure.
    anchored: Vec<bool>,
}

impl CompactMatrix {
    pub fn new(graph: &Graph, surface: &Surface, dim: usize) -> Self {
        let mut anchored = vec![false; graph.rows() + 1];
        for (face, _) in surface.iter().filter(|(_, rule)| rule.sets_pressure()) {
            face.face.nodes().iter().for_each(|&node| anchored[graph.row(node)] = true);
        }
        let blocks = Buffer::filled([[0.0; 4]; 4], graph.pattern.slot_count() + 1);
        Self { size: dim + 1, blocks, anchored }
    }

    /// `vector` has an entry for each local node, and its ghosts are up to date.
    pub fn multiply(&self, graph: &Graph, vector: &Packed, product: &mut [f64]) {
        Instructions::chosen().run(Multiplication { rows: self.rows(graph), size: self.size, vector, product });
    }

    /// Adds the product of the columns of other ranks alone.
    pub fn add_outer_product(&self, graph: &Graph, vector: &Packed, product: &mut [f64]) {
        Instructions::chosen().run(OuterProduct { rows: self.rows(graph), size: self.size, vector, product });
    }

    #[inline(always)]
    pub fn rows<'a>(&'a self, graph: &'a Graph) -> RowProducts<'a> {
        RowProducts { blocks: &self.blocks, nodes: &graph.sweep_order.column_nodes, anchored: &self.anchored, graph }
    }
}

/// Products of the matrix's rows with vectors of `B` unknowns a node.
#[derive(Clone, Copy)]
pub struct RowProducts<'a> {
    blocks: &'a [CompactBlock],
    graph: &'a Graph,
    nodes: &'a [u32],
    anchored: &'a [bool],
}

impl RowProducts<'_> {
    /// Measures each pressure from the row's own, as only differences count. Rounding would otherwise turn the level of
    /// the pressure into a force on the light fluid.
    #[inline(always)]
    pub fn whole<R: Real, const B: usize>(&self, row: usize, vector: &Packed) -> [f64; 4] {
        let level = if self.anchored[row] { 0.0 } else { vector[row][B - 1] };
        let ([lower, diagonal, upper, outer], mut sums) = (self.graph.positions(row..row + 1), Sums::<R, B>::new());
        // The lower columns come last, as a sweep has only just changed them.
        sums.add_all(self, outer, vector, level);
        sums.add_all(self, upper, vector, level);
        sums.add(&self.blocks[diagonal.start], LOOK_AHEAD / 4, &vector[row], level);
        sums.add_all(self, lower, vector, level);
        sums.total()
    }

    /// Of the columns before the diagonal.
    #[inline(always)]
    pub fn lower<R: Real, const B: usize>(&self, row: usize, vector: &Packed) -> [f64; 4] {
        let mut sums = Sums::<R, B>::new();
        sums.add_all(self, self.graph.sweep_order.lower(row..row + 1), vector, 0.0);
        sums.total()
    }

    /// Of other ranks' columns.
    #[inline(always)]
    fn outer<R: Real, const B: usize>(&self, row: usize, vector: &Packed) -> [f64; 4] {
        let ([.., outer], mut sums) = (self.graph.positions(row..row + 1), Sums::<R, B>::new());
        sums.add_all(self, outer, vector, 0.0);
        sums.total()
    }

    /// Of other ranks' columns and those after the diagonal, in a sweep that runs backwards.
    #[inline(always)]
    pub fn upper_and_outer<R: Real, const B: usize>(&self, row: usize, vector: &Packed) -> [f64; 4] {
        let ([_, _, positions, outer], mut sums) = (self.graph.positions(row..row + 1), Sums::<R, B>::new());
        sums.add_all(self, outer, vector, 0.0);
        prefetch(self.nodes, positions.start.wrapping_sub(2 * LOOK_AHEAD));
        for (block, &node) in self.blocks[positions.clone()].iter().zip(&self.nodes[positions]).rev() {
            sums.add(block, LOOK_AHEAD.wrapping_neg(), &vector[node as usize], 0.0);
        }
        sums.total()
    }
}

/// One sum for each column of the blocks, so that none waits for another.
struct Sums<R, const B: usize>([[f64; 4]; B], PhantomData<R>);

impl<R: Real, const B: usize> Sums<R, B> {
    #[inline(always)]
    fn new() -> Self {
        Self([[0.0; 4]; B], PhantomData)
    }

    #[inline(always)]
    fn add_all(&mut self, rows: &RowProducts, positions: Range<usize>, vector: &Packed, level: f64) {
        if !positions.is_empty() {
            prefetch(rows.nodes, positions.start + 2 * LOOK_AHEAD);
            for (block, &node) in rows.blocks[positions.clone()].iter().zip(&rows.nodes[positions]) {
                self.add(block, LOOK_AHEAD, &vector[node as usize], level);
            }
        }
    }

    /// Also starts to fetch the block so far `ahead`.
    #[inline(always)]
    fn add(&mut self, block: &CompactBlock, ahead: usize, unknowns: &[f64; 4], level: f64) {
        prefetch(std::slice::from_ref(block), ahead);
        for j in 0..B {
            let factor = if j == B - 1 { unknowns[j] - level } else { unknowns[j] };
            self.0[j] = R::add_scaled(self.0[j], factor, R::widen(block[j]));
        }
    }

    #[inline(always)]
    fn total(&self) -> [f64; 4] {
        let rest = if B == 4 { R::add_scaled(self.0[2], 1.0, self.0[B - 1]) } else { self.0[2] };
        R::add_scaled(R::add_scaled(self.0[0], 1.0, self.0[1]), 1.0, rest)
    }
}

struct Multiplication<'a> {
    rows: RowProducts<'a>,
    size: usize,
    vector: &'a Packed,
    product: &'a mut [f64],
}

impl Vectorised for Multiplication<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        if self.size == 3 { self.all_rows::<R, 3>() } else { self.all_rows::<R, 4>() }
    }
}

impl Multiplication<'_> {
    #[inline(always)]
    fn all_rows<R: Real, const B: usize>(self) {
        for (row, product) in self.product.as_chunks_mut::<B>().0.iter_mut().enumerate() {
            product.copy_from_slice(&self.rows.whole::<R, B>(row, self.vector)[..B]);
        }
    }
}

struct OuterProduct<'a> {
    rows: RowProducts<'a>,
    size: usize,
    vector: &'a Packed,
    product: &'a mut [f64],
}

impl Vectorised for OuterProduct<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        let Self { rows, size, vector, product } = self;
        for &row in &rows.graph.cut_rows {
            let terms = if size == 3 { rows.outer::<R, 3>(row, vector) } else { rows.outer::<R, 4>(row, vector) };
            product[row * size..][..size].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
    }
}
