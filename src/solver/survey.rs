//! What `check` reports of each body, where the mesh has it.

use std::{
    array::from_fn,
    f64::consts::{PI, TAU},
};

use super::{
    body,
    domain::{Deformation, Domain, LEAST_ROOM},
    linear::{assemble_pressure_laplacian, options},
    placement,
    setup::{Constants, HullPoints, Statics, initial_state},
    stage::Stage,
};
use crate::{
    case::motions,
    dense,
    error::Result,
    mesh::Mesh,
    petsc::{LinearSolver, Matrix},
    physics::{
        catenary::Catenary,
        rigid::{self, ROLL, Six},
    },
    vector,
};

/// The halvings by which the end of a motion's range is found.
const HALVINGS: usize = 12;
/// A motion with less than this share of the greatest square of a frequency has nothing to bring it back.
const LIMP: f64 = 1e-6;

pub struct Survey {
    /// None if the body is not in still water.
    pub displaced_mass: Option<f64>,
    /// By motion. That of the still water and the weight alone.
    pub stiffness: [Option<f64>; 6],
    /// By free motion that something brings back.
    pub periods: [Option<f64>; 6],
    /// By mobile motion: how far the mesh follows each way, with the others at zero.
    pub ranges: [Option<[f64; 2]>; 6],
    pub lines: Vec<Catenary>,
}

/// Collective. By body.
pub fn survey(constants: &Constants, mesh: &Mesh) -> Result<Vec<Survey>> {
    let problem = &constants.problem;
    if !problem.has_bodies() {
        return Ok(Vec::new());
    }
    let mut domain = Domain::new(problem, mesh.clone())?;
    let (_options, mut surveys) = (options::for_added_mass(domain.world())?, Vec::new());
    let mut potential = Potential::new(constants, &domain)?;
    for (index, body) in problem.bodies.iter().enumerate() {
        let statics = Statics::new(constants, HullPoints::new(body, index, mesh, &domain.geometry.surface));
        let is_possible = |motion: usize| motions(mesh.dim).iter().any(|&(_, known)| known == motion);
        let stiffness: [_; 6] = from_fn(|i| statics.as_ref().filter(|_| is_possible(i))?.stiffness(i));
        let restoring =
            from_fn(|i| stiffness[i].unwrap_or(0.0) + body::stiffness(body, &constants.seabed, &[0.0; 6], i));
        let mut mass = potential.added_mass(&domain, index, body.free)?;
        (0..3).for_each(|i| mass[i][i] += body.mass);
        (0..3).for_each(|i| (0..3).for_each(|j| mass[ROLL + i][ROLL + j] += body.inertia[i][j]));
        let reach = |motion: usize| [-1.0, 1.0].map(|way| range(&domain, problem.bodies.len(), index, motion, way));
        surveys.push(Survey {
            displaced_mass: statics.as_ref().map(|statics| statics.displaced_mass(&[0.0; 6])),
            stiffness,
            periods: periods(&mass, &restoring, body.free),
            ranges: from_fn(|i| body.is_mobile(i).then(|| reach(i))),
            lines: body.moorings.iter().map(|line| constants.seabed.hang(body, line, &[0.0; 6]).catenary).collect(),
        });
    }
    placement::place_at_start(constants, &mut domain)?;
    Ok(surveys)
}

/// Of each motion alone, while those that nothing brings back go along with it.
fn periods(mass: &[Six; 6], stiffness: &Six, free: [bool; 6]) -> [Option<f64>; 6] {
    let square = |i: usize| if free[i] { stiffness[i] / mass[i][i] } else { 0.0 };
    let least = LIMP * (0..6).map(square).fold(0.0, f64::max);
    let period = |motion: usize| {
        let moving: Vec<usize> =
            [motion].into_iter().chain((0..6).filter(|&i| free[i] && square(i).abs() <= least)).collect();
        let row = |&i: &usize| moving.iter().map(|&j| mass[i][j]).chain([f64::from(i == motion)]).collect();
        Some(TAU / (stiffness[motion] * dense::solve(moving.iter().map(row).collect())?[0]).sqrt())
    };
    from_fn(|motion| (square(motion) > least).then(|| period(motion)).flatten())
}

/// Collective. Up to half a turn, or to the size of the mesh.
fn range(domain: &Domain, bodies: usize, body: usize, motion: usize, way: f64) -> f64 {
    let (whole, mut positions) = (&domain.mesh.whole, Vec::new());
    let mut fits = |deformation: &Deformation, amount: f64| {
        let position = |index: usize| rigid::only(motion).map(|unit| unit * amount * f64::from(index == body));
        deformation.positions((0..bodies).map(position), &mut positions);
        deformation.squeeze(&domain.mesh, &positions).0 >= LEAST_ROOM
    };
    let mut bracket = [0.0, way * if motion < ROLL { whole.upper[motion] - whole.lower[motion] } else { PI }];
    for _ in 0..HALVINGS {
        let middle = 0.5 * (bracket[0] + bracket[1]);
        bracket[usize::from(!domain.deformation.as_ref().is_some_and(|deformation| fits(deformation, middle)))] =
            middle;
    }
    bracket[0]
}

/// The flow that a sudden push sets off, in which waves and viscosity have no time to act.
struct Potential {
    matrix: Matrix,
    krylov: LinearSolver,
}

impl Potential {
    fn new(constants: &Constants, domain: &Domain) -> Result<Self> {
        let state = initial_state(&constants.problem, &domain.mesh, constants.tank.as_ref(), constants.thickness);
        let mut stage = Stage::new(constants, domain);
        stage.update_mixture(constants, domain, &state, &state);
        let mut matrix = Matrix::new(domain.world(), options::ADDED_MASS, 1, &domain.graph().pattern)?;
        assemble_pressure_laplacian(domain, constants.mixture, &stage.fields, &mut matrix)?;
        Ok(Self { krylov: LinearSolver::new(domain.world(), options::ADDED_MASS, &matrix.operator, &[])?, matrix })
    }

    /// Between the free motions of a body.
    fn added_mass(&mut self, domain: &Domain, body: usize, free: [bool; 6]) -> Result<[Six; 6]> {
        let mut sweeps = vec![[0.0; 6]; domain.rows() + 1];
        for (deformation, face) in
            domain.deformation.iter().flat_map(|map| domain.geometry.surface.hull(body).map(move |face| (map, face)))
        {
            for (node, area) in face.nodal_areas() {
                let velocity = |i: usize| {
                    deformation.twist(body, &[0.0; 6], &rigid::only(i)).at(domain.mesh.coordinates[node as usize])
                };
                (0..6).for_each(|i| sweeps[domain.graph().row(node)][i] += vector::dot(velocity(i), area));
            }
        }
        let (mut push, mut pressure, mut mass) =
            (self.matrix.operator.vector()?, self.matrix.operator.vector()?, [[0.0; 6]; 6]);
        for motion in (0..6).filter(|&motion| free[motion]) {
            push.write().iter_mut().zip(&sweeps).for_each(|(push, sweeps)| *push = sweeps[motion]);
            self.krylov.solve(&push, &mut pressure)?;
            mass[motion] =
                from_fn(|i| pressure.read().iter().zip(&sweeps).map(|(pressure, sweeps)| pressure * sweeps[i]).sum());
        }
        domain.world().sum_each(mass.as_flattened_mut());
        Ok(mass)
    }
}
