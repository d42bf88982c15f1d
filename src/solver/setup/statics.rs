//! A body in still water: the load on it in any position, without moving the mesh.

use std::array::from_fn;

use super::constants::Constants;
use crate::{
    assembly::Surface,
    case::Body,
    mesh::Mesh,
    petsc::World,
    physics::{
        hydrostatics::Hydrostatics,
        rigid::{self, ROLL, Six},
    },
    root,
    solver::body::{self, Seabed},
    vector::{self, Vector, dot},
};

/// The share of a body's height, or of a radian, over which a stiffness is measured.
const NUDGE: f64 = 1e-4;
/// A stiffness of less than this, in units of the buoyancy and the height, is the error of the hull's facets.
const NEUTRAL: f64 = 1e-3;
/// A hull is closed along an axis if less than this share of its area faces one way more than the other.
const CLOSED: f64 = 1e-4;

/// The quadrature points of this rank's part of a hull, where the mesh has them. Its functions are collective.
pub struct HullPoints<'a> {
    pub body: &'a Body,
    world: &'a World,
    /// A node of the face, the place, and the area times the normal into the body.
    pub points: Vec<(usize, Vector, Vector)>,
}

impl<'a> HullPoints<'a> {
    pub fn new(body: &'a Body, index: usize, mesh: &'a Mesh, surface: &Surface) -> Self {
        let mut points = Vec::new();
        for face in surface.hull(index).filter(|face| face.face.owned) {
            let place = |point| face.vector_at(point, |node| mesh.coordinates[node]);
            points.extend(face.points.iter().map(|point| (face.face.corners[0] as usize, place(point), point.area)));
        }
        Self { body, world: &mesh.world, points }
    }

    pub fn greatest(&self, measure: impl Fn(Vector) -> f64) -> f64 {
        self.world.max([self.points.iter().map(|&(_, at, _)| measure(at)).fold(f64::MIN, f64::max)])[0]
    }

    /// The same points with the body in a position.
    pub fn moved(&self, position: &Six) -> impl Iterator<Item = (usize, Vector, Vector)> {
        let (rotation, center) = (rigid::rotation(position), self.body.center);
        let now = vector::add(center, rigid::linear(position));
        self.points.iter().map(move |&(node, at, area)| {
            (node, vector::add(now, vector::apply(&rotation, vector::sub(at, center))), vector::apply(&rotation, area))
        })
    }

    /// By axis: whether it has no opening that looks along it, as it has where a plane of symmetry cuts it.
    fn is_closed(&self) -> [bool; 3] {
        let add = |sum: [f64; 4], &(.., area): &(usize, Vector, Vector)| {
            [sum[0] + area[0], sum[1] + area[1], sum[2] + area[2], sum[3] + vector::norm(area)]
        };
        let [net @ .., all] = self.world.sum(self.points.iter().fold([0.0; 4], add));
        net.map(|part| part.abs() < CLOSED * all)
    }
}

/// Its functions are collective.
pub struct Statics<'a> {
    pub hull: HullPoints<'a>,
    seabed: &'a Seabed,
    still: Hydrostatics,
    level: f64,
    /// The axis along which it heaves, and 1 if that points up or else -1.
    pub vertical: usize,
    pub way_up: f64,
    /// Of the hull.
    pub height: f64,
    /// How far it is from the hull down to the bed, and up to the top of the mesh.
    pub clearance: [f64; 2],
    closed: [bool; 3],
}

impl<'a> Statics<'a> {
    /// None without gravity, if the water does not start level, or for a hull that stands on the bed.
    pub fn new(constants: &'a Constants, hull: HullPoints<'a>) -> Option<Self> {
        let (seabed, still, level) = (&constants.seabed, constants.hydrostatics(), constants.still_level?);
        let vertical = (0..3).max_by(|&a, &b| seabed.up[a].abs().total_cmp(&seabed.up[b].abs()))?;
        let [keel, deck] = [-1.0, 1.0].map(|way| way * hull.greatest(|at| way * dot(at, seabed.up)));
        let (closed, clearance) = (hull.is_closed(), [keel - seabed.height, still.top - deck]);
        let (way_up, height) = (seabed.up[vertical].signum(), deck - keel);
        let floats = still.gravity != [0.0; 3] && closed[vertical] && height > 0.0 && clearance[0] > CLOSED * height;
        (floats && hull.body.free_motions().all(|motion| motion >= ROLL || closed[motion])).then_some(Self {
            hull,
            seabed,
            still,
            level,
            vertical,
            way_up,
            height,
            clearance,
            closed,
        })
    }

    /// Of the still fluids and of its weight.
    fn afloat(&self, position: &Six) -> Six {
        let (center, mut sums) = (vector::add(self.hull.body.center, rigid::linear(position)), [[0.0; 3]; 2]);
        for (_, at, area) in self.hull.moved(position) {
            let force = vector::scale(area, self.still.pressure(at, self.level));
            sums = [vector::add(sums[0], force), vector::add(sums[1], vector::cross(vector::sub(at, center), force))];
        }
        self.hull.world.sum_each(sums.as_flattened_mut());
        rigid::generalised(position, vector::add_scaled(sums[0], self.hull.body.mass, self.still.gravity), sums[1])
    }

    /// With its springs and lines too.
    pub fn load(&self, position: &Six) -> Six {
        let (afloat, restraint) = (self.afloat(position), body::restraint(self.hull.body, self.seabed, position));
        from_fn(|i| afloat[i] + restraint[i])
    }

    /// Of both fluids.
    pub fn displaced_mass(&self, position: &Six) -> f64 {
        self.hull.body.mass - self.afloat(position)[self.vertical] / self.still.gravity[self.vertical]
    }

    /// That of the still fluids and of its weight against one motion, as meshed. None for a motion that they do not
    /// resist, or that would open the hull.
    pub fn stiffness(&self, motion: usize) -> Option<f64> {
        let is_sound = match motion.checked_sub(ROLL) {
            None => motion == self.vertical,
            Some(axis) => axis != self.vertical && (0..3).all(|other| other == axis || self.closed[other]),
        };
        let nudge = if motion < ROLL { NUDGE * self.height } else { NUDGE };
        let at = |shift: f64| self.afloat(&rigid::only(motion).map(|unit| shift * unit))[motion];
        let weight = self.displaced_mass(&[0.0; 6]) * vector::norm(self.still.gravity);
        let least = NEUTRAL * weight * if motion < ROLL { self.height.recip() } else { self.height };
        is_sound
            .then(|| (at(-nudge) - at(nudge)) / (2.0 * nudge))
            .map(|found| if found.abs() < least { 0.0 } else { found })
    }

    /// The position with the heave at which it is in balance, as far as the bed and the top allow.
    pub fn settled(&self, mut position: Six) -> Six {
        let at = |rise: f64| from_fn(|i| if i == self.vertical { self.way_up * rise } else { position[i] });
        if self.hull.body.free[self.vertical] {
            let sinking = |rise: f64| -self.way_up * self.load(&at(rise))[self.vertical];
            position = at(root::of_rising(sinking, [-self.clearance[0], self.clearance[1]]));
        }
        position
    }
}
