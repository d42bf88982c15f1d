//! Mistakes in the bodies that show only once they meet their hulls and the water.

use super::{
    checks::sample_times,
    constants::Constants,
    statics::{HullPoints, Statics},
};
use crate::{
    assembly::Surface,
    case::motions,
    error::{Error, Result},
    mesh::Mesh,
    physics::rigid::{self, Kinematics, ROLL, Six, Twist},
    vector::{self, short},
};

/// A radius of gyration of so many times the hull's is doubtful, and of so many impossible. Some mass may not be meshed.
const GYRATION: [f64; 2] = [1.0, 3.0];
/// A line that pulls with so many times the body's weight and buoyancy together has been stretched to reach.
const PRETENSION: f64 = 100.0;
/// A body is out of balance by more than this share of its height, if the load is more than this share of its weight.
const OFF_BALANCE: [f64; 2] = [0.05, 0.01];
/// The steps in which a heel is followed, and the heel from which it is warned of, in degrees.
const HEEL_STEP: f64 = 2.5;
const CAPSIZED: f64 = 20.0;
/// A moment of less than this share of the weight times the height turns nothing, as on a circle.
const NEUTRAL: f64 = 5e-4;
/// The share of the volume that a hull sweeps which may be put down to rounding.
const MISMATCH: f64 = 1e-4;

/// Collective.
pub fn check(constants: &Constants, mesh: &Mesh, surface: &Surface) -> Result<()> {
    let bodies = constants.problem.bodies.iter().enumerate();
    let hulls: Vec<HullPoints> = bodies.map(|(index, body)| HullPoints::new(body, index, mesh, surface)).collect();
    refuse_pumping(constants, mesh, surface, &hulls)?;
    hulls.iter().try_for_each(check_inertia)?;
    for statics in hulls.into_iter().filter_map(|hull| Statics::new(constants, hull)) {
        refuse_stretched_lines(constants, &statics)?;
        if !warn_of_heave(&statics) {
            warn_of_heel(constants, &statics, mesh.dim);
        }
    }
    Ok(())
}

/// Incompressible fluid in a closed region leaves no room for a hull to push into.
fn refuse_pumping(constants: &Constants, mesh: &Mesh, surface: &Surface, hulls: &[HullPoints]) -> Result<()> {
    let conditions = &surface.conditions;
    let pumps = |moving: &[(&HullPoints, Kinematics)]| {
        let fluxes = moving.iter().flat_map(|(hull, now)| {
            let twist = Twist::rigid(hull.body.center, &now.position, &now.velocity);
            hull.moved(&now.position).map(move |(node, at, area)| {
                (node, [vector::dot(twist.at(at), area), vector::norm(twist.at(at)) * vector::norm(area)])
            })
        });
        let mut regions = conditions.regions.sum(mesh, fluxes).into_iter().zip(&conditions.closed);
        regions.any(|([net, all], &closed)| closed && net.abs() > MISMATCH * all)
    };
    let refuse = |hull: &HullPoints| {
        Err(Error::input(format!(
            "{}: its motion would change the volume of a closed tank, whose fluids cannot be compressed; make one \
             boundary `open`, such as the lid",
            hull.body.place
        )))
    };
    for hull in hulls {
        if hull
            .body
            .free_motions()
            .any(|motion| pumps(&[(hull, Kinematics { velocity: rigid::only(motion), ..hull.body.at_start() })]))
        {
            return refuse(hull);
        }
    }
    for time in sample_times(constants.problem.time.end) {
        let mut driven: Vec<_> =
            hulls.iter().filter(|hull| hull.body.motion.is_some()).map(|hull| (hull, Kinematics::default())).collect();
        driven.iter_mut().for_each(|(hull, now)| hull.body.prescribe(time, now));
        if !driven.is_empty() && pumps(&driven) {
            return refuse(driven.iter().find(|&&one| pumps(&[one])).unwrap_or(&driven[0]).0);
        }
    }
    Ok(())
}

fn check_inertia(hull: &HullPoints) -> Result<()> {
    let body = hull.body;
    let radius = hull.greatest(|at| vector::norm(vector::sub(at, body.center)));
    let moments =
        body.free_motions().filter_map(|motion| motion.checked_sub(ROLL)).map(|axis| body.inertia[axis][axis]);
    let gyration = (moments.fold(0.0, f64::max) / body.mass).sqrt();
    let message = format!(
        "{}: its inertia puts the mass {} from the centre, but all of its hull lies within {}; check the units of \
         `inertia` and `mass`, and that the inertia is about `center`",
        body.place,
        short(gyration),
        short(radius)
    );
    if gyration > GYRATION[1] * radius {
        return Err(Error::input(message));
    } else if gyration > GYRATION[0] * radius {
        log::warn!("{message}");
    }
    Ok(())
}

fn refuse_stretched_lines(constants: &Constants, statics: &Statics) -> Result<()> {
    let (body, gravity) = (statics.hull.body, vector::norm(constants.problem.gravity));
    let weights = gravity * (body.mass + statics.displaced_mass(&[0.0; 6]));
    for mooring in body.moorings.iter().filter(|_| body.free.contains(&true)) {
        let tension = constants.seabed.hang(body, mooring, &body.at_start().position).catenary.tension();
        if tension > PRETENSION * weights {
            return Err(Error::input(format!(
                "{}: the line cannot reach without a tension of {}, where the body weighs {}; lengthen it or move the anchor",
                mooring.place,
                short(tension),
                short(gravity * body.mass)
            )));
        }
    }
    Ok(())
}

/// A start that is off balance is meant to be, if the body is meshed in balance. True if it ends on the bed or the top.
fn warn_of_heave(statics: &Statics) -> bool {
    let (body, vertical, start) = (statics.hull.body, statics.vertical, statics.hull.body.at_start().position);
    let rise = |position: &Six| statics.way_up * position[vertical];
    let (settled, displaced) = (rise(&statics.settled(start)), statics.displaced_mass(&[0.0; 6]));
    let is_off = |position: &Six| {
        let is_loaded = (statics.displaced_mass(position) - body.mass).abs() > OFF_BALANCE[1] * body.mass;
        let is_held = !body.moorings.is_empty() || body.springs[vertical] > 0.0;
        (settled - rise(position)).abs() > OFF_BALANCE[0] * statics.height && (is_loaded || is_held)
    };
    if !body.free[vertical] || !is_off(&start) || !is_off(&[0.0; 6]) {
        return false;
    }
    let (distance, [bed, top]) = (short((settled - rise(&start)).abs()), statics.clearance);
    let fate = match settled {
        _ if settled <= -bed => "sink to the bed".to_owned(),
        _ if settled >= top => "jump up to the top of the mesh".to_owned(),
        _ if settled < rise(&start) => format!("sink by {distance} from its start"),
        _ => format!("jump up by {distance} from its start"),
    };
    log::warn!(
        "{}: the body would {fate}: its mass is {}, and as meshed it displaces {}. If that is not meant, check `mass`, \
         which is that of the meshed part alone and per unit depth in 2D, and the draft",
        body.place,
        short(body.mass),
        short(displaced)
    );
    settled <= -bed || settled >= top
}

/// Follows the moment about each level axis from a little beside the start, to where it changes sign.
fn warn_of_heel(constants: &Constants, statics: &Statics, dim: usize) {
    let (body, step) = (statics.hull.body, HEEL_STEP.to_radians());
    let neutral = NEUTRAL * body.mass * vector::norm(constants.problem.gravity) * statics.height;
    for &(name, motion) in motions(dim)
        .iter()
        .filter(|&&(_, motion)| body.free[motion] && motion >= ROLL && motion != ROLL + statics.vertical)
    {
        let moment = |angle: f64| {
            let mut position = body.at_start().position;
            position[motion] = angle;
            statics.load(&statics.settled(position))[motion]
        };
        let rest = |side: f64| {
            let first = body.start.position[motion] + side * step;
            let way = moment(first).signum();
            let mut angles = (0..(180.0 / HEEL_STEP) as u32).map(|index| first + way * step * f64::from(index));
            let last =
                angles.find(|&angle| way * moment(angle) < neutral).unwrap_or(first + way * std::f64::consts::PI);
            // Where nothing turns it, it stays at its start.
            if last == first { 0.0 } else { last.to_degrees().abs() }
        };
        let heel = rest(1.0).max(rest(-1.0));
        if heel > CAPSIZED {
            log::warn!(
                "{}: the body would capsize: from its start, its {name} goes on to about {heel:.0} degrees. If that is not \
                 meant, check `center`, which may be too high or to one side",
                body.place
            );
        }
    }
}
