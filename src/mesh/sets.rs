//! Sets of nodes that grow by joining: union and find.

use std::mem;

/// For each node, one of its set that is not greater.
pub struct Sets(Vec<u32>);

impl Sets {
    /// Each node alone.
    pub fn new(nodes: usize) -> Self {
        Self((0..nodes as u32).collect())
    }

    /// By Rem's algorithm, which shortens the paths as it climbs them.
    pub fn join(&mut self, first: u32, second: u32) {
        let (parents, mut a, mut b) = (&mut self.0, first as usize, second as usize);
        while parents[a] != parents[b] {
            if parents[a] < parents[b] {
                (a, b) = (b, a);
            }
            let lower = parents[b];
            a = mem::replace(&mut parents[a], lower) as usize;
        }
    }

    /// For each node, the least of its set.
    pub fn leaders(self) -> Vec<u32> {
        let Self(mut parents) = self;
        (0..parents.len()).for_each(|node| parents[node] = parents[parents[node] as usize]);
        parents
    }
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*};

    use super::Sets;
    use crate::testing::seeded;

    #[test]
    fn the_leaders_are_those_of_renaming_a_whole_set_at_each_join() {
        let result = seeded(200).run(&vec((0..30u32, 0..30u32), 0..40), |pairs| {
            let (mut sets, mut names) = (Sets::new(30), (0..30).collect::<Vec<u32>>());
            for (a, b) in pairs {
                sets.join(a, b);
                let (a, b) = (names[a as usize], names[b as usize]);
                names.iter_mut().filter(|name| **name == a.max(b)).for_each(|name| *name = a.min(b));
            }
            prop_assert_eq!(sets.leaders(), names);
            Ok(())
        });
        result.unwrap();
    }
}
