//! Forces and moments on boundaries, from the weak residual.

use std::collections::BTreeMap;

use crate::{
    assembly::{BoundaryFace, FlowKernel, FlowResidual},
    case::BoundaryRule,
    mesh::Mesh,
    physics::mixture::Mixture,
    solver::{domain::Domain, stage::Stage, state::State},
    vector::{self, Vector},
};

/// Added to the diagonal of a `Support`, relatively, which is singular in the directions that are free.
const SHIFT: f64 = 1e-6;

/// The force and moment of the fluid on a boundary.
#[derive(Debug, Clone, Copy, Default)]
pub struct Load {
    pub force: Vector,
    pub moment: Vector,
    /// The part of the force that is not pressure.
    pub friction: Vector,
}

/// The projections onto the directions in which faces hold a node, summed with their areas as weights.
type Support = [Vector; 3];

/// What the constraints take up on some faces.
struct Reactions {
    /// By local node: whether it lies on them.
    marks: Vec<bool>,
    /// The momentum residual, by row.
    residual: Vec<FlowResidual>,
    /// By row, on the walls with the law.
    stresses: BTreeMap<usize, Vector>,
}

impl Load {
    /// The force, then the moment.
    pub fn columns(&self, dim: usize) -> Vec<f64> {
        [&self.force[..dim], if dim == 2 { &self.moment[2..] } else { &self.moment[..] }].concat()
    }

    /// Collective. That of the fluid on these of the mesh's faces, with the moment about a point.
    ///
    /// The pressure's part is an integral over the faces. The rest is the reactions, which are more accurate than a
    /// gradient of the velocity at the wall.
    pub fn on(domain: &Domain, stage: &Stage, pressure: &[f64], faces: &[usize], about: Vector) -> Self {
        Reactions::new(domain, stage, faces).load(domain, pressure, faces, about)
    }
}

impl Reactions {
    fn new(domain: &Domain, Stage { form, fields, .. }: &Stage, faces: &[usize]) -> Self {
        let (mesh, mut marks) = (&domain.mesh, vec![false; domain.mesh.nodes()]);
        let nodes = faces.iter().flat_map(|&face| mesh.faces[face].nodes());
        nodes.filter_map(|&node| mesh.row(node as usize)).for_each(|row| marks[row] = true);
        mesh.update_ghost_marks(&mut marks);
        let mut residual = vec![FlowResidual::default(); domain.rows() + 1];
        domain.assemble(&mut FlowKernel {
            form: *form,
            fields,
            residual: &mut residual,
            matrix: None,
            only: Some(&marks),
        });
        let mut stresses = BTreeMap::new();
        for node in domain.geometry.walls.nodes.iter().filter(|node| marks[node.row]) {
            let (row, velocity) = (node.row, fields.slip(node.row, node.body));
            let stress = vector::scale(velocity, node.drag(&form.mixture, fields.phi(row), velocity));
            residual[row].momentum = vector::add_scaled(residual[row].momentum, node.area, stress);
            stresses.insert(row, stress);
        }
        Self { marks, residual, stresses }
    }

    fn load(&self, domain: &Domain, pressure: &[f64], faces: &[usize], about: Vector) -> Load {
        let (mesh, surface) = (&domain.mesh, &domain.geometry.surface);
        let mut sums = [0.0; 9];
        let mut add = |at: Vector, force: Vector, is_friction: bool| {
            let parts =
                [force, vector::cross(vector::sub(at, about), force), vector::scale(force, f64::from(is_friction))];
            sums.iter_mut().zip(parts.as_flattened()).for_each(|(sum, part)| *sum += part);
        };

        // For each row, that of the chosen faces that slip, of the other chosen ones, and of all.
        let mut by_row = BTreeMap::<usize, [Support; 3]>::new();
        for face in faces.iter().map(|&face| &surface.faces[face]) {
            for point in face.points.iter().filter(|_| face.face.owned) {
                let pressure = face.scalar_at(point, |node| pressure[node]);
                add(face.vector_at(point, |node| mesh.coordinates[node]), vector::scale(point.area, pressure), false);
            }
            let rule = &surface.conditions.rules[face.rule];
            for (row, support) in supports(mesh, face, rule) {
                accumulate(&mut by_row.entry(row).or_default()[usize::from(!rule.slips())], support);
            }
            for (node, area) in face.nodal_areas().filter(|_| rule.has_law()) {
                if let Some(&stress) = mesh.row(node as usize).and_then(|row| self.stresses.get(&row)) {
                    add(mesh.coordinates[node as usize], vector::scale(stress, vector::norm(area)), true);
                }
            }
        }
        for (face, rule) in surface.iter() {
            if face.face.nodes().iter().any(|&node| self.marks[node as usize]) {
                for (row, support) in supports(mesh, face, rule) {
                    by_row.entry(row).and_modify(|[.., all]| accumulate(all, support));
                }
            }
        }
        // Boundaries that meet at a node share its reaction, each in the directions that it holds.
        for (row, [slipping, sticking, all]) in by_row {
            let per_area = solve(all, vector::scale(self.residual[row].momentum, -1.0));
            for (chosen, is_friction) in [(slipping, false), (sticking, true)] {
                add(mesh.coordinates[row], chosen.map(|line| vector::dot(line, per_area)), is_friction);
            }
        }
        let [force, moment, friction] = bytemuck::cast(mesh.world.sum(sums));
        Load { force, moment, friction }
    }
}

/// Collective. The stress of the fluid along the walls with the law, by local node; zero elsewhere.
pub fn wall_stress(domain: &Domain, mixture: &Mixture, state: &State) -> Vec<Vector> {
    let mut stress = vec![[0.0; 3]; domain.mesh.nodes()];
    for node in &domain.geometry.walls.nodes {
        let phi = state.phi[node.row].clamp(-1.0, 1.0);
        let velocity = domain.slip(node.body, node.row, state.velocity[node.row]);
        stress[node.row] = vector::scale(velocity, node.drag(mixture, phi, velocity));
    }
    domain.mesh.update_ghosts(&mut stress);
    stress
}

fn supports(mesh: &Mesh, face: &BoundaryFace, rule: &BoundaryRule) -> impl Iterator<Item = (usize, Support)> {
    let slips = rule.slips();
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
