//! What is joined to what on a mesh that is shared out: the neighbours of nodes, and the regions that do not touch.

use std::iter::zip;

use super::{
    local::Mesh,
    sets::Sets,
    topology::{Lists, incidence_of},
};
use crate::{
    error::Result,
    vector::{self, Vector},
};

/// The nodes that share an element with each local node. Those of an owned node are all here, around it or its images.
pub struct Neighbours<'a> {
    mesh: &'a Mesh,
    around: Vec<Lists>,
}

impl<'a> Neighbours<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let around = mesh.blocks.iter().map(|block| incidence_of(|| block.elements(), mesh.nodes(), |node| node));
        Self { mesh, around: around.collect() }
    }

    /// Each comes once for every element, and the node itself among them.
    pub fn of(&self, node: usize) -> impl Iterator<Item = usize> {
        let in_blocks = self.mesh.blocks.iter().zip(&self.around);
        let elements = in_blocks
            .flat_map(move |(block, around)| around.of(node).iter().map(|&index| block.element(index as usize)));
        elements.flatten().map(|&other| other as usize)
    }

    /// Collective. Lowers the label of each node to the least that reaches it by steps that `passes(from, to)` allows.
    pub fn spread(&self, labels: &mut [u64], passes: impl Fn(usize, usize) -> bool) {
        let mesh = self.mesh;
        let mut fresh: Vec<usize> = (0..mesh.nodes()).collect();
        loop {
            // From the least label on, so that a node is lowered once in a round.
            fresh.sort_unstable_by_key(|&node| std::cmp::Reverse(labels[node]));
            let (ghosts, mut done) = (labels[mesh.owned_nodes..].to_vec(), vec![false; mesh.nodes()]);
            while let Some(from) = fresh.pop() {
                if std::mem::replace(&mut done[from], true) {
                    continue;
                }
                for to in self.of(from) {
                    if let Some(row) = mesh.row(to).filter(|&row| labels[from] < labels[row] && passes(from, to)) {
                        labels[row] = labels[from];
                        fresh.push(row);
                    }
                }
            }
            mesh.update_ghosts(labels);
            fresh.extend(
                (mesh.owned_nodes..).zip(ghosts).filter(|&(node, old)| labels[node] != old).map(|(node, _)| node),
            );
            if !mesh.world.any(!fresh.is_empty()) {
                return;
            }
        }
    }
}

/// The parts of the mesh between which no fluid can pass, in the order of their lowest node numbers.
pub struct Regions {
    /// By local node; empty if there is one region.
    of_node: Vec<u32>,
    pub count: usize,
}

impl Regions {
    pub const ONE: Self = Self { of_node: Vec::new(), count: 1 };

    /// Collective.
    pub fn find(mesh: &Mesh) -> Result<Self> {
        let labels = lowest_numbers(mesh);
        let own = (0..mesh.owned_nodes).filter(|&row| labels[row] == mesh.file_number[row]).map(|row| labels[row]);
        let mut all = mesh.world.all_to_all(vec![own.collect(); mesh.world.size()])?;
        if all.len() == 1 {
            return Ok(Self::ONE);
        }
        all.sort_unstable();
        Ok(Self {
            of_node: labels.iter().map(|label| all.partition_point(|other| other < label) as u32).collect(),
            count: all.len(),
        })
    }

    #[inline]
    pub fn of(&self, node: usize) -> usize {
        self.of_node.get(node).map_or(0, |&region| region as usize)
    }

    /// Collective. The sums over each region of terms that come with their local nodes.
    pub fn sum<const N: usize>(
        &self,
        mesh: &Mesh,
        terms: impl IntoIterator<Item = (usize, [f64; N])>,
    ) -> Vec<[f64; N]> {
        let mut sums = vec![[0.0; N]; self.count];
        for (node, term) in terms {
            sums[self.of(node)].iter_mut().zip(term).for_each(|(sum, term)| *sum += term);
        }
        mesh.world.sum_each(sums.as_flattened_mut());
        sums
    }
}

/// Collective. For each local node, the lowest number in the file of any node that it is joined to.
fn lowest_numbers(mesh: &Mesh) -> Vec<u64> {
    let (leaders, mut labels) = (local_leaders(mesh), mesh.file_number.clone());
    mesh.update_ghosts(&mut labels);
    loop {
        let mut lowest = labels.clone();
        zip(&leaders, &labels).for_each(|(&leader, &label)| lowest[leader] = lowest[leader].min(label));
        let mut has_changed = false;
        for (label, &leader) in zip(&mut labels[..mesh.owned_nodes], &leaders) {
            has_changed |= std::mem::replace(label, lowest[leader]) != lowest[leader];
        }
        if !mesh.world.any(has_changed) {
            return labels;
        }
        mesh.update_ghosts(&mut labels);
    }
}

/// For each local node, the first that this rank's elements and periodic images join it to.
fn local_leaders(mesh: &Mesh) -> Vec<usize> {
    let mut sets = Sets::new(mesh.nodes());
    for element in mesh.blocks.iter().flat_map(|block| block.elements()) {
        element[1..].iter().for_each(|&node| sets.join(element[0], node));
    }
    for image in mesh.owned_nodes..mesh.nodes() {
        sets.join(image as u32, mesh.row(image).unwrap_or(image) as u32);
    }
    sets.leaders().into_iter().map(|leader| leader as usize).collect()
}

impl Mesh {
    /// Collective. The shifts that take the mesh onto the periodic copies which touch it.
    pub fn periods(&self) -> Vec<Vector> {
        let tolerance = 1e-6 * vector::norm(vector::sub(self.whole.upper, self.whole.lower));
        let add = |known: &mut Vec<Vector>, shift: Vector| {
            if known.iter().all(|&other| vector::norm(vector::sub(other, shift)) > tolerance) {
                known.push(shift);
            }
        };
        let mut own = Vec::new();
        for image in self.owned_nodes..self.nodes() {
            self.row(image)
                .into_iter()
                .for_each(|master| add(&mut own, vector::sub(self.coordinates[image], self.coordinates[master])));
        }
        let all = self.world.gather_all(bytemuck::cast_slice(&own));
        let mut to_images = vec![[0.0; 3]];
        bytemuck::cast_slice(&all).iter().for_each(|&shift| add(&mut to_images, shift));
        let mut periods = vec![[0.0; 3]];
        to_images.iter().for_each(|&to| to_images.iter().for_each(|&from| add(&mut periods, vector::sub(to, from))));
        periods.split_off(1)
    }
}
