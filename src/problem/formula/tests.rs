use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::functions::{BINARY, UNARY};
use super::{Formula, Meaning, Scope};
use crate::error::{ErrorKind, Result};
use crate::numeric::finite_difference::assert_gradient;
use crate::problem::limits::{FORMULA_CHARACTERS, FORMULA_NESTING};

const NAMES: [(&str, f64); 5] =
    [("x", -0.5), ("width", 0.7), ("e0", 3.0), ("sin wave", 2.0), ("σ[12]", 5.0)];

struct Names;

impl Scope for Names {
    fn meaning(&self, name: &str) -> Option<Meaning<'_>> {
        let argument = self.names().contains(&name).then_some(Meaning::Argument);
        argument.or((name == "area").then_some(Meaning::Formula("width + 1")))
    }

    fn names(&self) -> Vec<&str> {
        NAMES.map(|name| name.0).into()
    }

    fn kinds(&self) -> &'static str {
        "known"
    }
}

fn read(text: &str) -> Result<(Formula, Vec<f64>)> {
    let formula = Formula::new("f", text, &Names)?;
    let value = |name: &String| NAMES.iter().find(|known| known.0 == name).unwrap().1;
    let arguments = formula.arguments.iter().map(value).collect();
    Ok((formula, arguments))
}

fn value(text: &str) -> f64 {
    let (formula, arguments) = read(text).unwrap();
    formula.value(|k| arguments[k])
}

#[test]
fn expressions_mean_what_a_textbook_means() {
    let cases = [
        ("-x^2", -0.25),
        ("2^3^2", 512.0),
        ("2**-1*4", 2.0),
        ("8/4/2", 1.0),
        ("8/4*2", 4.0),
        ("e0 - 1 - 1 + x", 0.5),
        ("1 - e0*2 - 1", -6.0),
        ("e0/2*4/3", 2.0),
        ("6/-e0*2", -4.0),
        ("2*e0^2*2", 36.0),
        ("--x", -0.5),
        ("1e-3 * 2.5D3 + .5", 3.0),
        ("{sin wave} * σ[ 12 ]", 10.0),
        ("max(1, e0, x) - min(2, x)^2", 2.75),
        ("-sqrt(e0 + 1)^3", -8.0),
        ("abs(x)^2*sqrt(4)", 0.5),
        ("log10(100) + log2(8) + log(1)", 5.0),
        ("hypot(e0, 4, 12)", 13.0),
        ("atan2(1, 0) / pi", 0.5),
        ("2 * area", 3.4),
        ("tanh(1000)", 1.0),
    ];
    for (text, expected) in cases {
        assert!((value(text) - expected).abs() < 1e-12, "{text} is {}", value(text));
    }
    assert!(value("max(1, sqrt(x))").is_nan() && value("min(sqrt(x), 1)").is_nan());
}

#[test]
fn slopes_match_finite_differences() {
    let unary = UNARY.map(|(name, _)| format!("{name}(width + x / e0)"));
    let binary = BINARY.map(|(name, ..)| format!("{name}(width * e0, x)"));
    for text in unary.into_iter().chain(binary).chain(["x^3 + sqrt(0) * abs(x) - area".into()]) {
        let (formula, at) = read(&text).unwrap();
        let slopes: Vec<f64> = (0..at.len()).map(|of| formula.slope(of, |k| at[k])).collect();
        assert_gradient(|moved| formula.value(|k| moved[k]), &at, &slopes);
    }
}

/// `a` and `b` have three members and `short` has two; `ratio` is a formula for each of three.
struct Arrays;

impl Scope for Arrays {
    fn meaning(&self, name: &str) -> Option<Meaning<'_>> {
        match name {
            "a" | "b" => Some(Meaning::Array(3)),
            "short" => Some(Meaning::Array(2)),
            "x" | "a[2]" | "b[2]" => Some(Meaning::Argument),
            "ratio" => Some(Meaning::ArrayFormula("a / max(b)", 3)),
            "ratio[2]" => Some(Meaning::MemberFormula("a / max(b)", 2)),
            _ => None,
        }
    }

    fn names(&self) -> Vec<&str> {
        Vec::new()
    }

    fn kinds(&self) -> &'static str {
        "known"
    }
}

const AT: [f64; 9] = [1.0, -2.0, 4.0, 3.0, 8.0, 5.0, 0.5, 1.5, 10.0];

/// Where a member of an argument is in [`AT`].
fn place(formula: &Formula, argument: usize, member: usize) -> usize {
    let firsts = [("a", 0), ("a[2]", 1), ("b", 3), ("b[2]", 4), ("short", 6), ("x", 8)];
    firsts.iter().find(|own| own.0 == formula.arguments[argument]).unwrap().1 + member
}

fn members(formula: &Formula, at: &[f64]) -> Vec<f64> {
    let (mut evaluation, mut read) = (formula.evaluation(), |k, m| at[place(formula, k, m)]);
    let all = Vec::from_iter(0..formula.array.as_ref().map_or(1, |own| own.1));
    evaluation.begin(1, false, &mut read);
    evaluation.work_out(&all, &mut read).to_vec()
}

const OF_ARRAYS: [(&str, &[f64]); 9] = [
    ("a * b + x", &[13.0, -6.0, 30.0]),
    ("max(a, 2, b - 4.5)", &[2.0, 3.5, 4.0]),
    ("max(a) - min(b * x)", &[-26.0]),
    ("sum(a^2) + mean(short)", &[22.0]),
    ("a - mean(a)", &[0.0, -3.0, 3.0]),
    ("sum(abs(a - mean(a)) * x)", &[60.0]),
    ("max(hypot(a, 3), 0)^2", &[10.0, 13.0, 25.0]),
    ("8 * ratio + b[2]", &[9.0, 6.0, 12.0]),
    ("ratio[2] + max(ratio)", &[0.25]),
];

#[test]
fn arrays_are_taken_member_by_member_or_reduced() {
    for (text, expected) in OF_ARRAYS {
        let found = members(&Formula::new("f", text, &Arrays).unwrap(), &AT);
        let is_near = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-12;
        assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_near), "{text}");
    }
    let refusals = [
        ("a + x * short", "\"short\" has 2 members and \"a\" has 3"),
        ("sum(short / ratio)", "\"ratio\" has 3 members and \"short\" has 2"),
        ("mean(x)", "one array"),
        ("sum(a, b)", "one array"),
    ];
    for (text, naming) in refusals {
        let message = Formula::new("f", text, &Arrays).unwrap_err().to_string();
        assert!(message.contains(naming), "{text}: {message}");
    }
}

#[test]
fn slopes_in_members_match_finite_differences() {
    // The last member keeps clear of every kink.
    for (text, expected) in OF_ARRAYS.into_iter().filter(|own| !own.0.contains("abs")) {
        let (formula, last) = (Formula::new("f", text, &Arrays).unwrap(), expected.len() - 1);
        let (mut evaluation, mut read) = (formula.evaluation(), |k, m| AT[place(&formula, k, m)]);
        let (mut slopes, mut gradient) = (Vec::new(), [0.0; 9]);
        evaluation.begin(1, false, &mut read);
        evaluation.work_out(&[last], &mut read);
        evaluation.write_slopes(&mut slopes);
        slopes
            .iter()
            .for_each(|own| gradient[place(&formula, own.argument, own.member)] += own.slope);
        assert_gradient(|at| members(&formula, at)[last], &AT, &gradient);
    }
}

#[test]
fn a_mistake_is_named_with_its_position() {
    let cases = [
        ("σ[12] * widht", "position 9, \"widht\" is not known; the nearest name is \"width\""),
        ("1 + sqr(x)", "position 5, \"sqr\" is not a function; the nearest is \"sqrt\""),
        ("2 * (x + 1", "position 11, the expression ends"),
        ("2 x", "position 3, 'x'"),
        ("x + * 2", "position 5, '*'"),
        ("x)", "position 2, ')'"),
        ("", "position 1"),
        ("1.2.3", "\"1.2.3\""),
        ("1e999", "finite"),
        ("sin(x, 2)", "one argument"),
        ("max(x)", "two arguments"),
        ("{x", "\"}\""),
        ("x <= 1", "position 3, '<'"),
    ];
    for (text, naming) in cases {
        let message = read(text).unwrap_err().to_string();
        assert!(message.contains(naming), "{text}: {message}");
    }
}

#[test]
fn the_largest_expressions_fit_on_a_small_stack_and_larger_ones_are_refused() {
    let nested = |depth: usize| format!("{}x{}", "sin(1+".repeat(depth), ")".repeat(depth));
    let long = |operator: &str, count: usize| vec!["x"; count].join(operator);
    let work = move || {
        assert!(value(&nested(FORMULA_NESTING)).is_finite());
        assert_eq!(value(&long("+", FORMULA_CHARACTERS / 2)), -0.25 * FORMULA_CHARACTERS as f64);
        assert_eq!(value(&long("*", 1000)), 0.5_f64.powi(1000));
        for text in [
            nested(FORMULA_NESTING + 1),
            long("+", FORMULA_CHARACTERS),
            long("^", 1000),
            "(".repeat(3000),
        ] {
            assert_eq!(read(&text).unwrap_err().kind(), ErrorKind::Limit);
        }
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap().join().unwrap();
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_text_is_read_or_refused_as_the_users_mistake(text in r"(x|2|\.5|e0|-|\+|\*|/|\^|\(|\)|max\(|sin\(|,| |σ|\[|\]|\{|\}){0,9}") {
        match read(&text) {
            Ok((formula, _)) => prop_assert_eq!(formula.singles().count(), formula.arguments.len()),
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Argument),
        }
    }
}
