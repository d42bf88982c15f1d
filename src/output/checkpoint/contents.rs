//! The names under which the parts of a state are stored.

use super::format::{Field, Header};
use crate::{mesh::Mesh, solver::State};

/// Lists each part of `State` once, for both writing and reading. A part that a checkpoint lacks is read as zero.
macro_rules! stored {
    (scalars: $($scalar:ident),*; fields: $($field:ident: $components:literal),*) => {
        const SCALARS: &[&str] = &[$(stringify!($scalar)),*];
        const FIELDS: &[(&str, u8)] = &[$((stringify!($field), $components)),*];

        pub fn scalars(state: &State) -> Vec<f64> {
            vec![$(state.$scalar),*]
        }

        /// The values of each field, with its number of components.
        pub fn fields(state: &State) -> Vec<(&[f64], usize)> {
            vec![$((bytemuck::cast_slice(&state.$field), $components)),*]
        }

        pub fn field_mut<'a>(state: &'a mut State, field: &Field) -> Option<&'a mut [f64]> {
            match (field.name.as_str(), field.components) {
                $((stringify!($field), $components) => Some(bytemuck::cast_slice_mut(&mut state.$field)),)*
                _ => None,
            }
        }

        /// A state with the stored scalars, and fields of zeros for so many nodes.
        pub fn blank_state(header: &Header, scalars: &[f64], nodes: usize) -> State {
            let scalar = |name| header.scalars.iter().position(|known| known == name).map_or(0.0, |at| scalars[at]);
            State {
                step: header.step,
                $($scalar: scalar(stringify!($scalar)),)*
                $($field: vec![Default::default(); nodes],)*
            }
        }
    };
}

stored! {
    scalars: time, dt, proposed_dt, mobility, volume_target, volume_added, volume_rate, volume_corrected;
    fields: velocity: 3, velocity_rate: 3, pressure: 1, pressure_rate: 1, phi: 1, phi_rate: 1
}

pub fn header(mesh: &Mesh, state: &State) -> Header {
    Header {
        program: concat!("spindrift ", env!("CARGO_PKG_VERSION")).into(),
        mesh: fingerprint(mesh),
        nodes: mesh.whole.independent_nodes as u64,
        step: state.step,
        scalars: SCALARS.iter().map(|&name| name.into()).collect(),
        fields: FIELDS.iter().map(|&(name, components)| Field { name: name.into(), components }).collect(),
    }
}

pub fn fingerprint(mesh: &Mesh) -> String {
    format!("{:016x}", mesh.whole.fingerprint)
}

/// Whether a checkpoint has the parts without which there is nothing to continue.
pub fn is_complete(header: &Header, scalars: &[f64]) -> bool {
    let mut state = blank_state(header, scalars, 0);
    let mut has = |name| header.fields.iter().any(|field| field.name == name && field_mut(&mut state, field).is_some());
    has("phi") && has("velocity") && (0.0..f64::INFINITY).contains(&state.time) && !scalars.iter().any(|x| x.is_nan())
}
