//! How fine the mesh is, overall and across the initial interface.

use crate::{
    element::{MAX_NODES, integration_points},
    mesh::Mesh,
    vector,
};

/// A node with so small a share of its element's largest level counts as above the interface whatever rounding does, so
/// that a turned mesh gives the same.
const ON_THE_INTERFACE: f64 = 1e-6;

pub struct Spacing {
    /// The mean length along the normal of the elements that the interface cuts.
    pub across_interface: Option<f64>,
    /// The side of a cube with the mean volume of a node.
    pub overall: f64,
    /// The side of a cube with the volume of the domain.
    pub domain: f64,
}

impl Spacing {
    /// `level` changes sign at the interface.
    pub fn measure(mesh: &Mesh, level: &[f64]) -> Self {
        let (mut volume, mut cut_volume, mut cut_area) = (0.0, 0.0, 0.0);
        for block in &mesh.blocks {
            for element in block.elements().take(block.owned) {
                let (mut corners, mut levels) = ([[0.0; 3]; MAX_NODES], [0.0; MAX_NODES]);
                for (a, &node) in element.iter().enumerate() {
                    (corners[a], levels[a]) = (mesh.coordinates[node as usize], level[node as usize]);
                }
                let levels = &levels[..element.len()];
                let zero = -ON_THE_INTERFACE * levels.iter().fold(0.0, |most, level| level.abs().max(most));
                let is_cut = levels.iter().any(|&level| level > zero) && levels.iter().any(|&level| level < zero);
                for point in integration_points(block.shape, &corners) {
                    volume += point.weight;
                    if is_cut {
                        let terms = levels.iter().zip(point.gradients);
                        let normal = vector::unit(
                            terms.fold([0.0; 3], |sum, (&level, slope)| vector::add_scaled(sum, level, slope)),
                        );
                        let inverse_length: f64 =
                            point.gradients.iter().map(|&slope| 0.5 * vector::dot(normal, slope).abs()).sum();
                        cut_volume += point.weight;
                        cut_area += point.weight * inverse_length;
                    }
                }
            }
        }
        let [volume, cut_volume, cut_area] = mesh.world.sum([volume, cut_volume, cut_area]);
        let side = |volume: f64| volume.powf(1.0 / mesh.dim as f64);
        Self {
            across_interface: (cut_area > 0.0).then(|| cut_volume / cut_area),
            overall: side(volume / mesh.whole.nodes as f64),
            domain: side(volume),
        }
    }

    pub fn typical(&self) -> f64 {
        self.across_interface.unwrap_or(self.overall)
    }
}
