//! The lines that `spindrift check` prints of a body.

use crate::{
    case::{Body, in_users_units, motions},
    physics::rigid::ROLL,
    solver::Survey,
    vector::rounded,
};

pub fn describe(body: &Body, survey: &Survey, dim: usize) -> Vec<String> {
    let short = |value: f64| format!("{:?}", rounded(value, 4));
    let list = |title: &str, entry: &dyn Fn(&str, usize) -> Option<String>| {
        let entries: Vec<String> = motions(dim).iter().filter_map(|&(name, motion)| entry(name, motion)).collect();
        (!entries.is_empty()).then(|| format!("{title} {}", entries.join(", ")))
    };
    let masses =
        [(body.mass > 0.0).then_some(("mass", body.mass)), survey.displaced_mass.map(|mass| ("displaced mass", mass))];
    let masses = masses.into_iter().flatten().map(|(name, mass)| format!("; {name} {}", short(mass)));
    let freedom = list("free in", &|name, motion| body.free[motion].then(|| name.to_owned()));
    let freedom = freedom.unwrap_or_else(|| if body.motion.is_some() { "prescribed" } else { "held" }.to_owned());
    let stiffness = list("hydrostatic stiffness:", &|name, motion| {
        let (name, unit) = match (motion < ROLL, dim) {
            (true, _) => ("heave", ""),
            (false, 2) => ("roll", " a radian"),
            (false, _) => (name, " a radian"),
        };
        Some(format!("{name} {}{unit}", short(survey.stiffness[motion]?)))
    });
    let periods = list("natural periods, estimated:", &|name, motion| {
        Some(format!("{name} {:?}", rounded(survey.periods[motion]?, 3)))
    });
    let ranges = list("the mesh allows", &|name, motion| {
        let [from, to] = survey.ranges[motion]?.map(|end| rounded(in_users_units(motion, end), 3));
        Some(format!("{name} from {from} to {to}{}", if motion < ROLL { "" } else { " degrees" }))
    });
    let lines = survey.lines.iter().enumerate().map(|(index, line)| {
        // What a slack line has left of its horizontal tension is rounding.
        let horizontal = if line.horizontal > 1e-9 * line.tension() { line.horizontal } else { 0.0 };
        let [tension, horizontal, vertical, grounded] =
            [line.tension(), horizontal, line.at_fairlead, line.grounded].map(short);
        format!(
            "line {}: tension {tension} ({horizontal} horizontal, {vertical} vertical), with {grounded} on the bed",
            index + 1
        )
    });
    let heading = format!("{}: {freedom}{}", body.name, masses.collect::<String>());
    [Some(heading), stiffness, periods, ranges].into_iter().flatten().chain(lines).collect()
}
