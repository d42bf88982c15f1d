//! The signed distance to the interface that the initial shapes make.

use super::tank::{Tank, TankAtTime};
use crate::{
    case::{Initial, Region},
    mesh::Mesh,
    vector::{self, Vector},
};

/// Distances are capped at so many times the size of the mesh, which keeps them finite.
const FAR: f64 = 1e3;
/// The share of the size of the mesh within which a side lies on a node. Mesh files keep about seven digits.
const TOLERANCE: f64 = 1e-7;

pub struct Fill<'a> {
    filled: Union<'a>,
    cut: Union<'a>,
    water: Option<TankAtTime<'a>>,
}

/// Shapes, each with the sides that have no fluid beyond them: by axis, lower then upper.
struct Union<'a> {
    /// A box or a sphere comes again with each periodic shift.
    shapes: Vec<(&'a Region, Vector, Walls)>,
    dim: usize,
    /// Lengths below this count as zero.
    tolerance: f64,
}

type Walls = [[bool; 2]; 3];

impl<'a> Fill<'a> {
    pub fn new(initial: &'a Initial, tank: Option<&'a Tank>, mesh: &Mesh) -> Self {
        let water = tank.map(|tank| tank.at(0.0));
        Self { filled: Union::new(&initial.fill, mesh), cut: Union::new(&initial.cut, mesh), water }
    }

    /// For each local node; positive in the first fluid.
    pub fn distances(&self, mesh: &Mesh) -> Vec<f64> {
        let far = vector::norm(vector::sub(mesh.whole.upper, mesh.whole.lower)) * FAR;
        let distance = |&at: &Vector| {
            let filled =
                self.filled.distance(at).max(self.water.as_ref().map_or(-far, |water| water.initial_depth(at)));
            filled.min(-self.cut.distance(at)).clamp(-far, far)
        };
        mesh.coordinates.iter().map(distance).collect()
    }

    /// Collective. The key and the index of each shape that holds no node.
    pub fn missing_shapes(initial: &Initial, mesh: &Mesh) -> Vec<(&'static str, usize)> {
        let misses = |region: &Region| {
            let alone = Union::new(std::slice::from_ref(region), mesh);
            !mesh.world.any(mesh.coordinates.iter().any(|&at| alone.distance(at) > 0.0))
        };
        let keyed = [("fill", &initial.fill), ("cut", &initial.cut)].into_iter();
        let all = keyed
            .flat_map(|(key, regions)| regions.iter().enumerate().map(move |(index, region)| (key, index, region)));
        all.filter(|(.., region)| misses(region)).map(|(key, index, _)| (key, index)).collect()
    }
}

impl<'a> Union<'a> {
    fn new(regions: &'a [Region], mesh: &Mesh) -> Self {
        let tolerance = TOLERANCE * vector::norm(vector::sub(mesh.whole.upper, mesh.whole.lower));
        let (periods, mut shapes) = (mesh.periods(), Vec::new());
        for region in regions {
            let mut walls = match *region {
                Region::Box { min, max, .. } => sides_on_walls([min, max], mesh, tolerance),
                _ => Walls::default(),
            };
            for axis in (0..3).filter(|&axis| periods.iter().any(|period| period[axis].abs() > tolerance)) {
                walls[axis] = [false; 2];
            }
            let shifts = periods.iter().copied().filter(|_| !matches!(region, Region::Distance(_)));
            shapes.extend([[0.0; 3]].into_iter().chain(shifts).map(|shift| (region, shift, walls)));
        }
        Self { shapes, dim: mesh.dim, tolerance }
    }

    fn distance(&self, at: Vector) -> f64 {
        (0..self.shapes.len()).map(|shape| self.depth(shape, at, None)).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The signed distance to one shape, whose side `entered` is no interface because the point came through it.
    fn depth(&self, shape: usize, at: Vector, entered: Option<(usize, usize)>) -> f64 {
        let (region, shift, walls) = &self.shapes[shape];
        let at = vector::sub(at, *shift);
        let (corners, radius) = match region {
            Region::Box { min, max, radius } => ([min, max], *radius),
            Region::Sphere { center, radius } => return radius - vector::norm(vector::sub(at, *center)),
            Region::Distance(formula) => return formula.eval(at, 0.0),
        };
        let inside =
            (0..self.dim).all(|i| at[i] > corners[0][i] - self.tolerance && at[i] < corners[1][i] + self.tolerance);
        let to_side = |axis: usize, side: usize| {
            let outward = if side == 0 { -1.0 } else { 1.0 };
            let depth = outward * (corners[side][axis] - at[axis]);
            if depth > -self.tolerance && (walls[axis][side] || entered == Some((axis, side))) {
                return f64::INFINITY;
            }
            if !inside || entered.is_some() {
                return depth;
            }
            // Where another shape lies against this side, the interface is as far off as that shape's own.
            let mut beyond = at;
            beyond[axis] = corners[side][axis] + outward * self.tolerance;
            let others = (0..self.shapes.len()).filter(|&other| other != shape);
            depth.hypot(
                others
                    .map(|other| self.depth(other, vector::add(beyond, *shift), Some((axis, 1 - side))))
                    .fold(0.0, f64::max),
            )
        };
        let past_core: Vec<_> = (0..self.dim).map(|axis| radius - to_side(axis, 0).min(to_side(axis, 1))).collect();
        let outside = past_core.iter().map(|gap| gap.max(0.0).powi(2)).sum::<f64>().sqrt();
        radius - outside - past_core.into_iter().fold(f64::NEG_INFINITY, f64::max).min(0.0)
    }
}

/// A side of a box lies on a wall if no element reaches through it.
fn sides_on_walls(corners: [Vector; 2], mesh: &Mesh, tolerance: f64) -> Walls {
    let mut crossed = Walls::default();
    for element in mesh.blocks.iter().flat_map(|block| block.elements()) {
        let extent = |axis: usize| {
            let along = element.iter().map(|&node| mesh.coordinates[node as usize][axis]);
            along.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)])
        };
        let extents = [0, 1, 2].map(extent);
        let overlaps =
            |i: usize| extents[i][1] > corners[0][i] + tolerance && extents[i][0] < corners[1][i] - tolerance;
        for axis in (0..mesh.dim).filter(|&axis| (0..mesh.dim).all(|other| other == axis || overlaps(other))) {
            let ([low, high], lower, upper) = (extents[axis], corners[0][axis], corners[1][axis]);
            crossed[axis][0] |= low < lower - tolerance && high > lower - tolerance;
            crossed[axis][1] |= high > upper + tolerance && low < upper + tolerance;
        }
    }
    crossed.map(|sides| sides.map(|crossed| !mesh.world.any(crossed)))
}
