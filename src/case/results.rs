//! What a checked case asks to have written, measured and judged.

use super::body::motions;
use crate::vector::Vector;

#[derive(Debug, Clone, Copy)]
pub struct Output {
    /// Simulated time between frames of the fields.
    pub every: f64,
    pub fields: bool,
    /// Simulated time between frames of the free surface alone; none are written without it.
    pub surface: Option<f64>,
    /// Whether a run writes `report.html` by itself; without it, only a small run does.
    pub report: Option<bool>,
}

#[derive(Debug, Clone, Copy)]
pub struct Checkpoints {
    /// Simulated time between checkpoints.
    pub every: Option<f64>,
    /// Wall-clock seconds between checkpoints.
    pub wall_interval: f64,
    /// How many of the newest are kept; at least one.
    pub keep: usize,
}

#[derive(Debug, Clone)]
pub struct Probe {
    pub name: String,
    pub kind: ProbeKind,
    /// The index of the body that carries its points.
    pub on: Option<usize>,
    pub place: String,
}

#[derive(Debug, Clone)]
pub enum ProbeKind {
    /// The distance from `from` to the last point in the first fluid.
    Interface {
        from: Vector,
        to: Vector,
    },
    /// The length of the line that lies in the first fluid.
    Wetted {
        from: Vector,
        to: Vector,
    },
    Pressure(Vector),
    Velocity(Vector),
    /// All of one fluid: 0 is the first (phi > 0) and 1 the second.
    Body {
        fluid: usize,
    },
    /// Boundaries by name or number; the moment is taken about a point.
    Force {
        boundaries: Vec<String>,
        about: Vector,
        /// Whether pressure and friction have columns of their own.
        in_parts: bool,
    },
    /// Outwards through a boundary, by name or number.
    Outflow(String),
    /// Along a unit normal.
    FlowAcross {
        point: Vector,
        normal: Vector,
    },
    /// The motions of the body with this index, the fluid's load on it, and the tensions of its lines.
    Rigid {
        body: usize,
        lines: usize,
    },
}

impl Probe {
    /// The names of this probe's columns in `probes.csv`, in order.
    pub fn columns(&self, dim: usize) -> Vec<String> {
        let vector = |prefix: &str| ["x", "y", "z"][..dim].iter().map(|axis| format!("{prefix}_{axis}")).collect();
        let one = |suffix: &str| vec![suffix.to_owned()];
        let moment = if dim == 2 { one("_moment_z") } else { vector("_moment") };
        let suffixes: Vec<String> = match self.kind {
            ProbeKind::Interface { .. } | ProbeKind::Wetted { .. } | ProbeKind::Pressure(_) => one(""),
            ProbeKind::Velocity(_) => vector(""),
            ProbeKind::Body { .. } => {
                let roundness = if dim == 2 { "_circularity" } else { "_sphericity" };
                [one("_volume"), vector("_centroid"), vector("_velocity"), one(roundness)].concat()
            }
            ProbeKind::Force { in_parts, .. } => {
                let parts = if in_parts { [vector("_pressure"), vector("_friction")].concat() } else { Vec::new() };
                [vector(""), moment, parts].concat()
            }
            ProbeKind::Outflow(_) | ProbeKind::FlowAcross { .. } => [one(""), one("_total")].concat(),
            ProbeKind::Rigid { lines, .. } => {
                let moves = motions(dim).iter().map(|(name, _)| format!("_{name}")).collect();
                [moves, vector("_force"), moment, (1..=lines).map(|line| format!("_tension_{line}")).collect()].concat()
            }
        };
        suffixes.iter().map(|suffix| format!("{}{suffix}", self.name)).collect()
    }
}

/// The columns of `history.csv`, in order.
pub const HISTORY_COLUMNS: [&str; 14] = [
    "time",
    "step",
    "dt",
    "volume",
    "volume_corrected",
    "phi_min",
    "phi_max",
    "max_speed",
    "kinetic_energy",
    "potential_energy",
    "free_energy",
    "passes",
    "flow_iterations",
    "phase_iterations",
];

/// A figure that the run should reach.
#[derive(Debug, Clone)]
pub struct Expectation {
    pub quantity: Quantity,
    pub target: Target,
    /// Where the figure comes from; may be empty.
    pub source: String,
}

#[derive(Debug, Clone)]
pub enum Quantity {
    /// A column of `probes.csv` or, failing that, of `history.csv`.
    Column {
        name: String,
        /// A column to subtract from it, row by row.
        minus: Option<String>,
        measure: Measure,
        window: Window,
    },
    /// A number of the wave analysis, by the dotted name that follows `analysis.` in `summary.json`.
    Analysis(String),
}

/// How a column becomes one number.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Measure {
    /// Interpolated linearly between rows.
    At(f64),
    Min,
    Max,
    Final,
    /// The average over time.
    Mean,
    /// The largest distance from the first value in the window, over that value's magnitude.
    Drift,
}

/// A range of time; a missing end is that of the run.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Window {
    pub from: Option<f64>,
    pub to: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Target {
    Near {
        value: f64,
        tolerance: Tolerance,
    },
    /// At least one of the bounds is given.
    Within {
        at_least: Option<f64>,
        at_most: Option<f64>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Tolerance {
    Absolute(f64),
    Percent(f64),
}

impl Target {
    /// Whether `found` meets the target; a value that is not a number never does.
    pub fn is_met_by(self, found: f64) -> bool {
        match self {
            Self::Near { value, tolerance: Tolerance::Absolute(gap) } => (found - value).abs() <= gap,
            Self::Near { value, tolerance: Tolerance::Percent(percent) } => {
                (found - value).abs() <= 0.01 * percent * value.abs()
            }
            Self::Within { at_least, at_most } => {
                at_least.is_none_or(|low| found >= low) && at_most.is_none_or(|high| found <= high)
            }
        }
    }
}

/// The wave analysis of the probes.
#[derive(Debug, Clone)]
pub struct Analysis {
    pub window: Window,
    /// The period of the first harmonic: the case's own, else that of the waves, else found from the signals.
    pub period: Option<f64>,
    /// Every gauge, also those named under `reflection` and `runup`.
    pub gauges: Vec<Gauge>,
    /// The names of three gauges.
    pub reflection: Option<[String; 3]>,
    pub runup: Option<Runup>,
    /// Columns of force probes, and the loads and tensions of bodies.
    pub forces: Vec<String>,
    pub bodies: Vec<MovingBody>,
    /// The gauge against which their motions are measured, in place of the theory's wave.
    pub incident: Option<String>,
    pub place: String,
}

#[derive(Debug, Clone)]
pub struct MovingBody {
    pub name: String,
    /// The coordinate of its centre along the wave direction, as meshed.
    pub position: f64,
    pub motions: Vec<Moving>,
}

/// A motion that is free or prescribed.
#[derive(Debug, Clone)]
pub struct Moving {
    pub name: &'static str,
    pub is_free: bool,
    /// How far a unit of it takes the centre along the wave direction.
    pub along_waves: f64,
}

impl Analysis {
    pub fn is_empty(&self) -> bool {
        self.gauges.is_empty() && self.forces.is_empty() && self.bodies.is_empty()
    }

    /// The dotted names of the numbers that the analysis can give.
    pub fn numbers(&self) -> Vec<String> {
        let mut names = Vec::new();
        let mut add = |group: &str, keys: &str| names.extend(keys.split(' ').map(|key| format!("{group}.{key}")));
        for gauge in &self.gauges {
            let keys = "height period mean amplitude phase crest max min significant_height peak_period decay";
            add(&format!("gauges.{}", gauge.name), keys);
        }
        for column in &self.forces {
            add(&format!("forces.{column}"), "amplitude phase mean min max");
        }
        for body in &self.bodies {
            for motion in &body.motions {
                let keys = "amplitude phase mean min max period drift response lag natural_period damping";
                add(&format!("bodies.{}.{}", body.name, motion.name), keys);
            }
        }
        if self.reflection.is_some() {
            add("reflection", "coefficient incident_height reflected_height");
        }
        if self.runup.is_some() {
            add("runup", "ratio runup incident_amplitude first_harmonic_ratio");
        }
        names
    }
}

/// An `interface` or `wetted` probe, read as a surface elevation: `(reading - datum) * rise`.
#[derive(Debug, Clone)]
pub struct Gauge {
    /// The probe's name, which is its column.
    pub name: String,
    /// The reading in still water, from `waves.level`; without waves, take the reading at time 0.
    pub datum: Option<f64>,
    /// The height gained along a unit length of the line: 1 for an upright gauge.
    pub rise: f64,
    /// The coordinate along the wave direction.
    pub position: f64,
}

#[derive(Debug, Clone)]
pub struct Runup {
    /// The gauge on the structure.
    pub gauge: String,
    /// The gauge that measures the undisturbed wave; without it, the amplitude is half of `waves.height`.
    pub incident: Option<String>,
}
