//! The paper's Allen-Cahn equation, whose one multiplier keeps the total volume, by one linear solve in each pass.

use std::{iter::zip, mem};

use super::{
    band::{Band, MARGIN},
    volume::{self, Gains},
};
use crate::{
    assembly::{Blocks, Equations, MultiplierKernel, PhaseForm, PhaseKernel, PhaseNode},
    case::{BoundaryRule, Problem},
    error::Result,
    petsc::{DistributedVector, LinearSolver, Matrix},
    physics::{
        phase::{AllenCahn, Span},
        profile::{self, Level},
    },
    solver::{
        domain::Domain,
        linear::options::PHASE,
        stage::{Correction, Stage, Step, System},
        state::State,
    },
};

/// Phi is pure within this share of the passes' tolerance from a bound. As much leaks across the band's edge.
const PURE: f64 = 5e-5;
/// However loose that tolerance is, no more than this may leak.
const LEAST_PURE: f64 = 1e-6;
/// A prediction serves only the density, and leaves the tails of the profile to the pass that follows.
const PURE_IN_A_PREDICTION: f64 = 1e-3;
/// Neighbours whose phi differs by more have no mixed node between them to mark the interface.
const JUMP: f64 = 1.9;
/// With less than this share of the domain in the interface, the multiplier would be a ratio of rounding errors.
const NO_INTERFACE: f64 = 1e-12;

/// What a solve is for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Prediction,
    Correction,
}

pub struct GlobalTransport {
    matrix: Matrix,
    krylov: LinearSolver,
    right_side: DistributedVector,
    increment: DistributedVector,
    nodes: Vec<PhaseNode>,
    /// By local node; zero for ghosts of other ranks' nodes.
    inverse_volumes: Vec<f64>,
    band: Band,
    /// Rows where another fluid may appear: on inlets, under a source, or along a jump in the initial phi.
    sources: Vec<bool>,
    /// By row, and one more for other ranks' rows. Zero between assemblies.
    residual: Vec<f64>,
    /// The rate at which boundaries, zones and sources added the first fluid in the last pass.
    gain: Gains,
}

impl System for GlobalTransport {
    fn predict(&mut self, step: &mut Step) -> Result<()> {
        let (problem, dt) = (&step.constants.problem, step.stage.scheme.dt);
        step.next.mobility = step.motion.mobility(step.constants, dt);
        for (phi, (&old, &rate)) in zip(&mut step.next.phi, zip(&step.old.phi, &step.old.phi_rate)) {
            *phi = if problem.scheme.extrapolate { (old + dt * rate).clamp(-1.0, 1.0) } else { old };
        }
        if problem.scheme.extrapolate && !problem.has_given_flow() {
            // An extrapolated phi is too rough for the density; carrying it with the predicted velocity is not.
            self.solve(step, Purpose::Prediction)?;
        }
        Ok(())
    }

    fn correct(&mut self, step: &mut Step) -> Result<Correction> {
        self.solve(step, Purpose::Correction)
    }

    fn conclude(&mut self, Step { constants, domain, old, stage, next, .. }: &mut Step) {
        let _timed = constants.timers.fields.begin();
        stage.scheme.new_rates(&old.phi, &old.phi_rate, &next.phi, &mut next.phi_rate);
        volume::settle((domain, old, next), &self.gain, constants.problem.scheme.volume_correction, |gains| {
            let (total, rate) = stage.scheme.integrate(old.volume_rate, gains.iter().sum());
            // The state keeps one rate, so several regions do without theirs.
            (
                if gains.len() == 1 { vec![total] } else { gains.iter().map(|gain| gain * stage.scheme.dt).collect() },
                rate,
            )
        });
    }

    fn band(&self) -> Option<&[bool]> {
        Some(&self.band.marks)
    }

    /// The double well vanishes outside the band of the last pass.
    fn well_energy(&mut self, domain: &Domain, stage: &Stage, state: &State) -> f64 {
        zip(&mut self.nodes, &state.phi).for_each(|(node, &phi)| node.new = phi);
        self.integrate_potentials(domain, stage)[2]
    }
}

impl GlobalTransport {
    pub fn new(problem: &Problem, domain: &Domain, initial_phi: &[f64]) -> Result<Self> {
        let matrix = Matrix::new(domain.world(), "phase_", 1, &domain.graph().pattern)?;
        let inverse_volumes = inverse_volumes(domain);
        let mut krylov = LinearSolver::new(domain.world(), "phase_", &matrix.operator, &[])?;
        PHASE.guard(domain.world(), &mut krylov);
        Ok(Self {
            krylov,
            right_side: matrix.operator.vector()?,
            increment: matrix.operator.vector()?,
            nodes: inverse_volumes.iter().map(|&row_scale| PhaseNode { row_scale, ..PhaseNode::default() }).collect(),
            inverse_volumes,
            band: Band::new(&domain.mesh),
            sources: sources(problem, domain, initial_phi),
            residual: vec![0.0; domain.rows() + 1],
            matrix,
            gain: Gains::none(domain),
        })
    }

    /// Linearises about `next`, solves, and corrects it.
    fn solve(&mut self, step: &mut Step, purpose: Purpose) -> Result<Correction> {
        step.constants.timers.phase_assembly.time(|| self.assemble(step, purpose))?;
        let _timed = step.constants.timers.phase_solve.begin();
        let outcome = self.krylov.solve(&self.right_side, &mut self.increment)?;
        step.report.phase_iterations += outcome.iterations;
        let increments = self.increment.read();
        zip(&mut step.next.phi, &*increments).for_each(|(phi, increment)| *phi += increment / step.stage.scheme.alpha);
        let change = volume::change(step.domain, &step.next.phi, increments.iter().copied());
        step.domain.mesh.update_ghosts(&mut step.next.phi);
        Ok(Correction { usable: outcome.usable, change })
    }

    fn assemble(&mut self, step: &Step, purpose: Purpose) -> Result<()> {
        let Step { constants, domain, old, stage, next, .. } = step;
        let (problem, scheme, graph) = (&constants.problem, stage.scheme, domain.graph());
        let pure = match purpose {
            Purpose::Prediction => PURE_IN_A_PREDICTION,
            Purpose::Correction => (PURE * problem.scheme.tolerance).min(LEAST_PURE),
        };
        let is_mixed = |phi: f64| (1.0 - phi.abs()).abs() > pure;
        for (mark, (&source, (&old, &new))) in zip(&mut self.band.marks, zip(&self.sources, zip(&old.phi, &next.phi))) {
            *mark = source | is_mixed(old) | is_mixed(new);
        }
        self.band.widen(&domain.mesh, graph, MARGIN);
        self.pack(step);
        self.gain = Gains::none(domain);
        self.subtract_sources(step);
        let phi = |node: usize| scheme.stage_value(old.phi[node], next.phi[node]);
        let mut equation = AllenCahn {
            mobility: next.mobility,
            thickness: constants.thickness,
            multiplier: 0.0,
            alpha: scheme.alpha,
            dt: scheme.dt,
            ppv: problem.scheme.ppv,
        };
        equation.multiplier = self.multiplier(domain, stage, equation, phi);
        self.part_regions(domain, equation);

        let entering = stage.entering_phi(constants, domain, old, stage.time);
        // Before the flow has been solved for, its residual says nothing about the fine scale.
        let fine_scale_advection =
            problem.scheme.fine_scale_advection && purpose == Purpose::Correction && !problem.has_given_flow();
        let form = PhaseForm { equation, flow: stage.form, fine_scale_advection };
        let (phase, active, residual) = (&self.nodes[..], &self.band.marks[..], &mut self.residual[..]);
        let row_scale = &|row: usize, _| phase.get(row).map_or(0.0, |node| node.row_scale);
        let inflow = self.matrix.fill(|matrix| {
            domain.assemble(&mut PhaseKernel { form, flow: &stage.fields, phase, active, residual, matrix });
            // Outside the band the equation is "phi does not change".
            (0..domain.rows()).filter(|&row| !active[row]).for_each(|row| matrix.inner[graph.diagonal(row)] = 1.0);
            let matrix = &mut Blocks::Exact(matrix.reborrow(), 1);
            let equations = &mut Equations { graph, residual, width: 1, matrix, row_scale };
            let permeable = |rule: &BoundaryRule| problem.lets_through(rule);
            domain.geometry.surface.add_phase_terms(equations, &equation, &stage.fields, phi, permeable, entering)
        })?;
        inflow.into_iter().for_each(|(node, rate)| self.gain.add(domain, node, rate));
        for (equation, (node, residual)) in zip(&mut *self.right_side.write(), zip(&self.nodes, &mut self.residual)) {
            *equation = -node.row_scale * mem::take(residual);
        }
        Ok(())
    }

    /// Fills `nodes`, for a band that is up to date.
    fn pack(&mut self, Step { old, stage, next, .. }: &Step) {
        let marked = zip(&self.band.marks, &self.inverse_volumes);
        let phi = zip(zip(&old.phi, &old.phi_rate), &next.phi);
        for (node, (((&old, &old_rate), &new), (&marked, &inverse))) in zip(&mut self.nodes, zip(phi, marked)) {
            let rate = stage.scheme.stage_rate(old, old_rate, new);
            *node = PhaseNode { new, old, rate, row_scale: if marked { inverse } else { 0.0 } };
        }
    }

    /// Takes the sources from the rates of `nodes`, and books them.
    fn subtract_sources(&mut self, Step { constants, domain, stage, .. }: &Step) {
        let formula = constants.problem.phase_source.as_ref();
        if formula.is_none() && constants.tank.is_none() {
            return;
        }
        for (index, (node, site)) in zip(&mut self.nodes, &stage.fields.sites).enumerate() {
            let mut source = formula.map_or(0.0, |source| source.eval(site.position, stage.time));
            if site.relaxation > 0.0 {
                // Relaxing the depth shifts the profile; relaxing phi itself would blend two profiles into a wider one.
                let level = Level::new(stage.scheme.stage_value(node.old, node.new).clamp(-1.0, 1.0));
                let pull = profile::pull(level.depth, stage.target_depth[index]);
                source += site.relaxation * (1.0 - level.phi * level.phi) * pull;
            }
            node.rate -= source;
            self.gain.add(domain, index, domain.volumes().get(index).map_or(0.0, |volume| 0.5 * volume * source));
        }
    }

    /// The `beta` with which the reaction and the wetting of walls together change no volume.
    fn multiplier(&self, domain: &Domain, stage: &Stage, equation: AllenCahn, phi: impl Fn(usize) -> f64) -> f64 {
        let [mut well_slope, weight, _] = self.integrate_potentials(domain, stage);
        domain.geometry.surface.for_wetting(&AllenCahn { mobility: 1.0, ..equation }, phi, |face, _, flux| {
            well_slope -= if face.face.owned { flux } else { 0.0 };
        });
        let [well_slope, weight] = domain.world().sum([well_slope, weight]);
        if weight.abs() > NO_INTERFACE * domain.geometry.volume { well_slope / weight } else { 0.0 }
    }

    /// Gives each region a multiplier of its own, as a source that makes up the difference from the common one.
    fn part_regions(&mut self, domain: &Domain, equation: AllenCahn) {
        if domain.regions().count == 1 {
            return;
        }
        let span = |node: &PhaseNode| Span { new: node.new, old: node.old };
        let sums = domain
            .integrate_regions(|row| [span(&self.nodes[row]).well_slope(), span(&self.nodes[row]).multiplier_weight()]);
        for (index, node) in self.nodes.iter_mut().enumerate() {
            let [well_slope, weight] = sums[domain.regions().of(index)];
            if weight.abs() > NO_INTERFACE * domain.geometry.volume {
                node.rate -=
                    equation.mobility * (well_slope / weight - equation.multiplier) * span(node).multiplier_weight();
            }
        }
    }

    /// This rank's shares of the integrals of `F'`, `K'` and `F`.
    fn integrate_potentials(&self, domain: &Domain, stage: &Stage) -> [f64; 3] {
        let mut kernel = MultiplierKernel {
            flow: &stage.fields,
            phase: &self.nodes,
            active: &self.band.marks,
            integrals: Default::default(),
        };
        domain.assemble(&mut kernel);
        kernel.integrals.map(|lanes| lanes.iter().sum())
    }
}

fn inverse_volumes(domain: &Domain) -> Vec<f64> {
    (0..domain.mesh.nodes()).map(|node| domain.mesh.row(node).map_or(0.0, |row| 1.0 / domain.volumes()[row])).collect()
}

fn sources(problem: &Problem, domain: &Domain, initial_phi: &[f64]) -> Vec<bool> {
    let (mesh, geometry) = (&domain.mesh, &domain.geometry);
    let mut sources = vec![problem.phase_source.is_some(); domain.rows()];
    for (face, _) in geometry.surface.iter().filter(|(_, rule)| problem.lets_through(rule)) {
        face.face.nodes().iter().filter_map(|&node| mesh.row(node as usize)).for_each(|row| sources[row] = true);
    }
    for row in 0..domain.rows() {
        geometry
            .operators
            .for_neighbours(row, |node, _| sources[row] |= (initial_phi[node] - initial_phi[row]).abs() > JUMP);
    }
    sources
}
