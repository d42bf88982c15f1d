//! One correction of the phase field.

use super::{State, band::Band, flow_system::Correction, space::Space, stage::Stage};
use crate::{
    assembly::{MultiplierKernel, PhaseForm, PhaseKernel, System},
    case::{BoundaryRule, Condition, Flow},
    error::Result,
    petsc::{DistributedVector, LinearSolver, Matrix},
    physics::{phase::AllenCahn, profile::Level},
};

pub struct PhaseSystem {
    matrix: Matrix,
    krylov: LinearSolver,
    right_side: DistributedVector,
    increment: DistributedVector,
    /// Phi at the end and the start of the step, and its rate less sources, by local node.
    table: Vec<[f64; 4]>,
    band: Band,
    residual: Vec<[f64; 4]>,
    row_factors: Vec<[f64; 4]>,
    /// This rank's share of the rate at which boundaries, zones and sources added the first fluid in the last pass.
    pub gain: f64,
}

impl PhaseSystem {
    pub fn new(space: &Space) -> Result<Self> {
        let matrix = Matrix::new(space.world(), "phase_", 1, &space.graph().pattern)?;
        Ok(Self {
            krylov: LinearSolver::new(space.world(), "phase_", &matrix, &[])?,
            right_side: matrix.vector()?,
            increment: matrix.vector()?,
            table: vec![[0.0; 4]; space.nodes()],
            band: Band::new(space),
            residual: vec![[0.0; 4]; space.rows() + 1],
            row_factors: space
                .operators
                .volumes
                .iter()
                .chain([&1.0])
                .map(|volume| [1.0 / volume, 0.0, 0.0, 0.0])
                .collect(),
            matrix,
            gain: 0.0,
        })
    }

    /// Linearises about `next`, solves, and corrects it. `fine_scale` asks for phi to move with `u + u'`.
    pub fn correct(
        &mut self,
        space: &Space,
        stage: &Stage,
        old: &State,
        next: &mut State,
        fine_scale: bool,
    ) -> Result<Correction> {
        self.assemble(space, stage, old, next, fine_scale)?;
        let _timed = space.events.phase_solve.begin();
        let outcome = self.krylov.solve(&self.right_side, &mut self.increment)?;
        let mut change = [0.0; 2];
        for ((phi, step), volume) in next.phi.iter_mut().zip(self.increment.read().iter()).zip(&space.operators.volumes)
        {
            *phi += step / stage.scheme.alpha;
            // Measured against the volume of the interface, or a millionth of the domain's if it has none.
            change = [change[0] + volume * step * step, change[1] + volume * ((1.0 - *phi * *phi).abs() + 1e-6)];
        }
        space.mesh.update_ghosts(&mut next.phi, 1);
        Ok(Correction { outcome, change })
    }

    /// This rank's share of the integral of the double well, which vanishes outside the band of the last pass.
    pub fn well_energy(&mut self, space: &Space, stage: &Stage, state: &State) -> f64 {
        self.table.iter_mut().zip(&state.phi).for_each(|(entry, &phi)| entry[0] = phi);
        self.integrate_potentials(space, stage)[2]
    }

    fn assemble(&mut self, space: &Space, stage: &Stage, old: &State, next: &State, fine_scale: bool) -> Result<()> {
        let _timed = space.events.phase_assembly.begin();
        let (scheme, surface) = (stage.scheme, &space.setup.surface);
        self.band.update(space, &old.phi, &next.phi);
        let source = self.pack(space, stage, old, next);
        let phi = |node: usize| scheme.stage_value(old.phi[node], next.phi[node]);
        let mut equation = AllenCahn {
            mobility: next.mobility,
            thickness: space.setup.thickness,
            multiplier: 0.0,
            alpha: scheme.alpha,
            dt: scheme.dt,
            ppv: space.problem.scheme.ppv,
        };
        equation.multiplier = self.multiplier(space, stage, equation, phi);

        let given_flow = matches!(space.problem.flow, Flow::Given(_));
        let waves = space.setup.tank.as_ref().map(|tank| tank.at(stage.time));
        let entering = |rule: &BoundaryRule, node: usize| match (&rule.phi, &rule.condition, &waves) {
            (Some(phi), ..) => phi.eval(space.mesh.coordinates[node], stage.time),
            (_, Condition::Waves, Some(waves)) => waves.incident(space.mesh.coordinates[node]).depth.tanh(),
            (_, Condition::Open, _) => space.setup.mixture.lighter(),
            _ => space.setup.initial_phi[node],
        };
        let form = PhaseForm { equation, flow: stage.form, fine_scale_advection: fine_scale && !given_flow };
        self.residual.fill([0.0; 4]);
        let (phase, active, row_factors, residual) =
            (&self.table[..], &self.band.marks[..], &self.row_factors[..], &mut self.residual[..]);
        let inflow = self.matrix.fill(|matrix| {
            matrix.clear();
            space.batches.run(&mut PhaseKernel {
                form,
                flow: &stage.fields,
                phase,
                active,
                row_factors,
                residual,
                matrix,
            });
            let mut system = System { graph: space.graph(), residual, matrix, row_factors };
            let inflow = surface.add_phase_terms(
                &mut system,
                &equation,
                &stage.fields,
                phi,
                |rule| given_flow || !rule.is_wall(),
                entering,
            );
            for row in (0..space.rows()).filter(|&row| !active[row]) {
                hold(&mut system, row);
            }
            inflow
        })?;
        self.gain = inflow + 0.5 * source;
        for (row, equation) in self.right_side.write().iter_mut().enumerate() {
            *equation = -self.row_factors[row][0] * self.residual[row][0];
        }
        Ok(())
    }

    /// Fills the table, and returns this rank's share of the integral of the sources.
    fn pack(&mut self, space: &Space, stage: &Stage, old: &State, next: &State) -> f64 {
        let mut total = 0.0;
        for (node, entry) in self.table.iter_mut().enumerate() {
            let (before, after, relaxation) = (old.phi[node], next.phi[node], stage.fields.place[node][3]);
            let formula = space.problem.phase_source.as_ref();
            let mut source = formula.map_or(0.0, |source| source.eval(space.mesh.coordinates[node], stage.time));
            if relaxation > 0.0 {
                // Relaxing the depth shifts the profile; relaxing phi itself would blend two profiles into a wider one.
                let level = Level::new(stage.scheme.stage_value(before, after).clamp(-1.0, 1.0));
                source += relaxation
                    * (1.0 - level.phi * level.phi)
                    * (stage.target_depth[node] - level.depth).clamp(-3.0, 3.0);
            }
            *entry = [after, before, stage.scheme.stage_rate(before, old.phi_rate[node], after) - source, 0.0];
            total += space.operators.volumes.get(node).map_or(0.0, |volume| volume * source);
        }
        total
    }

    /// The `beta` with which the reaction and the wetting of walls together change no volume.
    fn multiplier(&mut self, space: &Space, stage: &Stage, equation: AllenCahn, phi: impl Fn(usize) -> f64) -> f64 {
        let [mut well_slope, weight, _] = self.integrate_potentials(space, stage);
        space.setup.surface.for_wetting(&AllenCahn { mobility: 1.0, ..equation }, phi, |face, _, flux| {
            well_slope -= if face.face.owned { flux } else { 0.0 };
        });
        let [well_slope, weight] = space.world().sum([well_slope, weight]);
        if weight.abs() > 1e-12 * space.volume { well_slope / weight } else { 0.0 }
    }

    /// This rank's shares of the integrals of `F'`, `K'` and `F`.
    fn integrate_potentials(&mut self, space: &Space, stage: &Stage) -> [f64; 3] {
        self.residual.fill([0.0; 4]);
        let (place, integrals) = (&stage.fields.place[..], &mut self.residual[..]);
        space.batches.run(&mut MultiplierKernel { place, phase: &self.table, active: &self.band.marks, integrals });
        let in_band = self.residual[..space.rows()].iter().zip(&self.band.marks).filter(|(_, marked)| **marked);
        in_band.fold([0.0; 3], |sum, (row, _)| [0, 1, 2].map(|k| sum[k] + row[k]))
    }
}

/// Replaces the equation of a row by "phi does not change".
fn hold(system: &mut System, row: usize) {
    let pattern = &system.graph.pattern;
    system.residual[row][0] = 0.0;
    system.matrix.outer[pattern.outer.range(row)].fill(0.0);
    for slot in pattern.inner.range(row) {
        system.matrix.inner[slot] = f64::from(pattern.inner.columns[slot] as usize == row);
    }
}
