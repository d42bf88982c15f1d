//! The terms of both weak forms on the outer surface.

use super::{Blocks, BoundaryFace, FlowFields, Graph, Surface};
use crate::{
    case::{BoundaryRule, Condition},
    element::FacePoint,
    physics::{capillarity, flow::FlowForm, phase::AllenCahn},
    vector::{self, Vector},
};

/// Where the terms of a form go: a residual, and a matrix whose rows are scaled.
pub struct Equations<'a, 'm> {
    pub graph: &'a Graph,
    /// `width` numbers for each row, and for one more that stands for other ranks' rows.
    pub residual: &'a mut [f64],
    pub width: usize,
    pub matrix: &'a mut Blocks<'m>,
    /// By row and equation.
    pub row_scale: &'a dyn Fn(usize, usize) -> f64,
}

impl Equations<'_, '_> {
    /// Adds `N_a value` to the residual, and `N_a N_b slope(equation, unknown)` to the blocks of `size` unknowns.
    pub(super) fn add(
        &mut self,
        face: &BoundaryFace,
        point: &FacePoint,
        value: [f64; 4],
        size: usize,
        slope: [[f64; 4]; 4],
    ) {
        let nodes = || face.face.nodes().iter().zip(point.values);
        for (&node, test) in nodes() {
            let row = self.graph.row(node);
            (0..self.width).for_each(|k| self.residual[row * self.width + k] += test * value[k]);
            if slope == [[0.0; 4]; 4] {
                continue;
            }
            for (&other, trial) in nodes() {
                self.matrix.edit(self.graph, row, self.graph.slot(node, other), |block| {
                    for equation in 0..size {
                        let factor = (self.row_scale)(row, equation);
                        for unknown in 0..size {
                            block[unknown][equation] += factor * test * trial * slope[equation][unknown];
                        }
                    }
                });
            }
        }
    }
}

impl Surface {
    /// Adds the flux of volume through the faces that are not walls, and the tractions on those that set the pressure.
    pub fn add_flow_terms(
        &self,
        equations: &mut Equations,
        form: &FlowForm,
        fields: &FlowFields,
        dim: usize,
        time: f64,
    ) {
        for (face, rule) in self.iter().filter(|(_, rule)| !rule.is_wall()) {
            for point in &face.points {
                let velocity = face.vector_at(point, |node| fields.velocity(node));
                let outflow = vector::dot(velocity, point.area);
                let (mut force, mut slope) = ([0.0; 3], [[0.0; 4]; 4]);
                if rule.sets_pressure() {
                    // The elements hold `w . grad p`, so the pressure's part of the traction is taken out here.
                    force = vector::scale(point.area, -face.scalar_at(point, |node| fields.pressure(node)));
                    (0..dim).for_each(|i| (slope[i][dim], slope[dim][i]) = (-point.area[i], point.area[i]));
                }
                if let Condition::Traction(traction) = &rule.condition {
                    let position = face.vector_at(point, |node| fields.position(node));
                    let traction = traction.each_ref().map(|part| part.eval(position, time));
                    force = vector::add_scaled(force, -vector::norm(point.area), traction);
                } else if rule.sets_pressure() {
                    // Fluid that comes back in brings no kinetic energy of its own.
                    let density = form.mixture.density(face.scalar_at(point, |node| fields.phi(node)));
                    let drag = 0.5 * density * (-outflow).max(0.0);
                    force = vector::add_scaled(force, drag, velocity);
                    (0..dim).for_each(|i| slope[i][i] = drag);
                }
                equations.add(face, point, [force[0], force[1], force[2], outflow], dim + 1, slope);
            }
        }
    }

    /// Adds the volume that the hulls sweep to the continuity equation.
    pub fn add_hull_terms(&self, equations: &mut Equations, fields: &FlowFields, dim: usize) {
        for (body, twist) in fields.hulls.iter().enumerate() {
            for face in self.hull(body) {
                for point in &face.points {
                    let outflow =
                        vector::dot(twist.at(face.vector_at(point, |node| fields.position(node))), point.area);
                    equations.add(face, point, [0.0, 0.0, 0.0, outflow], dim + 1, [[0.0; 4]; 4]);
                }
            }
        }
    }

    /// Adds the pull of the walls on the contact line, which the surface stress leaves out.
    pub fn add_wall_tension(&self, equations: &mut Equations, surface_tension: f64, fields: &FlowFields, dim: usize) {
        let wetted = |node: usize| 0.5 + 0.25 * fields.phi(node) * (3.0 - fields.phi(node).powi(2));
        for (face, angle) in self.iter().filter_map(|(face, rule)| Some((face, rule.contact_angle?))) {
            let pull = face.integral_of_gradient(wetted, |node| fields.position(node), dim);
            let [x, y, z] = vector::scale(pull, surface_tension * angle.cos() / face.points.len() as f64);
            face.points.iter().for_each(|point| equations.add(face, point, [x, y, z, 0.0], dim + 1, [[0.0; 4]; 4]));
        }
    }

    /// Calls `visit` with the flux of phi that gives a wall its contact angle, at each point of those walls.
    pub fn for_wetting(
        &self,
        equation: &AllenCahn,
        phi: impl Fn(usize) -> f64,
        mut visit: impl FnMut(&BoundaryFace, &FacePoint, f64),
    ) {
        for (face, angle) in self.iter().filter_map(|(face, rule)| Some((face, rule.contact_angle?))) {
            for point in &face.points {
                let slope = capillarity::wall_slope(face.scalar_at(point, &phi), angle.cos(), equation.thickness);
                visit(face, point, equation.diffusivity() * slope * vector::norm(point.area));
            }
        }
    }

    /// Adds wetting, and upwinding towards `entering` where fluid comes in through the faces that are `permeable`.
    ///
    /// Returns the rate at which the first fluid enters through each face that counts on this rank, with one of its nodes.
    pub fn add_phase_terms(
        &self,
        equations: &mut Equations,
        equation: &AllenCahn,
        fields: &FlowFields,
        phi: impl Fn(usize) -> f64,
        permeable: impl Fn(&BoundaryRule) -> bool,
        entering: impl Fn(&BoundaryFace, usize) -> f64,
    ) -> Vec<(usize, f64)> {
        self.for_wetting(equation, &phi, |face, point, flux| {
            equations.add(face, point, [-flux, 0.0, 0.0, 0.0], 1, [[0.0; 4]; 4]);
        });
        let mut gains = Vec::new();
        for (face, _) in self.iter().filter(|(_, rule)| permeable(rule)) {
            for point in &face.points {
                let inflow = -vector::dot(face.vector_at(point, |node| fields.velocity(node)), point.area);
                let inside = face.scalar_at(point, &phi);
                let carried = if inflow > 0.0 { face.scalar_at(point, |node| entering(face, node)) } else { inside };
                let mut slope = [[0.0; 4]; 4];
                slope[0][0] = inflow.max(0.0);
                equations.add(face, point, [inflow * (inside - carried), 0.0, 0.0, 0.0], 1, slope);
                gains
                    .extend(face.face.owned.then_some((face.face.corners[0] as usize, inflow * 0.5 * (1.0 + carried))));
            }
        }
        gains
    }
}

impl BoundaryFace {
    /// The integral over the face of a field's gradient along it, from the values on its rim.
    fn integral_of_gradient(
        &self,
        field: impl Fn(usize) -> f64,
        position: impl Fn(usize) -> Vector,
        dim: usize,
    ) -> Vector {
        let nodes = self.face.nodes();
        let rim = (0..nodes.len()).map(|a| (nodes[a] as usize, nodes[(a + 1) % nodes.len()] as usize));
        let normal = vector::unit(self.points[0].area);
        rim.fold([0.0; 3], |sum, (start, end)| {
            let edge = vector::sub(position(end), position(start));
            match dim {
                2 => vector::add_scaled(sum, field(end), vector::unit(edge)),
                _ => vector::add_scaled(sum, 0.5 * (field(start) + field(end)), vector::cross(edge, normal)),
            }
        })
    }
}
