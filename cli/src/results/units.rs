//! Units as solvers print them, and the factors between them.

use crate::text::regex;
use regex::Regex;
use std::sync::LazyLock;

/// Powers of metre, kilogram, second, ampere, kelvin, mole and radian.
type Powers = [i32; 7];

#[derive(Clone, Copy, Debug)]
struct Unit {
    /// In coherent SI units.
    size: f64,
    powers: Powers,
}

const ONE: Unit = Unit { size: 1.0, powers: [0; 7] };
const BASE: [&str; 7] = ["m", "kg", "s", "A", "K", "mol", "rad"];

/// The units that take a prefix: their symbols, their size, and what that is in.
const METRIC: &[(&str, f64, &str)] = &[
    ("g", 1e-3, "kg"),
    ("Hz", 1.0, "1/s"),
    ("N", 1.0, "kg*m/s2"),
    ("Pa", 1.0, "N/m2"),
    ("bar", 1e5, "Pa"),
    ("J Nm", 1.0, "N*m"),
    ("W VA", 1.0, "J/s"),
    ("Wh", 3600.0, "J"),
    ("eV", 1.602_176_634e-19, "J"),
    ("V", 1.0, "W/A"),
    ("C", 1.0, "A*s"),
    ("Ah", 3600.0, "C"),
    ("ohm ohms \u{3a9} \u{2126}", 1.0, "V/A"),
    ("S", 1.0, "A/V"),
    ("F", 1.0, "C/V"),
    ("Wb", 1.0, "V*s"),
    ("H", 1.0, "Wb/A"),
    ("T", 1.0, "Wb/m2"),
    ("l L", 1e-3, "m3"),
    ("sec", 1.0, "s"),
];
const OTHERS: &[(&str, f64, &str)] = &[
    ("%", 1e-2, "1"),
    ("ppm", 1e-6, "1"),
    ("deg degrees \u{b0}", std::f64::consts::PI / 180.0, "rad"),
    ("min", 60.0, "s"),
    ("h hr", 3600.0, "s"),
    ("rpm", 1.0, "1/min"),
    ("t", 1e3, "kg"),
    ("Nmm", 1e-3, "Nm"),
    ("in inch", 0.0254, "m"),
    ("mil", 1e-3, "in"),
    ("ft", 12.0, "in"),
    ("lbm", 0.453_592_37, "kg"),
    ("kgf", 9.806_65, "N"),
    ("lbf", 0.453_592_37, "kgf"),
    ("kip", 1e3, "lbf"),
    ("psi", 1.0, "lbf/in2"),
    ("ksi", 1e3, "psi"),
    ("atm", 101_325.0, "Pa"),
];
/// Units that no factor converts: levels, temperatures with another zero, and a mass or a force.
const UNCONVERTED: &[&str] =
    &["dB", "dBm", "dBW", "dBV", "dBc", "dBi", "\u{b0}C degC \u{2103}", "\u{b0}F degF", "lb"];
/// `K` is a common misspelling.
const PREFIXES: [(&str, i32); 15] = [
    ("", 0),
    ("T", 12),
    ("G", 9),
    ("M", 6),
    ("k", 3),
    ("K", 3),
    ("h", 2),
    ("c", -2),
    ("m", -3),
    ("u", -6),
    ("\u{b5}", -6),
    ("\u{3bc}", -6),
    ("n", -9),
    ("p", -12),
    ("f", -15),
];
/// Fortran programs print these in capitals, and none is then mistaken for another.
const ANY_CASE: [&str; 3] = ["Hz", "Pa", "ohm"];

/// A symbol and its power.
static FACTOR: LazyLock<Regex> = LazyLock::new(|| regex(r"^(1|[^\d^-]+)(?:\^?(-?\d))?$"));

fn is_among(symbols: &str, word: &str) -> bool {
    symbols.split(' ').any(|symbol| symbol == word)
}

fn defined(table: &[(&str, f64, &str)], symbol: &str) -> Option<Unit> {
    let (_, size, other) = table.iter().find(|row| is_among(row.0, symbol))?;
    parse(other).map(|unit| Unit { size: size * unit.size, ..unit })
}

/// Each way to read a word as a power of ten and a rest.
fn unprefixed(word: &str) -> impl Iterator<Item = (i32, &str)> {
    PREFIXES.iter().filter_map(move |&(prefix, power)| Some((power, word.strip_prefix(prefix)?)))
}

fn symbol(word: &str) -> Option<Unit> {
    let metric = |(power, rest): (i32, &str)| {
        let spelt = ANY_CASE.into_iter().find(|own| power != -3 && own.eq_ignore_ascii_case(rest));
        let base = BASE.iter().position(|&base| base == rest);
        let base = base.map(|k| Unit { powers: std::array::from_fn(|i| i32::from(i == k)), ..ONE });
        let unit = base.or_else(|| defined(METRIC, spelt.unwrap_or(rest)))?;
        Some(Unit { size: 10_f64.powi(power) * unit.size, ..unit })
    };
    let other = || defined(OTHERS, word);
    (word == "1").then_some(ONE).or_else(other).or_else(|| unprefixed(word).find_map(metric))
}

/// Reads products and quotients, such as `N/mm^2` and `W/(m K)`. All after a stroke divides.
fn parse(text: &str) -> Option<Unit> {
    let text = text.replace("**", "^").replace('\u{b2}', "2").replace('\u{b3}', "3");
    let mut product = ONE;
    for (place, part) in text.split('/').enumerate() {
        let words = part.split(|c: char| c.is_whitespace() || "*.()\u{b7}\u{22c5}".contains(c));
        let mut words = words.filter(|word| !word.is_empty()).peekable();
        words.peek()?;
        for word in words {
            let factor = FACTOR.captures(word)?;
            let power: i32 = factor.get(2).map_or(Some(1), |own| own.as_str().parse().ok())?;
            let (unit, power) = (symbol(&factor[1])?, if place == 0 { power } else { -power });
            product.size *= unit.size.powi(power);
            product.powers.iter_mut().zip(unit.powers).for_each(|(sum, own)| *sum += power * own);
        }
    }
    Some(product)
}

pub fn is_known(text: &str) -> bool {
    UNCONVERTED.iter().any(|symbols| is_among(symbols, text)) || parse(text).is_some()
}

/// Whether a number means something else with this word than without it, whatever its kind.
pub fn is_scaled(text: &str) -> bool {
    let is_prefix = unprefixed(text).any(|(power, rest)| power != 0 && rest.is_empty());
    parse(text).map_or(is_prefix, |unit| !is_one(unit.size))
}

pub fn is_one(factor: f64) -> bool {
    (factor - 1.0).abs() < 1e-12
}

/// The size of a unit in those of SPICE, which are SI units without a prefix. An angle or a share
/// has no such unit, and is taken as it is printed.
pub fn spice_size(text: &str) -> f64 {
    parse(text).filter(|unit| unit.powers[..6] != [0; 6]).map_or(1.0, |unit| unit.size)
}

/// How many of one unit another is; `None` if they are of different kinds, or that cannot be told.
pub fn factor(from: &str, to: &str) -> Option<f64> {
    let is_synonym = UNCONVERTED.iter().any(|own| is_among(own, from) && is_among(own, to));
    let is_alike = from.eq_ignore_ascii_case(to);
    match (parse(from), parse(to)) {
        _ if from == to || is_synonym => Some(1.0),
        // `MV` from a program that prints only capitals may be either mega or milli.
        (Some(from), Some(to)) if from.powers == to.powers => {
            Some(from.size / to.size).filter(|&factor| !is_alike || is_one(factor))
        }
        (Some(_), Some(_)) => None,
        _ if is_alike => (!from.starts_with('m') || to.starts_with('m')).then_some(1.0),
        _ => unprefixed(from).find_map(|(power, rest)| {
            let same = unprefixed(to).find(|other| other.1 == rest && !rest.is_empty())?;
            Some(10_f64.powi(power - same.0))
        }),
    }
}

/// `value * factor`, which keeps the value's digits if the factor is a power of ten.
pub fn scaled(value: f64, factor: f64) -> f64 {
    let power = factor.log10().round() as i32;
    let shifted = || {
        let text = format!("{value:e}");
        let (digits, exponent) = text.split_once('e')?;
        format!("{digits}e{}", exponent.parse::<i32>().ok()? + power).parse().ok()
    };
    is_one(factor / 10_f64.powi(power)).then(shifted).flatten().unwrap_or(value * factor)
}

#[test]
fn units_of_one_kind_convert_and_no_others() {
    for (from, to, wanted) in [
        ("kHz", "Hz", 1e3),
        ("KHZ", "Hz", 1e3),
        ("GPa", "MPa", 1e3),
        ("MPA", "N/mm^2", 1.0),
        ("ksi", "MPa", 6.894_757_293_168),
        ("mm\u{b2}", "m2", 1e-6),
        ("kW/(m K)", "W/m/K", 1e3),
        ("g", "kg", 1e-3),
        ("min", "ms", 6e4),
        ("\u{b5}F", "nF", 1e3),
        ("kN m", "Nmm", 1e6),
        ("\u{b0}", "rad", 0.017_453_292_519_943),
        ("degC", "\u{b0}C", 1.0),
        ("kEUR", "EUR", 1e3),
        ("MM", "mm", 1.0),
    ] {
        assert!(is_one(factor(from, to).unwrap() / wanted), "{from} to {to}");
    }
    let kinds = [("kN", "MPa"), ("rad/s", "Hz"), ("degC", "K"), ("dBm", "dB"), ("MV", "mV")];
    for (from, to) in kinds.into_iter().chain([("mhz", "MHz"), ("kilohertz", "Hz")]) {
        assert_eq!(factor(from, to), None, "{from} to {to}");
    }
    assert_eq!([scaled(26.377, 1e-12), scaled(1.1, 1e3)], [26.377e-12, 1100.0]);
}
