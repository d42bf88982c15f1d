//! Roughly how a body will move, and so what waves it makes, before there is a mesh to ask.

use std::f64::consts::TAU;

use super::structures::Solid;
use crate::{
    cad::Facets,
    case::{Body, Frame, Problem, TankRequest},
    physics::rigid::{Kinematics, ROLL},
    vector::{self, Vector},
};

/// The added mass in heave, over the mass of water on the waterplane as deep as it is broad: 0.14 for a sphere, and 0.24
/// for a circle. Likewise the added inertia, over the body's own.
const ADDED_MASS: f64 = 0.16;
const ADDED_INERTIA: f64 = 0.3;
/// The times at which a prescribed motion is looked at; a prime, so as to meet all its phases.
const SAMPLES: u32 = 997;

pub struct Stirring {
    /// The indices of the structures that make its hull.
    pub structures: Vec<usize>,
    /// The shortest of the motions that make waves.
    pub period: Option<f64>,
    /// How far the still surface passes up and down its hull.
    pub stroke: f64,
    /// How far a prescribed motion takes it along the waves, either way.
    pub travel: [f64; 2],
    /// Whether the waves can carry it off.
    pub is_adrift: bool,
    /// The least side of its hull, seen from above, and its height.
    pub breadth: f64,
    pub height: f64,
}

/// Of each body that has a structure for a hull and can move.
pub fn stirrings(request: &TankRequest, problem: &Problem, solids: &[Solid]) -> Vec<Stirring> {
    let moving = problem.bodies.iter().filter(|body| (0..6).any(|motion| body.is_mobile(motion)));
    moving.filter_map(|body| Stirring::of(body, request, problem, solids)).collect()
}

impl Stirring {
    fn of(body: &Body, request: &TankRequest, problem: &Problem, solids: &[Solid]) -> Option<Self> {
        let frame = &request.frame;
        let is_hull = |&index: &usize| body.boundaries.contains(&request.structures[index].name);
        let structures: Vec<usize> = (0..solids.len()).filter(is_hull).collect();
        let hull = || structures.iter().map(|&index| &solids[index].facets);
        let whole = Facets { points: hull().flat_map(|part| part.points.clone()).collect(), ..Facets::default() };
        structures.first()?;
        let sides = [frame.along, frame.across].map(|side| whole.extent(side));
        let (breadth, height) =
            (if frame.dim == 2 { sides[0] } else { sides[0].min(sides[1]) }, whole.extent(frame.up));

        let halved = |part: &Facets| if request.half { part.beyond(frame.across, 0.0) } else { part.clone() };
        let wet: Vec<Facets> =
            hull().map(|part| halved(part).beyond(vector::scale(frame.up, -1.0), -frame.level)).collect();
        let (density, gravity) = (problem.flow.heaviest_density(), vector::norm(problem.gravity));
        let afloat = Afloat::new(&wet, frame, body.center, height);
        let (heave, along, start) = (Frame::axis(frame.up), Frame::axis(frame.along), body.at_start());
        let frequency = |motion: usize| {
            let (stiffness, mass) = match motion.checked_sub(ROLL) {
                None => (afloat.waterplane, body.mass + ADDED_MASS * density * afloat.waterplane * breadth),
                Some(axis) => (afloat.righting[axis], (1.0 + ADDED_INERTIA) * body.inertia[axis][axis]),
            };
            let square = (density * gravity * stiffness + body.springs[motion]) / mass;
            (body.free[motion] && square > 0.0).then(|| square.sqrt())
        };
        let (driven, period_when_driven) = sample_motion(body, problem.time.end);
        let swing = |motion: usize| {
            let by_speed = frequency(motion).map_or(0.0, |frequency| start.velocity[motion] / frequency);
            start.position[motion].hypot(by_speed).max(-driven[motion][0]).max(driven[motion][1])
        };
        let excess = f64::from(body.free[heave]) * (afloat.volume - body.mass / density).abs();
        let settling = if excess > 0.0 { (excess / afloat.waterplane).min(height) } else { 0.0 };
        let tilts =
            [(frame.across, sides[0]), (frame.along, sides[1])].map(|(axis, side)| (ROLL + Frame::axis(axis), side));
        let by_tilting: f64 =
            tilts.iter().map(|&(motion, side)| 0.5 * side * swing(motion).min(0.25 * TAU).sin()).sum();

        // A tilt is often much slower than the heave, and its waves then matter little.
        let is_tilted = |&motion: &usize| swing(motion) > 0.0 || !body.free[heave];
        let natural =
            tilts.map(|(motion, _)| motion).into_iter().filter(is_tilted).chain([heave]).filter_map(frequency);
        Some(Self {
            period: natural.map(|frequency| TAU / frequency).chain(period_when_driven).reduce(f64::min),
            stroke: swing(heave) + 2.0 * settling + by_tilting,
            travel: if frame.along[along] > 0.0 { driven[along] } else { [-driven[along][1], -driven[along][0]] },
            is_adrift: body.free[along] && body.springs[along] == 0.0 && body.moorings.is_empty(),
            structures,
            breadth,
            height,
        })
    }
}

/// The integrals over the part of a hull that is under still water.
#[derive(Default)]
struct Afloat {
    volume: f64,
    waterplane: f64,
    /// About each axis: the moment that rights it from a unit angle, over the weight of a unit volume of water.
    righting: Vector,
}

impl Afloat {
    fn new(wet: &[Facets], frame: &Frame, center: Vector, height: f64) -> Self {
        let mut sums = Self::default();
        for (at, area) in wet.iter().flat_map(Facets::quadrature) {
            let (upward, z, arm) = (vector::dot(area, frame.up), frame.height(at), vector::sub(at, center));
            let on_the_waterplane = upward * f64::from(z.abs() < 1e-9 * height);
            sums.volume += upward * z;
            sums.waterplane += on_the_waterplane;
            for (righting, lever) in sums.righting.iter_mut().zip(vector::cross(arm, frame.up)) {
                *righting += on_the_waterplane * lever * lever + upward * z * (0.5 * z - frame.height(center));
            }
        }
        sums
    }
}

/// The range of each prescribed coordinate, and the shortest period.
fn sample_motion(body: &Body, end: f64) -> ([[f64; 2]; 6], Option<f64>) {
    let (mut ranges, mut rates) = ([[0.0f64; 2]; 6], [[0.0f64; 2]; 6]);
    for sample in 0..=SAMPLES {
        let mut now = Kinematics::default();
        body.prescribe(end * (f64::from(sample) / f64::from(SAMPLES)), &mut now);
        for i in 0..6 {
            ranges[i] = [ranges[i][0].min(now.position[i]), ranges[i][1].max(now.position[i])];
            rates[i] = [rates[i][0].max(now.velocity[i].abs()), rates[i][1].max(now.acceleration[i].abs())];
        }
    }
    let periods = rates.iter().map(|[speed, acceleration]| TAU * speed / acceleration);
    (ranges, periods.filter(|period| period.is_normal()).reduce(f64::min))
}
