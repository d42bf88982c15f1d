//! The two-stage preconditioner of the flow: a pressure projection, then one smoothing of the whole system.

use super::{gauss_seidel::{GaussSeidel, Sweep, Vectors}, space::Space, stage::Stage};
use crate::{
    assembly::{LaplacianKernel, Table},
    error::Result,
    knob,
    petsc::{DistributedVector, LinearSolver, Matrix},
    vector,
};

/// Added to the pressure's diagonal, relatively, so that a closed domain's matrices can be factorised.
pub const REGULARISATION: f64 = 1e-11;

pub struct TwoStage {
    laplacian: Matrix,
    pressure: LinearSolver,
    smoother: LinearSolver,
    own: GaussSeidel,
 couplings: Vec<f64>,
    local: Vec<[f64; 4]>,
    divergence: DistributedVector,
    potential: DistributedVector,
    /// The potential at the local nodes, ghosts included.
    local_potential: Vec<f64>,
    wear: Wear,
}

/// Decides when the set-up of the first stage has cost more in extra iterations than a new one would.
#[derive(Default)]
struct Wear {
    /// The iterations of the first step after the last set-up, for each pass; `None` until that step has ended.
    when_fresh: Option<f64>,
    extra_iterations: f64,
    set_up: bool,
}

impl TwoStage {
    pub fn new(space: &Space, system: &Matrix) -> Result<Self> {
        let laplacian = Matrix::new(space.world(), "pressure_", 1, &space.graph().pattern)?;
        Ok(Self {
            pressure: LinearSolver::new(space.world(), "pressure_", &laplacian, &[])?,
            smoother: LinearSolver::new(space.world(), "smoother_", system, &[])?,
            divergence: laplacian.vector()?,
            potential: laplacian.vector()?,
            local_potential: vec![0.0; space.nodes()],
            laplacian,
 couplings: (0..space.rows()).map(|row| { let mut sum = 0.0; space.operators.for_neighbours(row, |_, &[x, y, z, _]| sum += x * x + y * y + z * z); sum }).collect(), own: GaussSeidel::new(space.graph(), space.mesh.dim + 1), local: vec![[0.0; 4]; space.nodes()],
            wear: Wear::default(),
        })
    }

    /// Takes note of what a step cost.
    pub fn record(&mut self, iterations: usize, passes: usize) {
        let (wear, per_pass) = (&mut self.wear, iterations as f64 / passes as f64);
        let fresh = wear.when_fresh.map_or(per_pass, |fresh| fresh.min(per_pass));
        wear.when_fresh = Some(fresh);
        wear.extra_iterations += (per_pass - fresh) * passes as f64 + knob!("AGE", 0.2);
        wear.set_up = wear.extra_iterations < knob!("WEAR", 5.0);
    }

    pub fn discard(&mut self) {
        self.wear.set_up = false;
    }

    /// Sets the first stage up for the present density, if it is due.
    pub fn refresh(&mut self, space: &Space, stage: &Stage, system: &mut Matrix, row_factors: &Table) -> Result<()> {
        {let _timed = space.events.flow_solve.begin(); system.view(|entries| self.own.update(entries, |row| self.couplings[row] * row_factors[row][0] * row_factors[row][1]))?;}
        if self.wear.set_up {
            return Ok(());
        }
        let _timed = space.events.pressure_setup.begin();
        self.wear = Wear { set_up: true, ..Wear::default() };
        let (graph, mixture, fields) = (space.graph(), space.setup.mixture, &stage.fields);
        // A boundary that sets the pressure holds it at zero half a cell away.
        let mut open_areas = vec![0.0; space.rows() + 1];
        for (face, _) in space.setup.surface.iter().filter(|(_, rule)| rule.sets_pressure()) {
            face.nodal_areas().for_each(|(node, area)| open_areas[graph.row(node)] += vector::norm(area));
        }
        self.laplacian.fill(|matrix| {
            matrix.clear();
            space.batches.run(&mut LaplacianKernel { mixture, fields, matrix });
            for (row, volume) in space.operators.volumes.iter().enumerate() {
                let diagonal = &mut matrix.inner[graph.diagonal(row)];
                *diagonal *= 1.0 + REGULARISATION;
                *diagonal += open_areas[row].powi(2) / (volume * mixture.density(fields.phi(row)));
            }
        })?;
        self.pressure.set_up()
    }

    pub fn apply(
        &mut self,
        space: &Space,
        stage: &Stage,
        system: &mut Matrix,
        row_factors: &Table,
        residual: &DistributedVector,
        correction: &mut DistributedVector,
    ) -> Result<()> {
        let dim = space.mesh.dim;
        let right_side = &residual.read()[..];
        let mut sweep = |this: &mut Self, sweep: Sweep| {
            if sweep != Sweep::ForwardFromZero { space.mesh.update_ghosts(this.local.as_flattened_mut(), 4); }
            let vectors = Vectors { right_side, solution: &mut this.local, last_residual: &mut this.divergence.write() };
            system.view(|entries| this.own.sweep(sweep, space.graph(), entries, vectors))
        };
        let mode = knob!("MODE", 4.0) as u32;
        if mode & 1 > 0 {
            sweep(self, Sweep::ForwardFromZero)?;
            sweep(self, Sweep::LastResidual)?;
        } else {
            self.local.fill([0.0; 4]);
            self.divergence.write().iter_mut().zip(right_side.chunks_exact(dim + 1)).for_each(|(d, r)| *d = r[dim]);
        }
        self.divergence.write().iter_mut().zip(row_factors).for_each(|(divergence, factors)| *divergence /= factors[1]);
        self.pressure.solve(&self.divergence, &mut self.potential)?;
        self.project(space, stage, row_factors);
        if mode & 4 > 0 { sweep(self, Sweep::Forward)?; }
        if mode & 8 > 0 { sweep(self, Sweep::Forward)?; }
        if mode & 2 > 0 { sweep(self, Sweep::Backward)?; }
        for (unknowns, local) in correction.write().chunks_exact_mut(dim + 1).zip(&self.local) {
            (unknowns[0], unknowns[1], unknowns[2], unknowns[dim]) = (local[0], local[1], local[2], local[dim]);
        }
        Ok(())
    }

    /// Turns the potential into a pressure, and into the velocity that its gradient drives.
    fn project(&mut self, space: &Space, stage: &Stage, row_factors: &Table) {
        let (dim, rate_factor) = (space.mesh.dim, stage.form.rate_factor);
        self.local_potential[..space.rows()].copy_from_slice(&self.potential.read());
        space.mesh.update_ghosts(&mut self.local_potential, 1);
        let divergence = self.divergence.read();
        let mut constraints = space.constraints.iter().peekable();
        for (row, unknowns) in self.local[..space.rows()].iter_mut().enumerate() {
            let [x, y, z, _] = space.operators.moments(row, |node| self.local_potential[node]);
            let mut velocity = vector::scale([x, y, z], -rate_factor * row_factors[row][0]);
            if let Some(constraint) = constraints.next_if(|constraint| constraint.row == row) {
                velocity = constraint.free(velocity);
            }
            (0..3).for_each(|i| unknowns[i] += velocity[i]);
            // The second term is the viscous part of the Schur complement (Cahouet and Chabard).
            unknowns[dim] += rate_factor * self.local_potential[row] + row_factors[row][2] * divergence[row];
        }
    }
}
