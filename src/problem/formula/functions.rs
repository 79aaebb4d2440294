//! The functions that a formula may call, each with its slopes.

use std::f64::consts::{LN_2, LN_10};

/// A function `y` of `x`.
#[derive(Clone, Copy, Debug)]
pub struct Unary {
    pub value: fn(f64) -> f64,
    /// From `x` and `y`.
    pub slope: fn(f64, f64) -> f64,
}

/// A function `y` of `a` and `b`.
#[derive(Clone, Copy, Debug)]
pub struct Binary {
    pub value: fn(f64, f64) -> f64,
    /// From `a`, `b` and `y`.
    pub slopes: fn(f64, f64, f64) -> [f64; 2],
}

/// One value made of all the members of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    Max,
    Min,
    Sum,
    Mean,
}

pub const REDUCTIONS: [(&str, Reduction); 4] = [
    ("max", Reduction::Max),
    ("min", Reduction::Min),
    ("sum", Reduction::Sum),
    ("mean", Reduction::Mean),
];

const fn unary(value: fn(f64) -> f64, slope: fn(f64, f64) -> f64) -> Unary {
    Unary { value, slope }
}

pub const SQRT: Unary = unary(f64::sqrt, |_, y| 0.5 / y);

pub const UNARY: [(&str, Unary); 17] = [
    ("abs", unary(f64::abs, |x, _| if x < 0.0 { -1.0 } else { 1.0 })),
    ("sqrt", SQRT),
    ("cbrt", unary(f64::cbrt, |x, y| y / (3.0 * x))),
    ("exp", unary(f64::exp, |_, y| y)),
    ("ln", unary(f64::ln, |x, _| 1.0 / x)),
    ("log", unary(f64::ln, |x, _| 1.0 / x)),
    ("log10", unary(f64::log10, |x, _| 1.0 / (x * LN_10))),
    ("log2", unary(f64::log2, |x, _| 1.0 / (x * LN_2))),
    ("sin", unary(f64::sin, |x, _| x.cos())),
    ("cos", unary(f64::cos, |x, _| -x.sin())),
    ("tan", unary(f64::tan, |_, y| 1.0 + y * y)),
    ("asin", unary(f64::asin, |x, _| 1.0 / (1.0 - x * x).sqrt())),
    ("acos", unary(f64::acos, |x, _| -1.0 / (1.0 - x * x).sqrt())),
    ("atan", unary(f64::atan, |x, _| 1.0 / (1.0 + x * x))),
    ("sinh", unary(f64::sinh, |x, _| x.cosh())),
    ("cosh", unary(f64::cosh, |x, _| x.sinh())),
    ("tanh", unary(f64::tanh, |x, _| x.cosh().powi(-2))),
];

/// The slopes of a function that picks one of its arguments; of equal ones, the first.
fn picked(a: f64, _: f64, y: f64) -> [f64; 2] {
    if a == y { [1.0, 0.0] } else { [0.0, 1.0] }
}

/// Unlike `f64::max` and `f64::min`, these do not hide a NaN.
pub const MAX: Binary =
    Binary { value: |a, b| if b > a || b.is_nan() { b } else { a }, slopes: picked };
pub const MIN: Binary =
    Binary { value: |a, b| if b < a || b.is_nan() { b } else { a }, slopes: picked };

pub const POWER: Binary =
    Binary { value: f64::powf, slopes: |a, b, y| [b * a.powf(b - 1.0), y * a.ln()] };

const HYPOT: Binary =
    Binary { value: |a, b| (a * a + b * b).sqrt(), slopes: |a, b, y| [a / y, b / y] };

const ATAN2: Binary =
    Binary { value: f64::atan2, slopes: |a, b, _| [b, -a].map(|own| own / (a * a + b * b)) };

/// Each with whether it takes more than two arguments too.
pub const BINARY: [(&str, Binary, bool); 5] = [
    ("min", MIN, true),
    ("max", MAX, true),
    ("hypot", HYPOT, true),
    ("atan2", ATAN2, false),
    ("pow", POWER, false),
];
