//! Zalesak's limiter (1979), against the bounds of phi alone.

use std::{mem, ops::Range};

use bytemuck::{Pod, Zeroable, cast_slice_mut};

use super::edges::{Edges, Lanes};
use crate::{
    assembly::Packed,
    element::{Instructions, MAX_LANES, Real, Vectorised},
    mesh::Mesh,
    solver::domain::Pieces,
};

/// The second round uses the room that the first has freed. A third gains nothing that shows.
const ROUNDS: usize = 2;

/// Phi times volume at a node: what its edges have brought, and what they still wish to bring and to take.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Sums {
    pub moved: f64,
    to_gain: f64,
    to_lose: f64,
    _padding: f64,
}

impl Sums {
    /// What an edge adds at its upwind and its downwind end.
    #[inline(always)]
    pub fn terms<R: Real>(moved: [R; 2], wish: R) -> [[R; 4]; 2] {
        let (along, against) = (wish.max(R::zero()), (-wish).max(R::zero()));
        [[moved[0], against, along, R::zero()], [moved[1], along, against, R::zero()]]
    }
}

pub struct Limiter<'a> {
    /// By group: phi times volume that each edge would like to move downwind.
    wishes: &'a mut [Lanes<f64>],
    /// By local node. Those of ghosts mean nothing.
    sums: &'a mut [Sums],
    /// By local node: the shares of its gains and of its losses that it has room for, in the first two columns.
    shares: &'a mut Packed,
}

impl<'a> Limiter<'a> {
    /// For each local node, beside the lanes of each group.
    pub const SCRATCH: usize = Pieces::width::<(Sums, [f64; 4])>();

    pub fn new(scratch: &mut Pieces<'a>, nodes: usize, edges: &Edges) -> Self {
        Self { wishes: scratch.take(edges.groups.len()), sums: scratch.take(nodes), shares: scratch.take(nodes) }
    }

    /// The wishes of a substep to set, and the sums to add their `terms` to.
    pub fn begin(&mut self, rows: &[usize]) -> (&mut [Lanes<f64>], &mut [Sums]) {
        // Spare lanes read these.
        self.shares.iter_mut().take(1).for_each(|shares| *shares = [0.0; 4]);
        rows.iter().for_each(|&row| self.sums[row] = Sums::default());
        (self.wishes, self.sums)
    }

    /// Collective. Grants as much of each wish as keeps `phi` within its bounds on the `rows`, which hold all owned ends.
    /// Adds what is moved along each edge to `carried`.
    pub fn grant(
        &mut self,
        mesh: &Mesh,
        rows: &[usize],
        edges: &Edges,
        inverse_volumes: &[f64],
        phi: &mut [f64],
        carried: &mut [Lanes<f64>],
    ) {
        let Self { wishes, sums, shares } = self;
        for _ in 0..ROUNDS {
            for &row in rows {
                let share = |room: f64, claim: f64| {
                    let (room, claim) = (Real::max(room, 0.0), claim * inverse_volumes[row]);
                    // Without a claim this is 0 / 0, and gives 1.
                    Real::min(room / claim, 1.0)
                };
                let Sums { to_gain, to_lose, .. } = mem::take(&mut sums[row]);
                shares[row] = [share(1.0 - phi[row], to_gain), share(1.0 + phi[row], to_lose), 0.0, 0.0];
            }
            edges.sweep(mesh, shares, |part, shares| {
                Instructions::chosen().run(Round { edges, part, shares, wishes, carried, sums: cast_slice_mut(sums) });
            });
            rows.iter().for_each(|&row| phi[row] += sums[row].moved * inverse_volumes[row]);
        }
    }
}

struct Round<'a> {
    edges: &'a Edges,
    part: Range<usize>,
    shares: &'a Packed,
    wishes: &'a mut [Lanes<f64>],
    carried: &'a mut [Lanes<f64>],
    sums: &'a mut Packed,
}

impl Vectorised for Round<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        let Self { edges, part, shares, wishes, carried, sums } = self;
        let sums = &mut sums[..shares.len()];
        for index in part {
            let (group, wishes, carried) = (&edges.groups[index], &mut wishes[index], &mut carried[index]);
            if wishes.iter().fold(0, |bits, wish| bits | wish.to_bits()) << 1 == 0 {
                continue;
            }
            for lane in (0..MAX_LANES / R::LANES).map(|part| part * R::LANES) {
                let (wish, [upwind, downwind]) = (R::load(&wishes[lane..]), group.gather::<R>(lane, shares));
                let granted = wish * wish.if_above(R::zero(), downwind[0].min(upwind[1]), upwind[0].min(downwind[1]));
                (wish - granted).store(&mut wishes[lane..]);
                (R::load(&carried[lane..]) + granted).store(&mut carried[lane..]);
                group.scatter(lane, sums, Sums::terms([-granted, granted], wish - granted));
            }
        }
    }
}
