//! The volumes that the quadrature points stand for, laid out like the batches.

use crate::{
    buffer::Buffer,
    element::{MAX_LANES, Shape, integration_points},
    mesh::{ElementBlock, corners_of},
    vector::Vector,
};

pub struct ElementWeights {
    /// For each batch, an entry for each of its mappings; zero in spare lanes.
    pub(super) by_block: Vec<Buffer<[f64; MAX_LANES]>>,
}

impl ElementWeights {
    pub fn new(blocks: &[ElementBlock], coordinates: &[Vector]) -> Self {
        let length = |block: &ElementBlock| block.elements().len().div_ceil(MAX_LANES) * mappings(block.shape);
        let by_block = blocks.iter().map(|block| Buffer::filled([0.0; MAX_LANES], length(block))).collect();
        let mut weights = Self { by_block };
        weights.refresh(blocks, coordinates, &vec![true; coordinates.len()]);
        weights
    }

    /// Works on the elements with a node that has `moved`.
    pub fn refresh(&mut self, blocks: &[ElementBlock], coordinates: &[Vector], moved: &[bool]) {
        for (block, weights) in blocks.iter().zip(&mut self.by_block) {
            let count = mappings(block.shape);
            for (index, element) in block.elements().enumerate() {
                if element.iter().any(|&node| moved[node as usize]) {
                    let corners = corners_of(element, coordinates);
                    for (g, point) in integration_points(block.shape, &corners).take(count).enumerate() {
                        weights[index / MAX_LANES * count + g][index % MAX_LANES] = point.weight;
                    }
                }
            }
        }
    }
}

/// A simplex has one mapping for all of its quadrature points.
fn mappings(shape: Shape) -> usize {
    if shape.node_count() == shape.dim() + 1 { 1 } else { shape.quadrature().len() }
}
