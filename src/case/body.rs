//! A rigid body of a checked case.

use super::motion::Motion;
use crate::{
    physics::{
        catenary::Line,
        rigid::{Kinematics, ROLL, Six, YAW},
    },
    vector::{Matrix, Vector},
};

#[derive(Debug, Clone)]
pub struct Body {
    pub name: String,
    /// By name or number.
    pub boundaries: Vec<String>,
    /// Zero if nothing is free and the case gives none.
    pub mass: f64,
    /// Where the mesh has the point that its coordinates follow: its centre of mass, or the pivot of its motion.
    pub center: Vector,
    /// Likewise the point whose displacement and moments are written.
    pub shown_center: Vector,
    pub inertia: Matrix,
    pub free: [bool; 6],
    /// At time 0, for the motions that are not prescribed.
    pub start: Kinematics,
    pub springs: Six,
    pub dampers: Six,
    pub moorings: Vec<Mooring>,
    pub motion: Option<Motion>,
    pub place: String,
}

#[derive(Debug, Clone)]
pub struct Mooring {
    pub fairlead: Vector,
    pub anchor: Vector,
    pub line: Line,
    pub place: String,
}

/// The name and the index of each motion that a body has in so many dimensions.
pub fn motions(dim: usize) -> &'static [(&'static str, usize)] {
    match dim {
        2 => &[("x", 0), ("y", 1), ("rotation", YAW)],
        _ => &[("x", 0), ("y", 1), ("z", 2), ("roll", 3), ("pitch", 4), ("yaw", YAW)],
    }
}

/// A coordinate as users read it.
pub fn in_users_units(motion: usize, value: f64) -> f64 {
    if motion < ROLL { value } else { value.to_degrees() }
}

impl Body {
    pub fn is_prescribed(&self, motion: usize) -> bool {
        self.motion.as_ref().is_some_and(|course| course.moves(motion))
    }

    /// Whether a coordinate can ever differ from zero.
    pub fn is_mobile(&self, motion: usize) -> bool {
        self.free[motion] || self.is_prescribed(motion) || self.start.position[motion] != 0.0
    }

    pub fn free_motions(&self) -> impl Iterator<Item = usize> {
        (0..6).filter(|&motion| self.free[motion])
    }

    /// Puts in the prescribed motions of a time, and leaves the others.
    pub fn prescribe(&self, time: f64, kinematics: &mut Kinematics) {
        let Some(jets) = self.motion.as_ref().map(|course| course.coordinates(time)) else { return };
        for motion in (0..6).filter(|&motion| self.is_prescribed(motion)) {
            kinematics.position[motion] = jets[motion].value;
            kinematics.velocity[motion] = jets[motion].rate;
            kinematics.acceleration[motion] = jets[motion].acceleration;
        }
    }

    pub fn at_start(&self) -> Kinematics {
        let mut kinematics = self.start;
        self.prescribe(0.0, &mut kinematics);
        kinematics
    }
}
