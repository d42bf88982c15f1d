//! Measurements of the solution at points, along lines, over a fluid, on walls and of bodies.

mod body;
mod line;
mod rigid;

use self::{body::Body, line::Line};
use super::View;
use crate::{
    case::{Probe, ProbeKind},
    error::{Error, Result},
    mesh::{Location, Mesh},
    solver::{CrossSection, Gate},
    vector::{self, Vector},
};

/// The probes of a case, bound to this rank's part of the mesh.
pub struct Probes {
    sensors: Vec<Sensor>,
    columns: Vec<String>,
}

enum Sensor {
    Interface(Line),
    Wetted(Line),
    /// A point has a location on one rank only.
    Pressure(Option<Location>),
    Velocity(Option<Location>),
    Body(Body),
    Force {
        faces: Vec<usize>,
        about: Vector,
        in_parts: bool,
    },
    FlowRate(Gate),
    /// By the index of the body.
    Rigid(usize),
    /// A body has moved over a probe with so many columns.
    Covered(usize),
}

impl Probes {
    /// Collective. Refuses a probe that misses the mesh.
    pub fn bind(probes: &[Probe], mesh: &Mesh) -> Result<Self> {
        let sensors = probes.iter().map(|probe| Sensor::bind(probe, mesh)).collect::<Result<_>>()?;
        Ok(Self { sensors, columns: probes.iter().flat_map(|probe| probe.columns(mesh.dim)).collect() })
    }

    /// Collective. Those of a run, which has been checked on the mesh as its file has it.
    pub fn of_run(view: &View) -> Result<Self> {
        let (problem, dim) = (view.solver.problem(), view.mesh.dim);
        if !problem.has_bodies() {
            return Self::bind(&problem.probes, view.mesh);
        }
        let sensors = problem.probes.iter().map(|probe| Sensor::Covered(probe.columns(dim).len())).collect();
        Ok(Self { sensors, columns: problem.probes.iter().flat_map(|probe| probe.columns(dim)).collect() })
    }

    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// Collective. Finds the probes again on a mesh that has moved.
    fn follow(&mut self, view: &View) {
        for (sensor, probe) in self.sensors.iter_mut().zip(&view.solver.problem().probes) {
            let carried = Sensor::bind(&rigid::carried(probe, view), view.mesh);
            *sensor = carried.unwrap_or_else(|_| Sensor::Covered(probe.columns(view.mesh.dim).len()));
        }
    }

    /// Collective: a value for each column. All probes but forces share one reduction.
    pub fn read(&mut self, view: &View) -> Vec<f64> {
        if view.solver.problem().has_bodies() {
            self.follow(view);
        }
        let (state, dim) = (view.solver.state(), view.mesh.dim);
        let level = |node: usize| view.solver.level(node);
        let (mut sums, mut maxima) = (Vec::new(), Vec::new());
        for sensor in &self.sensors {
            match sensor {
                Sensor::Interface(line) => maxima.push(line.last_wet(level)),
                Sensor::Wetted(line) => sums.push(line.wet_length(level)),
                Sensor::Pressure(point) => sums.push(sample(point, |node| view.solver.pressure()[node])),
                Sensor::Velocity(point) => {
                    sums.extend((0..dim).map(|axis| sample(point, |node| state.velocity[node][axis])));
                }
                Sensor::Body(body) => sums.extend(body.integrals(view.mesh, state)),
                Sensor::Force { .. } | Sensor::Rigid(_) | Sensor::Covered(_) => {}
                Sensor::FlowRate(gate) => sums.extend(view.solver.flow_rate(gate)),
            }
        }
        view.world().combine(&mut [&mut sums], &mut [&mut maxima]);

        let (mut sums, mut maxima) = (sums.into_iter(), maxima.into_iter());
        let mut row = Vec::with_capacity(self.columns.len());
        for sensor in &self.sensors {
            match sensor {
                Sensor::Interface(_) => row.extend(maxima.next()),
                Sensor::Wetted(_) | Sensor::Pressure(_) => row.extend(sums.next()),
                Sensor::Velocity(_) => row.extend(sums.by_ref().take(dim)),
                Sensor::Body(_) => row.extend(body::readings(std::array::from_fn(|_| sums.next().unwrap_or(0.0)), dim)),
                Sensor::FlowRate(_) => row.extend(sums.by_ref().take(2)),
                Sensor::Rigid(body) => row.extend(rigid::readings(view, *body)),
                Sensor::Covered(columns) => row.extend(vec![f64::NAN; *columns]),
                Sensor::Force { faces, about, in_parts } => {
                    let load = view.solver.load(faces, *about);
                    row.extend(load.columns(dim));
                    if *in_parts {
                        row.extend(&vector::sub(load.force, load.friction)[..dim]);
                        row.extend(&load.friction[..dim]);
                    }
                }
            }
        }
        row
    }
}

impl Sensor {
    fn bind(probe: &Probe, mesh: &Mesh) -> Result<Self> {
        let show = |point: Vector| format!("{:?}", &point[..mesh.dim]);
        let outside = |what: String| {
            Error::input(format!(
                "{}: the {what} of probe `{}` is outside the mesh, which spans {} to {}; move it into the fluid",
                probe.place,
                probe.name,
                show(mesh.whole.lower),
                show(mesh.whole.upper)
            ))
        };
        let point = |point: Vector| {
            let location = mesh.locate(point);
            if mesh.world.any(location.is_some()) {
                Ok(location)
            } else {
                Err(outside(format!("point {}", show(point))))
            }
        };
        let line = |from: Vector, to: Vector| {
            let pieces = mesh.trace(from, to);
            if mesh.world.any(!pieces.is_empty()) {
                Ok(Line { pieces })
            } else {
                Err(outside(format!("line from {} to {}", show(from), show(to))))
            }
        };
        Ok(match &probe.kind {
            ProbeKind::Interface { from, to } => Self::Interface(line(*from, *to)?),
            ProbeKind::Wetted { from, to } => Self::Wetted(line(*from, *to)?),
            ProbeKind::Pressure(at) => Self::Pressure(point(*at)?),
            ProbeKind::Velocity(at) => Self::Velocity(point(*at)?),
            ProbeKind::Rigid { body, .. } => Self::Rigid(*body),
            ProbeKind::Body { fluid } => Self::Body(Body::new(mesh, *fluid)),
            ProbeKind::Force { boundaries, about, in_parts } => {
                let mut faces = Vec::new();
                for name in boundaries {
                    let boundary = &mesh.boundaries[mesh.find_boundary(name, &probe.place)?];
                    if boundary.periodic {
                        return Err(Error::input(format!(
                            "{}: `{name}` is periodic, so no force acts on it; name a wall",
                            probe.place
                        )));
                    }
                    faces.extend(&boundary.faces);
                }
                faces.sort_unstable();
                faces.dedup();
                Self::Force { faces, about: *about, in_parts: *in_parts }
            }
            ProbeKind::Outflow(name) => {
                let boundary = &mesh.boundaries[mesh.find_boundary(name, &probe.place)?];
                if boundary.periodic {
                    return Err(Error::input(format!(
                        "{}: `{name}` is periodic, so nothing leaves through it; give a plane by `point` and `normal`",
                        probe.place
                    )));
                }
                Self::FlowRate(Gate::Faces(boundary.faces.clone()))
            }
            ProbeKind::FlowAcross { point, normal } => {
                let section = CrossSection::new(mesh, *point, *normal)
                    .ok_or_else(|| outside(format!("plane through {}", show(*point))))?;
                if section.is_ambiguous(mesh) {
                    return Err(Error::input(format!(
                        "{}: the plane cannot part the periodic sides; give the mesh at least three cells between them",
                        probe.place
                    )));
                }
                Self::FlowRate(Gate::Plane(section))
            }
        })
    }
}

/// This rank's share of the value at a point.
fn sample(point: &Option<Location>, value: impl Fn(usize) -> f64) -> f64 {
    point.as_ref().map_or(0.0, |location| location.interpolate(value))
}
