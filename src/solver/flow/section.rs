//! A boundary as the cross-section of a channel: how much of it is under water at each level.

use crate::{
    assembly::BoundaryFace,
    case::Condition,
    physics::hydrostatics::Hydrostatics,
    solver::domain::Domain,
    vector::{self, Vector},
};

/// The levels at which the wetted area is tabulated.
const LEVELS: usize = 513;
/// The table reaches so many thicknesses above the boundary, where all of it is wet.
const HEADROOM: f64 = 8.0;
/// A boundary whose mean normal is nearer than this cosine to the vertical has no water line.
const LYING: f64 = 0.7;

pub struct Section {
    pub rule: usize,
    pub still: Hydrostatics,
    /// The heights of its lowest and its highest node.
    pub bottom: f64,
    pub top: f64,
    pub is_upright: bool,
    /// The length of the mesh, square to the boundary.
    pub reach: f64,
    /// Whether the mesh has an `open` boundary that is no lid, over which water may leave for good.
    pub has_open_side: bool,
    wetted_areas: Vec<f64>,
}

impl Section {
    /// Collective. None if no face has this rule.
    pub fn new(domain: &Domain, rule: usize, still: Hydrostatics) -> Option<Self> {
        let (mesh, world) = (&domain.mesh, domain.world());
        let faces = faces_of(domain, rule).filter(|face| face.face.owned);
        let patches: Vec<(Vector, Vector)> = faces
            .flat_map(|face| face.nodal_areas())
            .map(|(node, area)| (mesh.coordinates[node as usize], area))
            .collect();
        let span = |values: &mut dyn Iterator<Item = f64>| {
            let [low, high] = world.max(values.fold([f64::MIN; 2], |[low, high], x| [low.max(-x), high.max(x)]));
            [-low, high]
        };
        let [bottom, top] = span(&mut patches.iter().map(|&(at, _)| still.height(at)));
        if bottom > top {
            return None;
        }
        let sum = world.sum(patches.iter().map(|&(_, area)| area).fold([0.0; 3], vector::add));
        let [area, lying] =
            world.sum(patches.iter().fold([0.0; 2], |[all, lying], &(_, area)| {
                [all + vector::norm(area), lying + still.height(area).abs()]
            }));
        // A boundary that goes round the domain has no one direction.
        let [start, end] = span(&mut mesh.coordinates.iter().map(|&at| vector::dot(at, vector::unit(sum))));
        let reach = if vector::norm(sum) > 0.1 * area {
            end - start
        } else {
            0.5 * vector::norm(vector::sub(mesh.whole.upper, mesh.whole.lower))
        };
        let is_upright = top > bottom && lying < LYING * area;
        let has_open_side = world.any(domain.geometry.surface.iter().any(|(face, rule)| {
            matches!(rule.condition, Condition::Open) && still.height(vector::unit(face.points[0].area)) < LYING
        }));
        let mut section = Self { rule, still, bottom, top, is_upright, reach, has_open_side, wetted_areas: Vec::new() };
        let wetted = |level: f64| {
            patches.iter().map(|&(at, area)| vector::norm(area) * still.wetness(still.phi(at, level))).sum()
        };
        section.wetted_areas = (0..LEVELS).map(|index| wetted(bottom + index as f64 * section.rung())).collect();
        world.sum_each(&mut section.wetted_areas);
        Some(section)
    }

    /// A level at which all of it is wet.
    pub fn drowning_level(&self) -> f64 {
        self.top + HEADROOM * self.still.thickness
    }

    fn rung(&self) -> f64 {
        (self.drowning_level() - self.bottom) / (LEVELS - 1) as f64
    }

    pub fn wetted_area(&self, level: f64) -> f64 {
        let place = ((level - self.bottom) / self.rung()).clamp(0.0, (LEVELS - 1) as f64);
        let below = (place as usize).min(LEVELS - 2);
        self.wetted_areas[below] + (place - below as f64) * (self.wetted_areas[below + 1] - self.wetted_areas[below])
    }

    /// The width of the water's surface, averaged over a few nodes.
    pub fn width(&self, level: f64) -> f64 {
        let (low, high) = (
            (level - 2.0 * self.still.thickness).max(self.bottom),
            level.max(self.bottom) + 2.0 * self.still.thickness,
        );
        (self.wetted_area(high) - self.wetted_area(low)) / (high - low)
    }

    /// That of long waves in still water. A section that runs full counts as an open one of twice its height.
    pub fn wave_speed(&self, level: f64) -> f64 {
        let mixture = self.still.mixture;
        let depth = (self.wetted_area(level) / self.width(level)).min(2.0 * (self.drowning_level() - self.bottom));
        (depth * self.still.pressure_per_height() / mixture.density(-mixture.lighter())).sqrt()
    }

    /// Whether the water line lies on it.
    pub fn has_surface_at(&self, level: f64) -> bool {
        self.is_upright && self.bottom < level && level < self.top
    }

    /// The level at which a measure that grows with it reaches a value.
    pub fn level_where(&self, measure: impl Fn(f64) -> f64, value: f64) -> f64 {
        let mut bracket = [self.bottom, self.drowning_level()];
        for _ in 0..52 {
            let middle = 0.5 * (bracket[0] + bracket[1]);
            bracket[usize::from(measure(middle) >= value)] = middle;
        }
        bracket[1]
    }

    /// Collective. Sums terms over its nodes, each with the integral of its shape function times the outward normal.
    pub fn sum<const N: usize>(&self, domain: &Domain, terms: impl Fn(usize, Vector) -> [f64; N]) -> [f64; N] {
        let mut sums = [0.0; N];
        for (node, area) in
            faces_of(domain, self.rule).filter(|face| face.face.owned).flat_map(|face| face.nodal_areas())
        {
            sums.iter_mut().zip(terms(node as usize, area)).for_each(|(sum, term)| *sum += term);
        }
        domain.world().sum(sums)
    }

    /// The name under which the state remembers something of it.
    pub fn key(&self, domain: &Domain, what: &str) -> String {
        format!("{what}/{}", domain.topology.conditions.rules[self.rule].name)
    }
}

pub fn faces_of(domain: &Domain, rule: usize) -> impl Iterator<Item = &BoundaryFace> {
    domain.geometry.surface.faces.iter().filter(move |face| face.rule == rule)
}

/// Follows a value with a lag of `time`, over a step.
pub fn follow(mean: f64, value: f64, time: f64, dt: f64) -> f64 {
    mean + (value - mean) * dt / (dt + time)
}
