//! Solves for the free motions of bodies together with the flow. With `K` the flow's matrix, `B` and `C` from `Hulls`,
//! and `r` the bodies' own equations:
//!
//! ```text
//! K du = f + B dV,    r(V + dV) = load + C du
//! ```
//!
//! So `du = du_0 + X dV`, where `K du_0 = f` is the usual solve and `K X = B`. `C X` is the added mass, which is thereby
//! implicit. The responses `X` change slowly and are kept: one product with `K` shows whether they still serve, and one
//! more solve mends them in the direction in which they are being used (Broyden).

use std::array::from_fn;

use super::{gauge::spread_leaks, hulls::Hulls};
use crate::{
    assembly::Packed,
    case::Body,
    dense,
    error::Result,
    petsc::{DistributedVector, Outcome},
    physics::rigid::{Kinematics, Six},
    solver::{
        body,
        domain::Domain,
        linear::{FlowMatrix, FlowSolve},
        setup::Constants,
        stage::Stage,
        state::State,
    },
};

/// The responses may leave so many times the residual that the solve for the flow itself may.
const SLACK: f64 = 20.0;
/// And this share of the push that they answer, weighted by density. It bounds the error of the added mass, which a
/// body of no mass at all can bear up to about a half.
const STALE: f64 = 0.2;
/// A solve that mends them may leave so many times as much as the flow's own. A power of two is undone exactly.
const ROUGHNESS: f64 = 16.0;
/// The share of a body's size in a step over which its equations are differentiated, and to which they are solved.
const NUDGE: f64 = 1e-7;
const SOLVED: f64 = 1e-14;
const MOST_ITERATIONS: usize = 12;

/// A free motion.
#[derive(Clone, Copy)]
struct Freedom {
    body: usize,
    motion: usize,
    /// A length for a displacement, or 1 for an angle.
    size: f64,
}

pub struct Border {
    pub hulls: Hulls,
    freedoms: Vec<Freedom>,
    /// `X`, by freedom and local node; empty until it is first needed.
    responses: Vec<Vec<[f64; 4]>>,
    /// That for which their pressures hold.
    rate_factor: f64,
    /// The reduction of the residual that a solve gives.
    reduction: f64,
    /// `X dV`, or any other change, by local node.
    change: Vec<[f64; 4]>,
    defect: DistributedVector,
    cure: DistributedVector,
}

/// The states between which the bodies move.
pub struct Ends<'a> {
    pub constants: &'a Constants,
    pub old: &'a State,
    pub next: &'a mut State,
}

impl Border {
    /// None if no body has a free motion.
    pub fn new(constants: &Constants, domain: &Domain, matrix: &FlowMatrix) -> Result<Option<Self>> {
        let Some(deformation) = &domain.deformation else { return Ok(None) };
        let of_body = |(body, case): (usize, &Body)| {
            case.free_motions()
                .map(|motion| Freedom { body, motion, size: deformation.size(body, motion) })
                .collect::<Vec<_>>()
        };
        let freedoms: Vec<Freedom> = constants.problem.bodies.iter().enumerate().flat_map(of_body).collect();
        if freedoms.is_empty() {
            return Ok(None);
        }
        Ok(Some(Self {
            hulls: Hulls::default(),
            freedoms,
            responses: Vec::new(),
            rate_factor: 0.0,
            reduction: domain.world().option("flow_ksp_rtol").and_then(|value| value.parse().ok()).unwrap_or(0.0),
            change: vec![[0.0; 4]; domain.mesh.nodes()],
            defect: matrix.operator().vector()?,
            cure: matrix.operator().vector()?,
        }))
    }

    /// Forgets responses that a failed attempt may have spoilt.
    pub fn discard(&mut self) {
        self.responses.clear();
    }

    /// Collective. Corrects the bodies of `next`, and adds the flow's answer to the `increment` that solves its own
    /// equations for this `right_side`. The outcome is that of the further solves.
    pub fn correct(
        &mut self,
        flow: &mut FlowSolve,
        ends: Ends,
        right_side: &DistributedVector,
        increment: &mut DistributedVector,
    ) -> Result<Outcome> {
        let (domain, count, mut outcome) = (flow.domain, self.freedoms.len(), Outcome { iterations: 0, usable: true });
        self.prepare(flow, &mut outcome)?;
        flow.spread(increment, &mut self.change);
        let answered = self.hulls.load_of(&self.change, &self.by_body(&[]), domain.mesh.dim);
        let (settled, answered) = (self.select(&self.hulls.loads), self.select(&answered));
        let mut loads: Vec<f64> = settled.iter().zip(answered).map(|(settled, answered)| settled + answered).collect();
        loads.push(right_side.read().iter().map(|entry| entry * entry).sum());
        domain.world().sum_each(&mut loads);

        let (mut mended, mut changes) = (Vec::new(), Vec::new());
        for round in 0..=2 * count + 2 {
            changes = self.solve_bodies(flow.stage, &ends, &loads[..count], &self.added_loads(domain));
            let [defect, push, weighted_defect, weighted_push] = self.try_out(flow, &changes)?;
            let allowed = SLACK * self.reduction * loads[count].sqrt().max(push);
            if !(defect > allowed || weighted_defect > STALE * weighted_push)
                || round == 2 * count + 2
                || !outcome.usable
            {
                break;
            }
            let dual = self.dual(&changes, &mut mended);
            flow.krylov.scale_tolerance(ROUGHNESS)?;
            let done = self.mend(flow, &dual, &mut outcome);
            flow.krylov.scale_tolerance(ROUGHNESS.recip()).and(done)?;
        }

        for (unknowns, change) in increment.write().chunks_exact_mut(domain.mesh.dim + 1).zip(&self.change) {
            unknowns.iter_mut().zip(change).for_each(|(unknown, change)| *unknown += change);
        }
        for (index, change) in self.by_body(&changes).iter().enumerate() {
            ends.next.bodies[index] = end_with(flow.stage, &ends, index, change);
        }
        Ok(outcome)
    }

    /// Finds the responses, or suits them to the length of the step.
    fn prepare(&mut self, flow: &mut FlowSolve, outcome: &mut Outcome) -> Result<()> {
        let (rate_factor, dim, count) = (flow.stage.form.rate_factor, flow.domain.mesh.dim, self.freedoms.len());
        let ratio = rate_factor / std::mem::replace(&mut self.rate_factor, rate_factor);
        if ratio != 1.0 {
            self.responses.iter_mut().flatten().for_each(|unknowns| unknowns[dim] *= ratio);
        }
        if self.responses.is_empty() {
            self.responses = vec![vec![[0.0; 4]; self.change.len()]; count];
            for index in 0..count {
                let unit = self.unit(index);
                self.try_out(flow, &unit)?;
                self.mend(flow, &unit, outcome)?;
            }
        }
        Ok(())
    }

    /// Sets `change` to `X dV` and `defect` to `B dV - K X dV`. Returns the norms of that and of `B dV`, and then both
    /// when weighted by density.
    fn try_out(&mut self, flow: &FlowSolve, changes: &[f64]) -> Result<[f64; 4]> {
        self.change.fill([0.0; 4]);
        self.responses
            .iter()
            .zip(changes)
            .for_each(|(response, &factor)| add_scaled(&mut self.change, factor, response));
        flow.multiply(&self.change, &mut self.cure, &mut self.defect)?;
        let (size, mixture, by_body) = (flow.domain.mesh.dim + 1, flow.stage.form.mixture, self.by_body(changes));
        let square = |entries: &[f64]| entries.iter().map(|entry| entry * entry).sum::<f64>();
        let weight = |row: usize| mixture.density(flow.stage.fields.phi(row)).powi(2);
        let (mut defect, mut sums) = (self.defect.write(), [0.0; 4]);
        defect.iter_mut().for_each(|entry| *entry = -*entry);
        for (row, push) in self.hulls.pushes(flow.domain, flow.scales, &by_body) {
            defect[row * size..][..size].iter_mut().zip(push).for_each(|(entry, push)| *entry += push);
            (sums[1], sums[3]) = (sums[1] + square(&push), sums[3] + weight(row) * square(&push));
        }
        spread_leaks(flow.domain, flow.scales, &mut defect);
        for (row, entries) in defect.chunks_exact(size).enumerate() {
            (sums[0], sums[2]) = (sums[0] + square(entries), sums[2] + weight(row) * square(entries));
        }
        Ok(flow.domain.world().sum(sums).map(f64::sqrt))
    }

    /// Solves for the defect, and adds that to each response with its factor.
    fn mend(&mut self, flow: &mut FlowSolve, factors: &[f64], outcome: &mut Outcome) -> Result<()> {
        self.cure.write().fill(0.0);
        let solved = flow.solve(&self.defect, &mut self.cure)?;
        *outcome =
            Outcome { iterations: outcome.iterations + solved.iterations, usable: outcome.usable && solved.usable };
        flow.spread(&self.cure, &mut self.change);
        self.responses
            .iter_mut()
            .zip(factors)
            .for_each(|(response, &factor)| add_scaled(response, factor, &self.change));
        Ok(())
    }

    /// Factors whose product with `changes` is 1, and with the directions that were `mended` before is 0. A change with
    /// nothing new in it starts the list again.
    fn dual(&self, changes: &[f64], mended: &mut Vec<Vec<f64>>) -> Vec<f64> {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let whole: Vec<f64> =
            changes.iter().zip(&self.freedoms).map(|(change, freedom)| change / freedom.size).collect();
        let mut new = whole.clone();
        for known in mended.iter() {
            let part = dot(&new, known) / dot(known, known);
            new.iter_mut().zip(known).for_each(|(new, known)| *new -= part * known);
        }
        if dot(&new, &new).sqrt() <= (SLACK * self.reduction).clamp(1e-10, 0.1) * dot(&whole, &whole).sqrt() {
            (new, *mended) = (whole, Vec::new());
        }
        let factors =
            new.iter().zip(&self.freedoms).map(|(part, freedom)| part / (freedom.size * dot(&new, &new))).collect();
        mended.push(new);
        factors
    }

    /// Collective. `C X`, column after column.
    fn added_loads(&self, domain: &Domain) -> Vec<f64> {
        let columns = self.responses.iter().enumerate().map(|(index, response)| {
            self.select(&self.hulls.load_of(response, &self.by_body(&self.unit(index)), domain.mesh.dim))
        });
        let mut added: Vec<f64> = columns.flatten().collect();
        domain.world().sum_each(&mut added);
        added
    }

    /// `dV`, by Newton's method, since lines and large turns are not linear. It is NaN if there is none.
    fn solve_bodies(&self, stage: &Stage, ends: &Ends, loads: &[f64], added: &[f64]) -> Vec<f64> {
        let (count, Constants { problem, seabed, .. }) = (self.freedoms.len(), ends.constants);
        let imbalance = |index: usize, change: &Six| {
            let now = body::at_stage(&ends.old.bodies[index], &end_with(stage, ends, index, change), stage.scheme);
            body::imbalance(&problem.bodies[index], seabed, &stage.frame(), &now)
        };
        let mut changes = vec![0.0; count];
        for _ in 0..MOST_ITERATIONS {
            let by_body = self.by_body(&changes);
            let present: Vec<Six> =
                by_body.iter().enumerate().map(|(index, change)| imbalance(index, change)).collect();
            let mut rows = vec![vec![0.0; count + 1]; count];
            for (j, column) in self.freedoms.iter().enumerate() {
                let nudge = NUDGE * column.size / stage.scheme.dt;
                let nudged = imbalance(
                    column.body,
                    &from_fn(|i| by_body[column.body][i] + nudge * f64::from(i == column.motion)),
                );
                for (i, row) in self.freedoms.iter().enumerate() {
                    let own =
                        if row.body == column.body { nudged[row.motion] - present[row.body][row.motion] } else { 0.0 };
                    rows[i][j] = own / nudge - added[j * count + i];
                    rows[i][count] += added[j * count + i] * changes[j];
                }
                rows[j][count] += loads[j] - present[column.body][column.motion];
            }
            let Some(steps) = dense::solve(rows) else { return vec![f64::NAN; count] };
            changes.iter_mut().zip(&steps).for_each(|(change, step)| *change += step);
            if steps
                .iter()
                .zip(&self.freedoms)
                .all(|(step, freedom)| step.abs() * stage.scheme.dt < SOLVED * freedom.size)
            {
                break;
            }
        }
        changes
    }

    fn unit(&self, freedom: usize) -> Vec<f64> {
        (0..self.freedoms.len()).map(|other| f64::from(other == freedom)).collect()
    }

    fn select(&self, by_body: &[Six]) -> Vec<f64> {
        self.freedoms.iter().map(|freedom| by_body[freedom.body][freedom.motion]).collect()
    }

    fn by_body(&self, by_freedom: &[f64]) -> Vec<Six> {
        let mut by_body = vec![[0.0; 6]; self.hulls.loads.len()];
        self.freedoms
            .iter()
            .zip(by_freedom)
            .for_each(|(freedom, &value)| by_body[freedom.body][freedom.motion] = value);
        by_body
    }
}

/// A body at the end of the step, once its velocity at the stage has changed.
fn end_with(stage: &Stage, Ends { constants, old, next }: &Ends, index: usize, change: &Six) -> Kinematics {
    let velocity = from_fn(|i| next.bodies[index].velocity[i] + change[i] / stage.scheme.alpha);
    body::at_end(&constants.problem.bodies[index], &old.bodies[index], velocity, stage.scheme, old.time)
}

fn add_scaled(sum: &mut Packed, factor: f64, term: &Packed) {
    if factor != 0.0 {
        sum.as_flattened_mut().iter_mut().zip(term.as_flattened()).for_each(|(sum, term)| *sum += factor * term);
    }
}
