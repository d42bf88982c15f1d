//! Where the nodes are, for any position of the bodies. The map needs no solve and has no memory, so the mesh returns
//! to its shape with the bodies, and is the same on any number of ranks.

use std::array::from_fn;

use super::influence::{Influence, influences};
use crate::{
    assembly::{Surface, padded},
    case::Problem,
    error::Result,
    mesh::{Mesh, Squeeze},
    physics::rigid::{self, Kinematics, ROLL, Six, Twist},
    vector::{self, Vector},
};

/// The share of a body's radius, or of a radian, over which the velocity of the nodes is measured.
const NUDGE: f64 = 1e-6;
/// The least share of its volume that an element must keep.
pub const LEAST_ROOM: f64 = 0.05;

pub struct Deformation {
    /// Where the mesh file has the local nodes.
    pub reference: Vec<Vector>,
    influences: Vec<Influence>,
}

/// One body's part of the map.
struct Move<'a> {
    influence: &'a Influence,
    /// The parts of the displacement that spread far, and that stay near.
    far: Vector,
    near: Vector,
    axis: Vector,
    angle: f64,
    sine_and_cosine: (f64, f64),
}

impl<'a> Move<'a> {
    fn new(influence: &'a Influence, position: &Six) -> Self {
        let (shift, turn, mut near) = (rigid::linear(position), rigid::rotation_vector(position), [0.0; 3]);
        if let Some((axis, most)) = influence.heave {
            near[axis] = most * (shift[axis] / most).tanh();
        }
        let angle = vector::norm(turn);
        Self {
            influence,
            far: vector::sub(shift, near),
            near,
            axis: vector::unit(turn),
            angle,
            sine_and_cosine: angle.sin_cos(),
        }
    }

    #[inline]
    fn displacement(&self, node: usize, reference: Vector) -> Vector {
        let (shares, arm) = (self.influence.shares[node], vector::sub(reference, self.influence.center));
        let mut shift: Vector =
            from_fn(|i| f64::from(shares.along[i]) * self.far[i] + f64::from(shares.near_heave) * self.near[i]);
        if let Some(flap) = self.influence.flap {
            let tangent = self.axis[flap.hinge] * self.sine_and_cosine.0 / self.sine_and_cosine.1;
            shift[flap.normal] += f64::from(shares.along[flap.normal]) * tangent * vector::dot(flap.lever(), arm);
        } else if shares.turning > 0.0 && self.angle > 0.0 {
            let turn = if shares.turning == 1.0 {
                self.sine_and_cosine
            } else {
                (f64::from(shares.turning) * self.angle).sin_cos()
            };
            shift = vector::add(shift, rigid::swing(self.axis, turn, arm));
        }
        shift
    }
}

impl Deformation {
    /// Collective. The mesh is as its file has it.
    pub fn new(problem: &Problem, mesh: &Mesh, surface: &Surface) -> Result<Self> {
        Ok(Self { reference: mesh.coordinates.clone(), influences: influences(problem, mesh, surface)? })
    }

    /// A length for a displacement, or 1 for an angle.
    pub fn size(&self, body: usize, motion: usize) -> f64 {
        if motion < ROLL { self.influences[body].radius } else { 1.0 }
    }

    /// Of each local node, given the position of each body.
    pub fn positions(&self, bodies: impl Iterator<Item = Six>, positions: &mut Vec<[f64; 4]>) {
        let moves: Vec<Move> =
            self.influences.iter().zip(bodies).map(|(influence, at)| Move::new(influence, &at)).collect();
        let position = |(node, &reference): (usize, &Vector)| {
            padded(moves.iter().fold(reference, |at, part| vector::add(at, part.displacement(node, reference))))
        };
        positions.clear();
        positions.extend(self.reference.iter().enumerate().map(position));
    }

    /// Of the nodes, which are at these `positions`.
    pub fn velocities(&self, bodies: &[Kinematics], positions: &[[f64; 4]], velocities: &mut Vec<[f64; 4]>) {
        let rates = bodies
            .iter()
            .enumerate()
            .flat_map(|(body, now)| (0..6).map(move |i| now.velocity[i].abs() / self.size(body, i)));
        let pace = rates.fold(f64::MIN_POSITIVE, f64::max) / NUDGE;
        self.positions(bodies.iter().map(|now| from_fn(|i| now.position[i] + now.velocity[i] / pace)), velocities);
        for (later, now) in velocities.as_flattened_mut().iter_mut().zip(positions.as_flattened()) {
            *later = (*later - now) * pace;
        }
    }

    /// The velocity of a body's hull.
    pub fn twist(&self, body: usize, position: &Six, velocity: &Six) -> Twist {
        let mut twist = Twist::rigid(self.influences[body].center, position, velocity);
        if let Some(flap) = self.influences[body].flap {
            let rate = velocity[ROLL + flap.hinge] / position[ROLL + flap.hinge].cos().powi(2);
            twist.gradient = from_fn(|i| vector::scale(flap.lever(), rate * f64::from(i == flap.normal)));
        }
        twist
    }

    /// Collective. The least room on any rank, with the place and the likeliest body on the rank that has it.
    pub fn squeeze(&self, mesh: &Mesh, positions: &[[f64; 4]]) -> (f64, Option<(Vector, usize)>) {
        let at = |node: usize| [positions[node][0], positions[node][1], positions[node][2]];
        let Squeeze { room, node } = mesh.squeeze(&self.reference, at);
        let [least] = mesh.world.min([room]);
        let pull = |body: &usize| self.influences[*body].shares[node].along.iter().sum::<f32>();
        let blame = || Some((at(node), (0..self.influences.len()).max_by(|a, b| pull(a).total_cmp(&pull(b)))?));
        (least, (room == least).then(blame).flatten())
    }

    /// Collective. A number that tells one position of the nodes from another, and the scale of its rounding.
    pub fn fingerprint(&self, mesh: &Mesh) -> [f64; 2] {
        let (mut sum, mut scale) = (0.0, 0.0);
        for row in 0..mesh.owned_nodes {
            let (shift, number) = (vector::sub(mesh.coordinates[row], self.reference[row]), mesh.file_number[row]);
            sum += vector::dot(shift, [1 + number % 3, 1 + number % 5, 1 + number % 7].map(|weight| weight as f64));
            scale += self.influences[0].radius;
        }
        mesh.world.sum([sum, scale])
    }
}
