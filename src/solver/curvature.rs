//! The curvature of the interface, and the surface force that follows from it.

use std::f64::consts::SQRT_2;

use super::space::Space;
use crate::{
    assembly::{FlowFields, SMOOTH},
    physics::capillarity,
    vector::{self, Vector},
};

/// Works out the curvature of the contours of phi.
pub struct Curvature {
    normals: Vec<Vector>,
    tension: Vec<f64>,
    /// Owned nodes on walls, with the outward normal of each wall there and the cosine of its contact angle.
    contacts: Vec<(usize, Vector, f64)>,
}

impl Curvature {
    pub fn new(space: &Space) -> Self {
        let mut contacts: Vec<(usize, Vector, f64)> = Vec::new();
        let walls = space.setup.surface.iter().filter(|(_, rule)| rule.is_wall() || rule.contact_angle.is_some());
        let mut patches: Vec<_> = walls
            .flat_map(|(face, rule)| {
                let cosine = rule.contact_angle.map_or(0.0, f64::cos);
                face.nodal_areas().filter_map(move |(node, area)| Some((space.mesh.row(node as usize)?, area, cosine)))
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
        Self { normals: vec![[0.0; 3]; space.nodes()], tension: vec![0.0; space.nodes()], contacts }
    }

    /// Fills in the surface force of `fields`, from the depths there.
    pub fn update(&mut self, space: &Space, fields: &mut FlowFields) {
        let (operators, thickness) = (&space.operators, space.setup.thickness);
        // A depth that changes by less than this over the thickness has no direction.
        let flat = 1e-3 / thickness;
        for row in 0..space.rows() {
            let gradient = operators.gradient(row, |node| fields.interface[node][0]);
            self.normals[row] = vector::scale(gradient, 1.0 / (vector::dot(gradient, gradient) + flat * flat).sqrt());
        }
        for &(row, outward, cosine) in &self.contacts {
            self.normals[row] = capillarity::normal_at_wall(self.normals[row], outward, cosine);
        }
        space.mesh.update_ghosts(self.normals.as_flattened_mut(), 3);
        for row in 0..space.rows() {
            let contour = -operators.divergence(row, |node| self.normals[node]);
            let distance = SQRT_2 * thickness * fields.interface[row][0];
            let curvature = capillarity::interface_curvature(contour, distance, space.mesh.dim);
            self.tension[row] = space.problem.surface_tension * curvature;
        }
        space.mesh.update_ghosts(&mut self.tension, 1);
        let mixture = &space.setup.mixture;
        for (node, &tension) in self.tension.iter().enumerate() {
            let phi = fields.phi(node);
            // The step's slope is in proportion to the density, so that the light fluid is pushed no harder than the heavy.
            let skew = (mixture.density(phi) + mixture.densities[1]) / (mixture.densities[0] + mixture.densities[1]);
            fields.interface[node][2..].copy_from_slice(&[tension, 0.5 * (1.0 + phi) * skew]);
        }
    }
}
