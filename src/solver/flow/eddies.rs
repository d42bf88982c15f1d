//! The eddy viscosity. Each step uses that of the step before, and works out the next.

use std::f64::consts::SQRT_2;

use crate::{
    error::Result,
    physics::{profile, turbulence, wall_law::Layer},
    solver::{
        domain::Domain,
        setup::Constants,
        stage::{Correction, Step, System},
        state::State,
    },
    vector,
};

/// The share of the way to its new value that it goes in a step. With all of it, it and the shear would alternate.
const RELAXATION: f64 = 0.5;
/// Up to this phi a node's own value tells its distance from the interface.
const NEAR: f64 = 0.99;
/// The sand grain over the depth of the law's origin in it.
const GRAINS: f64 = 32.6;

pub struct Eddies;

impl System for Eddies {
    fn predict(&mut self, Step { old, stage, .. }: &mut Step) -> Result<()> {
        stage.fields.eddies.clear();
        stage.fields.eddies.extend(old.eddy_viscosity.iter().map(|&viscosity| [viscosity, 0.0, 0.0, 0.0]));
        Ok(())
    }

    fn correct(&mut self, _: &mut Step) -> Result<Correction> {
        Ok(Correction { usable: true, change: [0.0, 1.0] })
    }

    fn conclude(&mut self, Step { constants, domain, old, next, .. }: &mut Step) {
        let _timed = constants.timers.fields.begin();
        let sides = vector::sub(domain.mesh.whole.upper, domain.mesh.whole.lower);
        let longest = sides.into_iter().fold(0.0, f64::max);
        for row in 0..domain.rows() {
            next.surface_distance[row] = surface_distance(constants, domain, old, next.phi[row], row).min(longest);
            // The shear within the interface stands for a vortex sheet, which every wave has, and is no turbulence.
            let room = (next.surface_distance[row] - 0.5 * profile::WIDTH * constants.thickness).max(0.0);
            let wanted = equilibrium(constants, domain, next, room, row);
            next.eddy_viscosity[row] = old.eddy_viscosity[row] + RELAXATION * (wanted - old.eddy_viscosity[row]);
        }
        domain.mesh.update_ghosts(&mut next.surface_distance);
        domain.mesh.update_ghosts(&mut next.eddy_viscosity);
    }
}

/// News of the interface spreads by one edge in a step, which is as fast as the interface moves.
fn surface_distance(constants: &Constants, domain: &Domain, old: &State, phi: f64, row: usize) -> f64 {
    if !constants.problem.has_interface() {
        return f64::INFINITY;
    } else if phi.abs() < NEAR {
        return SQRT_2 * constants.thickness * profile::depth(phi).abs();
    }
    let graph = domain.graph();
    let slots = graph.pattern.slots(row).into_iter().flatten().filter(|&slot| slot != graph.diagonal(row));
    let by_way_of = |slot: usize| {
        let edge = domain.geometry.operators.offset(&domain.mesh.coordinates, row, slot);
        old.surface_distance[graph.column_nodes()[slot] as usize] + vector::norm(edge)
    };
    slots.map(by_way_of).fold(f64::INFINITY, f64::min)
}

/// That of the mixing length, but no more than a wall's layer has at this distance and speed. The bound damps it in
/// the viscous layer, and holds at the first node, where the mesh overrates the shear.
fn equilibrium(constants: &Constants, domain: &Domain, state: &State, room: f64, row: usize) -> f64 {
    let (walls, mixture) = (&domain.geometry.walls, &constants.mixture);
    let (wall, phi, velocity) = (walls.nearest[row], state.phi[row].clamp(-1.0, 1.0), state.velocity[row]);
    let slip = domain.slip(wall.body(), row, velocity);
    if wall.distance == 0.0 {
        return walls.at(row).map_or(0.0, |node| node.eddy_viscosity(mixture, phi, slip));
    }
    let mut gradient = [[0.0; 3]; 3];
    domain.geometry.operators.for_neighbours(row, |node, coupling| {
        let rise = vector::scale(vector::sub(state.velocity[node], velocity), 1.0 / domain.volumes()[row]);
        gradient = [0, 1, 2].map(|i| vector::add_scaled(gradient[i], rise[i], coupling.gradient));
    });
    let mixing = turbulence::eddy_viscosity(room.min(wall.distance + wall.roughness / GRAINS), &gradient);
    if wall.distance.is_infinite() {
        return mixing;
    }
    let viscosity = mixture.viscosity(phi) / mixture.density(phi);
    let layer = Layer { distance: wall.distance, roughness: wall.roughness, viscosity };
    mixing.min(layer.eddy_viscosity(vector::norm(slip)))
}
