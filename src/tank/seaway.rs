//! The waves that a tank must hold, and the cells that they need. The numbers are those with which the validation's cases
//! meet their figures.

use std::f64::consts::{PI, TAU};

use super::stirring::Stirring;
use crate::{case::Problem, physics::waves::Sea, vector};

/// In 2D and in 3D, where cells cost more: the cells in a wavelength, and how many more for a unit of steepness kA.
const CELLS: [[f64; 2]; 2] = [[40.0, 90.0], [30.0, 0.0]];
/// Likewise the fewest layers in a wave's height, and the layers for a unit of steepness.
const LAYERS: [[f64; 2]; 2] = [[6.0, 78.0], [4.0, 46.0]];
/// Waves that only leave a structure need this share of the cells.
const LEAVING: f64 = 0.6;
/// An irregular sea has shorter waves than those of its peak, and crests of this share of its significant height.
const SHORTER_WAVES: f64 = 1.4;
const IRREGULAR_CREST: f64 = 0.7;
/// Layers are no thinner than this share of the cells' length, unless a wave would then have fewer than two.
const FLATTEST: f64 = 1.0 / 16.0;
/// The layers that a hull's breadth would hold: the fewest, and the most that a small motion calls for.
const IN_A_BREADTH: [f64; 2] = [25.0, 40.0];
/// The wavelengths, over the structures' length, that are resolved without a sea.
const RESOLVED: [f64; 2] = [0.5, 8.0];

pub struct Seaway {
    pub wavelength: f64,
    /// The highest that it stands above still water, away from the structures.
    pub crest: f64,
    pub layer: f64,
    pub size: f64,
}

/// The length and the breadth of all structures together.
#[derive(Clone, Copy)]
pub struct Footprint {
    pub length: f64,
    pub breadth: f64,
}

impl Seaway {
    /// `depth` is none for deep water.
    pub fn new(problem: &Problem, dim: usize, depth: Option<f64>, footprint: Footprint, bodies: &[Stirring]) -> Self {
        let mut seaway = match problem.sea() {
            Some(sea) => Self::of_a_sea(sea, dim),
            None => Self::of_a_calm(problem, dim, depth, footprint, bodies),
        };
        for body in bodies {
            let [coarsest, finest] = IN_A_BREADTH.map(|count| body.breadth / count);
            let for_its_motion =
                if problem.sea().is_some() || body.stroke < finest / 4.0 { coarsest } else { 0.5 * body.stroke };
            seaway.layer = seaway.layer.min(for_its_motion.clamp(finest, coarsest));
        }
        seaway.layer = seaway.layer.min(0.5 * seaway.size).min(depth.map_or(f64::INFINITY, |depth| depth / 12.0));
        seaway
    }

    fn of_a_sea(sea: &Sea, dim: usize) -> Self {
        let (wavelength, height, [cells, more_cells], [fewest, by_steepness]) =
            (sea.wavelength(), sea.height(), CELLS[dim - 2], LAYERS[dim - 2]);
        let steepness = PI * height / wavelength;
        let size = wavelength / (cells + more_cells * steepness) / if sea.is_regular() { 1.0 } else { SHORTER_WAVES };
        Self {
            wavelength,
            crest: if sea.is_regular() { sea.elevation(0.0, 0.0) } else { IRREGULAR_CREST * height },
            layer: (height / fewest.max(by_steepness * steepness)).max((FLATTEST * size).min(0.5 * height)),
            size,
        }
    }

    fn of_a_calm(problem: &Problem, dim: usize, depth: Option<f64>, footprint: Footprint, bodies: &[Stirring]) -> Self {
        let (gravity, current) =
            (vector::norm(problem.gravity), problem.waves.as_ref().map_or(0.0, |waves| waves.current));
        let Footprint { length, breadth } = footprint;
        let of_bodies = bodies.iter().filter_map(|body| body.period).map(|period| wavelength(period, gravity, depth));
        let of_the_current = (current != 0.0).then_some(TAU * current * current / gravity);
        let shortest = of_bodies.chain(of_the_current).reduce(f64::min).unwrap_or(f64::INFINITY);
        let wavelength = shortest.clamp(RESOLVED[0] * length, RESOLVED[1] * length);
        // The water rises by the whole head on a blunt nose, and by less on a slender one.
        let crest = 0.25 * current * current / gravity * (breadth / length).min(1.0).sqrt();
        let size = wavelength / (CELLS[dim - 2][0] * if current == 0.0 { LEAVING } else { 1.0 });
        Self { wavelength, crest, layer: (0.25 * crest).max(breadth.min(length) / IN_A_BREADTH[0]), size }
    }
}

/// By the fit of Fenton and McKee (1990).
fn wavelength(period: f64, gravity: f64, depth: Option<f64>) -> f64 {
    let deep = gravity * period * period / TAU;
    depth.map_or(deep, |depth| deep * (TAU * depth / deep).powf(0.75).tanh().powf(2.0 / 3.0))
}

/// Of the sea's energy, past a fixed place.
pub fn group_velocity(sea: &Sea, current: f64) -> f64 {
    let twice = 2.0 * TAU * sea.depth() / sea.wavelength();
    current + 0.5 * (sea.wavelength() / sea.period() - current) * (1.0 + twice / twice.sinh())
}
