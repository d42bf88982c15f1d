//! A `flow_rate` boundary: the first fluid enters with one speed, up to the level that the water inside has.

use std::collections::BTreeMap;

use super::section::{Section, faces_of, follow};
use crate::{
    case::{Condition, Formula},
    physics::profile,
    solver::stage::Step,
    vector::{self, Vector},
};

/// The lag of the mean level, in crossings of a long wave. A longer one lets out longer waves, but fills a pool slowly.
const LAG: f64 = 0.25;
/// Water at the start counts as a stream if it is deeper than the interface is wide, which is this many thicknesses.
const SHALLOWEST_STREAM: f64 = profile::WIDTH;
/// With less than this share of the section dry, the air's pressure is taken to be that of still air.
const LEAST_AIR: f64 = 1e-3;

/// Collective. Sets the velocity of its owned nodes at the end of the step.
pub fn deliver(section: &Section, rate: &Formula, step: &mut Step) {
    let (still, mixture) = (section.still, section.still.mixture);
    let asked = rate.eval([0.0; 3], step.old.time + step.stage.scheme.dt);
    let has_level =
        section.is_upright && mixture.densities[0] > mixture.densities[1] && step.constants.problem.has_interface();
    if !has_level {
        return spread(section, asked, |_| 1.0, step);
    }
    let level = move_level(section, asked, step);
    let rate = if rate.depends_on_time() { asked } else { asked - leaving_wave(section, asked, level, step) };
    let (old, coordinates) = (step.old, &step.domain.mesh.coordinates);
    if rate >= 0.0 {
        spread(section, rate, |node| still.phi(coordinates[node], level), step);
    } else {
        // No pump draws more from a stream than its critical flow.
        let [wetted] = section.sum(step.domain, |node, area| [still.wetness(old.phi[node]) * vector::norm(area)]);
        let most = if section.has_surface_at(level) || level <= section.bottom {
            wetted * section.wave_speed(level)
        } else {
            f64::INFINITY
        };
        spread(section, rate.max(-most), |node| old.phi[node].clamp(-1.0, 1.0), step);
    }
}

/// Lets the level follow the pressure inside, and returns it for the end of the step.
///
/// It stays above the critical level, since a stream that is faster than its waves cannot feel what lies ahead. One that
/// is supercritical at the start keeps its depth instead, until a jump drowns it.
fn move_level(section: &Section, rate: f64, step: &mut Step) -> f64 {
    let Step { domain, old, stage, next, .. } = step;
    let (still, dt) = (&section.still, stage.scheme.dt);
    let [start_key, level_key] = ["start_level", "level"].map(|what| section.key(domain, what));
    let start = old.memory.get(&start_key).copied().unwrap_or_else(|| {
        let [wetted] = section.sum(domain, |node, area| [still.wetness(old.phi[node]) * vector::norm(area)]);
        section.level_where(|level| section.wetted_area(level), wetted)
    });
    let critical = section.level_where(|level| section.wetted_area(level) * section.wave_speed(level), rate.max(0.0));
    let lowest =
        if start - section.bottom > SHALLOWEST_STREAM * still.thickness { critical.min(start) } else { critical };
    let (before, mut after) = (old.memory.get(&level_key).copied(), start.max(lowest));
    if let Some(before) = before {
        let [wet, wet_excess, dry, dry_excess] = section.sum(domain, |node, area| {
            let at = domain.mesh.coordinates[node];
            let (wetness, excess) =
                (still.wetness(still.phi(at, before)), old.pressure[node] - still.pressure(at, before));
            [wetness, wetness * excess, 1.0 - wetness, (1.0 - wetness) * excess].map(|term| term * vector::norm(area))
        });
        let head = before + (wet_excess / wet - dry_excess / dry.max(LEAST_AIR * wet)) / still.pressure_per_height();
        // A shorter lag would answer the pressure with which the inlet itself accelerates the water.
        let (speed, depth) = (section.wave_speed(before), (before - section.bottom).max(still.thickness));
        let rise = (follow(before, head, depth / speed, dt) - before).clamp(-speed * dt, speed * dt);
        let is_held = before < critical && head < critical;
        after = if is_held { follow(before, lowest, depth / speed, dt) } else { before + rise };
        after = after.clamp(lowest, section.drowning_level());
    }
    next.memory.extend([(start_key, start), (level_key, after)]);
    stage.levels[section.rule] = Some(0.5 * (before.unwrap_or(after) + after));
    after
}

/// The flow that a long wave takes out as it leaves upstream. A basin with no outlet gets all that was asked for.
fn leaving_wave(section: &Section, rate: f64, level: f64, Step { domain, old, stage, next, .. }: &mut Step) -> f64 {
    let (key, speed) = (section.key(domain, "mean_level"), section.wave_speed(level));
    let mean =
        follow(old.memory.get(&key).copied().unwrap_or(level), level, LAG * section.reach / speed, stage.scheme.dt);
    next.memory.insert(key, mean);
    let has_outlet = domain.topology.conditions.rules.iter().any(|rule| matches!(rule.condition, Condition::Level(_)));
    let upstream = (speed - rate / section.wetted_area(level)).max(0.0);
    if has_outlet && section.has_surface_at(level) { section.width(level) * upstream * (level - mean) } else { 0.0 }
}

/// Gives the nodes the one speed with which `rate` of the first fluid passes, where it has this phi. Air is left at rest.
fn spread(section: &Section, rate: f64, phi: impl Fn(usize) -> f64, Step { domain, next, .. }: &mut Step) {
    // By row: the integrals of its shape function times the outward normal, without and with the first fluid's share.
    let mut openings = BTreeMap::<usize, (usize, [Vector; 2])>::new();
    for face in faces_of(domain, section.rule) {
        for (a, &node) in face.face.nodes().iter().enumerate() {
            let Some(row) = domain.mesh.row(node as usize) else { continue };
            let (_, [area, wetted]) = openings.entry(row).or_insert((node as usize, Default::default()));
            for point in &face.points {
                let share = 0.5 * (1.0 + face.scalar_at(point, &phi));
                *area = vector::add_scaled(*area, point.values[a], point.area);
                *wetted = vector::add_scaled(*wetted, point.values[a] * share, point.area);
            }
        }
    }
    let (mixture, constraints) = (section.still.mixture, &domain.geometry.constraints);
    let (mut own, mut sums) = (Vec::new(), [0.0; 3]);
    for (row, (node, [area, wetted])) in openings {
        let constraint = &constraints[constraints.partition_point(|other| other.row < row)];
        if constraint.given.is_some_and(|rule| rule != section.rule) {
            sums[0] -= vector::dot(next.velocity[row], wetted);
            continue;
        }
        let share_of_the_mass = 0.5 * (1.0 + phi(node)) * mixture.densities[0] / mixture.density(phi(node));
        let inwards = vector::scale(vector::unit(area), -share_of_the_mass);
        let directions = [constraint.along_walls(inwards), inwards];
        (0..2).for_each(|kind| sums[1 + kind] -= vector::dot(directions[kind], wetted));
        own.push((row, directions));
    }
    let [by_other_inlets, free, all] = domain.world().sum(sums);
    // An inlet that has no free node overrules its walls.
    let (kind, response) = if free > 1e-3 * all { (0, free) } else { (1, all) };
    let speed = if response > 0.0 { (rate - by_other_inlets) / response } else { 0.0 };
    own.into_iter().for_each(|(row, directions)| next.velocity[row] = vector::scale(directions[kind], speed));
}
