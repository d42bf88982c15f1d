//! Forces and moments on boundaries, from the weak residual. They need only a stage, so a pass can ask for them too.

use std::collections::BTreeMap;

use crate::{
    assembly::{BoundaryFace, FlowKernel, FlowResidual},
    case::{BoundaryRule, Condition},
    mesh::Mesh,
    solver::{domain::Domain, stage::Stage},
    vector::{self, Vector},
};

/// Added to the diagonal of a `Support`, relatively, which is singular in the directions that are free.
const SHIFT: f64 = 1e-6;

/// The force and moment of the fluid on a boundary.
#[derive(Debug, Clone, Copy, Default)]
pub struct Load {
    pub force: Vector,
    pub moment: Vector,
}

/// The projections onto the directions in which faces hold a node, summed with their areas as weights.
type Support = [Vector; 3];

/// The momentum residual that the constraints take up, by row.
pub struct Reactions(Vec<FlowResidual>);

impl Reactions {
    pub fn new(domain: &Domain, Stage { form, fields, .. }: &Stage) -> Self {
        let mut on_surface = vec![false; domain.mesh.nodes()];
        domain.mesh.faces.iter().flat_map(|face| face.nodes()).for_each(|&node| on_surface[node as usize] = true);
        let mut residual = vec![FlowResidual::default(); domain.rows() + 1];
        domain.assemble(&mut FlowKernel {
            form: *form,
            fields,
            residual: &mut residual,
            matrix: None,
            only: Some(&on_surface),
        });
        Self(residual)
    }

    /// Collective. The load of the fluid on these of the mesh's faces, with the moment about a point.
    ///
    /// The pressure's part is an integral over the faces. The rest is the reactions, which are more accurate than a
    /// gradient of the velocity at the wall.
    pub fn load(&self, domain: &Domain, pressure: &[f64], faces: &[usize], about: Vector) -> Load {
        let (mesh, surface) = (&domain.mesh, &domain.geometry.surface);
        let mut sums = [0.0; 6];
        let mut add = |at: Vector, force: Vector| {
            let parts = [force, vector::cross(vector::sub(at, about), force)];
            sums.iter_mut().zip(parts.as_flattened()).for_each(|(sum, part)| *sum += part);
        };

        // For each row, that of the chosen faces and that of all.
        let mut by_row = BTreeMap::<usize, [Support; 2]>::new();
        for face in faces.iter().map(|&face| &surface.faces[face]) {
            for point in face.points.iter().filter(|_| face.face.owned) {
                let pressure = face.scalar_at(point, |node| pressure[node]);
                add(face.vector_at(point, |node| mesh.coordinates[node]), vector::scale(point.area, pressure));
            }
            for (row, support) in supports(mesh, face, &surface.conditions.rules[face.rule]) {
                accumulate(&mut by_row.entry(row).or_default()[0], support);
            }
        }
        for (face, rule) in surface.iter() {
            if face.face.nodes().iter().any(|&node| by_row.contains_key(&domain.graph().row(node))) {
                for (row, support) in supports(mesh, face, rule) {
                    by_row.entry(row).and_modify(|[_, all]| accumulate(all, support));
                }
            }
        }
        // Boundaries that meet at a node share its reaction, each in the directions that it holds.
        for (row, [chosen, all]) in by_row {
            let per_area = solve(all, vector::scale(self.0[row].momentum, -1.0));
            add(mesh.coordinates[row], chosen.map(|line| vector::dot(line, per_area)));
        }
        let [fx, fy, fz, mx, my, mz] = mesh.world.sum(sums);
        Load { force: [fx, fy, fz], moment: [mx, my, mz] }
    }
}

fn supports(mesh: &Mesh, face: &BoundaryFace, rule: &BoundaryRule) -> impl Iterator<Item = (usize, Support)> {
    let slips = matches!(rule.condition, Condition::Slip);
    face.nodal_areas().filter(|_| !rule.sets_pressure()).filter_map(move |(node, area)| {
        let axes = [0, 1, 2].map(|i| [0, 1, 2].map(|j| f64::from(i == j) * vector::norm(area)));
        let support = if slips { vector::unit(area).map(|part| vector::scale(area, part)) } else { axes };
        Some((mesh.row(node as usize)?, support))
    })
}

fn accumulate(sum: &mut Support, support: Support) {
    *sum = [0, 1, 2].map(|i| vector::add(sum[i], support[i]));
}

fn solve(mut rows: Support, right_side: Vector) -> Vector {
    let shift = SHIFT * (rows[0][0] + rows[1][1] + rows[2][2]);
    (0..3).for_each(|i| rows[i][i] += shift);
    vector::invert(rows).map(|line| vector::dot(line, right_side))
}
