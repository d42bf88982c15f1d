//! What a tank's layout will do to the answer.

use super::{layout::mode_spacing, structures::Solid};
use crate::{
    case::{Layout, Problem, TankRequest},
    vector::short,
};

/// Waves across a tank resonate if it is within this share of a wavelength of a mode, up to so many wavelengths wide.
const NEAR_RESONANCE: f64 = 0.15;
const WIDEST_RESONANCE: f64 = 3.0;
/// A structure that takes more of the width than the first share, and less than all, feels the walls.
const BLOCKAGE: f64 = 0.3;

pub fn warn_of_doubts(request: &TankRequest, problem: &Problem, solids: &[Solid], layout: &Layout) {
    let (frame, place) = (&request.frame, &request.place);
    let is_narrower = |solid: &&Solid| solid.facets.extent(frame.across) < 0.99 * layout.width;
    let narrower = || solids.iter().filter(|_| frame.dim == 3).filter(is_narrower);
    if narrower().next().is_some() && (problem.sea().is_some() || problem.has_bodies()) {
        let (spacing, wavelengths) = (mode_spacing(request, solids), layout.width / layout.wavelength);
        let mode = (wavelengths / spacing).round().max(1.0) * spacing;
        let cause = match wavelengths - mode {
            off if off.abs() < NEAR_RESONANCE * spacing && mode <= WIDEST_RESONANCE => Some("will resonate across it"),
            _ if wavelengths < 1.0 => Some("come back from its walls, may resonate across it"),
            _ => None,
        };
        if let Some(cause) = cause {
            log::warn!(
                "{place}: the tank is {wavelengths:.2} wavelengths wide, so the waves from the structures {cause} and change \
                 the loads; unless those walls are real, make `width` {}, or leave it out",
                short((mode.max(1.0) + 0.5 * spacing) * layout.wavelength)
            );
        }
    }
    let breadth = narrower().map(|solid| solid.facets.extent(frame.across)).fold(0.0, f64::max);
    if breadth > BLOCKAGE * layout.width {
        let share = 100.0 * breadth / layout.width;
        log::warn!(
            "{place}: a structure takes {share:.0}% of the width; unless the side walls are real, raise `width`"
        );
    }
    if layout.absorb.is_none() {
        log::warn!("{place}: there is no room for a zone that absorbs the waves; unless that is meant, raise `to`");
    }
    if let Some(sea) = problem.sea().filter(|sea| problem.time.end < layout.settled + sea.period()) {
        log::warn!(
            "{place}: the waves settle at the structures only by t = {}; make `time.end` {} or more",
            short(layout.settled),
            short(layout.settled + 2.0 * sea.period())
        );
    }
    for (structure, solid) in request.structures.iter().zip(solids).filter(|_| request.half) {
        let ([low, high], volume) = (solid.facets.span(frame.across), solid.facets.volume());
        let meshed = solid.facets.beyond(frame.across, 0.0).volume();
        if low < -1e-3 * high && (2.0 * meshed / volume - 1.0).abs() > 0.02 {
            log::warn!(
                "{}: {:.0}% of it lies in the half that is meshed, so its mirror image differs from it; centre it with a \
                 `translation`, or remove `half`",
                structure.place,
                100.0 * meshed / volume
            );
        }
    }
}
