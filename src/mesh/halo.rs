//! Copies values from the owners of nodes to their ghosts. For small halos this takes half the time of `PetscSF`.

use std::{cell::RefCell, ops::Range};

use bytemuck::{NoUninit, cast_slice};
use mpi::{
    datatype::{Partition, PartitionMut},
    request,
    traits::{Communicator, CommunicatorCollectives, Destination, Source},
};

use crate::petsc::{World, running_totals};

/// Two tags, so that a profiler can tell the exchanges that are waited for from those that run beside work.
#[derive(Clone, Copy)]
pub(super) enum Tag {
    Blocking = 1,
    Overlapped = 2,
}

pub(super) struct Halo {
    neighbours: Vec<Neighbour>,
    /// The owned nodes that other ranks have as ghosts, by rank.
    wanted: Vec<u32>,
    /// Periodic images of this rank's own nodes: the ghost, counted from the first, and its master.
    images: Vec<(usize, usize)>,
    outgoing: RefCell<Vec<u8>>,
}

struct Neighbour {
    rank: i32,
    /// Its part of `wanted`.
    sends: Range<usize>,
    /// Its ghosts here. Being sorted by global index they are consecutive, and are received in place.
    receives: Range<usize>,
}

impl Halo {
    /// Collective. `ghosts` are sorted global indices, and `starts` the first of each rank.
    pub fn new(world: &World, starts: &[usize], ghosts: &[usize]) -> Self {
        let (me, ranks) = (world.rank(), world.size());
        let first_ghost = |rank: usize| ghosts.partition_point(|&index| index < starts[rank]);
        let receives = |rank: usize| first_ghost(rank)..first_ghost(rank + 1);
        let asked_counts: Vec<i32> =
            (0..ranks).map(|rank| if rank == me { 0 } else { receives(rank).len() as i32 }).collect();
        let asked_offsets: Vec<i32> = (0..ranks).map(|rank| first_ghost(rank) as i32).collect();
        let mut counts = vec![0; ranks];
        world.comm().all_to_all_into(&asked_counts[..], &mut counts[..]);
        let offsets = running_totals(&counts);
        // Never empty: some MPI libraries take the pointer of an empty slice for MPI_IN_PLACE.
        let asked: Vec<u32> = ghosts.iter().map(|&index| index as u32).chain([0]).collect();
        let mut wanted = vec![0u32; counts.iter().sum::<i32>() as usize + 1];
        world.comm().all_to_all_varcount_into(
            &Partition::new(&asked[..], &asked_counts[..], &asked_offsets[..]),
            &mut PartitionMut::new(&mut wanted[..], &counts[..], &offsets[..]),
        );
        wanted.pop();
        wanted.iter_mut().for_each(|index| *index -= starts[me] as u32);

        let neighbours = (0..ranks).filter(|&rank| counts[rank] + asked_counts[rank] > 0).map(|rank| Neighbour {
            rank: rank as i32,
            sends: offsets[rank] as usize..(offsets[rank] + counts[rank]) as usize,
            receives: receives(rank),
        });
        let images = receives(me).map(|ghost| (ghost, ghosts[ghost] - starts[me])).collect();
        Self { neighbours: neighbours.collect(), wanted, images, outgoing: RefCell::default() }
    }

    /// Collective. `owned` has `width` values for each node, and `ghosts` the bytes of as many. Calls `work` while the
    /// messages travel.
    pub fn update<T: NoUninit>(
        &self,
        (world, tag): (&World, Tag),
        (owned, ghosts): (&mut [T], &mut [u8]),
        width: usize,
        work: impl FnOnce(&mut [T]),
    ) {
        let size = width * size_of::<T>();
        let mut outgoing = self.outgoing.borrow_mut();
        outgoing.clear();
        for &node in &self.wanted {
            outgoing.extend_from_slice(cast_slice(&owned[node as usize * width..][..width]));
        }
        let exchange = Exchange { world, tag: tag as i32, outgoing: &outgoing, size };
        exchange.run(&self.neighbours, ghosts, 0, || work(owned));
        for &(ghost, master) in &self.images {
            ghosts[ghost * size..][..size].copy_from_slice(cast_slice(&owned[master * width..][..width]));
        }
    }
}

struct Exchange<'a> {
    world: &'a World,
    tag: i32,
    outgoing: &'a [u8],
    /// Of a node, in bytes.
    size: usize,
}

impl Exchange<'_> {
    /// Starts all messages, works, and then waits for them; the recursion keeps the requests on the stack.
    /// `ghosts` begins at ghost number `first`.
    fn run(&self, neighbours: &[Neighbour], ghosts: &mut [u8], first: usize, work: impl FnOnce()) {
        let Some((Neighbour { rank, sends, receives }, others)) = neighbours.split_first() else { return work() };
        let Self { world, tag, outgoing, size } = *self;
        let (incoming, later) = ghosts[(receives.start - first) * size..].split_at_mut(receives.len() * size);
        let process = world.comm().process_at_rank(*rank);
        request::scope(|scope| {
            let receiving = process.immediate_receive_into_with_tag(scope, incoming, tag);
            let sending = process.immediate_send_with_tag(scope, &outgoing[sends.start * size..sends.end * size], tag);
            self.run(others, later, receives.end, work);
            receiving.wait_without_status();
            sending.wait_without_status();
        });
    }
}
