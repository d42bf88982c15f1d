//! The `bodies` section.

use std::f64::consts::PI;

use super::{
    motion::{self, Records},
    probes::check_heading,
    values::{Dimension, WRONG_DIMENSION, place_of, refuse_idle},
};
use crate::{
    Result,
    case::{
        Body, Flow, Mooring, motions,
        spec::{self, At, CaseFile, Either, Named},
        text::{excerpt, suggest},
    },
    physics::{
        catenary::Line,
        rigid::{self, Kinematics, ROLL, Six, YAW},
    },
    vector::{self, Matrix, Vector, short},
};

/// The most bodies, and the longest name, for which a checkpoint has room.
const MOST_BODIES: usize = 100;
const LONGEST_NAME: usize = 100;
/// The share of the inertia by which rounded figures may break the rules.
const ROUNDING: f64 = 5e-3;
/// A line that must stretch by more than this share does not reach.
const LARGEST_STRAIN: f64 = 0.2;

pub fn check(
    file: &CaseFile,
    records: &Records,
    flow: &Flow,
    gravity: Vector,
    dimension: Dimension,
) -> Result<Vec<Body>> {
    if let Flow::Given(_) = flow {
        let first = file.bodies.0.first().map(|(_, entry)| entry.place.as_str());
        refuse_idle(&[first], "in a given `velocity`; remove it, or give `fluids` instead")?;
    }
    if let Some((_, entry)) = file.bodies.0.get(MOST_BODIES) {
        return Err(entry.error(format!("a case may have {MOST_BODIES} bodies; join some by listing their boundaries")));
    }
    let one = |(name, entry): &(String, At<spec::Body>)| {
        check_heading(name, entry)?;
        if name.len() > LONGEST_NAME {
            return Err(entry.error(format!("the name has over {LONGEST_NAME} bytes; shorten it")));
        }
        let mut body = body(name, entry, records, file.time.end.0, dimension)?;
        for line in &entry.moorings {
            body.moorings.push(mooring(line, &body, flow.heaviest_density(), gravity, dimension)?);
        }
        Ok(body)
    };
    file.bodies.0.iter().map(one).collect()
}

fn body(name: &str, entry: &At<spec::Body>, records: &Records, end: f64, dimension: Dimension) -> Result<Body> {
    if entry.boundary.as_slice().is_empty() {
        return Err(entry.boundary.error("lists no boundary; name the body's hull"));
    }
    let motion = entry.motion.as_ref().map(|motion| motion::of_a_body(motion, records, end, dimension)).transpose()?;
    let is_prescribed = |index: usize| motion.as_ref().is_some_and(|course| course.moves(index));
    let mut free = [false; 6];
    match &entry.free {
        None => motions(dimension.axes).iter().for_each(|&(_, index)| free[index] = motion.is_none()),
        Some(listed) => {
            let names = match &listed.value {
                Either::Short(name) => &[At { place: listed.place.clone(), value: name.clone() }][..],
                Either::Long(names) => names,
            };
            for name in names {
                match find_motion(&name.0, name, dimension)? {
                    index if is_prescribed(index) => return Err(name.error("is prescribed by `motion`; remove one")),
                    index => free[index] = true,
                }
            }
        }
    }
    let not_free =
        |index: usize| (!free[index]).then_some("has no effect, since this motion is not in `free`; remove it");
    let prescribed = |index: usize| is_prescribed(index).then_some("is prescribed by `motion`; add it there instead");
    let in_radians = |values: Six| std::array::from_fn(|i| if i < ROLL { values[i] } else { values[i].to_radians() });
    let start = Kinematics {
        position: in_radians(by_motion(&entry.start, prescribed, dimension)?),
        velocity: in_radians(by_motion(&entry.velocity, not_free, dimension)?),
        acceleration: [0.0; 6],
    };

    let (is_free, turns) = (free.contains(&true), free[ROLL..].contains(&true));
    let missing = |key: &str, why: &str| Err(entry.error(format!("`{key}` is missing; {why}")));
    let pivot = entry.motion.as_ref().and_then(|motion| motion.center.as_ref());
    if is_free && entry.mass.is_none() {
        return missing("mass", "give it, or hold the body with `free: []`");
    } else if turns && entry.inertia.is_none() {
        return missing("inertia", "give it, or list in `free` only motions along the axes");
    } else if entry.center.is_none() && (turns || (pivot.is_none() && start.position[ROLL..] != [0.0; 3])) {
        return missing("center", "give the centre of mass, about which the body turns");
    }
    let given = |point: Option<&spec::Point>| point.map_or(Ok([0.0; 3]), |point| dimension.vector(point));
    let (center, shown_center) = (given(pivot.or(entry.center.as_ref()))?, given(entry.center.as_ref().or(pivot))?);
    if is_free && center != shown_center {
        refuse_idle(&[entry.motion.as_ref().and_then(|motion| place_of(&motion.center))], FREE_PIVOT)?;
    }
    Ok(Body {
        name: name.to_owned(),
        boundaries: entry.boundary.as_slice().iter().map(|label| label.0.clone()).collect(),
        mass: entry.mass.map_or(0.0, f64::from),
        center,
        shown_center,
        inertia: entry.inertia.as_ref().map_or(Ok(Matrix::default()), |given| inertia(given, dimension))?,
        free,
        start,
        springs: by_motion(&entry.springs, not_free, dimension)?,
        dampers: by_motion(&entry.dampers, not_free, dimension)?,
        moorings: Vec::new(),
        motion,
        place: entry.place.clone(),
    })
}

const FREE_PIVOT: &str = "on a body with a free motion, which turns about its centre of mass; remove it";

fn find_motion<T>(name: &str, at: &At<T>, dimension: Dimension) -> Result<usize> {
    let find = |dim: usize| motions(dim).iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
    let known: Vec<&str> = motions(dimension.axes).iter().map(|(name, _)| *name).collect();
    match (find(dimension.axes), find(5 - dimension.axes)) {
        (Some(&(_, index)), _) => Ok(index),
        (None, Some(_)) => {
            Err(at.error(format!("names `{name}`, {WRONG_DIMENSION} {}D; use {}", dimension.axes, known.join(", "))))
        }
        (None, None) => Err(at.error(format!("unknown motion `{}`; {}", excerpt(name), suggest(name, &known)))),
    }
}

/// `objection` says why a motion may not have a value other than zero.
fn by_motion<T: Copy + Into<f64>>(
    section: &Option<At<Named<T>>>,
    objection: impl Fn(usize) -> Option<&'static str>,
    dimension: Dimension,
) -> Result<Six> {
    let mut values = [None; 6];
    for (name, entry) in section.iter().flat_map(|section| &section.0) {
        let (index, value) = (find_motion(name, entry, dimension)?, entry.value.into());
        if let Some(cause) = objection(index).filter(|_| value != 0.0) {
            return Err(entry.error(cause));
        } else if values[index].replace(value).is_some() {
            return Err(entry.error("names this motion a second time; keep one"));
        }
    }
    Ok(values.map(Option::unwrap_or_default))
}

fn inertia(given: &At<Either<f64, Vec<spec::Row>>>, dimension: Dimension) -> Result<Matrix> {
    let mut matrix = Matrix::default();
    let rows = match (&given.value, dimension.axes) {
        (&Either::Short(moment), 2) if moment > 0.0 => {
            matrix[YAW - ROLL][YAW - ROLL] = moment;
            return Ok(matrix);
        }
        (Either::Short(_), 2) => return Err(given.error("no body has this inertia; give a positive number")),
        (Either::Short(_), _) => return Err(given.error(format!("is one number, {WRONG_DIMENSION} 3D; give three"))),
        (Either::Long(_), 2) => return Err(given.error(format!("is a list, {WRONG_DIMENSION} 2D; give one number"))),
        (Either::Long(rows), _) => rows,
    };
    match &rows[..] {
        &[Either::Short(x), Either::Short(y), Either::Short(z)] => (0..3).for_each(|i| matrix[i][i] = [x, y, z][i]),
        [Either::Long(x), Either::Long(y), Either::Long(z)] if [x, y, z].iter().all(|row| row.len() == 3) => {
            matrix = [x, y, z].map(|row| [row[0], row[1], row[2]]);
        }
        _ => return Err(given.error("has the wrong shape; give three numbers, or three rows of three")),
    }
    let trace = matrix[0][0] + matrix[1][1] + matrix[2][2];
    if (0..3).any(|i| (0..i).any(|j| (matrix[i][j] - matrix[j][i]).abs() > 1e-6 * trace.abs())) {
        return Err(given.error("no body has this inertia, which is not symmetric; mirror it about the diagonal"));
    }
    // The second moments of the mass, which no direction may find negative.
    let spread = [0, 1, 2].map(|i| [0, 1, 2].map(|j| f64::from(i == j) * (0.5 + ROUNDING) * trace - matrix[i][j]));
    if !is_positive(&matrix) || !is_positive(&spread) {
        return Err(given.error(
            "no body has this inertia; each principal moment must be positive, and at most the sum of the other two",
        ));
    }
    Ok(matrix)
}

/// By Sylvester's criterion.
fn is_positive(&[x, y, z]: &Matrix) -> bool {
    x[0] > 0.0 && x[0] * y[1] > x[1] * y[0] && vector::dot(x, vector::cross(y, z)) > 0.0
}

fn mooring(
    entry: &At<spec::Mooring>,
    body: &Body,
    water: f64,
    gravity: Vector,
    dimension: Dimension,
) -> Result<Mooring> {
    let (fairlead, anchor) = (dimension.vector(&entry.fairlead)?, dimension.vector(&entry.anchor)?);
    let distance = vector::norm(vector::sub(rigid::carry(body.center, &body.at_start().position, fairlead), anchor));
    if distance > (1.0 + LARGEST_STRAIN) * entry.length.0 {
        return Err(entry.error(format!(
            "the line cannot reach: its length is {}, and its ends start {} apart; lengthen it or move the anchor",
            entry.length.0,
            short(distance)
        )));
    }
    let weight = (entry.mass_per_length.0 - water * 0.25 * PI * entry.diameter.0.powi(2)) * vector::norm(gravity);
    let line = Line { length: entry.length.0, weight, stiffness: entry.stiffness.0 };
    Ok(Mooring { fairlead, anchor, line, place: entry.place.clone() })
}
