//! The library's interface: a case on its mesh, stepped through time and shown to observers.

mod balance;
pub mod meshing;
pub mod model;
pub mod options;
mod results;
mod schedule;
mod start;
#[cfg(test)]
mod tests;
pub mod tune;

use std::{path::Path, time::Instant};

pub use self::start::Start;
use self::{balance::Balance, meshing::Made, model::Model, results::Recorder, schedule::Schedule};
use crate::{
    case::Case,
    error::{Error, ErrorKind, Result},
    output::{
        Due, Observer, View,
        folder::Lock,
        parallel::on_root,
        summary::{Run, Status},
        verdict::Verdict,
        watch::Watch,
    },
    petsc::{Event, World},
    solver::{Solver, StepReport},
};

/// A case being solved.
///
/// Every rank makes the same calls in the same order, and gets the same errors.
pub struct Simulation {
    subject: Subject,
    case: Case,
    /// On rank 0 until it has been kept, if gmsh made the mesh.
    made: Option<Made>,
    schedule: Schedule,
    observers: Vec<Box<dyn Observer>>,
    recorder: Option<Recorder>,
    life: Life,
    /// Asked after each step, and the greatest answer of any rank.
    sentry: Option<Box<dyn FnMut() -> f64>>,
    alarm: f64,
}

/// How far a simulation has come.
enum Life {
    /// The initial fields are set.
    New,
    /// The first state is complete, but no observer has seen it.
    Started,
    Running,
    Failed(Error),
}

/// The part of a simulation that observers look at.
struct Subject {
    name: String,
    solver: Solver,
    report: StepReport,
    due: Due,
    balance: Balance,
    first_step: u64,
    began: Instant,
    mesh_seconds: f64,
    step_seconds: f64,
    output: Event,
}

impl Subject {
    fn view(&self) -> View<'_> {
        View { solver: &self.solver, mesh: self.solver.mesh(), report: self.report, due: self.due }
    }

    fn run<'a>(&'a self, status: Status<'a>) -> Run<'a> {
        Run {
            name: &self.name,
            problem: self.solver.problem(),
            status,
            first_step: self.first_step,
            wall_seconds: self.began.elapsed().as_secs_f64(),
            mesh_seconds: self.mesh_seconds,
            step_seconds: self.step_seconds,
            output_seconds: self.output.seconds(),
            unevenness: self.balance.unevenness(),
            repartitions: self.balance.repartitions,
        }
    }
}

impl Simulation {
    /// Loads and distributes the mesh, checks the case against it, and sets the initial fields.
    pub fn new(world: &World, case: &Case) -> Result<Self> {
        Self::after(world, case, None)
    }

    /// The same, on the mesh that is kept with earlier results if that is the case's.
    pub(crate) fn after(world: &World, case: &Case, earlier_results: Option<&Path>) -> Result<Self> {
        let began = Instant::now();
        let Model { case, problem, mesh, made, mesh_seconds, .. } = Model::load(world, case, earlier_results)?;
        let (schedule, watch) = (Schedule::new(&problem), Watch::new(&problem, &mesh));
        let subject = Subject {
            name: String::new(),
            solver: Solver::new(problem, mesh)?,
            mesh_seconds,
            report: StepReport::default(),
            due: Due::ALL,
            balance: Balance::default(),
            first_step: 0,
            began,
            step_seconds: 0.0,
            output: Event::register(world, "Output"),
        };
        Ok(Self {
            subject,
            case,
            made,
            schedule,
            observers: vec![Box::new(watch)],
            recorder: None,
            life: Life::New,
            sentry: None,
            alarm: 0.0,
        })
    }

    /// Sets the name under which the summary and the report show the run.
    pub fn set_name(&mut self, name: &str) {
        self.subject.name = name.to_owned();
    }

    /// Writes the result files of `spindrift run` into a folder. Call it at most once, before the first step.
    pub fn record(&mut self, folder: &Path, start: &Start) -> Result<()> {
        if !matches!(self.life, Life::New) {
            return Err(Error::other("a simulation takes one results folder, before its first step"));
        }
        let lock = on_root(self.view().world(), || {
            let lock = Lock::take(folder)?;
            start.check(folder).map(|()| lock)
        })?;
        let snapshot = start.snapshot(&self.subject.solver, folder)?;
        let restarted = snapshot.is_some();
        let mut started = Ok(());
        match snapshot {
            Some(snapshot) => {
                self.subject.first_step = snapshot.state.step;
                self.subject.due = Due { checkpoint: true, ..Due::default() };
                self.subject.solver.restore(snapshot)?;
            }
            None => started = self.subject.solver.start(),
        }
        // Bad input must leave earlier results alone.
        if started.as_ref().is_err_and(|error| error.kind() != ErrorKind::Solution) {
            return started;
        }
        let (view, run) = (self.subject.view(), self.subject.run(Status::Running));
        self.recorder = Some(Recorder::open(folder, lock, &self.case, &view, &run, restarted)?);
        let made = self.made.take();
        on_root(view.world(), || meshing::keep(made.as_ref(), &self.case, folder))?;
        started.map_err(|error| self.fail(error))?;
        self.life = Life::Started;
        Ok(())
    }

    /// Adds an observer, which sees every state from the next call of [`step`](Self::step) on.
    pub fn attach(&mut self, observer: impl Observer + 'static) {
        self.observers.push(Box::new(observer));
    }

    /// The present solution; after a failure, the last good one.
    pub fn view(&self) -> View<'_> {
        self.subject.view()
    }

    /// The case's `time.end`.
    pub fn end_time(&self) -> f64 {
        self.subject.solver.problem().time.end
    }

    /// Whether the end time has been reached.
    pub fn is_done(&self) -> bool {
        self.view().time() >= self.end_time()
    }

    /// Takes one step, unless the end time has been reached, and shows the result to the observers.
    ///
    /// A failure ends the simulation: its last good state is written, and later calls give the same error.
    pub fn step(&mut self) -> Result<()> {
        self.begin()?;
        if self.is_done() { Ok(()) } else { self.advance().map_err(|error| self.fail(error)) }
    }

    /// Shares the mesh out again so that all ranks have the same weight, given one for each node of [`View::phi`].
    ///
    /// The solution goes on as it would have, to the tolerance of the linear solves. The slices of later views are
    /// those of the new shares, and observers are told by [`Observer::mesh_changed`].
    pub fn repartition(&mut self, weights: &[f64]) -> Result<()> {
        let view = self.view();
        view.world().agree(check_weights(weights, view.phi().len()))?;
        if !view.world().any(weights.iter().any(|&weight| weight > 0.0)) {
            return Err(Error::input("repartition: all weights are zero; give each node the work that it costs"));
        }
        self.begin()?;
        let owners = self.subject.solver.mesh().owners(weights, false);
        self.hand_over(&owners).map_err(|error| self.fail(error))
    }

    /// Lets the steps share the mesh out again whenever that pays.
    pub(crate) fn keep_balanced(&mut self) {
        self.subject.balance.is_on = true;
    }

    /// Has each rank asked for an alarm after every step, at no cost in messages.
    pub(crate) fn post(&mut self, sentry: impl FnMut() -> f64 + 'static) {
        self.sentry = Some(Box::new(sentry));
    }

    /// The greatest that any rank has raised after the last step.
    pub(crate) fn alarm(&self) -> f64 {
        self.alarm
    }

    fn hand_over(&mut self, owners: &[u32]) -> Result<()> {
        self.subject.balance.repartitions += 1;
        let done = self.subject.solver.repartition(owners).and_then(|()| {
            let view = self.subject.view();
            view.world()
                .agree(for_all(&mut self.recorder, &mut self.observers, |observer| observer.mesh_changed(&view)))
        });
        done.map_err(|error| Error::other(error.to_string()))
    }

    /// Steps to the end time, then does what [`finish`](Self::finish) does.
    pub fn run(mut self) -> Result<Vec<Verdict>> {
        while !self.is_done() {
            self.step()?;
        }
        self.finish()
    }

    /// Ends the run with a checkpoint and completes the result files.
    ///
    /// If results are recorded and the end time was reached, returns a verdict for each entry of `expect:`.
    pub fn finish(mut self) -> Result<Vec<Verdict>> {
        self.begin()?;
        self.write_last_state().map_err(|error| self.fail(error))?;
        let run = self.subject.run(if self.is_done() { Status::Done } else { Status::Stopped });
        self.recorder.map_or(Ok(Vec::new()), |recorder| recorder.close(&self.subject.view(), &run))
    }

    /// Completes the first state and shows it to the observers, unless that has been done.
    fn begin(&mut self) -> Result<()> {
        match &self.life {
            Life::Running => return Ok(()),
            Life::Failed(error) => return Err(error.clone()),
            Life::New => self.subject.solver.start().map_err(|error| self.fail(error))?,
            Life::Started => {}
        }
        self.life = Life::Running;
        self.notify().map_err(|error| self.fail(error))
    }

    fn advance(&mut self) -> Result<()> {
        let start = self.view().time();
        let landing = self.schedule.landing(start, self.subject.solver.state().dt);
        let began = Instant::now();
        let is_due = self.subject.balance.is_due(self.subject.solver.work());
        if let Some(owners) = is_due.then(|| self.subject.solver.better_owners()).flatten() {
            log::debug!("the mesh is shared out again at t = {start}, after {:?}", self.subject.solver.work());
            self.hand_over(&owners)?;
        }
        self.subject.report = self.subject.solver.step(landing)?;
        self.subject.balance.record(self.subject.solver.work());
        self.subject.step_seconds += began.elapsed().as_secs_f64();
        self.subject.due = self.schedule.due(start, self.view().time(), landing);
        if self.view().step() == self.subject.first_step + 1 {
            options::warn_of_unused(self.view().world(), self.subject.solver.problem());
        }
        self.notify()
    }

    fn notify(&mut self) -> Result<()> {
        let _running = self.subject.output.begin();
        let view = self.subject.view();
        let mut observe = || for_all(&mut self.recorder, &mut self.observers, |observer| observer.observe(&view));
        let observed = if view.due.frame { view.solver.make_room_for(observe) } else { observe() };
        // One reduction a step settles all that the ranks could see differently.
        let [checkpoint, summary] = self.recorder.as_ref().map_or([false; 2], Recorder::overdue);
        let flags = [observed.is_err(), checkpoint || view.due.checkpoint, summary];
        let (mut flags, mut alarm) = (flags.map(f64::from), [self.sentry.as_mut().map_or(0.0, |sentry| sentry())]);
        view.world().combine(&mut [], &mut [&mut flags, &mut alarm]);
        let [failed, checkpoint, summary] = flags.map(|flag| flag > 0.0);
        self.alarm = alarm[0];
        if failed {
            return view.world().agree(observed);
        }
        let Some(recorder) = &mut self.recorder else { return Ok(()) };
        if checkpoint {
            view.solver.make_room_for(|| recorder.checkpoint(&view))?;
        }
        if summary { recorder.summarise(&view, &self.subject.run(Status::Running)) } else { Ok(()) }
    }

    fn write_last_state(&mut self) -> Result<()> {
        let view = self.subject.view();
        // The checkpoint goes first: a scheduler that has sent a signal may soon kill the job.
        if let (Some(recorder), Life::Running) = (&mut self.recorder, &self.life) {
            view.solver.make_room_for(|| recorder.checkpoint(&view))?;
        }
        view.world().agree(for_all(&mut self.recorder, &mut self.observers, |observer| observer.finish(&view)))
    }

    /// Saves what can be saved, and hands the error back.
    fn fail(&mut self, error: Error) -> Error {
        // After a failure to write, a checkpoint could be ahead of the tables, and a restart would leave a gap.
        if error.kind() != ErrorKind::Other {
            self.subject.due = Due::ALL;
            if let Err(also) = self.write_last_state() {
                log::warn!("the last good state was not written: {also}");
            }
        }
        if let Some(recorder) = self.recorder.take() {
            // A full disk fails here too, and has been reported once already.
            let _ = recorder.close(&self.subject.view(), &self.subject.run(Status::Failed(&error)));
        }
        self.life = Life::Failed(error.clone());
        error
    }
}

fn check_weights(weights: &[f64], nodes: usize) -> Result<()> {
    let refuse = |cause: String| Err(Error::input(format!("repartition: {cause}")));
    // Larger weights could overflow in their sum.
    match weights.iter().find(|weight| !(0.0..1e200).contains(*weight)) {
        _ if weights.len() != nodes => {
            refuse(format!("{} weights for {nodes} nodes; give one for each node of the view", weights.len()))
        }
        Some(weight) => refuse(format!("a weight is {weight}; give finite numbers that are not negative")),
        None => Ok(()),
    }
}

/// Calls every observer, even after one has failed, since the other ranks may wait in the next.
fn for_all(
    recorder: &mut Option<Recorder>,
    attached: &mut [Box<dyn Observer>],
    mut call: impl FnMut(&mut dyn Observer) -> Result<()>,
) -> Result<()> {
    let mut result = Ok(());
    for observer in recorder.iter_mut().flat_map(Recorder::observers).chain(attached.iter_mut().map(Box::as_mut)) {
        result = result.and(call(observer));
    }
    result
}
