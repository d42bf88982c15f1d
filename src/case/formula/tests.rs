use std::f64::consts::PI;

use proptest::{prelude::*, test_runner::RngSeed};

use super::{
    Formula,
    parse::{NAMES, arity},
};

fn value(text: &str) -> f64 {
    Formula::parse(text, "here").unwrap().eval([3.0, 2.0, -1.0], 0.5)
}

fn refusal(text: &str) -> String {
    Formula::parse(text, "here").unwrap_err()
}

#[test]
fn operators_follow_mathematics() {
    let cases = [
        ("-x^2", -9.0),
        ("-2^2", -4.0),
        ("(-x)^2", 9.0),
        ("2^3^2", 512.0),
        ("y^x^y", 512.0),
        ("y^-1", 0.5),
        ("y**-y**2", 1.0 / 16.0),
        ("1 + y*x^2", 19.0),
        ("x - y - z", 2.0),
        ("12/x/y", 2.0),
        ("1/2*x", 1.5),
        ("x*-y", -6.0),
        ("x + 1 > y*2", 0.0),
        ("(x >= 3) + (y <= 2) + (z == -1) + (t != 1) + (t < 1)", 5.0),
    ];
    for (text, expected) in cases {
        assert_eq!(value(text), expected, "{text}");
    }
}

#[test]
fn functions_and_numbers_have_their_usual_values() {
    let cases = [
        ("1e-3 + 1E-3 + 1. + .5 + 2e+1", 21.502),
        ("\u{2212}1.5", -1.5),
        ("SIN(Pi*T)", 1.0),
        ("atan2(1, z)", 0.75 * PI),
        ("min(x, y) + max(y, z)", 4.0),
        ("hypot(x, 4) + abs(z) + sign(z) + sign(0)", 5.0),
        ("step(z) + 2*step(0) + 4*step(t)", 6.0),
        ("mod(z, x) + floor(t) + ceil(t)", 3.0),
        ("log(e^x) + log10(100) + ln(exp(1))", 6.0),
        ("tanh(atanh(t))", 0.5),
        ("if(z > 0, sqrt(z), pow(y, x))", 8.0),
    ];
    for (text, expected) in cases {
        assert!((value(text) - expected).abs() < 1e-14, "{text} is {}", value(text));
    }
}

#[test]
fn no_function_hides_a_nan() {
    for text in ["min(sqrt(z), 1)", "max(1, ln(z))", "step(sqrt(z))", "sqrt(z) > 0", "if(sqrt(z), 1, 2)", "sqrt(z)^0"] {
        assert!(value(text).is_nan(), "{text}");
    }
}

#[test]
fn mistakes_are_named_with_their_position() {
    let cases = [
        ("2x", "character 2: an operator is missing"),
        ("0,5*x", "with a point"),
        ("sin(0,5)", "with a point"),
        ("sqr(x)", "did you mean `sqrt`"),
        ("min(x)", "write `min(a, b)`"),
        ("min(x", "in quotes"),
        ("sin x", "write `sin(a)`"),
        ("x)", "closes nothing"),
        ("0 < x < 1", "cannot be chained"),
        ("x +", "is missing"),
        ("", "is missing"),
        ("1.2.3", "not a number"),
        ("1/0", "not finite"),
        ("1e999*x", "not a finite number"),
        ("x % 2", "not an operator"),
    ];
    for (text, expected) in cases {
        assert!(refusal(text).contains(expected), "{text}: {}", refusal(text));
    }
}

#[test]
fn nesting_is_bounded_but_length_is_not() {
    for opening in ["(", "-", "2^", "sin(", "if(x, y, x < y + z*"] {
        assert!(refusal(&opening.repeat(100_000)).contains("limit"), "{opening}");
    }
    assert_eq!(value(&vec!["x"; 50_000].join(" + ")), 150_000.0);
}

#[test]
fn a_formula_knows_its_variables() {
    let uses = |text| Formula::parse(text, "").map(|f| (f.depends_on_position(), f.depends_on_time())).unwrap();
    assert_eq!([uses("tan(1)"), uses("z"), uses("2*t")], [(false, false), (true, false), (false, true)]);
}

#[test]
fn rates_match_finite_differences_for_every_function() {
    let arguments = ["0.2 + t^2/3", "0.9 - t^3/2", "t*t"];
    let calls = NAMES.iter().filter(|(_, instruction)| arity(*instruction) > 0);
    let calls = calls.map(|&(name, instruction)| format!("{name}({})", arguments[..arity(instruction)].join(", ")));
    for text in calls.chain(["-t/(1 + t^3)", "atan2(1 + t^2, t - 1)", "t^1 + t^0"].map(String::from)) {
        let formula = Formula::parse(&text, "").unwrap();
        let (time, dt) = (0.6, 1e-4);
        let [before, now, after] = [time - dt, time, time + dt].map(|time| formula.eval([0.0; 3], time));
        let jet = formula.with_rates(time);
        assert_eq!(jet.value, now, "{text}");
        assert!((jet.rate - (after - before) / (2.0 * dt)).abs() < 1e-6, "{text}");
        assert!((jet.acceleration - (after - 2.0 * now + before) / (dt * dt)).abs() < 1e-6, "{text}");
    }
}

/// A formula with only the brackets that precedence needs, how tightly it binds, and its value.
fn expression() -> impl Strategy<Value = (String, u8, f64)> {
    let leaf = prop_oneof![
        (0..5u8).prop_map(|n| (n.to_string(), 4, f64::from(n))),
        Just(("x".to_owned(), 4, 3.0)),
        Just(("t".to_owned(), 4, 0.5)),
    ];
    leaf.prop_recursive(5, 32, 2, |inner| {
        (inner.clone(), inner, 0..6).prop_map(|(a, b, operator)| {
            let part = |(text, binds, _): &(String, u8, f64), needed| {
                if *binds < needed { format!("({text})") } else { text.clone() }
            };
            match operator {
                0 => (format!("{} + {}", part(&a, 0), part(&b, 1)), 0, a.2 + b.2),
                1 => (format!("{} - {}", part(&a, 0), part(&b, 1)), 0, a.2 - b.2),
                2 => (format!("{}*{}", part(&a, 1), part(&b, 2)), 1, a.2 * b.2),
                3 => (format!("{}/{}", part(&a, 1), part(&b, 2)), 1, a.2 / b.2),
                4 => (format!("-{}", part(&a, 2)), 2, -a.2),
                _ if a.2.is_nan() || b.2.is_nan() => a,
                _ => {
                    (format!("{}^{}", part(&a, 4), part(&b, 2)), 3, if b.2 == 2.0 { a.2 * a.2 } else { a.2.powf(b.2) })
                }
            }
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_printed_expression_keeps_its_value((text, _, expected) in expression()) {
        if expected.is_finite() {
            prop_assert_eq!(value(&text), expected);
        }
    }

    #[test]
    fn any_text_is_compiled_or_refused(tokens in prop::collection::vec(prop::sample::select(vec![
        "x", "t", "2", "1e", ".", "e", "-", "+", "*", "/", "^", "(", ")", ",", "<", "=", "if(", "min(", "sin(", " ", "é", "\u{2212}",
    ]), 0..12)) {
        match Formula::parse(&tokens.concat(), "") {
            Ok(formula) => {
                let (plain, with_rates) = (formula.eval([0.0; 3], 0.5), formula.with_rates(0.5).value);
                prop_assert!(plain == with_rates || (plain.is_nan() && with_rates.is_nan()));
            }
            Err(message) => prop_assert!(message.contains("formula")),
        }
    }
}
