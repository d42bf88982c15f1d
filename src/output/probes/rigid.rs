//! The columns of a rigid body, and the probes that it carries.

use crate::{
    case::{Probe, ProbeKind, in_users_units, motions},
    output::View,
    physics::rigid::{self, ROLL},
    vector::{self, Vector},
};

/// Collective.
pub fn readings(view: &View, index: usize) -> Vec<f64> {
    let (solver, dim) = (view.solver, view.mesh.dim);
    let (body, position) = (&solver.problem().bodies[index], solver.state().bodies[index].position);
    let arm = vector::sub(body.shown_center, body.center);
    let shift =
        vector::add(rigid::linear(&position), vector::sub(vector::apply(&rigid::rotation(&position), arm), arm));
    let coordinate = |&(_, motion): &(&str, usize)| {
        if motion < ROLL { shift[motion] } else { in_users_units(motion, position[motion]) }
    };
    let load = solver.load(&solver.hull(index), vector::add(body.shown_center, shift));
    let tensions = solver.lines(index).map(|line| line.catenary.tension());
    motions(dim).iter().map(coordinate).chain(load.columns(dim)).chain(tensions).collect()
}

/// The probe where its body has taken it.
pub fn carried(probe: &Probe, view: &View) -> Probe {
    let mut probe = probe.clone();
    let Some(index) = probe.on else { return probe };
    let (center, position) = (view.solver.problem().bodies[index].center, view.solver.state().bodies[index].position);
    let points: Vec<&mut Vector> = match &mut probe.kind {
        ProbeKind::Interface { from, to } | ProbeKind::Wetted { from, to } => vec![from, to],
        ProbeKind::Pressure(at) | ProbeKind::Velocity(at) | ProbeKind::Force { about: at, .. } => vec![at],
        _ => Vec::new(),
    };
    points.into_iter().for_each(|point| *point = rigid::carry(center, &position, *point));
    probe
}
