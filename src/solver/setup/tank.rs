//! Making waves at inlets and in relaxation zones, and absorbing them.

use std::f64::consts::{PI, SQRT_2, TAU};

use crate::{
    case::Waves,
    mesh::Mesh,
    physics::{
        mixture::Mixture,
        waves::{Sea, SeaSnapshot},
    },
    vector::{self, Vector},
};

/// A zone's greatest rate of relaxation, times the time in which a crest crosses it.
const ZONE_STRENGTH: f64 = 10.0;
/// With less of the mass in the water, the theory's velocity is not worth its cost.
const NO_WATER: f64 = 1e-9;

pub struct Tank {
    pub waves: Waves,
    /// `sqrt(2) epsilon`
    profile_length: f64,
    up: Vector,
    gravity: f64,
    mixture: Mixture,
    /// The middle of the mesh along the waves; each zone grows stronger away from it.
    middle: f64,
}

pub struct TankAtTime<'a> {
    tank: &'a Tank,
    sea: Option<SeaSnapshot<'a>>,
    /// How far the waves have grown, from 0 to 1.
    growth: f64,
}

/// What a zone or an inlet pulls the fields towards.
pub struct WaveTarget {
    pub velocity: Vector,
    /// `atanh(phi)`
    pub depth: f64,
}

impl Tank {
    pub fn new(waves: &Waves, gravity: Vector, mixture: Mixture, mesh: &Mesh) -> Self {
        let along = |sign: f64| {
            mesh.coordinates.iter().map(|&at| sign * vector::dot(at, waves.direction)).fold(f64::MIN, f64::max)
        };
        let [ahead, behind] = mesh.world.max([along(1.0), along(-1.0)]);
        let up = vector::unit(vector::scale(gravity, -1.0));
        Self {
            waves: waves.clone(),
            profile_length: 1.0,
            up,
            gravity: vector::norm(gravity),
            mixture,
            middle: 0.5 * (ahead - behind),
        }
    }

    pub fn set_thickness(&mut self, thickness: f64) {
        self.profile_length = SQRT_2 * thickness;
    }

    pub fn at(&self, time: f64) -> TankAtTime<'_> {
        let growing = !self.waves.prefill && time < self.waves.ramp;
        let growth = if growing { 0.5 - 0.5 * (PI * time / self.waves.ramp).cos() } else { 1.0 };
        TankAtTime { tank: self, sea: self.waves.sea.as_ref().map(|sea| sea.at(time)), growth }
    }

    /// The rate of relaxation at a point. It follows from the waves and the zone's length, never from the step.
    pub fn relaxation(&self, at: Vector) -> f64 {
        let rate = |zone: [f64; 2]| {
            let (length, current) = ((zone[1] - zone[0]).abs(), self.waves.current);
            // What a structure stirs up in a calm is met as a wave of the zone's length.
            let in_a_calm = (self.gravity * length / TAU).sqrt() + current.abs();
            let of_the_sea = |sea: &Sea| sea.wavelength() / sea.period() + (-current).max(0.0);
            ZONE_STRENGTH * self.waves.sea.as_ref().map_or(in_a_calm, of_the_sea) / length
                * self.penetration(zone, at).powi(2)
        };
        self.waves.generate.map_or(0.0, rate) + self.waves.absorb.map_or(0.0, rate)
    }

    /// From 0 where a zone meets the free part of the tank to 1 at its far end.
    fn penetration(&self, [from, to]: [f64; 2], at: Vector) -> f64 {
        let (inner, outer) =
            if (from - self.middle).abs() < (to - self.middle).abs() { (from, to) } else { (to, from) };
        ((vector::dot(at, self.waves.direction) - inner) / (outer - inner)).clamp(0.0, 1.0)
    }

    fn absorption(&self, at: Vector) -> f64 {
        self.waves.absorb.map_or(0.0, |zone| self.penetration(zone, at))
    }
}

impl TankAtTime<'_> {
    pub fn incident(&self, at: Vector) -> WaveTarget {
        self.scaled(at, self.growth)
    }

    /// The incident waves in the generating zone, and the current alone in the absorbing one.
    pub fn in_zone(&self, at: Vector) -> WaveTarget {
        self.scaled(at, if self.tank.absorption(at) > 0.0 { 0.0 } else { self.growth })
    }

    /// The distance below the surface at the start.
    pub fn initial_depth(&self, at: Vector) -> f64 {
        self.initial(at).depth * self.tank.profile_length
    }

    pub fn initial_velocity(&self, at: Vector) -> Vector {
        self.initial(at).velocity
    }

    fn initial(&self, at: Vector) -> WaveTarget {
        let fading = 0.5 + 0.5 * (PI * self.tank.absorption(at)).cos();
        self.scaled(at, if self.tank.waves.prefill { fading } else { 0.0 })
    }

    fn scaled(&self, at: Vector, share: f64) -> WaveTarget {
        let tank = self.tank;
        let (x, z) = (vector::dot(at, tank.waves.direction), vector::dot(at, tank.up) - tank.waves.level);
        let sea = self.sea.as_ref().filter(|_| share > 0.0);
        let depth = (sea.map_or(0.0, |sea| share * sea.elevation(x)) - z) / tank.profile_length;
        if sea.is_none() && tank.waves.current == 0.0 {
            return WaveTarget { velocity: [0.0; 3], depth };
        }
        // The theory holds as far up as the water outweighs the air, and the air is left at rest.
        let water = tank.mixture.heavy_mass_fraction(depth.tanh());
        let weight = share * water;
        let [forward, upward] = sea.filter(|_| weight > NO_WATER).map_or([0.0; 2], |sea| sea.velocity(x, z));
        let along = vector::scale(tank.waves.direction, weight * forward + water * tank.waves.current);
        let velocity = vector::add_scaled(along, weight * upward, tank.up);
        WaveTarget { velocity, depth }
    }
}
