//! Fills in what a case with a `mesh.tank` leaves out, as if its user had written it.

use super::{
    spec::{self, At, Boundary, BoundaryWord, CaseFile, Either, Label, Positive, Theory},
    tank::{Frame, Layout, TankRequest},
};
use crate::{case::Formula, vector::Vector};

/// The name of the gauge in the incoming waves.
const INCIDENT: &str = "incident";
/// The periods at the end of a run over which regular waves are analysed, and the fewest that make a window.
const PERIODS: [f64; 2] = [5.0, 2.0];

struct Completion<'a> {
    file: &'a mut CaseFile,
    request: &'a TankRequest,
}

/// Without a `layout`, enough to check the rest of the case.
pub fn complete(file: &mut CaseFile, request: &TankRequest, layout: Option<&Layout>) {
    // Its zone makes waves, and overlaps no other.
    let provisional = Layout { generate: Some([-2e30, -1e30]), depth: 1.0, air: 1.0, ..Layout::default() };
    let mut completion = Completion { file, request };
    let has_sea = completion.waves(layout.unwrap_or(&provisional));
    completion.boundaries(has_sea);
    completion.bodies();
    if has_sea {
        completion.gauge(layout.unwrap_or(&provisional));
    }
    if let Some(layout) = layout {
        completion.tank(layout);
        layout.period.filter(|_| has_sea).inspect(|&period| completion.window(layout.settled, period));
    }
}

fn placed<T>(request: &TankRequest, value: T) -> At<T> {
    At { place: request.place.clone(), value }
}

impl Completion<'_> {
    /// Returns whether there is a sea.
    fn waves(&mut self, layout: &Layout) -> bool {
        let request = self.request;
        let waves = &mut self.file.waves.get_or_insert(placed(request, spec::Waves::default())).value;
        for (zone, range) in [(&mut waves.generate, layout.generate), (&mut waves.absorb, layout.absorb)] {
            *zone = zone.take().or(range.map(|[from, to]| placed(request, spec::Zone { from, to })));
        }
        if waves.theory != Theory::Calm {
            waves.depth = waves.depth.or(request.depth.map(Positive));
        }
        waves.theory != Theory::Calm
    }

    fn boundaries(&mut self, has_sea: bool) {
        let (request, Frame { along, across, up, level, .. }) = (self.request, self.request.frame);
        let has_current = self.file.waves.as_ref().is_some_and(|waves| waves.current != 0.0);
        let level = Some(Either::Short(Formula::constant(level, &request.place)));
        let usual = [
            (has_sea || has_current, Frame::side(along, -1.0), Either::Short(BoundaryWord::Waves)),
            (has_current, Frame::side(along, 1.0), Either::Long(Boundary { level, ..Boundary::default() })),
            (request.half, Frame::side(across, -1.0), Either::Short(BoundaryWord::Slip)),
            (true, Frame::side(up, 1.0), Either::Short(BoundaryWord::Open)),
            (true, "default".to_owned(), Either::Short(BoundaryWord::Slip)),
        ];
        let listed = &mut self.file.boundaries.value.0;
        for (_, name, rule) in usual.into_iter().filter(|(is_needed, ..)| *is_needed) {
            if !listed.iter().any(|(known, _)| known.eq_ignore_ascii_case(&name)) {
                listed.push((name, placed(request, rule)));
            }
        }
    }

    /// Half a body keeps its symmetry.
    fn bodies(&mut self) {
        let (request, Frame { along, across, up, .. }) = (self.request, self.request.frame);
        let shift = |direction: Vector| ["x", "y", "z"][Frame::axis(direction)];
        let names = [shift(along), shift(up), ["roll", "pitch", "yaw"][Frame::axis(across)]];
        for (_, At { value: body, .. }) in
            self.file.bodies.0.iter_mut().filter(|(_, body)| request.half && body.motion.is_none())
        {
            body.free.get_or_insert(placed(
                request,
                Either::Long(names.map(|name| placed(request, Label(name.into()))).to_vec()),
            ));
        }
    }

    fn gauge(&mut self, layout: &Layout) {
        let (request, frame) = (self.request, self.request.frame);
        let end = |height: f64| placed(request, frame.point([layout.gauge, 0.0, height])[..frame.dim].to_vec());
        if self.file.probes.0.iter().all(|(name, _)| name != INCIDENT) {
            let interface = Some(placed(request, spec::Line { from: end(-layout.depth), to: end(layout.air) }));
            self.file
                .probes
                .0
                .push((INCIDENT.into(), placed(request, spec::Probe { interface, ..Default::default() })));
        }
    }

    fn window(&mut self, settled: f64, period: f64) {
        let is_irregular = self.file.waves.as_ref().is_some_and(|waves| waves.theory == Theory::Jonswap);
        let analysis = &mut self.file.analysis.get_or_insert(placed(self.request, spec::Analysis::default())).value;
        let end = analysis.to.map_or(self.file.time.end.0, |to| to.0.min(self.file.time.end.0));
        let start = if is_irregular { settled } else { settled.max(end - PERIODS[0] * period) };
        analysis.from.get_or_insert(start.min(end - PERIODS[1] * period).max(0.0).into());
    }

    fn tank(&mut self, layout: &Layout) {
        let Some(At { value: tank, .. }) = &mut self.file.mesh.value.tank else { return };
        (tank.from, tank.to) = (tank.from.or(Some(layout.ends[0])), tank.to.or(Some(layout.ends[1])));
        if self.request.frame.dim == 3 {
            tank.width.get_or_insert(placed(self.request, Positive(layout.width)));
        }
        let lengths = [&mut tank.depth, &mut tank.air, &mut tank.band, &mut tank.layer, &mut tank.size];
        for (given, length) in
            lengths.into_iter().zip([layout.depth, layout.air, layout.band, layout.layer, layout.size])
        {
            given.get_or_insert(Positive(length));
        }
        for ((_, structure), (&scale, &size)) in
            tank.structures.0.iter_mut().zip(layout.scales.iter().zip(&layout.sizes))
        {
            structure.value.scale.get_or_insert(Positive(scale));
            structure.value.size.get_or_insert(Positive(size));
        }
    }
}
