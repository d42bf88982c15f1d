use super::{TANK, WAVES, read};

fn assert_refused(text: &str, overrides: &[&str], parts: &[&str]) {
    let message = read(text, overrides).map(drop).expect_err(&format!("{overrides:?} {parts:?}")).to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "`{message}` lacks one of {parts:?}");
}

#[test]
fn mistakes_in_the_file_are_refused_with_place_and_cure() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("gravity", "gravty", &["case:6:1:", "unknown key `gravty`", "did you mean `gravity`"]),
        ("viscosity: 0.001", "viscocity: 0.001", &["case:4:34 (fluids.0)", "did you mean `viscosity`"]),
        ("default: slip", "default: noslip", &["case:11:35", "did you mean `no_slip`"]),
        ("scheme: paper", "gravity: [0, 1]", &["case:7:1", "duplicate key `gravity`, first at case:6:1"]),
        ("scheme: paper", "Gravity: [0, 1]", &["case:7:1", "duplicate key `gravity`"]),
        ("time: {end: 2}", "time:\n  end: 2,5", &["case:13:8 (time.end)", "with a point"]),
        ("{end: 2}", "{end: 2,5}", &["case:12:13", "`2,5`", "with a point"]),
        ("0.001", "1,5e-3", &["case:4:45", "with a point"]),
        ("-9.81", "-9,81", &["case:6:14", "`-9,81`", "with a point"]),
        ("[0, -9.81]", "[0,-9,81]", &["case:6:1 (gravity)", "3 components", "with a point"]),
        ("[0, -9.81]", "[-9.81]", &["case:6:1 (gravity)", "length 1"]),
        ("[0, -9.81]", "-9.81", &["case:6:10 (gravity)", "give a list"]),
        ("[40, 10]", "[40, 10, 10]", &["(mesh.box.cells)", "3 components"]),
        ("[40, 10]", "[40.5, 10]", &["(mesh.box.cells.0)", "whole number"]),
        ("density: 1,", "density: 0,", &["case:5:26 (fluids.1.density)", "positive"]),
        ("density: 1,", "density: 1 kg/m3,", &["without a unit"]),
        ("density: 1,", "density: inf,", &["not a finite number"]),
        ("density: 1,", "density: .nan,", &["not a number"]),
        ("density: 1,", "density:1,", &["a space after the colon"]),
        ("density: 1,", "", &["case:5:5 (fluids.1)", "`density` is missing"]),
        ("{end: 2}", "{end: }", &["`end` has no value"]),
        ("time: {end: 2}", "", &["`time` is missing"]),
        ("  level:", "  flow_x:", &["case:15:3 (probes.flow)", "column `flow_x` already"]),
        ("  level:", "  time:", &["column `time` already"]),
        ("  level:", "  =level:", &["start the name with a letter"]),
        ("0.2]}\n", "0.", &["case:15:", "not valid YAML"]),
        ("  fill:", "\tfill:", &["case:9:", "no tabs"]),
        ("scheme: ", "scheme:\u{a0}", &["no-break spaces"]),
        ("time:", "---\ntime:", &["second document"]),
        ("time:", "version: 2\nnews: 1\ntime:", &["case:12:10", "only version 1"]),
        ("{end: 2}", "!include time.yaml", &["tags"]),
    ];
    for (old, new, parts) in cases {
        assert!(TANK.contains(old));
        assert_refused(&TANK.replace(old, new), &[], parts);
    }
    assert_refused("", &[], &["`mesh` is missing"]);
}

#[test]
fn mistakes_in_an_override_name_it() {
    let cases = [
        ("time.ned=2", "did you mean `end`"),
        ("time.end", "no `=`"),
        ("time.end=-1", "positive"),
        ("time.end=1,5", "with a point"),
        ("time.end.x=1", "single value"),
        ("fluids.5.density=1", "list of 2"),
        ("gravity=[0, 1", "not valid YAML"),
        ("scheme.rho_inf=1.5", "from 0 to 1"),
        ("scheme.ppv=maybe", "true or false"),
        ("body_force=[1/0, 0]", "not finite"),
        ("body_force=[min(x, y), 0]", "in quotes"),
        ("boundaries.xmin=waves", "add a `waves` section"),
        ("boundaries.xmin={periodic: ymax}", "another condition"),
        ("boundaries.xmin={wall: slip, velocity: [0, 0]}", "both `wall` and `velocity`"),
        ("boundaries.xmin={wall: slip, contact_angle: 200}", "in degrees"),
        ("boundaries.xmin={wall: slip, phi: 1}", "no effect"),
        ("initial.fill.0.box.radius=0.3", "shortest side"),
        ("initial.fill.0.box.max=[0, 1]", "empty"),
        ("mesh.box.element=tet", "quad or triangle"),
        ("mesh.parameters.size=1", ".geo"),
        ("probes.drop={body: watr}", "did you mean `water`"),
        ("expect.0={probe: flow, at_most: 1}", "did you mean `flow_x`"),
        ("expect.0={history: volum, at_most: 1}", "did you mean `volume`"),
        ("expect.0={history: volume, value: 1}", "`tolerance`"),
        ("expect.0={analysis: runup.ratio, at_most: 1}", "add an `analysis`"),
        ("analysis.gauges=[flow]", "no `interface` or `wetted` probe"),
        ("motion.translation=[x, 0]", "t alone"),
        ("motion.translation=[sqrt(t), 0]", "not finite at t = 0"),
        ("motion.record=absent.csv", "cannot be read"),
        ("output.every=1e-12", "make it longer"),
        ("petsc.flow_ksp_rtol=0,01", "with a point"),
    ];
    for (setting, part) in cases {
        assert_refused(TANK, &[setting], &[&format!("--set {setting}: "), part]);
    }
}

#[test]
fn impossible_waves_are_refused() {
    let cases = [
        ("waves.height=0.4", "break"),
        ("waves.wavelength=2", "both `period` and `wavelength`"),
        ("waves.direction=[1, 1]", "horizontal"),
        ("waves.absorb={from: 0.5, to: 4}", "overlap"),
        ("waves.generate=null", "nothing makes these waves"),
        ("waves.seed=3", "no effect"),
        ("gravity=null", "need gravity"),
        ("fluids.1.density=2000", "water first"),
        ("expect.0={analysis: gauges.level.hieght, at_most: 1}", "did you mean `gauges.level.height`"),
    ];
    for (setting, part) in cases {
        assert_refused(TANK, &[WAVES, setting], &[part]);
    }
}

#[test]
fn only_the_dimension_waits_for_the_mesh() {
    let file = "mesh={file: absent.msh}";
    assert!(read(TANK, &[file]).unwrap().problem(3).unwrap_err().to_string().contains("the mesh is 3D"));
    assert_refused(TANK, &[file, "probes.drop={body: oil}"], &["unknown fluid `oil`"]);
}

#[test]
fn limits_are_stated() {
    let mut laughs = "x-0: &a0 [ha, ha]\n".to_owned();
    for level in 1..60 {
        laughs += &format!("x-{level}: &a{level} [*a{0}, *a{0}]\n", level - 1);
    }
    assert_refused(&laughs, &[], &["aliases", "limit of 100000 values"]);
    let long = format!("x-a: &a {}\nx-b: [{}]", "a".repeat(500_000), "*a, ".repeat(1000));
    assert_refused(&long, &[], &["aliases", "4 MiB"]);
    assert_refused(&format!("a: {}{}", "[".repeat(100), "]".repeat(100)), &[], &["limit of 32"]);
    assert_refused(&"[".repeat(500_000), &[], &["limit"]);
    assert_refused(&"- ".repeat(400_000), &[], &["limit"]);
    assert_refused(&"#".repeat(2 << 20), &[], &["limit of 1 MiB"]);
    assert_refused("a: &a [*a]", &[], &["inside its anchor"]);
}
