//! The `boundaries` section. Its names are bound to the mesh by the solver.

use super::{
    signals,
    values::{Dimension, place_of, refuse_idle, require_one},
};
use crate::{
    Result,
    case::{
        BoundaryRule, Condition, Formula,
        spec::{At, Boundary, BoundaryWord, CaseFile, Either, Named, Theory, Wall},
        text::excerpt,
    },
    mesh::PeriodicPair,
};

type Entry = At<Either<BoundaryWord, Boundary>>;

fn is_default(name: &str) -> bool {
    name.eq_ignore_ascii_case("default")
}

fn partner(entry: &Entry) -> Option<&str> {
    match &entry.value {
        Either::Long(Boundary { periodic: Some(partner), .. }) => Some(&partner.0),
        _ => None,
    }
}

/// Each pair once, whether one or both of its sides name the other.
pub fn periodic_pairs(section: &Named<Either<BoundaryWord, Boundary>>) -> Result<Vec<PeriodicPair>> {
    let mut pairs: Vec<PeriodicPair> = Vec::new();
    for (name, entry) in &section.0 {
        let Some(other) = partner(entry) else { continue };
        if is_default(name) || is_default(other) || name == other {
            return Err(entry.error("a periodic pair is two named boundaries; write it as `xmin: {periodic: xmax}`"));
        }
        if pairs.iter().any(|pair| pair.sides == [other, name]) {
            continue;
        }
        let has_other_rule = section.0.iter().any(|(side, rule)| side == other && partner(rule) != Some(name));
        if has_other_rule || pairs.iter().any(|pair| pair.sides.iter().any(|side| side == other)) {
            return Err(entry.error(format!("`{}` has another condition as well; remove that one", excerpt(other))));
        }
        pairs.push(PeriodicPair { sides: [name.clone(), other.to_owned()], place: entry.place.clone() });
    }
    Ok(pairs)
}

/// The names of the walls, any of which may lie inside the mesh.
pub fn walls(section: &Named<Either<BoundaryWord, Boundary>>) -> Vec<String> {
    let is_wall = |entry: &Entry| {
        matches!(
            entry.value,
            Either::Short(BoundaryWord::Slip | BoundaryWord::NoSlip) | Either::Long(Boundary { wall: Some(_), .. })
        )
    };
    section.0.iter().filter(|(name, entry)| !is_default(name) && is_wall(entry)).map(|(name, _)| name.clone()).collect()
}

/// The named rules, with one for each side of a periodic pair, and the default.
pub fn rules(file: &CaseFile, dimension: Dimension) -> Result<(Vec<BoundaryRule>, Option<BoundaryRule>)> {
    let (mut named, mut default) = (Vec::new(), None);
    for (name, entry) in &file.boundaries.0 {
        let rule = rule(name, entry, file.time.end.0, dimension)?;
        if matches!(rule.condition, Condition::Waves) && file.waves.is_none() {
            return Err(entry.error("there are no waves to make; add a `waves` section"));
        }
        if let Some(other) = partner(entry).filter(|other| file.boundaries.0.iter().all(|(side, _)| side != other)) {
            named.extend([rule.clone(), BoundaryRule { name: other.to_owned(), ..rule }]);
        } else if !is_default(name) {
            named.push(rule);
        } else if default.replace(rule).is_some() {
            return Err(entry.error("duplicate key `default`; keep one"));
        }
    }
    if let Some(waves) = file.waves.as_ref().filter(|waves| waves.generate.is_none() && !waves.prefill)
        && waves.theory != Theory::Calm
        && !named.iter().chain(&default).any(|rule| matches!(rule.condition, Condition::Waves))
    {
        return Err(
            waves.error("nothing makes these waves; add a `generate` zone, or a boundary such as `xmin: waves`")
        );
    }
    Ok((named, default))
}

fn rule(name: &str, entry: &Entry, end: f64, dimension: Dimension) -> Result<BoundaryRule> {
    let plain = |condition| BoundaryRule {
        name: name.to_owned(),
        condition,
        contact_angle: None,
        phi: None,
        place: entry.place.clone(),
    };
    let long = match &entry.value {
        Either::Short(BoundaryWord::Slip) => return Ok(plain(Condition::Slip)),
        Either::Short(BoundaryWord::NoSlip) => return Ok(plain(Condition::NoSlip)),
        Either::Short(BoundaryWord::Open) => return Ok(plain(Condition::Open)),
        Either::Short(BoundaryWord::Waves) => return Ok(plain(Condition::Waves)),
        Either::Long(long) => long,
    };
    let kinds = [
        ("wall", long.wall.is_some()),
        ("velocity", long.velocity.is_some()),
        ("flow_rate", long.flow_rate.is_some()),
        ("level", long.level.is_some()),
        ("traction", long.traction.is_some()),
        ("periodic", long.periodic.is_some()),
    ];
    require_one(entry, &kinds)?;
    let condition = match long {
        Boundary { wall: Some(Wall::Slip), .. } => Condition::Slip,
        Boundary { wall: Some(Wall::NoSlip), .. } => Condition::NoSlip,
        Boundary { wall: Some(Wall::Law), roughness, .. } => {
            Condition::Law { roughness: roughness.as_ref().map_or(0.0, |size| size.0) }
        }
        Boundary { velocity: Some(velocity), .. } => {
            let value = velocity.iter().map(|component| signals::formula(component, end)).collect::<Result<_>>()?;
            Condition::Velocity(dimension.formulas(&At { place: velocity.place.clone(), value })?)
        }
        Boundary { flow_rate: Some(rate), .. } => Condition::FlowRate(signals::of_time(rate, end)?),
        Boundary { level: Some(level), .. } => Condition::Level(signals::of_time(level, end)?),
        Boundary { traction: Some(traction), .. } => Condition::Traction(dimension.formulas(traction)?),
        _ => Condition::Periodic,
    };
    if !matches!(condition, Condition::Law { .. }) {
        refuse_idle(&[place_of(&long.roughness)], "except with `wall: law`; set that, or remove it")?;
    }
    if long.wall.is_none() && long.velocity.is_none() {
        refuse_idle(&[place_of(&long.contact_angle)], "except with `wall` or `velocity`; remove it")?;
    }
    if long.velocity.is_none() && long.traction.is_none() {
        refuse_idle(&[long.phi.as_ref().map(Formula::place)], "except with `velocity` or `traction`; remove it")?;
    }
    if let Some(angle) = long.contact_angle.as_ref().filter(|angle| angle.value <= 0.0 || angle.value >= 180.0) {
        return Err(angle.error("is out of range; give an angle in degrees, above 0 and below 180"));
    }
    let contact_angle = long.contact_angle.as_ref().map(|degrees| degrees.to_radians());
    Ok(BoundaryRule { contact_angle, phi: long.phi.clone(), ..plain(condition) })
}
