//! The `waves` section.

use super::values::{Dimension, place_of, refuse_idle, require_one};
use crate::{
    Result,
    case::{
        Flow, Waves,
        spec::{self, At},
    },
    physics::waves::{Sea, SeaSpec, Theory},
    vector::{Vector, add_scaled, dot, norm, unit},
};

/// The length of the default ramp, in periods.
const RAMP_PERIODS: f64 = 2.0;
/// The sine of the largest slope that still counts as horizontal: it forgives rounded components.
const LEVEL: f64 = 1e-3;

pub fn check(section: &At<spec::Waves>, flow: &Flow, gravity: Vector, dimension: Dimension) -> Result<Waves> {
    match flow {
        Flow::TwoFluids([water, air]) if water.density > air.density => {}
        _ => return Err(section.error("waves need two `fluids`; give the water first and then the air")),
    }
    if norm(gravity) == 0.0 {
        return Err(section.error("waves need gravity; add `gravity`"));
    }
    let sea = sea(section, norm(gravity))?;

    let down = unit(gravity);
    let along = unit(section.direction.as_ref().map_or(Ok([1.0, 0.0, 0.0]), |along| dimension.vector(along))?);
    if norm(along) == 0.0 || dot(along, down).abs() > LEVEL {
        return Err(section.error("the waves do not travel horizontally; give a `direction` square to gravity"));
    }
    let (generate, absorb) = (zone(&section.generate)?, zone(&section.absorb)?);
    if generate.zip(absorb).is_some_and(|(a, b)| a[0] < b[1] && b[0] < a[1]) {
        return Err(section.error("the `generate` and `absorb` zones overlap; move them apart"));
    }
    let default_ramp = if section.prefill { 0.0 } else { sea.as_ref().map_or(0.0, |sea| RAMP_PERIODS * sea.period()) };
    Ok(Waves {
        level: section.level,
        current: section.current,
        direction: unit(add_scaled(along, -dot(along, down), down)),
        ramp: section.ramp.map_or(default_ramp, f64::from),
        prefill: section.prefill,
        generate,
        absorb,
        sea,
        place: section.place.clone(),
    })
}

fn sea(section: &At<spec::Waves>, gravity: f64) -> Result<Option<Sea>> {
    let theory = match section.theory {
        spec::Theory::Airy => Theory::Airy,
        spec::Theory::Stokes2 => Theory::Stokes2,
        spec::Theory::StreamFunction => Theory::StreamFunction,
        spec::Theory::Jonswap => Theory::Jonswap,
        // The keys of the waves may stay, so that one `--set` turns them off.
        spec::Theory::Calm => return Ok(None),
    };
    require_one(section, &[("period", section.period.is_some()), ("wavelength", section.wavelength.is_some())])?;
    let required = |key: &str, value: Option<spec::Positive>| {
        value.map(f64::from).ok_or_else(|| section.error(format!("the key `{key}` is missing; add it")))
    };
    if theory != Theory::Jonswap {
        refuse_idle(&[place_of(&section.gamma), place_of(&section.seed)], "on regular waves; remove it")?;
    }
    let sea = SeaSpec {
        theory,
        height: required("height", section.height)?,
        period: section.period.map(f64::from),
        wavelength: section.wavelength.map(f64::from),
        depth: required("depth", section.depth)?,
        current: section.current,
        gravity,
        gamma: section.gamma.as_ref().map_or(spec::DEFAULT_GAMMA, |gamma| gamma.0),
        seed: section.seed.as_ref().map_or(spec::DEFAULT_SEED, |seed| seed.value),
    };
    Sea::new(&sea).map(Some).map_err(|cause| section.error(cause))
}

pub fn zone(section: &Option<At<spec::Zone>>) -> Result<Option<[f64; 2]>> {
    match section {
        Some(zone) if zone.from >= zone.to => Err(zone.error("the zone is empty; make `to` exceed `from`")),
        _ => Ok(section.as_ref().map(|zone| [zone.from, zone.to])),
    }
}
