//! The stage that the preconditioner gains where viscosity outweighs inertia: multigrid on `rho / dt - div mu grad` for
//! each component of the velocity. Sweeps alone would spread momentum by a cell or two in an iteration.

use crate::{
    assembly::{Diffusion, LaplacianKernel, Packed, RowScales},
    error::Result,
    petsc::{DistributedVector, LinearSolver, Matrix},
    solver::{domain::Domain, stage::Stage},
    vector::Vector,
};

/// A direction that a wall fixes has its diagonal multiplied by this.
const FIXED: f64 = 1e6;

pub struct ViscousStage {
    /// By axis, since a wall that slips holds only some of them.
    components: Vec<(Matrix, LinearSolver)>,
    force: DistributedVector,
    response: DistributedVector,
    velocity: Vec<Vector>,
}

/// Collective. The most by which viscosity outweighs inertia at any node: about half of `nu dt / h^2`, summed over the axes.
pub fn stiffness(domain: &Domain, scales: &[RowScales]) -> f64 {
    let at = |(row, volume): (usize, &f64)| {
        let fineness = domain.geometry.operators.fineness(row, domain.mesh.dim);
        scales[row].viscosity_over_volume * scales[row].momentum * volume * volume * fineness
    };
    domain.world().max([domain.volumes().iter().enumerate().map(at).fold(0.0, f64::max)])[0]
}

impl ViscousStage {
    pub fn new(domain: &Domain) -> Result<Self> {
        let component = |_| {
            let matrix = Matrix::new(domain.world(), "viscous_", 1, &domain.graph().pattern)?;
            LinearSolver::new(domain.world(), "viscous_", &matrix.operator, &[]).map(|solver| (matrix, solver))
        };
        let components: Vec<_> = (0..domain.mesh.dim).map(component).collect::<Result<_>>()?;
        Ok(Self {
            force: components[0].0.operator.vector()?,
            response: components[0].0.operator.vector()?,
            velocity: vec![[0.0; 3]; domain.rows()],
            components,
        })
    }

    pub fn set_up(&mut self, domain: &Domain, stage: &Stage, scales: &[RowScales]) -> Result<()> {
        let (graph, mixture, fields) = (domain.graph(), stage.form.mixture, &stage.fields);
        for (axis, (matrix, solver)) in self.components.iter_mut().enumerate() {
            matrix.fill(|matrix| {
                domain.assemble(&mut LaplacianKernel { diffusion: Diffusion::OfMomentum, mixture, fields, matrix });
                (0..domain.rows()).for_each(|row| matrix.inner[graph.diagonal(row)] += 1.0 / scales[row].momentum);
                for node in &domain.geometry.walls.nodes {
                    let drag = node.drag(&mixture, fields.phi(node.row), fields.slip(node.row, node.body));
                    matrix.inner[graph.diagonal(node.row)] += node.area * drag;
                }
                for constraint in &domain.geometry.constraints {
                    let free = constraint.free(std::array::from_fn(|i| f64::from(i == axis)))[axis];
                    matrix.inner[graph.diagonal(constraint.row)] /= free.max(1.0 / FIXED);
                }
            })?;
            solver.set_up()?;
        }
        Ok(())
    }

    /// Collective. Adds the velocity that answers the momentum rows of a scaled residual to the owned nodes' `correction`.
    pub fn add_to(
        &mut self,
        correction: &mut Packed,
        domain: &Domain,
        scales: &[RowScales],
        residual: &[f64],
    ) -> Result<()> {
        for (axis, (_, solver)) in self.components.iter_mut().enumerate() {
            for (row, force) in self.force.write().iter_mut().enumerate() {
                *force = residual[row * (domain.mesh.dim + 1) + axis] / scales[row].momentum;
            }
            solver.solve(&self.force, &mut self.response)?;
            self.velocity
                .iter_mut()
                .zip(self.response.read().iter())
                .for_each(|(velocity, &part)| velocity[axis] = part);
        }
        for constraint in &domain.geometry.constraints {
            self.velocity[constraint.row] = constraint.free(self.velocity[constraint.row]);
        }
        for (unknowns, velocity) in correction.iter_mut().zip(&self.velocity) {
            (0..domain.mesh.dim).for_each(|axis| unknowns[axis] += velocity[axis]);
        }
        Ok(())
    }
}
