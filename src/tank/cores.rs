//! The prisms around the structures, which gmsh fills with cells that are as long as they are high.

use std::f64::consts::TAU;

use super::{sizes::Sizes, structures::Solid};
use crate::{
    cad::{self, Carving, Facets, Plane},
    case::{Frame, Layout},
    vector,
};

/// The directions in which a core has sides, seen from above.
const SIDES: usize = 16;
/// The cells of the plan at a core, over those in the band within it.
const AT_THE_RIM: f64 = 1.35;
/// The room between a structure and its core: in cells of the rim, and in those of its hull.
const MARGIN: [f64; 2] = [2.5, 1.5];
/// Triangles cost little, and follow a turning body better than flat quads do. Their margin over the hull's height.
const MARGIN_IN_2D: f64 = 1.0;
/// A structure that ends within this share of a cell from a wall touches it.
const TOUCH: f64 = 0.02;

pub struct Core {
    /// Along and across the waves, anticlockwise.
    pub outline: Vec<[f64; 2]>,
    /// The indices of its structures.
    pub structures: Vec<usize>,
}

pub struct Cores {
    pub cores: Vec<Core>,
    /// The plan of the whole tank: its range along the waves, and across them. In 2D it is one cell wide.
    pub plan: [[f64; 2]; 2],
    /// The bed, the bottom and the top of the cores, and the top of the tank, above still water.
    pub levels: [f64; 4],
    /// The size of the plan's cells at the cores.
    pub rim: f64,
}

fn direction(side: usize) -> [f64; 2] {
    let (sine, cosine) = (TAU * side as f64 / SIDES as f64).sin_cos();
    [cosine, sine].map(|part| if part.abs() < 1e-9 { 0.0 } else { part })
}

impl Cores {
    pub fn new(layout: &Layout, half: bool, sizes: &Sizes, solids: &[Solid]) -> Self {
        let (frame, finest) = (&sizes.frame, sizes.hulls.iter().copied().fold(sizes.in_the_band, f64::min));
        let rim = (finest * if frame.dim == 2 { 1.0 } else { AT_THE_RIM }).min(sizes.open_water);
        let across = if frame.dim == 2 {
            [0.0, rim.min(0.25)]
        } else {
            [if half { 0.0 } else { -0.5 * layout.width }, 0.5 * layout.width]
        };
        let margin = |index: usize| (MARGIN[0] * rim).max(MARGIN[1] * sizes.hulls[index]);

        // How far each core reaches in each direction.
        let mut groups: Vec<([f64; SIDES], Vec<usize>)> = Vec::new();
        for (index, solid) in solids.iter().enumerate() {
            let room = margin(index)
                .max(f64::from(frame.dim == 2 && sizes.floats[index]) * MARGIN_IN_2D * solid.facets.extent(frame.up));
            let reach = |side: usize| match direction(side) {
                [_, across] if frame.dim == 2 && across != 0.0 => f64::INFINITY,
                [along, across] => {
                    solid.facets.span(vector::add_scaled(vector::scale(frame.along, along), across, frame.across))[1]
                        + room
                }
            };
            let mut group = (std::array::from_fn(reach), vec![index]);
            let is_apart = |a: &[f64; SIDES], b: &[f64; SIDES]| {
                (0..SIDES).any(|side| a[side] + b[(side + SIDES / 2) % SIDES] < -3.0 * rim)
            };
            while let Some(near) = groups.iter().position(|other| !is_apart(&group.0, &other.0)) {
                let (reaches, structures) = groups.remove(near);
                group = (std::array::from_fn(|side| reaches[side].max(group.0[side])), [structures, group.1].concat());
            }
            groups.push(group);
        }
        let plan = [layout.ends, across];
        let cores =
            groups.into_iter().map(|(reaches, structures)| Core { outline: outline(&reaches, plan, rim), structures });

        let (bed, top) = (-layout.depth, layout.air);
        let spans = solids.iter().enumerate().map(|(index, solid)| (solid.heights(frame), 1.3 * margin(index)));
        let [low, high] =
            spans.fold([top, bed], |[low, high], ([keel, deck], room)| [low.min(keel - room), high.max(deck + room)]);
        // Their ends keep out of the band, whose layers stay even, and leave no thin storey.
        let low = if low.abs() < sizes.band { -sizes.band } else { low };
        let high = if high.abs() < sizes.band { sizes.band } else { high };
        let is_open = frame.dim == 3 && !solids.is_empty();
        let low = if is_open && low > bed + 2.0 * rim { low.min(top - 2.0 * rim) } else { bed };
        let high = if is_open && high < top - 2.0 * rim { high } else { top };
        Self { cores: cores.collect(), plan, levels: [bed, low, high, top], rim }
    }

    /// The planes are the bottom, the top, and then the side that follows each corner.
    pub fn carve(&self, core: &Core, sizes: &Sizes, solids: &[Solid]) -> Option<Carving> {
        let (frame, heights) = (&sizes.frame, [self.levels[1], self.levels[2]]);
        let volume = cad::prism(std::slice::from_ref(&core.outline), |[along, across], is_far| {
            frame.point([along, across, heights[usize::from(is_far)]])
        });
        let plane = |normal, at| Plane { normal, offset: vector::dot(normal, frame.point(at)) };
        let ends =
            [plane(vector::scale(frame.up, -1.0), [0.0, 0.0, heights[0]]), plane(frame.up, [0.0, 0.0, heights[1]])];
        let sides = sides_of(&core.outline).map(|[from, to]| {
            let normal = vector::add_scaled(vector::scale(frame.along, to[1] - from[1]), from[0] - to[0], frame.across);
            plane(vector::unit(normal), [from[0], from[1], 0.0])
        });
        let planes: Vec<Plane> = ends.into_iter().chain(sides).collect();
        let cutter =
            |index: usize| core.structures.contains(&index).then(|| self.touching(&solids[index].facets, frame));
        Carving::new(&volume, &planes, &(0..solids.len()).map(cutter).collect::<Vec<_>>(), sizes)
    }

    /// Moves what all but touches a wall onto it.
    fn touching(&self, solid: &Facets, frame: &Frame) -> Facets {
        let ([along, across], mut solid) = (self.plan, solid.clone());
        let walls = [
            (frame.along, along),
            (frame.up, [self.levels[0], self.levels[3]].map(|z| z + frame.level)),
            (frame.across, across),
        ];
        for &(direction, walls) in &walls[..frame.dim] {
            let (axis, [low, high]) = (Frame::axis(direction), solid.span(direction));
            for (wall, end) in walls.into_iter().zip([low, high]) {
                // Where the solid passes through, its corners only need to be on the wall or clear of it.
                let tolerance = self.rim * if (end - wall).abs() < TOUCH * self.rim { TOUCH } else { 1e-4 };
                let near =
                    solid.points.iter_mut().filter(|point| (vector::dot(**point, direction) - wall).abs() < tolerance);
                near.for_each(|point| point[axis] = wall * direction[axis]);
            }
        }
        solid
    }

    /// Whether the side of a core between two corners lies on a wall of the tank.
    pub fn is_on_a_wall(&self, [from, to]: [[f64; 2]; 2]) -> bool {
        (0..2).any(|axis| from[axis] == to[axis] && self.plan[axis].contains(&from[axis]))
    }

    /// The parts of the plan that lie outside the cores, each with its outer outline first.
    pub fn open_water(&self) -> Vec<Vec<Vec<[f64; 2]>>> {
        cad::plane_difference(
            &rectangle(self.plan),
            &self.cores.iter().map(|core| core.outline.clone()).collect::<Vec<_>>(),
        )
    }
}

pub fn sides_of<T: Copy>(outline: &[T]) -> impl Iterator<Item = [T; 2]> {
    (0..outline.len()).map(|corner| [outline[corner], outline[(corner + 1) % outline.len()]])
}

fn rectangle([[x0, x1], [y0, y1]]: [[f64; 2]; 2]) -> Vec<[f64; 2]> {
    vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

/// What is left of the plan within these reaches. A side that would leave a strip of under a cell along a wall, or would
/// itself be much shorter than one, is left out.
fn outline(reaches: &[f64; SIDES], plan: [[f64; 2]; 2], cell: f64) -> Vec<[f64; 2]> {
    let clip = |sides: &[usize]| {
        sides.iter().fold(rectangle(plan), |corners, &side| {
            let excess =
                |point: [f64; 2]| point[0] * direction(side)[0] + point[1] * direction(side)[1] - reaches[side];
            if corners.iter().all(|&corner| excess(corner) < 0.2 * cell) {
                return corners;
            }
            let cut = |[from, to]: [[f64; 2]; 2]| {
                let share = excess(from) / (excess(from) - excess(to));
                // A side that is square to an axis must be so to the last bit, since corners are told apart by their bits.
                let coordinate = |i: usize| match direction(side)[i] {
                    way if way.abs() == 1.0 => way * reaches[side],
                    _ => from[i] + share * (to[i] - from[i]),
                };
                let crossing = (excess(from) * excess(to) < 0.0).then(|| [0, 1].map(coordinate));
                Some(from).filter(|&from| excess(from) <= 0.0).into_iter().chain(crossing)
            };
            sides_of(&corners).flat_map(cut).collect()
        })
    };
    let leaves_room = |&side: &usize| {
        let to_the_wall =
            (0..2).map(|i| plan[i].map(|end| end * direction(side)[i]).into_iter().fold(f64::MIN, f64::max));
        to_the_wall.sum::<f64>() - reaches[side] > 1.5 * cell
    };
    let mut sides: Vec<usize> = (0..SIDES).filter(leaves_room).collect();
    loop {
        let corners = clip(&sides);
        let is_short = |&side: &usize| {
            let is_on_it = |point: &[f64; 2]| {
                (point[0] * direction(side)[0] + point[1] * direction(side)[1] - reaches[side]).abs() < 1e-6 * cell
            };
            let is_oblique = side % (SIDES / 4) != 0;
            is_oblique
                && sides_of(&corners)
                    .any(|ends @ [a, b]| ends.iter().any(is_on_it) && (a[0] - b[0]).hypot(a[1] - b[1]) < 0.35 * cell)
        };
        match sides.iter().position(is_short) {
            Some(short) => _ = sides.remove(short),
            None => return corners,
        }
    }
}
