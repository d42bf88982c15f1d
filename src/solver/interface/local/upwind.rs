//! The upwind fluxes of a substep, and what the profile would add to each.

use std::ops::Range;

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

use super::{
    edges::{Edges, Lanes},
    limiter::Sums,
};
use crate::{
    assembly::{Carrier, Packed},
    element::{MAX_LANES, Real, Vectorised},
    physics::face::{End, face_value},
    vector::Vector,
};

/// The profile through a node.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Profile {
    /// The gradient that the depth has at equilibrium.
    pub slope: Vector,
    /// The phi that upwinding takes from the node.
    pub given: f64,
}

pub struct Upwinding<'a> {
    pub edges: &'a Edges,
    /// Of their groups.
    pub part: Range<usize>,
    pub profiles: &'a Packed,
    /// By local node: the position and phi.
    pub places: &'a Packed,
    pub carriers: &'a [Carrier],
    pub length: f64,
    pub carried: &'a mut [Lanes<f64>],
    pub wishes: &'a mut [Lanes<f64>],
    pub sums: &'a mut [Sums],
}

impl Vectorised for Upwinding<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        let Self { edges, part, profiles, places, carriers, length, carried, wishes, sums } = self;
        // With one length for all, each index is checked once.
        let (places, carriers) = (&places[..profiles.len()], &cast_slice(carriers)[..profiles.len()]);
        let sums = &mut cast_slice_mut(sums)[..profiles.len()];
        for index in part {
            let (group, wraps) = (&edges.groups[index], edges.wraps.get(index));
            for lane in (0..MAX_LANES / R::LANES).map(|part| part * R::LANES) {
                let ([from, to], [behind, ahead]) =
                    (group.gather::<R>(lane, places), group.gather::<R>(lane, carriers));
                let (mut offset, mut travel) = ([R::zero(); 3], [R::zero(); 3]);
                for i in 0..3 {
                    offset[i] = to[i] - from[i];
                    travel[i] = (behind[i] + ahead[i]) * (0.5 * length);
                    if let Some(wraps) = wraps {
                        offset[i] += R::load(&wraps[i][lane..]);
                    }
                }
                let [[upwind @ .., given], [downwind @ .., _]] = group.gather::<R>(lane, profiles);
                let (upwind, downwind) = (End { phi: from[3], slope: upwind }, End { phi: to[3], slope: downwind });
                let volume = R::load(&group.flux[lane..]) * length;
                let wish = volume * (face_value(&upwind, &downwind, &offset, &travel) - given);
                wish.store(&mut wishes[index][lane..]);
                volume.times_plus(given, R::load(&carried[index][lane..])).store(&mut carried[index][lane..]);
                let moved = [volume * (upwind.phi - given), volume * (given - downwind.phi)];
                group.scatter(lane, sums, Sums::terms(moved, wish));
            }
        }
    }
}
