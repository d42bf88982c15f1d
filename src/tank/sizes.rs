//! The sizes of the cells, once `refine` has divided them.

use crate::{
    cad::Sizing,
    case::{Frame, Layout, Problem, TankRequest},
    vector::Vector,
};

/// Each cell is larger than the last by this share, and in a coarse mesh by at most the second.
const GROWTH: [f64; 2] = [0.25, 0.5];
/// In the band, the edges of triangles and of tets are so many layers long. They then resolve as much as the layers do.
const IN_THE_BAND: [f64; 2] = [1.1, 1.5];

pub struct Sizes {
    pub frame: Frame,
    pub band: f64,
    pub layer: f64,
    pub open_water: f64,
    pub growth: f64,
    /// Of the cells in the cores, within the band.
    pub in_the_band: f64,
    /// By structure.
    pub hulls: Vec<f64>,
    pub floats: Vec<bool>,
}

impl Sizes {
    pub fn new(request: &TankRequest, problem: &Problem, layout: &Layout) -> Self {
        let (refine, is_a_hull) =
            (request.refine, |name| problem.bodies.iter().any(|body| body.boundaries.contains(name)));
        Self {
            frame: request.frame,
            band: layout.band,
            layer: layout.layer / refine,
            open_water: layout.size / refine,
            growth: (GROWTH[0] / refine).min(GROWTH[1]),
            in_the_band: IN_THE_BAND[request.frame.dim - 2] * layout.layer / refine,
            hulls: layout.sizes.iter().map(|size| size / refine).collect(),
            floats: request.structures.iter().map(|structure| is_a_hull(&structure.name)).collect(),
        }
    }

    /// What cells gain from the band to a height above still water.
    pub fn gain(&self, height: f64) -> f64 {
        self.growth * (height.abs() - self.band).max(0.0)
    }
}

impl Sizing for Sizes {
    fn sizes(&self, solid: usize, at: Vector) -> [f64; 2] {
        // High in the air the shape hardly matters.
        let (height, hull) = (self.frame.height(at), self.hulls[solid]);
        let shape = hull + self.gain((height - self.band).max(0.0)).min(0.5 * hull);
        [shape, shape.min(self.in_the_band + self.gain(height))]
    }

    fn keeps_volume(&self, solid: usize) -> bool {
        self.floats[solid]
    }
}
