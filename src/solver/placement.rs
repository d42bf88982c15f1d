//! Putting the mesh where the bodies have it at the start or in a checkpoint, and saying so when it cannot follow them.

use super::{
    domain::{Domain, LEAST_ROOM},
    setup::{Constants, describe},
    state::State,
};
use crate::{
    assembly::Packed,
    case::{Body, in_users_units, motions},
    error::{Error, ErrorKind, Result},
    physics::rigid::Kinematics,
    vector::short,
};

/// With less room than this before a step, it is the bodies' position that crushes an element, and not a wild step.
const CRAMPED: f64 = 2.0 * LEAST_ROOM;
/// The share of the bodies' size by which the nodes of a restart may be off, in the mean.
const MISPLACED: f64 = 1e-10;

/// Collective. Zero while the mesh is as its file has it; and the scale of its rounding.
pub fn fingerprint(domain: &Domain) -> [f64; 2] {
    domain.deformation.as_ref().map_or([0.0; 2], |deformation| deformation.fingerprint(&domain.mesh))
}

/// Collective. Refuses bodies that start where the mesh cannot follow.
pub fn place_at_start(constants: &Constants, domain: &mut Domain) -> Result<()> {
    let bodies: Vec<Kinematics> = constants.problem.bodies.iter().map(Body::at_start).collect();
    let Some(positions) = domain.positions(&bodies) else { return Ok(()) };
    if room(domain, &positions) < LEAST_ROOM {
        let cure = "mesh the body nearer to its start, or leave it more room";
        return blame(constants, domain, &bodies, &positions, (ErrorKind::Input, "to its start", cure));
    }
    domain.move_nodes(&bodies, &positions);
    Ok(())
}

/// Collective. Ends the run if the mesh had hardly any room left before a step that ends at these `positions`.
pub fn give_up_if_cramped(constants: &Constants, domain: &Domain, old: &State, positions: &Packed) -> Result<()> {
    if domain.positions(&old.bodies).is_none_or(|before| room(domain, &before) > CRAMPED) {
        return Ok(());
    }
    let cure = "`spindrift check` lists the motions that the mesh allows; leave the body more room, mesh it nearer to \
                where it goes, or restrain it";
    let when = format!("beyond t = {}", old.time);
    blame(constants, domain, &old.bodies, positions, (ErrorKind::Solution, &when, cure))
}

fn room(domain: &Domain, positions: &Packed) -> f64 {
    domain.deformation.as_ref().map_or(1.0, |deformation| deformation.squeeze(&domain.mesh, positions).0)
}

fn blame(
    constants: &Constants,
    domain: &Domain,
    bodies: &[Kinematics],
    positions: &Packed,
    (kind, when, cure): (ErrorKind, &str, &str),
) -> Result<()> {
    let culprit = domain.deformation.as_ref().and_then(|deformation| deformation.squeeze(&domain.mesh, positions).1);
    domain.world().agree(culprit.map_or(Ok(()), |(at, index)| {
        let (body, dim) = (&constants.problem.bodies[index], domain.mesh.dim);
        let mobile = motions(dim).iter().filter(|&&(_, motion)| body.is_mobile(motion));
        let values: Vec<String> = mobile
            .map(|&(name, motion)| {
                format!("{name} = {}", short(in_users_units(motion, bodies[index].position[motion])))
            })
            .collect();
        Err(Error::new(
            kind,
            format!(
                "{}: the mesh cannot follow the body `{}` {when}, with {}: the cell at {} would collapse; {cure}",
                body.place,
                body.name,
                values.join(", "),
                describe(at, dim)
            ),
        ))
    }))
}

/// Suits the bodies of a checkpoint to those of the case. One that is new is where the case starts it.
pub fn match_bodies(constants: &Constants, state: &mut State) {
    let bodies = &constants.problem.bodies;
    let resume = |body: &Body| {
        let stored = state.body_names.iter().position(|name| *name == body.name);
        let mut now = stored.map_or(body.start, |index| state.bodies[index]);
        for motion in (0..6).filter(|&motion| !body.free[motion]) {
            (now.velocity[motion], now.acceleration[motion]) = (0.0, 0.0);
        }
        body.prescribe(state.time, &mut now);
        now
    };
    state.bodies = bodies.iter().map(resume).collect();
    state.body_names = bodies.iter().map(|body| body.name.clone()).collect();
}

/// Collective. The fields of a checkpoint belong to the nodes where they were then.
pub fn refuse_misplaced(constants: &Constants, domain: &Domain, state: &State, stored_names: &[String]) -> Result<()> {
    let [found, scale] = fingerprint(domain);
    if (found - state.mesh_fingerprint).abs() <= MISPLACED * scale {
        return Ok(());
    }
    let place = constants.problem.bodies.first().map_or(&constants.problem.boundaries_place, |body| &body.place);
    Err(Error::input(format!(
        "{place}: this case puts the mesh elsewhere than the checkpoint, whose bodies are [{}], has it at t = {}; keep \
         their names, boundaries, centres, turns and prescribed motions and the kinds of the walls, or start anew with --overwrite",
        stored_names.join(", "),
        state.time
    )))
}
