//! What adds or takes the first fluid: boundaries, the case's source, and wave zones.

use super::edges::Port;
use crate::{
    assembly::Carrier,
    physics::profile,
    solver::{interface::volume::Gains, stage::Step},
    vector,
};

/// The flow through each face that lets fluid pass, at each of its owned nodes, in the middle of the step.
pub fn ports(Step { constants, domain, old, stage, .. }: &Step, carriers: &[Carrier]) -> Vec<Port> {
    let entering = stage.entering_phi(constants, domain, old, old.time + 0.5 * stage.scheme.dt);
    let mut ports = Vec::new();
    let faces = domain.geometry.surface.iter().enumerate();
    for (index, (face, _)) in faces.filter(|(_, (_, rule))| constants.problem.lets_through(rule)) {
        for (a, &node) in face.face.nodes().iter().enumerate() {
            let (node, mut outflow) = (node as usize, 0.0);
            let Some(row) = domain.mesh.row(node) else { continue };
            for point in &face.points {
                outflow +=
                    point.values[a] * vector::dot(face.vector_at(point, |node| carriers[node].velocity), point.area);
            }
            let entering = if outflow < 0.0 { entering(face, node) } else { old.phi[row] };
            ports.push(Port { face: index, row, outflow, entering: entering.clamp(-1.0, 1.0) });
        }
    }
    ports
}

/// Collective. Adds what the case's source gives in the half of the step that starts at `start`, as far as phi has
/// room for it.
pub fn add_source(Step { constants, domain, stage, .. }: &Step, start: f64, phi: &mut [f64], added: &mut Gains) {
    let Some(source) = &constants.problem.phase_source else { return };
    let length = 0.5 * stage.scheme.dt;
    for (row, (phi, volume)) in phi.iter_mut().zip(domain.volumes()).enumerate() {
        let new = (*phi + length * source.eval(domain.mesh.coordinates[row], start + 0.5 * length)).clamp(-1.0, 1.0);
        added.add(domain, row, 0.5 * volume * (new - std::mem::replace(phi, new)));
    }
    domain.mesh.update_ghosts(phi);
}

/// Collective. Shifts the profile towards that of the waves, implicitly. On a moving mesh the nodes of the band have
/// `end_volumes`.
pub fn relax(
    Step { constants, domain, old, stage, .. }: &Step,
    end_volumes: &[f64],
    phi: &mut [f64],
    added: &mut Gains,
) {
    let scheme = stage.scheme;
    if constants.tank.is_none() {
        return;
    }
    for (row, volume) in domain.volumes().iter().enumerate() {
        let rate = stage.fields.sites[row].relaxation * scheme.dt;
        if rate > 0.0 && phi[row].abs() < 1.0 {
            let depth = scheme.stage_value(profile::depth(old.phi[row]), profile::depth(phi[row]));
            let pull = profile::pull(depth, stage.target_depth[row]);
            let shift = (pull * rate / (1.0 + scheme.alpha * rate)).tanh();
            let (new, volume) = ((phi[row] + shift) / (1.0 + phi[row] * shift), end_volumes.get(row).unwrap_or(volume));
            added.add(domain, row, 0.5 * volume * (new - std::mem::replace(&mut phi[row], new)));
        }
    }
    domain.mesh.update_ghosts(phi);
}
