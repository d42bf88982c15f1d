//! How long, wide and high the tank is, and where its zones lie.

use std::f64::consts::PI;

use super::{
    seaway::{Footprint, Seaway, group_velocity},
    stirring::{Stirring, stirrings},
    structures::Solid,
};
use crate::{
    case::{Frame, Layout, ProbeKind, Problem, TankRequest},
    error::{Error, Result},
    vector::{self, Vector, short},
};

/// In wavelengths, in 2D and in 3D: the generating zone, the open water before and behind the structures, and the
/// absorbing zone.
const IN_A_SEA: [[f64; 4]; 2] = [[1.0, 0.75, 0.75, 2.0], [0.75, 0.6, 0.4, 1.5]];
const IN_A_CALM: [f64; 4] = [1.5, 1.0, 1.0, 1.5];
const IN_A_CURRENT: [f64; 4] = [0.7, 0.6, 1.0, 1.2];
/// An irregular sea has longer waves than those of its peak.
const LONGER_WAVES: f64 = 1.5;
/// The breadths of a structure that its wake needs, and that the tank should be wide.
const WAKE: f64 = 3.0;
const WIDTH: f64 = 5.0;
/// A free body drifts at up to so many times the speed of the crests and the square of their steepness.
const DRIFT: f64 = 3.0;
/// The periods in which a flow settles once the waves have reached it: round a fixed structure, and round a body.
const SETTLING: [f64; 2] = [1.0, 3.0];
/// The cells across the thickness of a structure, 4 V / A, in 2D and in 3D; and the most across the root of its area.
const ON_A_HULL: [f64; 2] = [20.0, 8.5];
const ON_A_THIN_HULL: [f64; 2] = [400.0, 60.0];
/// The cells on a structure are at most so many layers long.
const COARSEST_HULL: f64 = 4.0;

struct Planner<'a> {
    request: &'a TankRequest,
    problem: &'a Problem,
    solids: &'a [Solid],
    bodies: Vec<Stirring>,
    seaway: Seaway,
    footprint: Footprint,
}

pub fn lay_out(request: &TankRequest, problem: &Problem, solids: &[Solid]) -> Result<Layout> {
    let (frame, refuse) = (&request.frame, |cause: String| Err(Error::input(format!("{}: {cause}", request.place))));
    if solids.is_empty() && problem.sea().is_none() {
        return refuse("nothing sets the size of this tank; add `waves` or `structures`, or use `mesh.box`".into());
    }
    let extent = |direction: Vector| span(solids, direction).map_or(0.0, |[low, high]| high - low);
    let across = if frame.dim == 2 { extent(frame.up) } else { extent(frame.across) };
    let footprint = Footprint { length: extent(frame.along), breadth: across.min(request.width.unwrap_or(across)) };
    let bodies = stirrings(request, problem, solids);
    let seaway = Seaway::new(problem, frame.dim, request.depth, footprint, &bodies);
    let planner = Planner { request, problem, solids, bodies, seaway, footprint };

    let mut layout = planner.cells();
    planner.upright(&mut layout);
    if request.depth.is_none() {
        // The case that a run saves has the depth, and must give the same mesh.
        return lay_out(&TankRequest { depth: Some(layout.depth), ..request.clone() }, problem, solids);
    }
    planner.lengthwise(&mut layout);
    if layout.ends[0] >= layout.ends[1] {
        return refuse(format!(
            "it would run from {} to {}; give both `from` and `to`",
            layout.ends[0], layout.ends[1]
        ));
    }
    for (structure, solid) in request.structures.iter().zip(solids) {
        let sides = [if request.half { 0.0 } else { -0.5 * layout.width }, 0.5 * layout.width];
        let ranges = [
            (frame.along, layout.ends),
            (frame.up, [-layout.depth, layout.air].map(|z| z + frame.level)),
            (frame.across, sides),
        ];
        for &(direction, [low, high]) in &ranges[..frame.dim] {
            let [from, to] = solid.facets.span(direction);
            if to <= low || from >= high {
                let axis = ["x", "y", "z"][Frame::axis(direction)];
                let [low, high, from, to] = [low, high, from, to].map(short);
                return Err(Error::input(format!(
                    "{}: it lies outside the tank: along {axis} it reaches from {from} to {to}, and the tank from {low} to \
                     {high}; check its `scale`, or give it a `translation`",
                    structure.place
                )));
            }
        }
    }
    Ok(layout)
}

fn span(solids: &[Solid], direction: Vector) -> Option<[f64; 2]> {
    solids.iter().map(|solid| solid.facets.span(direction)).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// The wavelengths of width between the modes across the tank. Structures that are even about its middle stir only every
/// second one.
pub fn mode_spacing(request: &TankRequest, solids: &[Solid]) -> f64 {
    let across = request.frame.across;
    let is_even =
        |solid: &Solid| solid.facets.span(across).iter().sum::<f64>().abs() < 0.02 * solid.facets.extent(across);
    if request.half || solids.iter().all(is_even) { 1.0 } else { 0.5 }
}

/// To two digits. The last bits of a solid's measures must not change the mesh, so that each form of it gets the same.
fn rounded(length: f64) -> f64 {
    vector::rounded(length, 2)
}

impl Planner<'_> {
    fn cells(&self) -> Layout {
        let (request, dim) = (self.request, self.request.frame.dim);
        let size = request.size.unwrap_or(rounded(self.seaway.size));
        let for_its_shape = |solid: &Solid| {
            let (area, volume) = (solid.area(dim), solid.facets.volume());
            (4.0 * volume / area / ON_A_HULL[dim - 2]).max(area.powf(1.0 / (dim - 1) as f64) / ON_A_THIN_HULL[dim - 2])
        };
        let layer = request.layer.unwrap_or(rounded(self.seaway.layer));
        let sizes = request.structures.iter().zip(self.solids).map(|(structure, solid)| {
            structure.size.unwrap_or(rounded(for_its_shape(solid).min(size).min(COARSEST_HULL * layer)))
        });
        // A wall doubles a crest.
        let stroke = self.bodies.iter().map(|body| body.stroke).fold(0.0, f64::max);
        let reach = self.seaway.crest * if self.solids.is_empty() { 1.2 } else { 2.0 } + stroke;
        Layout {
            band: request.band.unwrap_or(rounded((reach / layer).round().max(2.0) * layer)),
            layer,
            size,
            sizes: sizes.collect(),
            scales: self.solids.iter().map(|solid| solid.scale).collect(),
            wavelength: self.seaway.wavelength,
            period: self.problem.sea().map(|sea| sea.period()),
            ..Layout::default()
        }
    }

    /// The depth, the air and the width.
    fn upright(&self, layout: &mut Layout) {
        let (request, frame, wavelength) = (self.request, &self.request.frame, self.seaway.wavelength);
        let draft = self.solids.iter().map(|solid| -solid.heights(frame)[0]).fold(0.0, f64::max);
        layout.depth = request.depth.unwrap_or(rounded((0.6 * wavelength).max(4.0 * draft).max(4.0 * layout.band)));

        let for_a_body = |body: &Stirring| {
            let top = body.structures.iter().map(|&index| self.solids[index].heights(frame)[1]).fold(0.0, f64::max);
            top + body.height.max(0.6 * body.breadth) + body.stroke + self.seaway.crest
        };
        let for_probes = self.probe_points().filter(|(_, is_line)| !is_line).map(|(at, _)| 1.2 * frame.height(at));
        let least =
            (wavelength / 10.0).max(2.5 * layout.band).max(0.75 * self.footprint.length.min(self.footprint.breadth));
        let mut air = self.bodies.iter().map(for_a_body).chain(for_probes).fold(least, f64::max);
        // The top cuts through what is much taller, and clears the rest.
        let mut tops: Vec<_> =
            self.solids.iter().zip(&layout.sizes).map(|(solid, size)| (solid.heights(frame), 4.0 * size)).collect();
        tops.sort_by(|a, b| a.0[1].total_cmp(&b.0[1]));
        for ([bottom, top], room) in tops {
            if top < air + room || bottom > air - room {
                air = air.max(top + 2.0 * room);
            }
        }
        layout.air = request.air.unwrap_or(rounded(air));

        // Waves across the tank resonate least midway between its modes.
        let beam = span(self.solids, frame.across).map_or(0.0, |[low, high]| 2.0 * high.max(-low));
        let between = 1.0 - 0.5 * mode_spacing(request, self.solids);
        let off_resonance =
            |least: f64| (((WIDTH * beam / wavelength).max(least) - between).ceil() + between) * wavelength;
        let width = match self.problem.sea() {
            Some(_) if self.solids.is_empty() => 4.0 * layout.size,
            Some(_) => off_resonance(1.5),
            None => off_resonance(4.5),
        };
        layout.width = if frame.dim == 2 { 0.0 } else { request.width.unwrap_or(vector::short(width)) };
    }

    /// Each with whether it is an end of a line, which may leave the mesh.
    fn probe_points(&self) -> impl Iterator<Item = (Vector, bool)> {
        self.problem.probes.iter().filter(|probe| probe.place != self.request.place).flat_map(|probe| {
            match probe.kind {
                ProbeKind::Interface { from, to } | ProbeKind::Wetted { from, to } => vec![(from, true), (to, true)],
                ProbeKind::Pressure(at) | ProbeKind::Velocity(at) => vec![(at, false)],
                _ => Vec::new(),
            }
        })
    }

    /// The lengths of the zones and of the open water, in the order of the tank.
    fn stretches(&self) -> [f64; 4] {
        let (sea, wavelength) = (self.problem.sea(), self.seaway.wavelength);
        let current = self.problem.waves.as_ref().map_or(0.0, |waves| waves.current);
        let shares = match sea {
            Some(_) => IN_A_SEA[self.request.frame.dim - 2],
            None if current != 0.0 => IN_A_CURRENT,
            None => IN_A_CALM,
        };
        let mut lengths = shares.map(|share| share * wavelength);
        if sea.is_some_and(|sea| !sea.is_regular()) {
            [lengths[0], lengths[3]] = [lengths[0], lengths[3]].map(|zone| LONGER_WAVES * zone);
        }
        let least = (0.5 * self.footprint.length).min(1.5 * wavelength);
        [lengths[1], lengths[2]] = [lengths[1], lengths[2]].map(|open| open.max(least));
        if current != 0.0 {
            lengths[if current > 0.0 { 2 } else { 1 }] += (WAKE * self.footprint.breadth).min(2.0 * wavelength);
        }
        if let Some(sea) = sea.filter(|_| self.bodies.iter().any(|body| body.is_adrift)) {
            let speed = DRIFT * wavelength / sea.period() * (PI * sea.height() / wavelength).powi(2);
            lengths[2] += (speed * self.problem.time.end).min(3.0 * wavelength);
        }
        lengths
    }

    /// The ends, the zones and the gauge. What the case gives stands, and the rest makes way.
    fn lengthwise(&self, layout: &mut Layout) {
        let (request, along, wavelength) = (self.request, self.request.frame.along, self.seaway.wavelength);
        let [generating, before, behind, absorbing] = self.stretches();
        let origin = request.generate.map(|zone| zone[1]).or(request.ends[0].map(|from| from + generating));
        let [mut first, mut last] = span(self.solids, along).unwrap_or([origin.unwrap_or(generating) + before; 2]);
        for body in &self.bodies {
            (first, last) = (first + body.travel[0], last + body.travel[1]);
        }
        let (mut open_from, mut open_to) = (first - before, last + behind);
        for at in self.probe_points().map(|(at, _)| vector::dot(at, along)) {
            (open_from, open_to) = (open_from.min(at - 0.1 * wavelength), open_to.max(at + 0.1 * wavelength));
        }
        let grain = 10f64.powf((wavelength / 20.0).log10().floor());
        let tidy =
            |at: f64| format!("{:.*}", (-grain.log10().round()).max(0.0) as usize, at).parse().unwrap_or(at) + 0.0;
        let from = request.ends[0]
            .or(request.generate.map(|zone| zone[0].min(first - 0.5 * before)))
            .unwrap_or(tidy(open_from - generating));
        let to = request.ends[1]
            .or(request.absorb.map(|zone| zone[1].max(last + 0.5 * behind)))
            .unwrap_or(tidy(open_to + absorbing));
        layout.ends = [from, to];

        // Where the room is short, a zone and the open water beside it shrink alike.
        let fitted = |room: f64, zone: f64, open: f64| {
            Some(zone * (room / (zone + open)).min(1.0)).filter(|zone| *zone > 0.1 * wavelength)
        };
        let (up_to, down_from) =
            (request.absorb.map_or(to, |zone| zone[0]), request.generate.map_or(from, |zone| zone[1]));
        let generate = fitted(first.min(up_to) - from, generating, before).map(|zone| [from, tidy(from + zone)]);
        let absorb = fitted(to - last.max(down_from), absorbing, behind).map(|zone| [tidy(to - zone), to]);
        (layout.generate, layout.absorb) = (request.generate.or(generate), request.absorb.or(absorb));

        let open_from = layout.generate.map_or(from, |zone| zone[1]);
        layout.gauge = tidy(
            (first - 0.5 * wavelength).max(open_from + 0.15 * (first - open_from)).clamp(from.min(to), to.max(from)),
        );
        if let Some((waves, sea)) = self.problem.waves.as_ref().zip(self.problem.sea()) {
            let arrival = waves.ramp + (last.max(open_to - behind) - open_from) / group_velocity(sea, waves.current);
            let settling = SETTLING[usize::from(!self.bodies.is_empty())] * sea.period();
            layout.settled = vector::short(settling + if waves.prefill { 2.0 * sea.period() } else { arrival });
        }
    }
}
