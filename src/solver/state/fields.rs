//! The one list of what a step hands to the next. Ghost exchange, migration and checkpoints all follow from it.

use std::collections::BTreeMap;

use bytemuck::{cast_slice, cast_slice_mut};

use crate::{
    mesh::{Mesh, Migration},
    physics::rigid::Kinematics,
    vector::Vector,
};

/// One field of a state as plain numbers, `width` for each local node.
pub struct Field<Values> {
    pub name: &'static str,
    pub width: usize,
    pub values: Values,
}

macro_rules! state {
    (
        scalars { $($(#[$scalar_help:meta])* $scalar:ident,)* }
        fields { $($(#[$field_help:meta])* $field:ident: $type:ty,)* }
    ) => {
        /// Everything that the next step depends on. Fields hold a value for each local node, ghosts included.
        #[derive(Debug, Clone, Default)]
        pub struct State {
            pub step: u64,
            /// What single boundaries keep from step to step, under names of their own. Empty until the first step.
            pub memory: BTreeMap<String, f64>,
            /// In the order of the case.
            pub bodies: Vec<Kinematics>,
            pub body_names: Vec<String>,
            $($(#[$scalar_help])* pub $scalar: f64,)*
            $($(#[$field_help])* pub $field: Vec<$type>,)*
        }

        impl State {
            pub fn scalars(&self) -> Vec<(&'static str, f64)> {
                vec![$((stringify!($scalar), self.$scalar)),*]
            }

            pub fn scalars_mut(&mut self) -> Vec<(&'static str, &mut f64)> {
                vec![$((stringify!($scalar), &mut self.$scalar)),*]
            }

            pub fn fields(&self) -> Vec<Field<&[f64]>> {
                vec![$(Field { name: stringify!($field), width: width::<$type>(), values: cast_slice(&self.$field) }),*]
            }

            pub fn fields_mut(&mut self) -> Vec<Field<&mut [f64]>> {
                vec![$(
                    Field { name: stringify!($field), width: width::<$type>(), values: cast_slice_mut(&mut self.$field) }
                ),*]
            }

            /// The same scalars, with fields of zeros for so many nodes.
            pub fn with_blank_fields(&self, nodes: usize) -> Self {
                let (memory, bodies, body_names) = (self.memory.clone(), self.bodies.clone(), self.body_names.clone());
                Self { $($field: vec![Default::default(); nodes],)* memory, bodies, body_names, ..*self }
            }
        }
    };
}

// Checkpoints store these under their names, which therefore must not change.
state! {
    scalars {
        time,
        /// The last step taken; 0 at the start.
        dt,
        /// The step that the last one proposed for the next.
        proposed_dt,
        mobility,
        /// The first fluid's volume at the start, plus what boundaries, zones and sources have added.
        volume_target,
        /// The running total of what boundaries, zones and sources have added.
        volume_added,
        /// The rate at which they add it.
        volume_rate,
        /// The running total of the absolute volume that clipping and correction moved.
        volume_corrected,
        /// Tells where the bodies have put the nodes, so that a restart notices a case that would put them elsewhere.
        mesh_fingerprint,
    }
    fields {
        velocity: Vector,
        velocity_rate: Vector,
        pressure: f64,
        pressure_rate: f64,
        phi: f64,
        phi_rate: f64,
        /// What flows in through a boundary that says nothing else.
        initial_phi: f64,
        /// Kinematic.
        eddy_viscosity: f64,
        /// To the interface, which bounds the eddies; zero in a case without them.
        surface_distance: f64,
    }
}

const fn width<T>() -> usize {
    size_of::<T>() / size_of::<f64>()
}

impl State {
    /// Collective.
    pub fn update_ghosts(&mut self, mesh: &Mesh) {
        self.fields_mut().into_iter().for_each(|field| mesh.update_wide_ghosts(field.values, field.width));
    }

    /// Collective. The same state on a mesh that has been shared out again.
    pub fn migrated(&self, migration: &Migration, mesh: &Mesh) -> Self {
        let mut state = self.with_blank_fields(mesh.nodes());
        for (old, new) in self.fields().into_iter().zip(state.fields_mut()) {
            migration.carry(old.values, new.values, old.width);
        }
        state
    }
}
