use std::{f64::consts::PI, fmt::Write, fs};

use super::{TANK, read, tank};
use crate::{
    case::{Case, Motion, spline::Spline},
    vector::{Vector, dot, norm, scale, sub},
};

fn assert_near(found: Vector, expected: Vector, tolerance: f64) {
    assert!(norm(sub(found, expected)) <= tolerance, "{found:?} is not {expected:?}");
}

#[test]
fn a_turned_tank_sees_gravity_and_its_acceleration_turned_back() {
    let motion = tank(&["motion={translation: [t^2, 0], rotation: 90*t^2, center: [1, 2]}"]).motion.unwrap();
    let frame = motion.at(1.0);
    // After a quarter turn anticlockwise the tank's x axis points up, and its y axis to the left.
    assert_near(frame.gravity_rotation.map(|row| dot(row, [0.0, -1.0, 0.0])), [-1.0, 0.0, 0.0], 1e-14);
    assert_near(frame.acceleration, [0.0, -2.0, 0.0], 1e-14);
    assert_near(frame.angular_velocity, [0.0, 0.0, PI], 1e-14);
    assert_near(frame.angular_acceleration, [0.0, 0.0, PI], 1e-14);
    assert_eq!(frame.center, [1.0, 2.0, 0.0]);
}

#[test]
fn the_spin_in_3d_is_the_rate_of_the_rotation() {
    let solid = ["mesh={file: a.msh}", "gravity=null", "initial=null", "probes=null"];
    let turning = "motion.rotation=[40*sin(t), 25*t^2, 70*cos(2*t)]";
    let motion = read(TANK, &[&solid[..], &[turning]].concat()).unwrap().problem(3).unwrap().motion.unwrap();
    let dt = 1e-5;
    let [before, now, after] = [0.7 - dt, 0.7, 0.7 + dt].map(|time| motion.at(time));
    let rate = |after, before| scale(sub(after, before), 0.5 / dt);
    // The rows are the tank's axes, and the spin about one axis turns the next towards the third.
    let turn =
        |i: usize, j: usize| dot(rate(after.gravity_rotation[i], before.gravity_rotation[i]), now.gravity_rotation[j]);
    assert_near(now.angular_velocity, [turn(1, 2), turn(2, 0), turn(0, 1)], 1e-8);
    assert_near(now.angular_acceleration, rate(after.angular_velocity, before.angular_velocity), 1e-8);
}

#[test]
fn a_spline_is_exact_for_a_cubic_at_uneven_times() {
    for times in [vec![0.0, 0.3, 1.1, 2.0], vec![0.0, 0.1, 0.5, 0.6, 1.3, 1.4, 2.0]] {
        let spline = Spline::new(times.clone(), times.iter().map(|t| t * t * t - 2.0 * t * t + 1.0).collect());
        for t in [0.0, 0.2, 1.0, 2.0] {
            let jet = spline.at(t);
            let exact = [t * t * t - 2.0 * t * t + 1.0, 3.0 * t * t - 4.0 * t, 6.0 * t - 4.0];
            assert_near([jet.value, jet.rate, jet.acceleration], exact, 1e-11);
        }
    }
}

fn recorded(text: &str) -> crate::Result<Motion> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("motion.csv"), text).unwrap();
    Ok(Case::from_yaml(TANK, folder.path(), &["motion.record=motion.csv".to_owned()])?.problem(2)?.motion.unwrap())
}

#[test]
fn a_record_in_any_units_moves_like_its_formula() {
    let mut text = "\u{feff}Shaker\r\nTime (s);X [mm];rotation [rad];remark\r\n".to_owned();
    for time in (0..=400).map(|row| f64::from(row) / 200.0) {
        write!(text, "{time};{};{};fine\r\n", 30.0 * (3.0 * time).cos(), 0.1 * time.sin()).unwrap();
    }
    let record = recorded(&text.replace('.', ",")).unwrap();
    let formula = tank(&["motion={translation: [0.03*cos(3*t), 0], rotation: 18/pi*sin(t)}"]).motion.unwrap();
    for time in [0.0, 0.7777, 2.0] {
        assert_near(record.at(time).acceleration, formula.at(time).acceleration, 1e-4);
        assert_near(record.at(time).angular_velocity, formula.at(time).angular_velocity, 1e-7);
    }
}

#[test]
fn a_doubtful_record_is_refused() {
    let cases = [
        ("time,x\n0,0\n0.1,0\n0.2,0\n0.3,0\n", "covers times 0 to 0.3"),
        ("time,x\n0,0\n1,0\n1,0\n3,0\n", "does not rise at line 4"),
        ("time,x\n0,0\n1,\n2,0\n3,0\n", "line 3 has no `x`"),
        ("time,x\n0,0\n3,0\n", "too few rows"),
        ("time,rol\n0,0\n", "did you mean `roll`"),
        ("time,x [ft]\n0,0\n", "unknown unit"),
        ("time,roll\n0,0\n1,0\n2,0\n3,0\n", "the mesh is 2D"),
        ("x,y\n0,0\n", "no column `time`"),
    ];
    for (text, part) in cases {
        let message = recorded(text).unwrap_err().to_string();
        assert!(message.contains(part), "{message}");
    }
}
