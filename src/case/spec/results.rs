//! The sections that say what is written, measured and judged.

use super::{At, Count, Either, Label, NotNegative, Point, Positive};
use crate::case::Tolerance;

sections! {
    #[serde(default)]
    pub struct Output {
        /// Simulated time between frames; by default a fiftieth of the run, in whole steps if they are fixed.
        pub every: Option<Positive>,
        /// Whether the full fields are written.
        pub fields: bool,
        /// Simulated time between frames of the free surface alone; by default none are written.
        pub surface: Option<Positive>,
        /// Whether the run writes report.html by itself; by default a small run does.
        pub report: Option<bool>,
    }

    #[serde(default)]
    pub struct Checkpoint {
        /// Simulated time between checkpoints.
        pub every: Option<Positive>,
        /// Wall-clock seconds between checkpoints.
        pub wall_interval: Positive,
        /// How many of the newest are kept.
        pub keep: Count,
    }

    #[derive(Default)]
    pub struct Probe {
        /// The distance from `from` to the last point of the line in the first fluid.
        pub interface: Option<At<Line>>,
        /// The length of the line that lies in the first fluid.
        pub wetted: Option<At<Line>>,
        /// The pressure at this point.
        pub pressure: Option<Point>,
        /// The velocity at this point.
        pub velocity: Option<Point>,
        /// The volume, centroid, mean velocity and roundness of the fluid with this name.
        pub body: Option<At<String>>,
        /// The force and moment on a boundary, or on a list of them.
        pub force: Option<At<Either<Label, Vec<Label>>>>,
        /// With `force`: the point about which the moment is taken; by default the origin.
        pub about: Option<Point>,
        /// The volume that leaves through a boundary, or crosses a plane, in unit time.
        pub flow_rate: Option<At<Either<Label, Plane>>>,
        /// The body that carries the probe's point or line; by default it is fixed in space.
        pub on: Option<At<String>>,
    }

    pub struct Plane {
        /// A point of the plane.
        pub point: Point,
        /// The direction in which the flow counts as positive.
        pub normal: Point,
    }

    pub struct Line {
        /// Where the line starts.
        pub from: Point,
        /// Where it ends.
        pub to: Point,
    }

    #[derive(Default)]
    pub struct Analysis {
        /// The start of the window in time.
        pub from: Option<NotNegative>,
        /// The end of the window in time.
        pub to: Option<NotNegative>,
        /// The period of the first harmonic; by default that of the waves, or else of the signal.
        pub period: Option<Positive>,
        /// The probes to read as wave gauges; by default every upright `interface` and `wetted` probe.
        pub gauges: Option<Vec<At<String>>>,
        /// Three gauges from which incident and reflected waves are told apart.
        pub reflection: Option<At<Vec<At<String>>>>,
        /// The run-up ratio on a structure.
        pub runup: Option<At<Runup>>,
        /// Force probes and bodies, or single columns of their loads; by default all.
        pub forces: Option<Vec<At<String>>>,
        /// The gauge against which the motions of bodies are measured; by default the wave of the theory, at the body.
        pub incident: Option<At<String>>,
    }

    pub struct Runup {
        /// The gauge on the structure.
        pub gauge: At<String>,
        /// The gauge in the undisturbed wave; by default the amplitude is half of `waves.height`.
        pub incident: Option<At<String>>,
    }

    pub struct Expectation {
        /// A column of probes.csv.
        pub probe: Option<At<String>>,
        /// A column of history.csv.
        pub history: Option<At<String>>,
        /// A number of the wave analysis by its dotted name, such as gauges.g1.height.
        pub analysis: Option<At<String>>,
        /// A second column of the same file, to subtract from the first.
        pub minus: Option<At<String>>,
        /// The time at which the column is read.
        pub at: Option<NotNegative>,
        /// In place of `at`: how the column becomes one number; by default its final value.
        pub take: Option<Take>,
        /// With `take`: the start of the window in time.
        pub from: Option<NotNegative>,
        /// With `take`: the end of the window in time.
        pub to: Option<NotNegative>,
        /// The figure to reach.
        pub value: Option<f64>,
        /// How near to `value`: a number, or a percentage such as 2%.
        pub tolerance: Option<Tolerance>,
        /// In place of `value`: a lower bound.
        pub at_least: Option<f64>,
        /// In place of `value`: an upper bound.
        pub at_most: Option<f64>,
        /// Where the figure comes from.
        pub source: Option<String>,
    }

    #[derive(Copy)]
    pub enum Take {
        Min,
        Max,
        Final,
        /// The average over time.
        Mean,
        /// The largest change from the first value, relative to that value.
        Drift,
    }
}

impl Default for Output {
    fn default() -> Self {
        Self { every: None, fields: true, surface: None, report: None }
    }
}

impl Default for Checkpoint {
    fn default() -> Self {
        Self { every: None, wall_interval: Positive(900.0), keep: Count(3) }
    }
}
