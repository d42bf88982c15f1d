//! The share of each body's motion that each node takes: all on its hull, and none where the mesh is held.

use super::obstacles::{Obstacles, SQUARE, Way, distances_to, lies_along};
use crate::{
    assembly::Surface,
    case::{Body, Problem, motions},
    error::{Error, Result},
    mesh::Mesh,
    physics::rigid::{self, ROLL},
    solver::setup::describe,
    vector::{self, Vector},
};

/// How far from the hull the mesh turns with a body, and heaves with it, in its radii. Beyond, layers stay level.
const TURNING_REACH: f64 = 2.5;
const HEAVING_REACH: f64 = 3.0;
/// The heave, in radii, that this reach takes up. A larger one spreads as far as there is room, as a drift does.
const NEAR_HEAVE: f64 = 1.2;
/// The share of the way that moves as one with the hull, and that at each end over which the slope builds up. A kink
/// would turn flat tets inside out.
const RIGID: f64 = 0.05;
const EASING: f64 = 0.2;

/// Those of one node.
#[derive(Clone, Copy, Default)]
pub struct Shares {
    pub along: [f32; 3],
    pub turning: f32,
    pub near_heave: f32,
}

pub struct Influence {
    pub center: Vector,
    /// Half the diagonal of the box around the hull.
    pub radius: f64,
    /// By local node.
    pub shares: Vec<Shares>,
    /// The axis along which it heaves, and the heave that stays near it; none without a free surface.
    pub heave: Option<(usize, f64)>,
    pub flap: Option<Flap>,
}

/// A flat hull that reaches from boundary to boundary. It leans by shear, so that its ends slide along them.
#[derive(Clone, Copy)]
pub struct Flap {
    /// The axis of its normal, and that of its hinge.
    pub normal: usize,
    pub hinge: usize,
}

impl Flap {
    /// The gradient of the displacement along the normal, for a unit tangent of the angle.
    pub fn lever(self) -> Vector {
        vector::cross(unit_along(self.normal), unit_along(self.hinge))
    }
}

fn unit_along(axis: usize) -> Vector {
    rigid::linear(&rigid::only(axis))
}

/// Collective. By body. Refuses a motion that would tear a hull from a boundary.
pub fn influences(problem: &Problem, mesh: &Mesh, surface: &Surface) -> Result<Vec<Influence>> {
    let mut obstacles = Obstacles::new(mesh, surface);
    let from_hull = |index: usize| distances_to(mesh, surface.hull(index), vec![false; mesh.nodes()]);
    let distances: Vec<Vec<f64>> = (0..problem.bodies.len()).map(from_hull).collect();
    let vertical = (0..3).max_by(|&a, &b| problem.gravity[a].abs().total_cmp(&problem.gravity[b].abs()));
    let vertical = vertical.filter(|_| problem.has_interface() && problem.gravity != [0.0; 3]);
    let mut all = Vec::new();
    for (index, body) in problem.bodies.iter().enumerate() {
        let hull = Hull { body, index, mesh, surface, distances: &distances[index] };
        for other in &distances[..index] {
            hull.refuse_where(
                |node| other[node] == 0.0,
                |_| "touches another body's; leave a gap of a few cells".into(),
            )?;
        }
        let mut influence = hull.influence(&mut obstacles, vertical)?;
        // Bodies share a node by the inverse of their distances (Shepard), so that those which drift together take it along.
        for (node, shares) in influence.shares.iter_mut().enumerate().filter(|(node, _)| hull.distances[*node] > 0.0) {
            let part = (1.0 / distances.iter().map(|other| hull.distances[node] / other[node]).sum::<f64>()) as f32;
            *shares = Shares {
                along: shares.along.map(|share| part * share),
                turning: part * shares.turning,
                near_heave: part * shares.near_heave,
            };
        }
        all.push(influence);
    }
    Ok(all)
}

/// Its functions are collective.
struct Hull<'a> {
    body: &'a Body,
    index: usize,
    mesh: &'a Mesh,
    surface: &'a Surface,
    /// From it, by local node.
    distances: &'a [f64],
}

impl Hull<'_> {
    fn influence(&self, obstacles: &mut Obstacles, vertical: Option<usize>) -> Result<Influence> {
        let (body, mesh) = (self.body, self.mesh);
        let side = |axis: usize| self.greatest(|arm| arm[axis]) + self.greatest(|arm| -arm[axis]);
        let radius = 0.5 * vector::norm([0, 1, 2].map(side));
        let mut shares = vec![Shares::default(); mesh.nodes()];
        for axis in 0..mesh.dim {
            let held = obstacles.distances(Way::Along(axis));
            if body.is_mobile(axis) {
                self.refuse_tear(&format!("moving along {}", motions(3)[axis].0), |node| held[node] == 0.0)?;
            }
            for (node, shares) in shares.iter_mut().enumerate() {
                shares.along[axis] = share(self.distances[node], held[node], f64::INFINITY);
                if vertical == Some(axis) {
                    shares.near_heave = share(self.distances[node], held[node], HEAVING_REACH * radius);
                }
            }
        }

        let axes: Vec<usize> =
            (0..3).filter(|&axis| body.is_mobile(ROLL + axis) || (mesh.dim, axis) == (2, 2)).collect();
        let only_axis = axes.first().copied().filter(|_| axes.len() == 1);
        let swing =
            |arm: Vector| axes.iter().map(|&axis| arm[(axis + 1) % 3].hypot(arm[(axis + 2) % 3])).fold(0.0, f64::max);
        let held = obstacles.distances(Way::About(only_axis));
        let reach = TURNING_REACH * self.greatest(swing);
        shares
            .iter_mut()
            .enumerate()
            .for_each(|(node, shares)| shares.turning = share(self.distances[node], held[node], reach));
        let mut flap = None;
        if axes.iter().any(|&axis| body.is_mobile(ROLL + axis)) {
            let is_torn = |node: usize| held[node] == 0.0 && swing(self.arm(node)) > SQUARE * radius;
            if let Err(tear) = self.refuse_tear("turning", is_torn) {
                let found = only_axis.and_then(|hinge| self.as_a_flap(hinge, radius)).ok_or(tear)?;
                let held = obstacles.distances(Way::Along(found.normal));
                self.refuse_tear("leaning", |node| held[node] == 0.0 && swing(self.arm(node)) > SQUARE * radius)?;
                flap = Some(found);
            }
        }
        Ok(Influence {
            center: body.center,
            radius,
            shares,
            heave: vertical.map(|axis| (axis, NEAR_HEAVE * radius)),
            flap,
        })
    }

    /// If it lies in a plane through the hinge, square to an axis.
    fn as_a_flap(&self, hinge: usize, radius: f64) -> Option<Flap> {
        let fits = |&normal: &usize| {
            let is_bent = self.surface.hull(self.index).any(|face| !lies_along(face.normal(), normal));
            !self.mesh.world.any(is_bent) && self.greatest(|arm| arm[normal].abs()) < SQUARE * radius
        };
        (0..self.mesh.dim).filter(|&normal| normal != hinge).find(fits).map(|normal| Flap { normal, hinge })
    }

    fn rows(&self) -> impl Iterator<Item = usize> {
        (0..self.mesh.owned_nodes).filter(|&row| self.distances[row] == 0.0)
    }

    fn arm(&self, node: usize) -> Vector {
        vector::sub(self.mesh.coordinates[node], self.body.center)
    }

    /// Over the arms from the centre to its nodes.
    fn greatest(&self, measure: impl Fn(Vector) -> f64) -> f64 {
        self.mesh.world.max([self.rows().map(|row| measure(self.arm(row))).fold(f64::MIN, f64::max)])[0]
    }

    fn refuse_tear(&self, how: &str, is_held: impl Fn(usize) -> bool) -> Result<()> {
        self.refuse_where(is_held, |row| {
            let fixed = |face: &usize| self.surface.faces[*face].body.is_none();
            let touches = |face: &usize| self.mesh.faces[*face].nodes().contains(&(row as u32));
            let others = self.mesh.boundaries.iter().filter(|other| other.faces.iter().filter(|face| fixed(face)).any(touches));
            let labels: Vec<String> = others.map(|boundary| format!("`{}`", boundary.label())).collect();
            format!(
                "meets {}, from which {how} would tear it. It can only slide along a flat wall or opening, or lean as a \
                 flat flap with its `center` in its plane; leave that motion out of `free`, `start` and `motion`, or mesh a gap",
                if labels.is_empty() { "a periodic side".into() } else { labels.join(" and ") }
            )
        })
    }

    fn refuse_where(&self, is_wrong: impl Fn(usize) -> bool, cause: impl Fn(usize) -> String) -> Result<()> {
        let refuse = |row: usize| {
            let at = describe(self.mesh.coordinates[row], self.mesh.dim);
            Err(Error::input(format!("{}: at {at} its hull {}", self.body.place, cause(row))))
        };
        self.mesh.world.agree(self.rows().find(|&row| is_wrong(row)).map_or(Ok(()), refuse))
    }
}

/// Falls from 1 on the hull to 0 where the mesh is held, or at the end of the reach.
fn share(from_hull: f64, from_held: f64, reach: f64) -> f32 {
    if from_hull == 0.0 {
        return 1.0;
    }
    let way = ((from_hull / (from_hull + from_held).min(reach) - RIGID) / (1.0 - RIGID)).clamp(0.0, 1.0);
    let eased = |way: f64| (if way < EASING { 0.5 * way * way / EASING } else { way - 0.5 * EASING }) / (1.0 - EASING);
    (if way < 0.5 { 1.0 - eased(way) } else { eased(1.0 - way) }) as f32
}
