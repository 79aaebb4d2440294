//! How a value is written into a deck.

use super::variable::Variable;
use anyhow::{Context, Result, bail, ensure};

const WIDEST: usize = 200;
/// CalculiX and Abaqus read no more of a number than this. It always holds 13 digits.
const USUAL_WIDTH: usize = 20;
/// A field this wide, or with this many decimals before an exponent, holds 10 digits of a usual value.
const WIDE_FIELD: (usize, usize) = (16, 9);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Format {
    width: Option<usize>,
    decimals: Option<(usize, Notation)>,
    /// Whether an exponent is written as Nastran allows, with its sign and no letter.
    is_nastran: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Notation {
    Fixed,
    Exponent,
    Nastran,
}

/// Always with a point, since a fixed-format reader otherwise implies one.
fn with_decimals(value: f64, decimals: usize, notation: Notation) -> String {
    match (notation, decimals) {
        (Notation::Fixed, 0) => format!("{value:.0}."),
        (Notation::Fixed, _) => format!("{value:.decimals$}"),
        (Notation::Exponent, 0) => format!("{value:.0E}").replace('E', ".E"),
        (Notation::Exponent, _) => format!("{value:.decimals$E}"),
        (Notation::Nastran, _) => {
            with_decimals(value, decimals, Notation::Exponent).replace("E-", "-").replace('E', "+")
        }
    }
}

/// The value of a text in any notation.
fn read_back(text: &str) -> Option<f64> {
    let with_letter = |sign: usize| format!("{}E{}", &text[..sign], &text[sign..]).parse().ok();
    text.parse().ok().or_else(|| with_letter(text.rfind(['+', '-'])?))
}

/// The shortest of the texts that come nearest to the value.
fn best_within(value: f64, width: usize, exponent: Notation) -> Option<String> {
    let error = |text: &String| read_back(text).map_or(f64::INFINITY, |read| (read - value).abs());
    [Notation::Fixed, exponent]
        .into_iter()
        .flat_map(|notation| (0..width.min(24)).map(move |n| with_decimals(value, n, notation)))
        .filter(|text| text.len() <= width)
        .min_by(|a, b| error(a).total_cmp(&error(b)))
}

impl Format {
    /// Reads `10`, `8n`, `10.3f`, `12.4e` or `.3f`.
    pub fn parse(text: &str) -> Option<Self> {
        let size = |digits: &str| digits.parse().ok().filter(|&size: &usize| size <= WIDEST);
        let Some((width, decimals)) = text.split_once('.') else {
            let digits = text.strip_suffix(['n', 'N']);
            let width = Some(size(digits.unwrap_or(text))?);
            return Some(Self { width, decimals: None, is_nastran: digits.is_some() });
        };
        let notation = match decimals.chars().last()? {
            'f' | 'F' => Notation::Fixed,
            'e' | 'E' => Notation::Exponent,
            _ => return None,
        };
        let width = if width.is_empty() { None } else { Some(size(width)?) };
        let decimals = Some((size(&decimals[..decimals.len() - 1])?, notation));
        Some(Self { width, decimals, is_nastran: false })
    }

    /// Whether it rounds too little to spoil a finite difference.
    pub fn is_wide(self) -> bool {
        match self.decimals {
            None => self.width.is_none_or(|width| width >= WIDE_FIELD.0),
            Some((decimals, Notation::Fixed)) => decimals >= WIDE_FIELD.0,
            Some((decimals, _)) => decimals >= WIDE_FIELD.1,
        }
    }

    fn with_most_digits(self, value: f64) -> String {
        let whole = format!("{value:?}");
        let exponent = if self.is_nastran { Notation::Nastran } else { Notation::Exponent };
        let width = self.width.or((whole.len() > USUAL_WIDTH).then_some(USUAL_WIDTH));
        width.and_then(|width| best_within(value, width, exponent)).unwrap_or(whole)
    }

    pub fn write(self, variable: &Variable, value: f64) -> Result<String> {
        let (name, width) = (&variable.name, self.width.unwrap_or(0));
        let text = match (variable.label(value), self.decimals) {
            (Some(label), None) => format!("{label:<width$}"),
            (Some(_), Some(_)) => {
                bail!("{name:?} is a choice, which has no decimals; give only a width")
            }
            (None, Some((decimals, notation))) => with_decimals(value, decimals, notation),
            (None, None) if variable.is_count => format!("{value:.0}"),
            (None, None) => self.with_most_digits(value),
        };
        ensure!(
            self.width.is_none_or(|width| text.chars().count() <= width),
            "{name} = {text} does not fit in {width} columns; give it more"
        );
        Ok(format!("{text:>width$}"))
    }

    /// The value that a solver reads.
    pub fn round(self, variable: &Variable, value: f64) -> Result<f64> {
        let text = self.write(variable, value)?;
        if variable.labels.is_empty() { read_back(text.trim()).context(text) } else { Ok(value) }
    }
}

#[test]
fn a_field_holds_as_many_digits_as_fit() {
    let write = |format, value| Format::parse(format).unwrap().write(&Variable::default(), value);
    for (format, value, text) in [
        ("8", 1.23456789, "1.234568"),
        ("8", -1.23456789e-7, "-1.23E-7"),
        ("8", 2.5, "     2.5"),
        ("5", 1234.4, "1234."),
        ("6", 123456789.0, "1.23E8"),
        ("4", 9.9996, " 10."),
        ("8.2f", 1.005e1, "   10.05"),
        (".2e", 1234.0, "1.23E3"),
        ("8", -1.2345e-10, "-1.2E-10"),
        ("8n", -1.2345e-10, "-1.23-10"),
        ("8n", 2.1234e11, "2.123+11"),
        ("8n", 2.5, "     2.5"),
        ("24", 7.851234567890123e-9, "    7.851234567890123E-9"),
    ] {
        assert_eq!(write(format, value).unwrap(), text);
    }
    let usual = |value| Format::default().write(&Variable::default(), value).unwrap();
    assert_eq!([usual(0.1), usual(7.851234567890123e-9)], ["0.1", "7.851234567890123e-9"]);
    assert_eq!(usual(-1.2345678901234567e-10), "-1.2345678901235E-10");
    assert!(write("3", -1e10).is_err() && write("4.2f", 100.0).is_err());
    assert!(
        ["", "x", "8.2", "8.f", "8.2é", "999999"].iter().all(|bad| Format::parse(bad).is_none())
    );
}
