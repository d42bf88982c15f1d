//! The locally conservative form of the Allen-Cahn equation, by limited fluxes along the edges near the interface.

mod advection;
mod edges;
mod intake;
mod limiter;
mod momentum;
mod sources;
mod upwind;

use std::{iter::zip, mem};

use self::{
    advection::{Advected, PURE, advect},
    edges::{Edges, Fluxes, Lanes, Port},
    momentum::{Moved, exchange_momentum},
};
use super::{
    band::{Band, MARGIN},
    volume::{self, Gains},
};
use crate::{
    assembly::{Carrier, EdgeFluxKernel, EdgeFluxes, VolumeKernel},
    error::Result,
    physics::phase::Span,
    solver::{
        domain::{Domain, Pieces},
        measure::Gate,
        stage::{Correction, Stage, Step, System},
        state::State,
    },
    vector,
};

/// If phi on the rim of the band changes by more than this, the interface has outrun the band.
const OUTRUN: f64 = 1e-5;

pub struct LocalTransport {
    band: Band,
    /// The owned nodes of the band.
    rows: Vec<usize>,
    /// The velocity in the middle of the step, relative to the mesh, by local node.
    carriers: Vec<Carrier>,
    /// Whether the last fluxes had the fine scale too, as those that the flow assumes then must.
    with_fine_scale: bool,
    /// By row, and one more: the volumes of the band at the end of the step. Empty on a fixed mesh.
    end_volumes: Vec<f64>,
    edges: Edges,
    /// By group of edges: phi times volume that each has carried in the last pass.
    carried: Vec<Lanes<f64>>,
    /// By row: whether it starts the step mixed, or beside the other pure fluid. Empty until a step needs it.
    at_interface: Vec<bool>,
    /// By local node: phi before the fluxes acted, and what they changed it by; and the phi of the pass before.
    start: Vec<f64>,
    change: Vec<f64>,
    phi: Vec<f64>,
    /// The volume that boundaries, zones and sources added in the last pass.
    added: Gains,
    /// By face: the rates at which the first fluid, and both, left through its owned nodes in the last pass.
    outflows: Vec<[f64; 2]>,
}

impl System for LocalTransport {
    fn predict(&mut self, step: &mut Step) -> Result<()> {
        step.next.phi.copy_from_slice(&step.old.phi);
        self.at_interface.clear();
        if !step.constants.problem.has_given_flow() {
            // Before the flow has been solved for, its residual says nothing about the fine scale.
            self.carry(step, false);
        }
        Ok(())
    }

    fn begin_pass(&mut self, step: &mut Step) {
        if step.constants.problem.has_given_flow() {
            return;
        }
        let _timed = step.constants.timers.phase_assembly.begin();
        // Phi is taken where the velocity is, in the middle of the step. At the stage it would lead, and drag on a drop.
        for (carrier, (&old, &new)) in zip(&mut self.carriers, zip(&step.old.phi, &step.next.phi)) {
            carrier.content = 0.5 * (old + new);
        }
        let (domain, length) = (step.domain, EdgeFluxes::length(step.domain.graph()));
        let mut loan = domain.scratch.lend(length + momentum::SCRATCH * domain.mesh.nodes());
        let (fluxes, rest) = loan.split_at_mut(length);
        self.assemble_fluxes(step, fluxes);
        let moved = Moved { rows: &self.rows, edges: &self.edges, carried: &self.carried, change: &self.change };
        exchange_momentum(step, &moved, &EdgeFluxes(fluxes), Pieces(rest));
        step.stage.update_flow(step.old, step.next);
    }

    fn correct(&mut self, step: &mut Step) -> Result<Correction> {
        let problem = &step.constants.problem;
        let usable = self.carry(step, problem.scheme.fine_scale_advection && !problem.has_given_flow());
        let increments = zip(&step.next.phi, &self.phi).map(|(new, before)| step.stage.scheme.alpha * (new - before));
        // In a given flow, a second pass would do the same again.
        let change =
            if problem.has_given_flow() { [0.0, 1.0] } else { volume::change(step.domain, &step.next.phi, increments) };
        Ok(Correction { usable, change })
    }

    fn conclude(&mut self, Step { constants, domain, old, stage, next, .. }: &mut Step) {
        let (_timed, dt) = (constants.timers.fields.begin(), stage.scheme.dt);
        // Nothing here needs the rates. They let a restart go on with the other transport.
        zip(&mut next.phi_rate, zip(&old.phi, &next.phi)).for_each(|(rate, (old, new))| *rate = (new - old) / dt);
        volume::settle((domain, old, next), &self.added, constants.problem.scheme.volume_correction, |added| {
            let rate = added.iter().sum::<f64>() / dt;
            (added, rate)
        });
    }

    /// What the last step itself moved, so that the volume account holds to round-off.
    fn flow_rate(&self, domain: &Domain, stage: &Stage, gate: &Gate) -> Option<[f64; 2]> {
        let section = match gate {
            Gate::Faces(faces) => {
                return Some([0, 1].map(|part| faces.iter().map(|&face| self.outflows[face][part]).sum()));
            }
            // Its fluxes pass between nodes that move, and not through a plane that stays.
            Gate::Plane(_) if domain.deformation.is_some() => return None,
            Gate::Plane(section) => section,
        };
        let fine_scale = self.with_fine_scale.then_some((stage.form, &stage.linearised_about[..]));
        let (mut first, mut total) = (0.0, 0.0);
        for (row, other, flux) in section.fluxes(domain, &stage.fields, &self.carriers, fine_scale) {
            let is_in_band = self.band.marks[row] && self.band.marks[other];
            first += if is_in_band { 0.0 } else { flux * 0.5 * (1.0 + self.start[row]) };
            total += flux;
        }
        for (edge, carried) in zip(self.edges.iter(), self.carried.as_flattened()) {
            let way = section.way(&domain.mesh, [edge.upwind, edge.downwind]);
            first += way * 0.5 * (edge.flux + carried / stage.scheme.dt);
        }
        Some([first, total])
    }

    fn band(&self) -> Option<&[bool]> {
        Some(&self.band.marks)
    }

    fn well_energy(&mut self, domain: &Domain, _: &Stage, state: &State) -> f64 {
        domain.integrate(|row| Span { new: state.phi[row], old: 0.0 }.well())
    }
}

impl LocalTransport {
    pub fn new(domain: &Domain) -> Self {
        let nodes = domain.mesh.nodes();
        Self {
            band: Band::new(&domain.mesh),
            rows: Vec::new(),
            carriers: vec![Carrier::default(); nodes],
            with_fine_scale: false,
            end_volumes: vec![0.0; if domain.deformation.is_some() { domain.rows() + 1 } else { 0 }],
            edges: Edges::default(),
            carried: Vec::new(),
            at_interface: Vec::new(),
            start: vec![0.0; nodes],
            change: vec![0.0; nodes],
            phi: vec![0.0; nodes],
            added: Gains::none(domain),
            outflows: vec![[0.0; 2]; domain.mesh.faces.len()],
        }
    }

    /// Takes phi from the start of the step to its end with the latest velocity. False if that has run away.
    fn carry(&mut self, step: &mut Step, with_fine_scale: bool) -> bool {
        let (timers, old, dt) = (&step.constants.timers, step.old, step.stage.scheme.dt);
        let timed = timers.phase_assembly.begin();
        self.with_fine_scale = with_fine_scale;
        for (carrier, (&old, &new)) in zip(&mut self.carriers, zip(&old.velocity, &step.next.velocity)) {
            *carrier = Carrier { velocity: vector::scale(vector::add(old, new), 0.5), content: 1.0 };
        }
        if step.domain.deformation.is_some() {
            for (node, carrier) in self.carriers.iter_mut().enumerate() {
                carrier.velocity = vector::sub(carrier.velocity, step.stage.sweep(step.domain, node));
            }
        }
        let ports = sources::ports(step, &self.carriers);
        self.start.copy_from_slice(&old.phi);
        self.added = Gains::none(step.domain);
        sources::add_source(step, old.time, &mut self.start, &mut self.added);
        drop(timed);

        let mut margin = MARGIN;
        let advected = loop {
            let Some(advected) = self.advect(step, &ports, margin) else { return false };
            let has_moved = |row: usize| (self.phi[row] - self.start[row]).abs() > OUTRUN;
            // A substep reaches one layer further, so it takes more of them than there are layers to get past the rim.
            if advected.substeps <= margin || !step.domain.world().any(self.band.rim().any(has_moved)) {
                break advected;
            }
            margin *= 2;
        };

        let _timed = timers.phase_solve.begin();
        zip(&mut self.change, zip(&self.start, &self.phi)).for_each(|(change, (start, end))| *change = end - start);
        self.added = advected.entered;
        sources::add_source(step, old.time + 0.5 * dt, &mut self.phi, &mut self.added);
        sources::relax(step, &self.end_volumes, &mut self.phi, &mut self.added);
        step.report.phase_iterations += advected.substeps;
        mem::swap(&mut step.next.phi, &mut self.phi);
        true
    }

    /// Takes `start` to `phi` within a band that has so many layers of pure nodes on each side.
    fn advect(&mut self, step: &Step, ports: &[Port], margin: usize) -> Option<Advected> {
        let (constants, domain, dt) = (step.constants, step.domain, step.stage.scheme.dt);
        let timed = constants.timers.phase_assembly.begin();
        self.find_band(domain, ports, margin);
        let mut fluxes = domain.scratch.lend(EdgeFluxes::length(domain.graph()));
        self.assemble_fluxes(step, &mut fluxes);
        if domain.deformation.is_some() {
            let (positions, active) = (&step.stage.end[..], &self.band.marks[..]);
            domain.assemble(&mut VolumeKernel { positions, active, volumes: &mut self.end_volumes });
        }
        self.edges.collect(domain, &self.rows, &self.band.marks, &EdgeFluxes(&fluxes));
        drop((fluxes, timed));

        let _timed = constants.timers.phase_solve.begin();
        let (ports, pure): (Vec<Port>, Vec<Port>) = ports.iter().partition(|port| self.band.marks[port.row]);
        let mut gained = self.added.clone();
        pure.iter()
            .for_each(|port| gained.add(domain, port.row, -dt * port.outflow * 0.5 * (1.0 + self.start[port.row])));
        let fluxes = Fluxes {
            domain,
            rows: &self.rows,
            edges: &self.edges,
            carriers: &self.carriers,
            ports: &ports,
            end_volumes: &self.end_volumes,
            thickness: constants.thickness,
            heavy: -constants.mixture.lighter(),
        };
        self.phi.copy_from_slice(&self.start);
        let advected = advect(&fluxes, &mut self.phi, &mut self.carried, dt, gained)?;
        let unmixed = pure.iter().map(|port| (port, port.outflow * 0.5 * (1.0 + self.start[port.row])));
        self.outflows.fill([0.0; 2]);
        for (port, first) in zip(&ports, advected.passed.iter().map(|volume| volume / dt)).chain(unmixed) {
            self.outflows[port.face][0] += first;
            self.outflows[port.face][1] += port.outflow;
        }
        Some(advected)
    }

    /// Around the nodes that are mixed, or that differ from a neighbour or from what enters there.
    fn find_band(&mut self, domain: &Domain, ports: &[Port], margin: usize) {
        let (graph, phi, marks) = (domain.graph(), &self.start, &mut self.band.marks);
        if self.at_interface.is_empty() {
            let is_beside_the_other = |row: usize| {
                let neighbours = graph.pattern.slots(row).map(|slots| &graph.column_nodes()[slots]);
                neighbours
                    .iter()
                    .any(|nodes| nodes.iter().fold(false, |any, &node| any | (phi[node as usize] == -phi[row])))
            };
            let is_at_interface =
                |row: usize| phi[row].abs() < 1.0 - PURE || (phi[row] > 0.0 && is_beside_the_other(row));
            self.at_interface.extend((0..domain.rows()).map(is_at_interface));
        }
        marks[..domain.rows()].copy_from_slice(&self.at_interface);
        ports.iter().for_each(|port| marks[port.row] |= (port.entering - phi[port.row]).abs() > PURE);
        self.band.widen(&domain.mesh, graph, margin);
        self.rows.clear();
        self.rows.extend((0..domain.rows()).filter(|&row| self.band.marks[row]));
    }

    /// Of the carriers' content.
    fn assemble_fluxes(&self, Step { domain, stage, .. }: &Step, fluxes: &mut [f64]) {
        domain.assemble(&mut EdgeFluxKernel {
            fields: &stage.fields,
            carriers: &self.carriers,
            fine_scale: self.with_fine_scale.then_some((stage.form, &stage.linearised_about)),
            active: &self.band.marks,
            fluxes,
        });
    }
}
