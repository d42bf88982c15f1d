//! A prescribed motion, and what that of the tank means in the tank's own frame.

use std::f64::consts::PI;

use super::{Formula, formula::Jet, spline::Spline};
use crate::{
    physics::rigid::{self, Kinematics, ROLL},
    vector::{self, Matrix, Vector, add, cross, sub},
};

/// The motion of a body, or of the tank, in whose frame the flow is solved.
#[derive(Debug, Clone)]
pub struct Motion {
    /// The displacement of the centre along the fixed axes, then roll, pitch and yaw in degrees.
    pub(super) signals: [Course; 6],
    pub(super) center: Vector,
}

#[derive(Debug, Clone)]
pub(super) enum Course {
    Still,
    Formula(Formula),
    Record(Spline),
}

/// The motion at one time. Every vector is in the tank's frame.
#[derive(Debug, Clone, Copy)]
pub struct FrameMotion {
    /// The rows of the matrix that turns a vector of the fixed frame into the tank's.
    pub gravity_rotation: Matrix,
    /// Of the centre.
    pub acceleration: Vector,
    pub angular_velocity: Vector,
    pub angular_acceleration: Vector,
    pub center: Vector,
}

impl Course {
    fn at(&self, time: f64) -> Jet {
        match self {
            Self::Still => Jet::default(),
            Self::Formula(formula) => formula.with_rates(time),
            Self::Record(spline) => spline.at(time),
        }
    }
}

impl Motion {
    /// Whether one of the six coordinates is ever other than zero.
    pub fn moves(&self, motion: usize) -> bool {
        match &self.signals[motion] {
            Course::Still => false,
            Course::Formula(formula) => formula.depends_on_time() || formula.eval([0.0; 3], 0.0) != 0.0,
            Course::Record(spline) => !spline.is_zero(),
        }
    }

    /// Those of a rigid body.
    pub(super) fn coordinates(&self, time: f64) -> [Jet; 6] {
        std::array::from_fn(|i| self.signals[i].at(time).scaled(if i < ROLL { 1.0 } else { PI / 180.0 }))
    }

    pub fn at(&self, time: f64) -> FrameMotion {
        let jets = self.coordinates(time);
        let tank = Kinematics {
            position: jets.map(|jet| jet.value),
            velocity: jets.map(|jet| jet.rate),
            acceleration: jets.map(|jet| jet.acceleration),
        };
        let gravity_rotation = vector::transpose(&rigid::rotation(&tank.position));
        let [acceleration, angular_velocity, angular_acceleration] =
            [rigid::linear(&tank.acceleration), tank.spin(), tank.spin_rate()]
                .map(|fixed| vector::apply(&gravity_rotation, fixed));
        FrameMotion { gravity_rotation, acceleration, angular_velocity, angular_acceleration, center: self.center }
    }
}

impl FrameMotion {
    /// The tangential and centripetal acceleration of a point that is fixed in the tank.
    pub fn rotational_acceleration(&self, at: Vector) -> Vector {
        let arm = sub(at, self.center);
        add(cross(self.angular_acceleration, arm), cross(self.angular_velocity, cross(self.angular_velocity, arm)))
    }
}
