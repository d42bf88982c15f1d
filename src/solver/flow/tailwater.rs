//! A `level` boundary: still water beyond it, whose level gives way to the long waves that leave.
//!
//! A long wave that leaves has the height `(q - mean q) / (B (c + U))`, for a surface of width `B`. The level beyond has
//! that added to it, so the wave meets no obstacle; in a steady flow it is the level that was asked for.

use super::section::{Section, follow};
use crate::{
    assembly::Beyond,
    case::{Condition, Formula},
    solver::{domain::Domain, stage::Step},
    vector,
};

/// The lag of the mean outflow, in crossings of a long wave. With this one the slowest mode of a channel whose other end
/// is closed is critically damped.
const LAG: f64 = 3.6;
/// Between two levels the lag acts as inertia, and would slow the start of the stream.
const LAG_BETWEEN_LEVELS: f64 = 0.5;
/// Where the steady outflow is known, the mean leaves it so many times as slowly. It must at all, for water that spills.
const RELUCTANCE: f64 = 10.0;
/// The share of the depth by which the level may give way.
const LARGEST_WAVE: f64 = 0.3;

/// Collective.
pub fn beyond(section: &Section, level: &Formula, Step { domain, old, stage, next, .. }: &mut Step) -> Beyond {
    let asked = level.eval([0.0; 3], stage.time);
    let [outflow] = section
        .sum(domain, |node, area| [section.still.wetness(old.phi[node]) * vector::dot(old.velocity[node], area)]);
    let (key, speed, area) =
        (section.key(domain, "mean_outflow"), section.wave_speed(asked), section.wetted_area(asked));
    let mut beyond = Beyond { level: asked, inflow_speed: (-outflow / area).max(0.0), wave_speed: 0.0 };
    let mut mean = outflow;
    if section.has_surface_at(asked) {
        let levels =
            domain.topology.conditions.rules.iter().filter(|rule| matches!(rule.condition, Condition::Level(_)));
        let crossings = if levels.count() > 1 { LAG_BETWEEN_LEVELS } else { LAG };
        let (before, lag) = (old.memory.get(&key).copied().unwrap_or(outflow), crossings * section.reach / speed);
        mean = match steady_outflow(domain, section, stage.time).filter(|_| !level.depends_on_time()) {
            // A change towards the steady flow is no wave, and the level need not give way to it.
            Some(steady) => {
                let nearer = outflow.clamp(before.min(steady), before.max(steady));
                follow(nearer, outflow, RELUCTANCE * lag, stage.scheme.dt)
            }
            None => follow(before, outflow, lag, stage.scheme.dt),
        };
        let wave = (outflow - mean) / (section.width(asked) * (speed + mean / area).max(0.5 * speed));
        let largest = LARGEST_WAVE * (asked - section.bottom);
        // Still water feeds no stream that is faster than its waves; such a one would keep itself going.
        let inflow_speed = (-mean / area).clamp(0.0, speed);
        beyond = Beyond { level: asked + wave.clamp(-largest, largest), inflow_speed, wave_speed: speed };
    }
    next.memory.insert(key, mean);
    stage.levels[section.rule] = Some(beyond.level);
    beyond
}

/// What the inlets deliver, if this is the one way out for it.
fn steady_outflow(domain: &Domain, outlet: &Section, time: f64) -> Option<f64> {
    let others = domain.topology.conditions.rules.iter().enumerate().filter(|&(index, _)| index != outlet.rule);
    let rates = others.map(|(_, rule)| match &rule.condition {
        Condition::FlowRate(rate) => Some(rate.eval([0.0; 3], time)),
        Condition::Open | Condition::Periodic => Some(0.0),
        _ => rule.is_wall().then_some(0.0),
    });
    rates.sum::<Option<f64>>().filter(|_| domain.regions().count == 1 && !outlet.has_open_side)
}
