//! A body's inertia and weight, and the pull of its springs, dampers and lines, as the work in a unit of each motion.

use std::array::from_fn;

use crate::{
    case::{Body, FrameMotion, Mooring},
    physics::{
        catenary::{Catenary, Ends},
        rigid::{self, Kinematics, ROLL, Six},
    },
    vector::{self, Vector, add, add_scaled, cross, dot, scale, sub},
};

/// The share of a line's length, or of a radian, over which a stiffness is measured.
const NUDGE: f64 = 1e-6;

/// The level plane on which lines may lie.
#[derive(Clone, Copy)]
pub struct Seabed {
    /// Zero without gravity.
    pub up: Vector,
    pub height: f64,
}

/// A line in its place.
pub struct Hanging {
    pub catenary: Catenary,
    length: f64,
    anchor: Vector,
    fairlead: Vector,
    /// The unit vectors of its plane.
    along: Vector,
    up: Vector,
}

/// What acts on every mass in the tank at one time.
#[derive(Clone, Copy)]
pub struct Frame {
    /// Less the acceleration of the tank's centre.
    pub gravity: Vector,
    pub motion: Option<FrameMotion>,
}

impl Seabed {
    pub fn hang(&self, body: &Body, mooring: &Mooring, position: &Six) -> Hanging {
        let (anchor, fairlead) = (mooring.anchor, rigid::carry(body.center, position, mooring.fairlead));
        let chord = sub(fairlead, anchor);
        let up = if self.up == [0.0; 3] { vector::unit(chord) } else { self.up };
        let (rise, above) = (dot(chord, up), (dot(anchor, self.up) - self.height).max(0.0));
        let level = add_scaled(chord, -rise, up);
        let catenary = mooring.line.hang(Ends { span: vector::norm(level), anchor: above, fairlead: above + rise });
        Hanging { catenary, length: mooring.line.length, anchor, fairlead, along: vector::unit(level), up }
    }
}

impl Hanging {
    /// On the body.
    fn force(&self) -> Vector {
        add_scaled(scale(self.along, -self.catenary.horizontal), -self.catenary.at_fairlead, self.up)
    }

    /// So many points from the anchor to the fairlead. What a slack line has to spare is heaped below the fairlead.
    pub fn points(&self, count: usize) -> impl Iterator<Item = Vector> {
        let span = dot(sub(self.fairlead, self.anchor), self.along);
        (0..count).map(move |index| {
            let [along, up] = self.catenary.point(self.length * index as f64 / (count - 1) as f64);
            add_scaled(add_scaled(self.anchor, along.min(span), self.along), up, self.up)
        })
    }
}

/// Of the springs and the lines.
pub fn restraint(body: &Body, seabed: &Seabed, position: &Six) -> Six {
    let (center, mut force, mut moment) = (add(body.center, rigid::linear(position)), [0.0; 3], [0.0; 3]);
    for line in body.moorings.iter().map(|mooring| seabed.hang(body, mooring, position)) {
        (force, moment) = (add(force, line.force()), add(moment, cross(sub(line.fairlead, center), line.force())));
    }
    let lines = rigid::generalised(position, force, moment);
    from_fn(|i| lines[i] - body.springs[i] * position[i])
}

/// That of the springs and the lines against one motion.
pub fn stiffness(body: &Body, seabed: &Seabed, position: &Six, motion: usize) -> f64 {
    let Some(first) = body.moorings.first() else { return body.springs[motion] };
    let nudge = if motion < ROLL { NUDGE * first.line.length } else { NUDGE };
    let at = |shift: f64| restraint(body, seabed, &from_fn(|i| position[i] + shift * f64::from(i == motion)))[motion];
    (at(-nudge) - at(nudge)) / (2.0 * nudge)
}

/// What the fluid's load must be for the body to move so.
pub fn imbalance(body: &Body, seabed: &Seabed, frame: &Frame, now: &Kinematics) -> Six {
    let (mut acceleration, mut spin, mut spin_rate) = (rigid::linear(&now.acceleration), now.spin(), now.spin_rate());
    if let Some(tank) = &frame.motion {
        let carried = tank.rotational_acceleration(add(body.center, rigid::linear(&now.position)));
        let coriolis = scale(cross(tank.angular_velocity, rigid::linear(&now.velocity)), 2.0);
        acceleration = add(acceleration, add(carried, coriolis));
        spin_rate = add(spin_rate, add(tank.angular_acceleration, cross(tank.angular_velocity, spin)));
        spin = add(spin, tank.angular_velocity);
    }
    let force = scale(sub(acceleration, frame.gravity), body.mass);
    let inertia =
        rigid::generalised(&now.position, force, rigid::turning_moment(&body.inertia, &now.position, spin, spin_rate));
    let restraint = restraint(body, seabed, &now.position);
    from_fn(|i| inertia[i] + body.dampers[i] * now.velocity[i] - restraint[i])
}
