//! The fields of a 2D run, sampled on a grid of pixels.

use serde_json::{Value, json};

use super::packing::{gather, pack, pack_field};
use crate::{
    mesh::Mesh,
    solver::Solver,
    vector::{Vector, norm},
};

/// The outline of the domain is drawn finer than the fields.
const OUTLINE_PIXELS: usize = 600_000;

pub struct Raster {
    /// The size of the grid and the outline, until they have been written.
    pub scene: Option<Value>,
    pixel_count: usize,
    samples: Vec<Pixel>,
    /// On rank 0, the pixel of each sample of all ranks.
    pixels: Vec<u32>,
}

struct Pixel {
    nodes: [u32; 3],
    weights: [f32; 3],
}

impl Raster {
    /// Collective.
    pub fn new(mesh: &Mesh) -> Self {
        let (lower, upper) = (mesh.whole.lower, mesh.whole.upper);
        let grid = PixelGrid::new(lower, upper, (3 * mesh.whole.nodes).clamp(10_000, 200_000));
        let (mut samples, mut pixels) = (Vec::new(), Vec::new());
        let fine = PixelGrid::new(lower, upper, OUTLINE_PIXELS);
        let mut covered = Vec::new();
        for nodes in triangles(mesh) {
            let corners = nodes.map(|node| mesh.coordinates[node as usize]);
            grid.cover(corners, |pixel, weights| {
                pixels.push(pixel);
                samples.push(Pixel { nodes, weights });
            });
            fine.cover(corners, |pixel, _| covered.push(pixel));
        }
        let mut inside = vec![0; fine.size[0] * fine.size[1]];
        gather(&mesh.world, &covered).into_iter().for_each(|pixel| inside[pixel as usize] = 1);
        Self {
            scene: Some(json!({"size": grid.size, "outline_size": fine.size, "inside": pack(inside)})),
            pixel_count: grid.size[0] * grid.size[1],
            samples,
            pixels: gather(&mesh.world, &pixels),
        }
    }

    /// Collective; only rank 0 gets the frame.
    pub fn frame(&self, solver: &Solver) -> Value {
        let (world, state) = (&solver.mesh().world, solver.state());
        let at_node = |node: usize| [state.phi[node], norm(state.velocity[node]), solver.pressure()[node]];
        let at_nodes: Vec<[f32; 3]> = (0..state.phi.len()).map(|node| at_node(node).map(|v| v as f32)).collect();
        let interpolate = |sample: &Pixel| -> [f32; 3] {
            let corners = sample.nodes.map(|node| at_nodes[node as usize]);
            std::array::from_fn(|field| (0..3).map(|i| sample.weights[i] * corners[i][field]).sum())
        };
        let values = gather(world, &self.samples.iter().map(interpolate).collect::<Vec<_>>());
        if !world.is_root() {
            return Value::Null;
        }
        let mut image = vec![[f32::NAN; 3]; self.pixel_count];
        self.pixels.iter().zip(values).for_each(|(&pixel, value)| image[pixel as usize] = value);
        let [phi, speed, pressure] = [0, 1, 2].map(|field| pack_field(image.iter().map(|pixel| pixel[field])));
        json!({"phi": phi, "speed": speed, "pressure": pressure})
    }
}

fn triangles(mesh: &Mesh) -> impl Iterator<Item = [u32; 3]> {
    let elements = mesh.blocks.iter().flat_map(|block| block.elements().take(block.owned));
    elements.flat_map(|nodes| nodes[1..].windows(2).map(|side| [nodes[0], side[0], side[1]]))
}

/// Pixels over the bounding box, row by row from its lower corner.
struct PixelGrid {
    size: [usize; 2],
    lower: Vector,
    spacing: [f64; 2],
}

impl PixelGrid {
    fn new(lower: Vector, upper: Vector, pixels: usize) -> Self {
        let extent = [upper[0] - lower[0], upper[1] - lower[1]];
        // A long flume needs its pixels across the surface more than along it.
        let aspect = (extent[0] / extent[1]).clamp(0.2, 5.0);
        let size = [aspect, aspect.recip()].map(|share| (pixels as f64 * share).sqrt().round() as usize);
        Self { size, lower, spacing: [0, 1].map(|axis| extent[axis] / size[axis] as f64) }
    }

    /// Visits the pixels whose centres lie in the triangle, with their barycentric coordinates.
    fn cover(&self, corners: [Vector; 3], mut visit: impl FnMut(u32, [f32; 3])) {
        let [a, b, c] = corners.map(|corner| [0, 1].map(|i| (corner[i] - self.lower[i]) / self.spacing[i] - 0.5));
        let area =
            |p: [f64; 2], q: [f64; 2], r: [f64; 2]| (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
        let range = |i: usize| {
            let (low, high) = (a[i].min(b[i]).min(c[i]), a[i].max(b[i]).max(c[i]));
            (low - 1e-6).ceil() as usize..((high + 1.0 + 1e-6) as usize).min(self.size[i])
        };
        let scale = area(a, b, c).recip();
        for row in range(1) {
            for column in range(0) {
                let p = [column as f64, row as f64];
                let weights = [area(p, b, c), area(a, p, c), area(a, b, p)].map(|part| (part * scale) as f32);
                if weights.iter().all(|&weight| weight >= -1e-7) {
                    visit((row * self.size[0] + column) as u32, weights);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_triangles_cover_a_box_and_reproduce_a_linear_field() {
        let [a, b, c, d] = [[1000.0, 0.0, 0.0], [1002.0, 0.0, 0.0], [1002.0, 1.0, 0.0], [1000.0, 1.0, 0.0]];
        let grid = PixelGrid::new(a, c, 200);
        assert_eq!(grid.size, [20, 10]);
        let mut heights = [f32::NAN; 200];
        for corners in [[a, b, c], [a, c, d]] {
            grid.cover(corners, |pixel, weights| {
                heights[pixel as usize] = (0..3).map(|i| weights[i] * corners[i][1] as f32).sum();
            });
        }
        assert!((0..200).all(|pixel| (heights[pixel] - 0.1 * (pixel / 20) as f32 - 0.05).abs() < 1e-6));
    }
}
