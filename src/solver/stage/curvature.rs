//! The curvature of the interface, and the surface force that follows from it.

use std::f64::consts::SQRT_2;

use crate::{
    assembly::{FlowFields, SMOOTH, Surface},
    mesh::Mesh,
    physics::capillarity,
    solver::{domain::Domain, setup::Constants},
    vector::{self, Vector},
};

/// A depth that changes by less than this over the thickness has no direction.
const FLAT: f64 = 1e-3;

/// Works out the curvature of the contours of phi.
pub struct Curvature {
    normals: Vec<Vector>,
    tension: Vec<f64>,
    /// Owned nodes on walls, with the outward normal of each wall there and the cosine of its contact angle.
    contacts: Vec<(usize, Vector, f64)>,
}

impl Curvature {
    pub fn new(mesh: &Mesh, surface: &Surface) -> Self {
        let mut contacts: Vec<(usize, Vector, f64)> = Vec::new();
        let walls = surface.iter().filter(|(_, rule)| rule.is_wall() || rule.contact_angle.is_some());
        let mut patches: Vec<_> = walls
            .flat_map(|(face, rule)| {
                let cosine = rule.contact_angle.map_or(0.0, f64::cos);
                face.nodal_areas().filter_map(move |(node, area)| Some((mesh.row(node as usize)?, area, cosine)))
            })
            .collect();
        patches.sort_by_key(|&(row, ..)| row);
        for (row, area, cosine) in patches {
            let mut at_node = contacts.iter_mut().rev().take_while(|contact| contact.0 == row);
            match at_node.find(|contact| vector::dot(vector::unit(contact.1), vector::unit(area)) > SMOOTH) {
                Some(contact) => {
                    let share = vector::norm(area) / (vector::norm(area) + vector::norm(contact.1));
                    *contact = (row, vector::add(contact.1, area), contact.2 + share * (cosine - contact.2));
                }
                None => contacts.push((row, area, cosine)),
            }
        }
        contacts.iter_mut().for_each(|contact| contact.1 = vector::unit(contact.1));
        // Walls with an angle of their own come last, so that a plane of symmetry beside them does not undo it.
        contacts.sort_by(|a, b| a.2.abs().total_cmp(&b.2.abs()));
        Self { normals: vec![[0.0; 3]; mesh.nodes()], tension: vec![0.0; mesh.nodes()], contacts }
    }

    /// Fills in the surface force of `fields`, from the depths there.
    pub fn update(&mut self, constants: &Constants, domain: &Domain, fields: &mut FlowFields) {
        let (operators, thickness) = (&domain.geometry.operators, constants.thickness);
        let flat = FLAT / thickness;
        for row in 0..domain.rows() {
            let gradient = operators.gradient(row, |node| fields.balance[node].depth);
            self.normals[row] = vector::scale(gradient, 1.0 / (vector::dot(gradient, gradient) + flat * flat).sqrt());
        }
        for &(row, outward, cosine) in &self.contacts {
            self.normals[row] = capillarity::normal_at_wall(self.normals[row], outward, cosine);
        }
        domain.mesh.update_ghosts(&mut self.normals);
        for row in 0..domain.rows() {
            let contour = -operators.divergence(row, |node| self.normals[node]);
            let distance = SQRT_2 * thickness * fields.balance[row].depth;
            let curvature = capillarity::interface_curvature(contour, distance, domain.mesh.dim);
            self.tension[row] = constants.problem.surface_tension * curvature;
        }
        domain.mesh.update_ghosts(&mut self.tension);
        let mixture = &constants.mixture;
        for (node, &tension) in self.tension.iter().enumerate() {
            let phi = fields.phi(node);
            // The share's slope is in proportion to the density, so that the light fluid is pushed no harder than the heavy.
            let skew = (mixture.density(phi) + mixture.densities[1]) / (mixture.densities[0] + mixture.densities[1]);
            let balance = &mut fields.balance[node];
            (balance.pressure_jump, balance.jump_share) = (tension, 0.5 * (1.0 + phi) * skew);
        }
    }
}
