//! The lumped volumes of some nodes, in a position that the mesh is about to take.

use std::ops::Range;

use super::{
    Graph, Packed,
    batch::{Batch, Kernel},
    fields::split_sites,
};
use crate::element::{Mapping, Real, Reference};

pub struct VolumeKernel<'a> {
    pub positions: &'a Packed,
    /// Marks by local node. The volumes of marked rows are complete, and those of others mean nothing.
    pub active: &'a [bool],
    /// By row, and one more for other ranks' rows.
    pub volumes: &'a mut [f64],
}

impl Kernel for VolumeKernel<'_> {
    fn wants(&self, nodes: &[u32]) -> bool {
        nodes.iter().any(|&node| self.active[node as usize])
    }

    #[inline(always)]
    fn clear(&mut self, _graph: &Graph, rows: Range<usize>) {
        self.volumes[rows].fill(0.0);
    }

    #[inline(always)]
    fn assemble<R: Real, const D: usize, const N: usize, const G: usize>(&mut self, batch: Batch) {
        let (corners, _) = split_sites::<R, D, N>(batch.gather::<R, N, 1>([self.positions])[0]);
        let (points, mut volumes) = (Reference::<D, N>::POINTS / G, [R::zero(); N]);
        for g in 0..G {
            let weight = Mapping::at(&corners, g).weight;
            for q in g * points..(g + 1) * points {
                for a in 0..N {
                    volumes[a].add_product(weight, R::splat(Reference::<D, N>::VALUES[q][a]));
                }
            }
        }
        batch.add_to_rows(self.volumes, &volumes);
    }
}
