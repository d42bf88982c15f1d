//! Makes the flow through each `velocity` boundary the integral of its formula.
//!
//! The formula's values at the nodes alone fall short where a wall holds the rim of an inlet, or where few elements span
//! its profile. The nodes that are free make up the rest, each in proportion to its share.

use std::collections::BTreeMap;

use crate::{
    assembly::{BoundaryFace, Constraint},
    case::{Condition, VectorFormula},
    element::FacePoint,
    solver::{domain::Domain, setup::evaluate},
    vector::{self, Vector},
};

/// The parts along each edge, in 2D and 3D, over which a formula is integrated by Gauss's two points. It may have jumps.
const PARTS: [usize; 2] = [64, 6];
/// A node is held if walls leave it less than this share of the inlet's normal.
const HELD: f64 = 0.25;

/// An owned node of one inlet.
#[derive(Default)]
struct Opening {
    /// The integral over the inlet of its shape function times the outward normal.
    area: Vector,
    /// That of its shape function times the formula's outflow.
    wanted: f64,
    /// The part of the normal along which it may be sped up.
    free: Vector,
}

pub struct Inflow {
    /// By rule and row.
    openings: BTreeMap<(usize, usize), Opening>,
    /// Whether `wanted` holds for all times.
    is_settled: bool,
}

fn formula_of(condition: &Condition) -> Option<&VectorFormula> {
    if let Condition::Velocity(formula) = condition { Some(formula) } else { None }
}

fn inlet_faces(domain: &Domain) -> impl Iterator<Item = (&BoundaryFace, &VectorFormula)> {
    domain.geometry.surface.iter().filter_map(|(face, rule)| Some((face, formula_of(&rule.condition)?)))
}

impl Inflow {
    pub fn new(domain: &Domain) -> Self {
        let (mut openings, mut inlets_at) = (BTreeMap::<_, Opening>::new(), BTreeMap::<usize, usize>::new());
        for (face, _) in inlet_faces(domain) {
            for (row, area) in
                face.nodal_areas().filter_map(|(node, area)| Some((domain.mesh.row(node as usize)?, area)))
            {
                let opening = openings.entry((face.rule, row)).or_default();
                opening.area = vector::add(opening.area, area);
            }
        }
        openings.keys().for_each(|&(_, row)| *inlets_at.entry(row).or_default() += 1);
        let constraints: &[Constraint] = &domain.geometry.constraints;
        for (&(_, row), opening) in &mut openings {
            let free = constraints[constraints.partition_point(|other| other.row < row)]
                .along_walls(vector::unit(opening.area));
            // A node of two inlets would upset the one as it mends the other.
            opening.free = if inlets_at[&row] == 1 && vector::norm(free) > HELD { free } else { [0.0; 3] };
        }
        Self { openings, is_settled: false }
    }

    /// Collective. Corrects the velocity of the owned nodes, which has the formulas' values as far as the walls allow.
    pub fn make_up(&mut self, domain: &Domain, time: f64, velocity: &mut [Vector]) {
        let (rules, regions) = (&domain.topology.conditions.rules, domain.regions());
        if !rules.iter().any(|rule| formula_of(&rule.condition).is_some()) {
            return;
        }
        self.integrate(domain, time);
        // What enters and what leaves are made up apart.
        let account = |&(rule, row): &(usize, usize), opening: &Opening| {
            (regions.of(row) * rules.len() + rule) * 2 + usize::from(opening.wanted > 0.0)
        };
        let mut sums = vec![[0.0; 3]; regions.count * rules.len() * 2];
        for (key, opening) in &self.openings {
            let ([lack, free, all], share) = (&mut sums[account(key, opening)], opening.wanted.abs());
            *lack += opening.wanted;
            *free += share * vector::dot(opening.free, vector::unit(opening.area));
            *all += share;
        }
        // Weighted as `wanted` is, so that a velocity which the faces can hold lacks nothing.
        domain.mesh.update_ghosts(velocity);
        for (face, _) in inlet_faces(domain) {
            for (a, &node) in face.face.nodes().iter().enumerate() {
                let Some(key) = domain.mesh.row(node as usize).map(|row| (face.rule, row)) else { continue };
                let outflow = |point: &FacePoint| vector::dot(face.vector_at(point, |node| velocity[node]), point.area);
                let delivered: f64 = face.points.iter().map(|point| point.values[a] * outflow(point)).sum();
                sums[account(&key, &self.openings[&key])][0] -= delivered;
            }
        }
        domain.world().sum_each(sums.as_flattened_mut());
        // Nodes that are to pass nothing count as entering. On a pure outlet their lack goes to the others.
        for [entering, leaving] in sums.as_chunks_mut::<2>().0.iter_mut().filter(|[entering, _]| entering[2] == 0.0) {
            leaving[0] += entering[0];
        }
        for (key, opening) in self.openings.iter().filter(|(_, opening)| opening.wanted != 0.0) {
            let [lack, free, all] = sums[account(key, opening)];
            // An inlet that has no free node overrules its walls.
            let (direction, shares) =
                if free > 1e-3 * all { (opening.free, free) } else { (vector::unit(opening.area), all) };
            let speed = lack * (opening.wanted.abs() / shares) / vector::norm(opening.area);
            velocity[key.1] = vector::add_scaled(velocity[key.1], speed, direction);
        }
    }

    fn integrate(&mut self, domain: &Domain, time: f64) {
        if std::mem::replace(&mut self.is_settled, true) {
            return;
        }
        self.openings.values_mut().for_each(|opening| opening.wanted = 0.0);
        for (face, formula) in inlet_faces(domain) {
            self.is_settled &= !formula.iter().any(|component| component.depends_on_time());
            let parts = if formula.iter().any(|component| component.depends_on_position()) {
                PARTS[domain.mesh.dim - 2]
            } else {
                1
            };
            let outflows = outflows(face, &domain.mesh.coordinates, parts, |at| evaluate(formula, at, time));
            for (&node, outflow) in face.face.nodes().iter().zip(outflows) {
                let opening = domain.mesh.row(node as usize).and_then(|row| self.openings.get_mut(&(face.rule, row)));
                opening.into_iter().for_each(|opening| opening.wanted += outflow);
            }
        }
    }
}

/// For each node of a face, the integral of its shape function times the outflow of a velocity.
fn outflows(
    face: &BoundaryFace,
    coordinates: &[Vector],
    parts: usize,
    velocity: impl Fn(Vector) -> Vector,
) -> [f64; 4] {
    // Any face is a quad: a triangle has one corner twice, and a line is a strip of unit depth.
    let nodes = face.face.nodes();
    let (is_line, corner_nodes) = (nodes.len() == 2, [[0, 1, 1, 0], [0, 1, 2, 2], [0, 1, 2, 3]][nodes.len() - 2]);
    let corners = corner_nodes.map(|a| coordinates[nodes[a] as usize]);
    let blend = |weights: [f64; 4]| {
        (1..4).fold([0.0; 3], |sum, a| vector::add_scaled(sum, weights[a], vector::sub(corners[a], corners[0])))
    };
    let gauss = |index: usize| ((index / 2) as f64 + 0.5 + [-0.5, 0.5][index % 2] / 3f64.sqrt()) / parts as f64;
    let (along, across, mut sums) = (2 * parts, if is_line { 1 } else { 2 * parts }, [0.0; 4]);
    for (s, t) in (0..along).flat_map(|i| (0..across).map(move |j| (gauss(i), gauss(j)))) {
        let values = [(1.0 - s) * (1.0 - t), s * (1.0 - t), s * t, (1.0 - s) * t];
        let second = if is_line { [0.0, 0.0, 1.0] } else { blend([s - 1.0, -s, s, 1.0 - s]) };
        let area = vector::cross(blend([t - 1.0, 1.0 - t, t, -t]), second);
        let outflow = vector::dot(velocity(vector::add(corners[0], blend(values))), area) / (along * across) as f64;
        (0..4).for_each(|a| sums[corner_nodes[a]] += values[a] * outflow);
    }
    sums
}
