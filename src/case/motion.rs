//! The motion of the tank, and what it means in the tank's own frame.

use std::f64::consts::PI;

use super::{Formula, formula::Jet, spline::Spline};
use crate::vector::{Vector, dot};

/// The motion of the tank, in whose frame the flow is solved.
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
    pub gravity_rotation: [Vector; 3],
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
    /// The tank is turned by its yaw about z, then by its pitch about its own y, then by its roll about its own x.
    pub fn at(&self, time: f64) -> FrameMotion {
        let [x, y, z, roll, pitch, yaw] = self.signals.each_ref().map(|signal| signal.at(time));
        let angles = [roll, pitch, yaw].map(|angle| angle.scaled(PI / 180.0));
        let [(sr, cr), (sp, cp), (sy, cy)] = angles.map(Jet::sin_cos);
        let rows = [
            [cp * cy, cp * sy, sp.scaled(-1.0)],
            [sr * sp * cy - cr * sy, sr * sp * sy + cr * cy, sr * cp],
            [cr * sp * cy + sr * sy, cr * sp * sy - sr * cy, cr * cp],
        ];
        let gravity_rotation = rows.map(|row| row.map(|entry| entry.value));
        let [roll_rate, pitch_rate, yaw_rate] =
            angles.map(|angle| Jet { value: angle.rate, rate: angle.acceleration, acceleration: 0.0 });
        let spin =
            [roll_rate - yaw_rate * sp, pitch_rate * cr + yaw_rate * sr * cp, yaw_rate * cr * cp - pitch_rate * sr];
        FrameMotion {
            gravity_rotation,
            acceleration: gravity_rotation.map(|row| dot(row, [x, y, z].map(|shift| shift.acceleration))),
            angular_velocity: spin.map(|component| component.value),
            angular_acceleration: spin.map(|component| component.rate),
            center: self.center,
        }
    }
}
