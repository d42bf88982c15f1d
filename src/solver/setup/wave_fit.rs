//! Whether the waves of a case fit its mesh.

use crate::{
    assembly::{BoundaryFace, Surface},
    case::{BoundaryRule, Condition, Waves},
    error::{Error, Result},
    mesh::Mesh,
    physics::waves::Sea,
    vector::{self, Vector, short, span},
};

/// A zone with less of its length in the mesh is refused, and one with less than the second share is warned of.
const LEAST_INSIDE: [f64; 2] = [0.25, 0.98];
/// The share by which the depth of the theory may differ from the mesh's.
const DEPTH_MISMATCH: f64 = 0.02;
/// The cells in a wavelength, and the layers in a wave's height: those under which it loses over a tenth, and those
/// with which the validation's waves keep their height.
const FEWEST_CELLS: [f64; 2] = [16.0, 30.0];
const FEWEST_LAYERS: [f64; 2] = [1.5, 4.0];

/// Collective. Refuses what cannot work, and warns of what will be inaccurate.
pub fn check(waves: &Waves, gravity: Vector, mesh: &Mesh, surface: &Surface) -> Result<()> {
    let fit = Fit { waves, mesh, up: vector::unit(vector::scale(gravity, -1.0)) };
    fit.check_zones()?;
    fit.check_level()?;
    fit.check_current(surface)?;
    if let Some(sea) = &waves.sea {
        fit.check_direction(surface)?;
        fit.warn_of_depth(sea, surface);
        fit.warn_of_resolution(sea);
    }
    Ok(())
}

/// A range of the coordinate along the waves, in the mesh's own coordinates.
pub fn describe_range(waves: &Waves, dim: usize, range: [f64; 2]) -> String {
    match (0..dim).find(|&axis| waves.direction[axis].abs() > 1.0 - 1e-9) {
        Some(axis) => {
            let [from, to] = range.map(|along| short(along * waves.direction[axis]));
            format!("{} = {from} to {to}", ["x", "y", "z"][axis])
        }
        None => {
            let [from, to] =
                range.map(|along| format!("{:?}", &vector::scale(waves.direction, along).map(short)[..dim]));
            format!("the planes square to the waves through {from} and {to}")
        }
    }
}

struct Fit<'a> {
    waves: &'a Waves,
    mesh: &'a Mesh,
    up: Vector,
}

impl Fit<'_> {
    fn refuse(&self, cause: String) -> Result<()> {
        Err(Error::input(format!("{}: {cause}", self.waves.place)))
    }

    /// Collective.
    fn whole_span(&self, points: impl Iterator<Item = Vector>, direction: Vector) -> [f64; 2] {
        let [low, high] = span(points, direction);
        let [low, high] = self.mesh.world.max([-low, high]);
        [-low, high]
    }

    fn is_in(&self, zone: Option<[f64; 2]>, at: Vector) -> bool {
        zone.is_some_and(|[from, to]| (from..=to).contains(&vector::dot(at, self.waves.direction)))
    }

    fn check_zones(&self) -> Result<()> {
        let [start, end] = self.whole_span(self.mesh.coordinates.iter().copied(), self.waves.direction);
        for (key, zone) in [("generate", self.waves.generate), ("absorb", self.waves.absorb)] {
            let Some([from, to]) = zone else { continue };
            let inside = (to.min(end) - from.max(start)).max(0.0) / (to - from);
            let cause = format!(
                "{:.0}% of the `{key}` zone, at {}, lies in the mesh. Along `direction` the mesh runs from {} to {}; give \
                 `from` and `to` within that",
                100.0 * inside,
                describe_range(self.waves, self.mesh.dim, [from, to]),
                short(start),
                short(end)
            );
            if inside < LEAST_INSIDE[0] {
                return self.refuse(cause);
            } else if inside < LEAST_INSIDE[1] {
                log::warn!("{}: only {cause}", self.waves.place);
            }
            if key == "generate" && to >= end && from > 0.5 * (start + end) {
                return self.refuse("the `generate` zone lies at the end towards which the waves travel; reverse `direction`, or move the zone".into());
            }
        }
        Ok(())
    }

    fn check_direction(&self, surface: &Surface) -> Result<()> {
        let makers = surface.iter().filter(|(_, rule)| matches!(rule.condition, Condition::Waves));
        let facing = makers
            .flat_map(|(face, _)| &face.points)
            .map(|point| -vector::dot(vector::unit(point.area), self.waves.direction));
        let [best] = self.mesh.world.max([facing.fold(f64::NEG_INFINITY, f64::max)]);
        if self.waves.generate.is_none() && best.is_finite() && best < 0.05 {
            let direction = &self.waves.direction.map(short)[..self.mesh.dim];
            return self.refuse(format!("waves along {direction:?} do not enter through any `waves` boundary; give a `direction` that points from it into the mesh"));
        }
        Ok(())
    }

    /// A current needs a way in and a way out, or it only sloshes.
    fn check_current(&self, surface: &Surface) -> Result<()> {
        let (waves, mesh) = (self.waves, self.mesh);
        if waves.current == 0.0
            || mesh.periods().iter().any(|&shift| vector::dot(vector::unit(shift), waves.direction) > 0.05)
        {
            return Ok(());
        }
        for (way, end) in [(-1.0, "upstream"), (1.0, "downstream")] {
            let along = vector::scale(waves.direction, way * waves.current.signum());
            let is_a_gap = |(face, rule): (&BoundaryFace, &BoundaryRule)| {
                !rule.is_wall() && vector::dot(vector::unit(face.points[0].area), along) > 0.05
            };
            if !mesh.world.any(surface.iter().any(is_a_gap)) {
                return self.refuse(format!(
                    "the current meets only walls at the {end} end of the mesh; make the end from which the waves come \
                     `waves`, and the other `{{level: {}}}`",
                    waves.level
                ));
            }
        }
        Ok(())
    }

    fn check_level(&self) -> Result<()> {
        let waves = self.waves;
        let [bottom, top] = self.whole_span(self.mesh.coordinates.iter().copied(), self.up);
        if waves.level <= bottom || waves.level >= top {
            let (level, [bottom, top]) = (waves.level, [bottom, top].map(short));
            return self.refuse(format!("still water, at a height of {level}, lies outside the mesh, whose heights run from {bottom} to {top}; set `level`"));
        }
        Ok(())
    }

    fn warn_of_depth(&self, sea: &Sea, surface: &Surface) {
        let (waves, points) = (self.waves, &self.mesh.coordinates);
        let [bottom, top] = self.whole_span(points.iter().copied(), self.up);
        if waves.level + 0.5 * sea.height() > top {
            log::warn!(
                "{}: the crests reach above the top of the mesh, at {}; make it higher",
                waves.place,
                short(top)
            );
        }
        let makers = surface.iter().filter(|(_, rule)| matches!(rule.condition, Condition::Waves));
        let on_makers = makers.flat_map(|(face, _)| face.face.nodes()).map(|&node| points[node as usize]);
        let in_zone = points.iter().copied().filter(|&at| self.is_in(waves.generate, at));
        let [bed, _] = self.whole_span(on_makers.chain(in_zone), self.up);
        let (found, given) = (waves.level - if bed.is_finite() { bed } else { bottom }, sea.depth());
        // Beyond half a wavelength the waves do not feel the bed.
        if (found - given).abs() > DEPTH_MISMATCH * given && found.min(given) < 0.5 * sea.wavelength() {
            log::warn!(
                "{}: `depth` is {given}, but where the waves are made the mesh is {} deep, so they will have the wrong \
                 height and length; correct `depth` or `level`",
                waves.place,
                short(found)
            );
        }
    }

    fn warn_of_resolution(&self, sea: &Sea) {
        let (waves, mesh, mut sums) = (self.waves, self.mesh, [0.0; 3]);
        for element in mesh.blocks.iter().flat_map(|block| block.elements().take(block.owned)) {
            let corners = || element.iter().map(|&node| mesh.coordinates[node as usize]);
            let ([low, high], [start, end]) = (span(corners(), self.up), span(corners(), waves.direction));
            if low <= waves.level && waves.level < high && !corners().any(|at| self.is_in(waves.absorb, at)) {
                // By the area that it covers, so that small cells around a structure do not hide those of the open water.
                let weight = (end - start).powi(mesh.dim as i32 - 1);
                sums = vector::add_scaled(sums, weight, [end - start, high - low, 1.0]);
            }
        }
        let [length, height, weight] = mesh.world.sum(sums);
        let checks = [
            ("wavelength", sea.wavelength(), length, FEWEST_CELLS),
            ("wave's height", sea.height(), height, FEWEST_LAYERS),
        ];
        for (name, size, sum, [fewest, enough]) in checks {
            let cells = size * weight / sum;
            if cells < fewest {
                log::warn!(
                    "{}: only {cells:.1} cells span a {name}, so the waves will lose much of their height; they need {enough}, \
                     which is a size of {:.2e} along it at the surface",
                    waves.place,
                    size / enough
                );
            }
        }
    }
}
