use std::{fs, path::Path};

use proptest::{prelude::*, test_runner::RngSeed};

use super::{TANK, WAVES, read, tank};
use crate::{
    ErrorKind,
    case::{Case, Flow, Measure, Quantity, Scheme, Sheet, Target, Tolerance, Transport, text::decode_text},
};

#[test]
fn every_way_of_saving_the_file_gives_the_same_case() {
    let clean = read(TANK, &[]).unwrap().to_yaml(0.1, Transport::Local);
    let windows = format!("\u{feff}{}", TANK.replace('\n', "\r\n"));
    let encodings: [Vec<u8>; 5] = [
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        TANK.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        TANK.replace('\n', "\r").into_bytes(),
    ];
    for bytes in encodings {
        assert_eq!(read(&decode_text(&bytes).unwrap(), &[]).unwrap().to_yaml(0.1, Transport::Local), clean);
    }
    assert!(decode_text(b"a: 1\n# caf\xe9").unwrap_err().contains("line 2"));
}

#[test]
fn every_spelling_gives_the_same_case() {
    let clean = read(TANK, &[]).unwrap().to_yaml(0.1, Transport::Local);
    let spellings = [
        ("0.001", "1e-3"),
        ("0.001", "1E-3"),
        ("0.001", "+.001"),
        ("0.001", "\"0.001\""),
        ("1000", "1000."),
        ("1000", "' 1e3 '"),
        ("-9.81", "\u{2212}9.81"),
        ("[40, 10]", "[40.0, \"1e1\"]"),
        ("[40, 10]", "[40,10]"),
        ("fluids:", "# above\nfluids: # beside"),
        ("fluids", "FLUIDS"),
        ("density", "Density"),
        ("paper", "Paper"),
        ("slip", "SLIP"),
        ("- box", "- Box"),
        ("mesh:", "---\nx-origin: &origin [0, 0]\nversion: 1\nexpect:\nmesh:"),
        ("scheme: paper", "scheme: {preset: paper}"),
        ("{name: water,", "{<<: {name: water, density: 5},"),
    ];
    for (old, new) in spellings {
        assert!(TANK.contains(old));
        assert_eq!(read(&TANK.replace(old, new), &[]).unwrap().to_yaml(0.1, Transport::Local), clean, "{new}");
    }
    let aliased = TANK.replacen("[0, 0]", "&origin [0, 0]", 1).replace("{min: [0, 0]", "{min: *origin");
    assert_eq!(read(&aliased, &[]).unwrap().to_yaml(0.1, Transport::Local), clean);
}

#[test]
fn overrides_reach_every_value() {
    let problem = tank(&[
        "Time.End=3",
        "fluids.0.density=998",
        "fluids[1].name=gas",
        "gravity=[1,-2]",
        "scheme.ppv=false",
        "scheme.mobility=adaptive",
        "boundaries.default.contact_angle=90",
        "probes.flow=null",
        "petsc.-flow_ksp_monitor=",
        "petsc.flow_ksp_rtol=1e-8",
        "expect.0={probe: level, at: 1, value: 0.4, tolerance: 2%}",
    ]);
    let Flow::TwoFluids([water, air]) = &problem.flow else { panic!("two fluids") };
    assert_eq!((problem.time.end, water.density, air.name.as_str()), (3.0, 998.0, "gas"));
    assert_eq!(problem.gravity, [1.0, -2.0, 0.0]);
    assert_eq!(problem.scheme, Scheme { ppv: false, mobility: None, ..Scheme::PAPER });
    assert_eq!(problem.default_boundary.unwrap().contact_angle, Some(std::f64::consts::FRAC_PI_2));
    assert_eq!(problem.probes.len(), 1);
    assert_eq!(problem.petsc, [("flow_ksp_monitor".into(), String::new()), ("flow_ksp_rtol".into(), "1e-8".into())]);
    assert!(matches!(problem.expect[0].quantity, Quantity::Column { measure: Measure::At(1.0), .. }));
    assert_eq!(problem.expect[0].target, Target::Near { value: 0.4, tolerance: Tolerance::Percent(2.0) });
}

#[test]
fn a_periodic_pair_is_one_pair_however_it_is_written() {
    for sides in ["xmin: {periodic: xmax}", "xmin: {periodic: xmax}, xmax: {periodic: xmin}"] {
        let case = read(TANK, &[&format!("boundaries={{{sides}}}")]).unwrap();
        let pairs: Vec<_> = case.mesh_request().periodic.into_iter().map(|pair| pair.sides).collect();
        assert_eq!(pairs, [["xmin", "xmax"]]);
        assert_eq!(case.problem(2).unwrap().boundaries.len(), 2);
    }
}

#[test]
fn gauges_are_read_from_still_water() {
    let sloping = "probes.slope={wetted: {from: [2.6, 0.9], to: [2, 0.1]}}";
    let analysis = tank(&[WAVES, sloping]).analysis.unwrap();
    assert_eq!((analysis.period, analysis.gauges.len()), (Some(1.0), 1));
    assert_eq!((analysis.gauges[0].datum, analysis.gauges[0].position), (Some(0.4), 1.0));

    let gauge = tank(&[WAVES, sloping, "analysis.gauges=[slope]"]).analysis.unwrap().gauges.remove(0);
    for (found, expected) in [(gauge.rise, 0.8), (gauge.datum.unwrap(), 0.5), (gauge.position, 2.3)] {
        assert!((found - expected).abs() < 1e-12, "{found} for {expected}");
    }
}

#[test]
fn the_written_case_keeps_the_users_text() {
    let description = "a: \"b\" \\ # c\n\u{7f}\u{2028} é";
    let yaml = r#"description="a: \"b\" \\ # c\n\x7f\u2028 é""#;
    let case = read(TANK, &[yaml, "boundaries={'null': slip, 7: open, 'a, b': no_slip}", "petsc.log_view="]).unwrap();
    let again = read(&case.to_yaml(0.25, Transport::Global), &[]).unwrap().problem(2).unwrap();
    assert_eq!(again.description, description);
    assert_eq!(again.boundaries.iter().map(|rule| &rule.name).collect::<Vec<_>>(), ["null", "7", "a, b"]);
    assert_eq!((again.thickness, again.scheme, again.petsc.len()), (Some(0.25), Scheme::PAPER, 1));
}

#[test]
fn shipped_cases_are_written_back_to_run_from_any_folder() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("cases");
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let written = Case::load(&path, &[]).unwrap().to_yaml(0.01, Transport::Local);
        let again = Case::from_yaml(&written, "elsewhere", &[]).unwrap();
        assert_eq!(again.to_yaml(0.01, Transport::Local), written);
        assert!(!again.problem(2).or_else(|_| again.problem(3)).unwrap().expect.is_empty(), "{path:?}");
    }
}

#[test]
fn tables_are_read_as_spreadsheets_write_them() {
    let forms = [
        "time,x\n0,1.5\n0.5,-2\n",
        "Run 4, tank B\n\n# made by hand\ntime;x;\n0;1,5;\n;;\n0,5;-2;\n",
        "\"time\",\"x\"\n\"0\",\"1,5\"\n\"0,5\",\"-2\"",
        "# time x\n  0   1.5E0\n 0.5  -2\n# end\n",
        "time\tx\n0\t1,5\n0,5\t-2\n",
    ];
    for text in forms {
        let table = Sheet::parse(text).unwrap();
        assert_eq!(table.names, ["time", "x"], "{text}");
        let values: Vec<_> = table.rows.iter().flat_map(|row| row.values.iter().flatten()).collect();
        assert_eq!(values, [&0.0, &1.5, &0.5, &-2.0], "{text}");
    }
    assert!(Sheet::parse("time,x\n0,1\n0,5,2\n").unwrap_err().contains("line 3 has 3 cells"));
    assert!(Sheet::parse("time,x\n0,1\n1,two\n").unwrap_err().contains("line 3, column `x`"));
    for header in ["time,x", "seconds,x"] {
        assert!(Sheet::parse(&format!("{header}\n0,one\n1,2\n")).unwrap_err().contains("line 2, column `x`"));
    }
    let logged = Sheet::parse("depth;1,2 m\nt;x;remark\ns;[mm];-\n0;n/a;start\n1;2;fine\n").unwrap();
    assert_eq!(logged.names, ["t [s]", "x [mm]", "remark"]);
    let values: Vec<_> = logged.rows.iter().map(|row| &row.values[..]).collect();
    assert_eq!(values, [[Some(0.0), None, None], [Some(1.0), Some(2.0), None]]);
}

fn edits() -> impl Strategy<Value = Vec<(usize, usize, &'static str)>> {
    let pieces = vec![
        "", "\n", "  ", ":", ",", "[", "]", "{", "}", "- ", "&a ", "*a", "<<: ", "? ", "!", "\"", "#", "---\n", "|",
        "~", "0", "-1", "1e308", "1e-320", ".nan", "é", "\t", "null", ".", "=",
    ];
    prop::collection::vec((0..10_000usize, 0..6usize, prop::sample::select(pieces)), 1..4)
}

fn edited(text: &str, edits: &[(usize, usize, &str)]) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for &(at, length, piece) in edits {
        let at = at % (characters.len() + 1);
        characters.splice(at..characters.len().min(at + length), piece.chars());
    }
    characters.into_iter().collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_case_is_read_or_refused_in_one_line(edits in edits(), part in 0..4) {
        let setting = [WAVES, "fluids.1.density=2", "motion={rotation: t^2, center: [1, 2]}"].get(part as usize);
        let outcome = match setting {
            Some(setting) => read(TANK, &[&edited(setting, &edits)]),
            None => read(&edited(TANK, &edits), &[]),
        };
        match outcome {
            Ok(case) => {
                let written = case.to_yaml(0.1, Transport::Local);
                prop_assert_eq!(read(&written, &[]).unwrap().to_yaml(0.1, Transport::Local), written);
            }
            Err(error) => {
                let message = error.to_string();
                prop_assert_eq!(error.kind(), ErrorKind::Input);
                prop_assert!(message.starts_with("case") || message.starts_with("--set"), "{}", message);
                prop_assert!(!message.contains('\n'), "{}", message);
            }
        }
    }

    #[test]
    fn a_damaged_table_is_read_or_refused(edits in edits()) {
        if let Ok(table) = Sheet::parse(&edited("title\ntime;x\n0;1,5\n0,5;-2\n1;\"3\"\n", &edits)) {
            prop_assert!(table.rows.iter().all(|row| row.values.len() == table.names.len()));
        }
    }
}
