//! What ties the flow's equations to the free motions of bodies, linearised in one pass.

use std::{array::from_fn, ops::Range};

use crate::{
    assembly::{Constraint, Equations, Packed, RowScales, padded},
    physics::rigid::{self, Six, Twist},
    solver::{domain::Domain, stage::Stage, state::State},
    vector::{self, Vector},
};

/// An owned node of the hull of a body with a free motion.
struct HullNode {
    row: usize,
    body: usize,
    /// For a unit of each motion: the parts of the hull's velocity that the node must follow and may slip by, and the
    /// volume that the hull sweeps at it.
    held: [Vector; 6],
    slipping: [Vector; 6],
    sweeps: Six,
    /// Of a wall with the law, times the node's area.
    drag: f64,
    /// Its entries of `Hulls::slopes`.
    slopes: Range<usize>,
}

#[derive(Default)]
pub struct Hulls {
    nodes: Vec<HullNode>,
    /// A local node, and how the momentum residual of a hull's node moves with each of its unknowns.
    slopes: Vec<(u32, [Vector; 4])>,
    /// By body: this rank's share of the fluid's load at the stage.
    pub loads: Vec<Six>,
}

impl Hulls {
    /// Reads the load and its derivative from the equations, before friction and constraints have changed them. As for
    /// a `force` probe, it is the integral of the pressure, what the constraints take up of the momentum, and the friction.
    /// What a solve leaves in the free directions is no load, and would spin a light circle.
    pub fn read(&mut self, domain: &Domain, stage: &Stage, equations: &mut Equations, is_free: impl Fn(usize) -> bool) {
        let Some(deformation) = &domain.deformation else { return };
        let (graph, fields, geometry) = (domain.graph(), &stage.fields, &domain.geometry);
        let unit_motions = |(body, pose): (usize, &Six)| from_fn(|i| deformation.twist(body, pose, &rigid::only(i)));
        let twists: Vec<[Twist; 6]> = stage.poses.iter().enumerate().map(unit_motions).collect();
        self.nodes.clear();
        self.slopes.clear();
        for constraint @ &Constraint { row, body, .. } in &geometry.constraints {
            let Some(body) = body.filter(|&body| is_free(body)) else { continue };
            let (first, unscale) = (self.slopes.len(), 1.0 / (equations.row_scale)(row, 0));
            for slot in graph.pattern.slots(row).into_iter().flatten() {
                equations.matrix.edit(graph, row, slot, |block| {
                    let momentum =
                        |column: [f64; 4]| from_fn(|i| if i < domain.mesh.dim { column[i] * unscale } else { 0.0 });
                    self.slopes.push((graph.column_nodes()[slot], block.map(momentum)));
                });
            }
            let (law, velocities) = (geometry.walls.at(row), twists[body].map(|twist| twist.at(fields.position(row))));
            self.nodes.push(HullNode {
                row,
                body,
                held: velocities.map(|velocity| vector::sub(velocity, constraint.free(velocity))),
                slipping: velocities.map(|velocity| constraint.free(velocity)),
                sweeps: [0.0; 6],
                drag: law.map_or(0.0, |wall| {
                    wall.area * wall.drag(&stage.form.mixture, fields.phi(row), fields.slip(row, wall.body))
                }),
                slopes: first..self.slopes.len(),
            });
        }
        for (face, body) in geometry.surface.faces.iter().filter_map(|face| Some((face, face.body?))) {
            for (a, &node) in face.face.nodes().iter().enumerate() {
                let Ok(index) = self.nodes.binary_search_by_key(&(node as usize), |node| node.row) else { continue };
                for point in &face.points {
                    let at = face.vector_at(point, |node| fields.position(node));
                    let sweeps = self.nodes[index].sweeps.iter_mut().zip(&twists[body]);
                    sweeps.for_each(|(sweep, twist)| *sweep += point.values[a] * vector::dot(twist.at(at), point.area));
                }
            }
        }
        let momentum = |node: &HullNode| from_fn(|i| equations.residual[node.row * equations.width + i]);
        self.loads = self.sum(stage.poses.len(), |node| {
            (momentum(node), fields.pressure(node.row), fields.slip(node.row, Some(node.body)))
        });
    }

    /// By body: this rank's share of what a change of the unknowns, and of the bodies' velocities, adds to the load.
    pub fn load_of(&self, change: &Packed, of_bodies: &[Six], dim: usize) -> Vec<Six> {
        self.sum(self.loads.len(), |node| {
            let mut momentum = [0.0; 3];
            for (other, slopes) in &self.slopes[node.slopes.clone()] {
                (0..=dim).for_each(|k| momentum = vector::add_scaled(momentum, change[*other as usize][k], slopes[k]));
            }
            let velocity = from_fn(|i| if i < dim { change[node.row][i] } else { 0.0 });
            (momentum, change[node.row][dim], vector::sub(velocity, combine(&node.slipping, &of_bodies[node.body])))
        })
    }

    fn sum(&self, bodies: usize, momentum_pressure_and_slip: impl Fn(&HullNode) -> (Vector, f64, Vector)) -> Vec<Six> {
        let mut loads = vec![[0.0; 6]; bodies];
        for node in &self.nodes {
            let (momentum, pressure, slip) = momentum_pressure_and_slip(node);
            (0..6).for_each(|i| {
                loads[node.body][i] += pressure * node.sweeps[i] - vector::dot(momentum, node.held[i])
                    + node.drag * vector::dot(slip, node.slipping[i])
            });
        }
        loads
    }

    /// Each row of the hulls, with what a change of the bodies' velocities adds to its scaled right side.
    pub fn pushes(
        &self,
        domain: &Domain,
        scales: &[RowScales],
        changes: &[Six],
    ) -> impl Iterator<Item = (usize, [f64; 4])> {
        self.nodes.iter().map(move |node| {
            let (change, scales) = (changes[node.body], scales[node.row]);
            let (held, slipping) = (combine(&node.held, &change), combine(&node.slipping, &change));
            let mut push = padded(vector::add_scaled(held, node.drag * scales.momentum, slipping));
            push[domain.mesh.dim] = -scales.continuity * (0..6).map(|i| change[i] * node.sweeps[i]).sum::<f64>();
            (node.row, push)
        })
    }
}

fn combine(by_motion: &[Vector; 6], amounts: &Six) -> Vector {
    (0..6).fold([0.0; 3], |sum, i| vector::add_scaled(sum, amounts[i], by_motion[i]))
}

/// Gives the owned nodes of the hulls the velocity at the end of the step with which they follow the hulls at the stage.
pub fn follow(domain: &Domain, stage: &Stage, old: &State, next: &mut State) {
    for (constraint, body) in
        domain.geometry.constraints.iter().filter_map(|constraint| Some((constraint, constraint.body?)))
    {
        let (row, scheme) = (constraint.row, stage.scheme);
        let velocity = from_fn(|i| scheme.stage_value(old.velocity[row][i], next.velocity[row][i]));
        let slip = vector::sub(velocity, stage.fields.hulls[body].at(stage.fields.position(row)));
        let excess = vector::sub(slip, constraint.along_walls(slip));
        next.velocity[row] = vector::add_scaled(next.velocity[row], -1.0 / scheme.alpha, excess);
    }
}
