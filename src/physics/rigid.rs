//! A rigid body in six coordinates: its centre's displacement along x, y and z, then roll, pitch and yaw in radians.
//!
//! It is turned by its yaw about z, then by its pitch about its own y, then by its roll about its own x. In these
//! coordinates any motion can be free, held or prescribed by itself.

use crate::vector::{self, Matrix, Vector, add, add_scaled, cross, dot, scale, sub};

pub type Six = [f64; 6];

/// The index of the first angle, and that of the one angle of a plane case.
pub const ROLL: usize = 3;
pub const YAW: usize = 5;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Kinematics {
    pub position: Six,
    pub velocity: Six,
    pub acceleration: Six,
}

/// A velocity that is linear in space, as that of a hull is.
#[derive(Debug, Clone, Copy, Default)]
pub struct Twist {
    pub center: Vector,
    pub velocity: Vector,
    pub gradient: Matrix,
}

impl Twist {
    /// Of a body whose centre the mesh has at `center`.
    pub fn rigid(center: Vector, position: &Six, velocity: &Six) -> Self {
        let [x, y, z] = spin(position, velocity);
        let gradient = [[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]];
        Self { center: add(center, linear(position)), velocity: linear(velocity), gradient }
    }

    pub fn at(&self, point: Vector) -> Vector {
        add(self.velocity, vector::apply(&self.gradient, sub(point, self.center)))
    }
}

pub fn linear(&[x, y, z, ..]: &Six) -> Vector {
    [x, y, z]
}

/// One in the place of a motion, and zero in the others.
pub fn only(motion: usize) -> Six {
    std::array::from_fn(|other| f64::from(other == motion))
}

/// Turns a vector of the body, as the mesh has it, to where it points now.
pub fn rotation(&[.., roll, pitch, yaw]: &Six) -> Matrix {
    let [(sr, cr), (sp, cp), (sy, cy)] = [roll, pitch, yaw].map(f64::sin_cos);
    [
        [cp * cy, sr * sp * cy - cr * sy, cr * sp * cy + sr * sy],
        [cp * sy, sr * sp * sy + cr * cy, cr * sp * sy - sr * cy],
        [-sp, sr * cp, cr * cp],
    ]
}

/// Where a point of the body is, given where the mesh has it and the centre.
pub fn carry(center: Vector, position: &Six, point: Vector) -> Vector {
    add(add(center, linear(position)), vector::apply(&rotation(position), sub(point, center)))
}

/// The axis of the rotation, as long as its angle. It has no jump at half a turn.
pub fn rotation_vector(&[.., roll, pitch, yaw]: &Six) -> Vector {
    if [roll, pitch, yaw].iter().filter(|&&angle| angle != 0.0).count() < 2 {
        return [roll, pitch, yaw];
    }
    let [(sr, cr), (sp, cp), (sy, cy)] = [roll, pitch, yaw].map(|angle| (0.5 * angle).sin_cos());
    let axis = [sr * cp * cy - cr * sp * sy, cr * sp * cy + sr * cp * sy, cr * cp * sy - sr * sp * cy];
    scale(vector::unit(axis), 2.0 * vector::norm(axis).atan2(cr * cp * cy + sr * sp * sy))
}

/// Those about which roll, pitch and yaw turn the body now.
fn axes(&[.., pitch, yaw]: &Six) -> Matrix {
    let [(sp, cp), (sy, cy)] = [pitch, yaw].map(f64::sin_cos);
    [[cp * cy, cp * sy, -sp], [-sy, cy, 0.0], [0.0, 0.0, 1.0]]
}

/// The angular velocity.
pub fn spin(position: &Six, &[.., roll, pitch, yaw]: &Six) -> Vector {
    vector::apply(&vector::transpose(&axes(position)), [roll, pitch, yaw])
}

/// The work that a force, and a moment about the centre, do in a unit of each motion.
pub fn generalised(position: &Six, [x, y, z]: Vector, moment: Vector) -> Six {
    let [roll, pitch, yaw] = axes(position).map(|axis| dot(axis, moment));
    [x, y, z, roll, pitch, yaw]
}

impl Kinematics {
    pub fn spin(&self) -> Vector {
        spin(&self.position, &self.velocity)
    }

    /// The angular acceleration. Each axis is carried round by the turns before it.
    pub fn spin_rate(&self) -> Vector {
        let axes = axes(&self.position);
        let [roll, pitch, yaw] = [0, 1, 2].map(|i| scale(axes[i], self.velocity[ROLL + i]));
        add(spin(&self.position, &self.acceleration), add(cross(add(yaw, pitch), roll), cross(yaw, pitch)))
    }
}

/// The moment that gives a body this angular velocity and acceleration. `inertia` is that in the mesh's position.
pub fn turning_moment(inertia: &Matrix, position: &Six, spin: Vector, spin_rate: Vector) -> Vector {
    let (to_tank, to_body) = (rotation(position), vector::transpose(&rotation(position)));
    let times_inertia = |turn: Vector| vector::apply(&to_tank, vector::apply(inertia, vector::apply(&to_body, turn)));
    add(times_inertia(spin_rate), cross(spin, times_inertia(spin)))
}

/// How far the end of an arm moves in a turn about a unit axis, by an angle with this sine and cosine.
#[inline]
pub fn swing(axis: Vector, (sine, cosine): (f64, f64), arm: Vector) -> Vector {
    let across = cross(axis, arm);
    add_scaled(scale(across, sine), 1.0 - cosine, cross(axis, across))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    const CENTER: Vector = [0.3, -0.2, 0.5];
    const POINT: Vector = [1.0, 0.4, -0.7];
    const STEP: f64 = 1e-6;

    fn tumbling(time: f64) -> Kinematics {
        let (position, velocity) = ([0.1, 0.2, 0.3, 0.7, -0.5, 2.1], [1.0, -2.0, 0.5, 0.8, 1.3, -0.6]);
        let acceleration = [0.2, 0.1, -0.4, -1.1, 0.9, 0.4];
        Kinematics {
            position: std::array::from_fn(|i| position[i] + time * (velocity[i] + 0.5 * time * acceleration[i])),
            velocity: std::array::from_fn(|i| velocity[i] + time * acceleration[i]),
            acceleration,
        }
    }

    fn rate_of(quantity: impl Fn(Kinematics) -> Vector) -> Vector {
        scale(sub(quantity(tumbling(STEP)), quantity(tumbling(-STEP))), 0.5 / STEP)
    }

    #[test]
    fn twist_and_spin_rate_are_derivatives() {
        let now = tumbling(0.0);
        let found = Twist::rigid(CENTER, &now.position, &now.velocity).at(carry(CENTER, &now.position, POINT));
        assert_close(&found, &rate_of(|body| carry(CENTER, &body.position, POINT)), 1e-8, "velocity");
        assert_close(&now.spin_rate(), &rate_of(|body| body.spin()), 1e-8, "spin");
    }

    #[test]
    fn the_turning_moment_is_the_rate_of_angular_momentum() {
        let (inertia, now) = ([[2.0, 0.3, 0.1], [0.3, 3.0, -0.2], [0.1, -0.2, 4.0]], tumbling(0.0));
        let momentum = |body: Kinematics| turning_moment(&inertia, &body.position, [0.0; 3], body.spin());
        let found = turning_moment(&inertia, &now.position, now.spin(), now.spin_rate());
        assert_close(&found, &rate_of(momentum), 1e-8, "moment");
    }

    #[test]
    fn the_rotation_vector_turns_as_the_three_angles_do() {
        let position = tumbling(0.0).position;
        let turn = rotation_vector(&position);
        let found = add(POINT, swing(vector::unit(turn), vector::norm(turn).sin_cos(), POINT));
        assert_close(&found, &vector::apply(&rotation(&position), POINT), 1e-14, "point");
    }
}
