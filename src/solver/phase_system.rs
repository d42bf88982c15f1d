//! One correction of the phase field.

use std::{iter::zip, mem};

use super::{
    State,
    band::{Band, Purpose},
    flow_system::Correction,
    space::Space,
    stage::Stage,
};
use crate::{
    assembly::{Blocks, MultiplierKernel, PhaseForm, PhaseKernel, System},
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
    /// Phi at the end and the start of the step, its rate less sources and its row's factor, by local node.
    table: Vec<[f64; 4]>,
    /// By local node; zero for other ranks' nodes.
    inverse_volumes: Vec<f64>,
    band: Band,
    /// Zero between assemblies.
    residual: Vec<[f64; 4]>,
    /// One over the volume within the band; zero outside it and for other ranks' rows.
    row_factors: Vec<[f64; 4]>,
    /// This rank's share of the rate at which boundaries, zones and sources added the first fluid in the last pass.
    pub gain: f64,
}

impl PhaseSystem {
    pub fn new(space: &Space) -> Result<Self> {
        let matrix = Matrix::new(space.world(), "phase_", 1, &space.graph().pattern)?;
        let inverse = |node: usize| space.mesh.row(node).map_or(0.0, |row| 1.0 / space.operators.volumes[row]);
        Ok(Self {
            krylov: LinearSolver::new(space.world(), "phase_", &matrix.operator, &[])?,
            right_side: matrix.operator.vector()?,
            increment: matrix.operator.vector()?,
            table: (0..space.nodes()).map(|node| [0.0, 0.0, 0.0, inverse(node)]).collect(),
            inverse_volumes: (0..space.nodes()).map(inverse).collect(),
            band: Band::new(space),
            residual: vec![[0.0; 4]; space.rows() + 1],
            row_factors: vec![[0.0; 4]; space.rows() + 1],
            matrix,
            gain: 0.0,
        })
    }

    /// Linearises about `next`, solves, and corrects it.
    pub fn correct(
        &mut self,
        space: &Space,
        stage: &Stage,
        old: &State,
        next: &mut State,
        purpose: Purpose,
    ) -> Result<Correction> {
        self.assemble(space, stage, old, next, purpose)?;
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
    pub fn well_energy(&mut self, space: &Space, state: &State) -> f64 {
        self.table.iter_mut().zip(&state.phi).for_each(|(entry, &phi)| entry[0] = phi);
        self.integrate_potentials(space)[2]
    }

    fn assemble(&mut self, space: &Space, stage: &Stage, old: &State, next: &State, purpose: Purpose) -> Result<()> {
        let _timed = space.events.phase_assembly.begin();
        let (scheme, surface) = (stage.scheme, &space.setup.surface);
        self.band.update(space, &old.phi, &next.phi, purpose);
        self.pack(space, stage, old, next);
        let source = self.subtract_sources(space, stage);
        let phi = |node: usize| scheme.stage_value(old.phi[node], next.phi[node]);
        let mut equation = AllenCahn {
            mobility: next.mobility,
            thickness: space.setup.thickness,
            multiplier: 0.0,
            alpha: scheme.alpha,
            dt: scheme.dt,
            ppv: space.problem.scheme.ppv,
        };
        equation.multiplier = self.multiplier(space, equation, phi);

        let given_flow = matches!(space.problem.flow, Flow::Given(_));
        let waves = space.setup.tank.as_ref().map(|tank| tank.at(stage.time));
        let entering = |rule: &BoundaryRule, node: usize| match (&rule.phi, &rule.condition, &waves) {
            (Some(phi), ..) => phi.eval(space.mesh.coordinates[node], stage.time),
            (_, Condition::Waves, Some(waves)) => waves.incident(space.mesh.coordinates[node]).depth.tanh(),
            (_, Condition::Open, _) => space.setup.mixture.lighter(),
            _ => space.setup.initial_phi[node],
        };
        // Before the flow has been solved for, its residual says nothing about the fine scale.
        let fine_scale_advection =
            space.problem.scheme.fine_scale_advection && purpose == Purpose::Correction && !given_flow;
        let form = PhaseForm { equation, flow: stage.form, fine_scale_advection };
        let (phase, active, row_factors, residual) =
            (&self.table[..], &self.band.marks[..], &self.row_factors[..], &mut self.residual[..]);
        let inflow = self.matrix.fill(|matrix| {
            space.assemble(&mut PhaseKernel { form, flow: &stage.fields, phase, active, residual, matrix });
            // Outside the band the equation is "phi does not change".
            (0..space.rows())
                .filter(|&row| !active[row])
                .for_each(|row| matrix.inner[space.graph().diagonal(row)] = 1.0);
            let matrix = &mut Blocks::Exact(matrix.reborrow(), 1);
            let mut system = System { graph: space.graph(), residual, matrix, row_factors };
            surface.add_phase_terms(
                &mut system,
                &equation,
                &stage.fields,
                phi,
                |rule| space.lets_through(rule),
                entering,
            )
        })?;
        self.gain = inflow + 0.5 * source;
        for (equation, (factors, residual)) in
            zip(&mut *self.right_side.write(), zip(&self.row_factors, &mut self.residual))
        {
            *equation = -factors[0] * mem::take(&mut residual[0]);
        }
        Ok(())
    }

    /// Fills the table and the rows' factors, for a band that is up to date.
    fn pack(&mut self, space: &Space, stage: &Stage, old: &State, next: &State) {
        let marked = zip(&self.band.marks, &self.inverse_volumes);
        let phi = zip(zip(&old.phi, &old.phi_rate), &next.phi);
        for (entry, (((&before, &rate), &after), (&marked, &inverse))) in zip(&mut self.table, zip(phi, marked)) {
            *entry = [after, before, stage.scheme.stage_rate(before, rate, after), if marked { inverse } else { 0.0 }];
        }
        zip(&mut self.row_factors[..space.rows()], &self.table).for_each(|(factors, entry)| factors[0] = entry[3]);
    }

    /// Takes the sources from the rates in the table, and returns this rank's share of their integral.
    fn subtract_sources(&mut self, space: &Space, stage: &Stage) -> f64 {
        let (formula, mut total) = (space.problem.phase_source.as_ref(), 0.0);
        if formula.is_none() && space.setup.tank.is_none() {
            return total;
        }
        for (node, [after, before, rate, _]) in self.table.iter_mut().enumerate() {
            let mut source = formula.map_or(0.0, |source| source.eval(space.mesh.coordinates[node], stage.time));
            let relaxation = stage.fields.place[node][3];
            if relaxation > 0.0 {
                // Relaxing the depth shifts the profile; relaxing phi itself would blend two profiles into a wider one.
                let level = Level::new(stage.scheme.stage_value(*before, *after).clamp(-1.0, 1.0));
                source += relaxation
                    * (1.0 - level.phi * level.phi)
                    * (stage.target_depth[node] - level.depth).clamp(-3.0, 3.0);
            }
            *rate -= source;
            total += space.operators.volumes.get(node).map_or(0.0, |volume| volume * source);
        }
        total
    }

    /// The `beta` with which the reaction and the wetting of walls together change no volume.
    fn multiplier(&self, space: &Space, equation: AllenCahn, phi: impl Fn(usize) -> f64) -> f64 {
        let [mut well_slope, weight, _] = self.integrate_potentials(space);
        space.setup.surface.for_wetting(&AllenCahn { mobility: 1.0, ..equation }, phi, |face, _, flux| {
            well_slope -= if face.face.owned { flux } else { 0.0 };
        });
        let [well_slope, weight] = space.world().sum([well_slope, weight]);
        if weight.abs() > 1e-12 * space.volume { well_slope / weight } else { 0.0 }
    }

    /// This rank's shares of the integrals of `F'`, `K'` and `F`.
    fn integrate_potentials(&self, space: &Space) -> [f64; 3] {
        let mut kernel =
            MultiplierKernel { phase: &self.table, active: &self.band.marks, integrals: Default::default() };
        space.assemble(&mut kernel);
        kernel.integrals.map(|lanes| lanes.iter().sum())
    }
}
