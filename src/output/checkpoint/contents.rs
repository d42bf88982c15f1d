//! The names under which the parts of a state are stored.

use super::format::{Field, Header};
use crate::{
    case::Transport,
    mesh::Mesh,
    physics::rigid::Kinematics,
    solver::{Origin, Snapshot, State},
};

const ORIGIN: [&str; 4] = ["thickness", "interface_spacing", "initial_speed", "local_transport"];
/// Starts the names of the state's `memory`.
const MEMORY: &str = "memory/";
/// Starts the name of each number of a body, which ends with the body's own.
const BODY: &str = "body/";

/// In the order of `Kinematics`.
fn body_scalars(name: &str) -> impl Iterator<Item = String> {
    let parts = ["position", "velocity", "acceleration"].into_iter();
    parts.flat_map(move |part| (0..6).map(move |motion| format!("{BODY}{part}/{motion}/{name}")))
}

/// In the order of the header's names.
pub fn scalars(state: &State, origin: Origin) -> Vec<f64> {
    let own = state.scalars().into_iter().map(|(_, value)| value);
    own.chain([
        origin.thickness,
        origin.interface_spacing,
        origin.speed,
        f64::from(origin.transport == Transport::Local),
    ])
    .chain(state.memory.values().copied())
    .chain(state.bodies.iter().flat_map(|body| [body.position, body.velocity, body.acceleration]).flatten())
    .collect()
}

pub fn header(mesh: &Mesh, state: &State) -> Header {
    Header {
        program: concat!("spindrift ", env!("CARGO_PKG_VERSION")).into(),
        mesh: fingerprint(mesh),
        nodes: mesh.whole.independent_nodes as u64,
        step: state.step,
        scalars: state
            .scalars()
            .into_iter()
            .map(|(name, _)| name)
            .chain(ORIGIN)
            .map(String::from)
            .chain(state.memory.keys().map(|name| format!("{MEMORY}{name}")))
            .chain(state.body_names.iter().flat_map(|name| body_scalars(name)))
            .collect(),
        fields: state
            .fields()
            .iter()
            .map(|field| Field { name: field.name.into(), components: field.width as u8 })
            .collect(),
    }
}

pub fn fingerprint(mesh: &Mesh) -> String {
    format!("{:016x}", mesh.whole.fingerprint)
}

/// The stored scalars, with fields of zeros for so many nodes. A scalar that the checkpoint lacks is zero.
pub fn blank_snapshot(header: &Header, scalars: &[f64], nodes: usize) -> Snapshot {
    let scalar = |name: &str| header.scalars.iter().position(|known| known == name).map(|at| scalars[at]);
    let mut state = State { step: header.step, ..State::default() }.with_blank_fields(nodes);
    state.scalars_mut().into_iter().for_each(|(name, value)| *value = scalar(name).unwrap_or(0.0));
    let remembered = |(name, &value): (&String, &f64)| Some((name.strip_prefix(MEMORY)?.to_owned(), value));
    state.memory = header.scalars.iter().zip(scalars).filter_map(remembered).collect();
    let first = format!("{BODY}position/0/");
    for name in header.scalars.iter().filter_map(|scalar| scalar.strip_prefix(&first)) {
        let values: Vec<f64> = body_scalars(name).map(|part| scalar(&part).unwrap_or(0.0)).collect();
        let [position, velocity, acceleration] =
            [0, 6, 12].map(|start| std::array::from_fn(|motion| values[start + motion]));
        state.bodies.push(Kinematics { position, velocity, acceleration });
        state.body_names.push(name.to_owned());
    }
    let missing =
        state.fields().into_iter().filter(|own| !header.fields.iter().any(|stored| stored.is(own.name, own.width)));
    let origin = match ORIGIN.map(scalar) {
        [Some(thickness), Some(interface_spacing), Some(speed), local] => {
            let transport = if local == Some(1.0) { Transport::Local } else { Transport::Global };
            Some(Origin { transport, thickness, interface_spacing, speed })
        }
        _ => None,
    };
    Snapshot { missing: missing.map(|field| field.name).collect(), state, origin }
}

/// Whether a checkpoint has the parts without which there is nothing to continue.
pub fn is_complete(header: &Header, scalars: &[f64]) -> bool {
    let Snapshot { state, missing, origin } = blank_snapshot(header, scalars, 0);
    !missing.iter().any(|name| ["phi", "velocity"].contains(name))
        && (0.0..f64::INFINITY).contains(&state.time)
        && !scalars.iter().any(|scalar| scalar.is_nan())
        && origin.is_none_or(|origin| origin.thickness > 0.0 && origin.thickness.is_finite())
}
