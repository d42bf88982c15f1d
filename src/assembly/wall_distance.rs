//! The distance from each node to the nearest wall that has friction.

use bytemuck::{Pod, Zeroable};

use super::{Disc, Discs, Surface};
use crate::{case::Condition, mesh::Mesh};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct NearestWall {
    /// Infinite if there is none.
    pub distance: f64,
    pub roughness: f64,
    /// Negative for a fixed wall.
    body: f64,
}

impl NearestWall {
    /// The index of the body whose hull it is.
    pub fn body(&self) -> Option<usize> {
        (self.body >= 0.0).then_some(self.body as usize)
    }
}

/// Collective. By local node.
pub fn nearest_walls(mesh: &Mesh, surface: &Surface) -> Vec<NearestWall> {
    let (mut discs, mut on_a_wall) = (Vec::new(), vec![false; mesh.owned_nodes]);
    for (face, rule) in surface.iter() {
        let roughness = match rule.condition {
            Condition::Law { roughness } => roughness,
            Condition::NoSlip => 0.0,
            _ => continue,
        };
        face.face.nodes().iter().filter_map(|&node| mesh.row(node as usize)).for_each(|row| on_a_wall[row] = true);
        let mut disc = Disc::over(face, &mesh.coordinates);
        disc.notes = [roughness, face.body.map_or(-1.0, |body| body as f64)];
        discs.extend(face.face.owned.then_some(disc));
    }
    let discs = Discs::gather(&mesh.world, &discs);
    let mut nearest = vec![NearestWall { distance: f64::INFINITY, roughness: 0.0, body: -1.0 }; mesh.nodes()];
    for (row, &at) in mesh.coordinates[..mesh.owned_nodes].iter().enumerate() {
        let mut found = discs.near(at);
        let Some((disc, distance)) = found.next() else { break };
        // Of walls that are equally near, the roughest counts, and a hull before a fixed one.
        let ties = found.take_while(|&(_, other)| other < distance + 1e-9 * disc.radius);
        let [roughness, body] = ties.fold(disc.notes, |notes, (other, _)| [0, 1].map(|i| notes[i].max(other.notes[i])));
        nearest[row] = NearestWall { distance: if on_a_wall[row] { 0.0 } else { distance }, roughness, body };
    }
    mesh.update_ghosts(&mut nearest);
    nearest
}
