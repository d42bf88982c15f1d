//! The first stage of the flow's preconditioner: the pressure that answers a divergence, and the velocity that it drives.

use super::pressure::assemble_pressure_laplacian;
use crate::{
    assembly::{Packed, RowScales},
    element::{Instructions, Real, Vectorised},
    error::Result,
    petsc::{DistributedVector, LinearSolver, Matrix},
    solver::{domain::Domain, stage::Stage},
    vector,
};

pub struct Projection {
    laplacian: Matrix,
    multigrid: LinearSolver,
    divergence: DistributedVector,
    potential: DistributedVector,
    /// By local node.
    local_potential: Vec<f64>,
    /// The rows that need no other rank's node, nor are needed there.
    inner_rows: Vec<usize>,
    /// How many viscosities resist a divergence.
    pub resistance: f64,
}

impl Projection {
    pub fn new(domain: &Domain) -> Result<Self> {
        let pattern = &domain.graph().pattern;
        let laplacian = Matrix::new(domain.world(), "pressure_", 1, pattern)?;
        Ok(Self {
            multigrid: LinearSolver::new(domain.world(), "pressure_", &laplacian.operator, &[])?,
            divergence: laplacian.operator.vector()?,
            potential: laplacian.operator.vector()?,
            local_potential: vec![0.0; domain.mesh.nodes()],
            inner_rows: (0..domain.rows()).filter(|&row| pattern.outer.range(row).is_empty()).collect(),
            resistance: 1.0,
            laplacian,
        })
    }

    pub fn set_up(&mut self, domain: &Domain, stage: &Stage) -> Result<()> {
        assemble_pressure_laplacian(domain, stage.form.mixture, &stage.fields, &mut self.laplacian)?;
        domain.scratch.make_room_for(|| self.multigrid.set_up())
    }

    /// Collective. Answers the continuity rows of a residual with a `correction` of all local nodes.
    pub fn apply(
        &mut self,
        (domain, stage, scales): (&Domain, &Stage, &[RowScales]),
        residual: &[f64],
        correction: &mut Packed,
    ) -> Result<()> {
        let size = domain.mesh.dim + 1;
        for (row, divergence) in self.divergence.write().iter_mut().enumerate() {
            *divergence = residual[row * size + size - 1] / scales[row].continuity;
        }
        self.multigrid.solve(&self.divergence, &mut self.potential)?;
        self.local_potential[..domain.rows()].copy_from_slice(&self.potential.read());
        let (divergence, rate_factor, resistance) = (&*self.divergence.read(), stage.form.rate_factor, self.resistance);
        let answer = |rows: &[usize], potential: &[f64], correction: &mut Packed| {
            let work = Answer { domain, scales, rate_factor, resistance, divergence, potential, rows, correction };
            Instructions::chosen().run(work);
        };
        // Half of the inner rows hide each exchange.
        let (early, late) = self.inner_rows.split_at(self.inner_rows.len() / 2);
        domain.mesh.update_ghosts_during(&mut self.local_potential, |owned| answer(early, owned, correction));
        answer(&domain.graph().cut_rows, &self.local_potential, correction);
        domain.mesh.update_ghosts_during(correction, |owned| answer(late, &self.local_potential, owned));
        Ok(())
    }
}

struct Answer<'a> {
    domain: &'a Domain,
    scales: &'a [RowScales],
    rate_factor: f64,
    resistance: f64,
    divergence: &'a [f64],
    potential: &'a [f64],
    /// Ascending.
    rows: &'a [usize],
    correction: &'a mut Packed,
}

impl Vectorised for Answer<'_> {
    #[inline(always)]
    fn run<R: Real>(self) {
        let Self { domain, scales, rate_factor, resistance, divergence, potential, rows, correction } = self;
        let (operators, mut constraints) = (&domain.geometry.operators, &domain.geometry.constraints[..]);
        for &row in rows {
            let gradient = operators.apply_to_row::<R>(row, potential).gradient;
            let mut velocity = vector::scale(gradient, -rate_factor * scales[row].momentum);
            while let [constraint, later @ ..] = constraints
                && constraint.row <= row
            {
                velocity = if constraint.row == row { constraint.free(velocity) } else { velocity };
                constraints = later;
            }
            // The second term is the viscous part of the Schur complement (Cahouet and Chabard).
            let pressure =
                rate_factor * potential[row] + resistance * scales[row].viscosity_over_volume * divergence[row];
            let [x, y, z] = velocity;
            correction[row] = if domain.mesh.dim == 2 { [x, y, pressure, 0.0] } else { [x, y, z, pressure] };
        }
    }
}
