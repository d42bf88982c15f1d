//! Forces and moments on boundaries, from the weak residual.

use std::collections::BTreeMap;

use super::{Load, Solver};
use crate::{
    assembly::{BoundaryFace, FlowKernel},
    case::{BoundaryRule, Condition},
    vector::{self, Vector},
};

/// The directions in which faces hold a node, weighted by area.
type Grip = [Vector; 3];

impl Solver {
    /// The load of the fluid on these of the mesh's faces, with the moment about a point.
    ///
    /// The pressure's part is an integral over the faces. The rest is the momentum residual that the constraints take
    /// up, which is more accurate than a gradient of the velocity at the wall.
    pub fn load(&self, faces: &[usize], about: Vector) -> Load {
        let (mesh, surface) = (&self.space.mesh, &self.space.setup.surface);
        let reactions = self.reactions.get_or_init(|| self.boundary_residual());
        let mut sums = [0.0; 6];
        let mut add = |at: Vector, force: Vector| {
            let parts = [force, vector::cross(vector::sub(at, about), force)];
            sums.iter_mut().zip(parts.as_flattened()).for_each(|(sum, part)| *sum += part);
        };

        let mut grips = BTreeMap::<usize, [Grip; 2]>::new();
        for face in faces.iter().map(|&face| &surface.faces[face]) {
            for point in face.points.iter().filter(|_| face.face.owned) {
                let pressure = face.scalar_at(point, |node| self.state.pressure[node]);
                add(face.vector_at(point, |node| mesh.coordinates[node]), vector::scale(point.area, pressure));
            }
            for (row, grip) in self.grips(face, &surface.rules[face.rule]) {
                accumulate(&mut grips.entry(row).or_default()[0], grip);
            }
        }
        for (face, rule) in surface.iter() {
            if face.face.nodes().iter().any(|&node| grips.contains_key(&self.space.graph().row(node))) {
                for (row, grip) in self.grips(face, rule) {
                    grips.entry(row).and_modify(|[_, all]| accumulate(all, grip));
                }
            }
        }
        // Boundaries that meet at a node share its reaction, each in the directions that it holds.
        for (row, [chosen, all]) in grips {
            let [x, y, z, _] = reactions[row];
            let per_area = solve(all, [-x, -y, -z]);
            add(mesh.coordinates[row], chosen.map(|line| vector::dot(line, per_area)));
        }
        let [fx, fy, fz, mx, my, mz] = mesh.world.sum(sums);
        Load { force: [fx, fy, fz], moment: [mx, my, mz] }
    }

    fn grips(&self, face: &BoundaryFace, rule: &BoundaryRule) -> impl Iterator<Item = (usize, Grip)> {
        let slips = matches!(rule.condition, Condition::Slip);
        face.nodal_areas().filter(|_| !rule.sets_pressure()).filter_map(move |(node, area)| {
            let axes = [0, 1, 2].map(|i| [0, 1, 2].map(|j| f64::from(i == j) * vector::norm(area)));
            let grip = if slips { vector::unit(area).map(|part| vector::scale(area, part)) } else { axes };
            Some((self.space.mesh.row(node as usize)?, grip))
        })
    }

    fn boundary_residual(&self) -> Vec<[f64; 4]> {
        let _timed = self.space.events.flow_assembly.begin();
        let mut residual = vec![[0.0; 4]; self.space.rows() + 1];
        if self.flow.is_some() {
            let mut on_surface = vec![false; self.space.nodes()];
            self.space
                .mesh
                .faces
                .iter()
                .flat_map(|face| face.nodes())
                .for_each(|&node| on_surface[node as usize] = true);
            let (form, fields) = (self.stage.form, &self.stage.fields);
            self.space.assemble(&mut FlowKernel {
                form,
                fields,
                residual: &mut residual,
                matrix: None,
                only: Some(&on_surface),
            });
        }
        residual
    }
}

fn accumulate(sum: &mut Grip, grip: Grip) {
    *sum = [0, 1, 2].map(|i| vector::add(sum[i], grip[i]));
}

/// Solves a symmetric system that may be singular, by way of a small shift of its diagonal.
fn solve(mut rows: Grip, right_side: Vector) -> Vector {
    let shift = 1e-6 * (rows[0][0] + rows[1][1] + rows[2][2]);
    (0..3).for_each(|i| rows[i][i] += shift);
    vector::invert(rows).map(|line| vector::dot(line, right_side))
}
