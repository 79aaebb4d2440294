//! The numbers in a piece of text, each with the unit that is printed after it.

use super::units;
use crate::text::regex;
use anyhow::{Result, bail, ensure};
use egro::text::number;
use regex::{Captures, Regex};
use std::borrow::Cow;
use std::sync::LazyLock;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Value {
    pub number: f64,
    /// Empty if none is printed.
    pub unit: String,
    /// Of its file, from 1.
    pub line: usize,
}

/// How a solver prints its numbers.
#[derive(Clone, Debug, Default)]
pub struct Notation {
    pub has_spice_suffixes: bool,
    /// The unit that the study wants.
    pub unit: Option<String>,
}

/// SPICE's scale factors, in any case. `meg` and `mil` come before `m`.
const SUFFIXES: [(&str, f64); 13] = [
    ("meg", 1e6),
    ("mil", 25.4e-6),
    ("t", 1e12),
    ("g", 1e9),
    ("x", 1e6),
    ("k", 1e3),
    ("m", 1e-3),
    ("u", 1e-6),
    ("\u{b5}", 1e-6),
    ("\u{3bc}", 1e-6),
    ("n", 1e-9),
    ("p", 1e-12),
    ("f", 1e-15),
];
/// Words that go on with a sentence, and are no units.
const CONNECTIVES: [&str; 14] = [
    "at", "in", "on", "of", "to", "for", "from", "after", "with", "and", "by", "near", "over",
    "when",
];
/// The words of the longest unit, such as `W / m K`.
const MOST_UNIT_WORDS: usize = 4;

static WORD: LazyLock<Regex> =
    LazyLock::new(|| regex(r#"[^\s\[\]();"',]([^\s\[\]();"']*[^\s\[\]();"',])?"#));
/// An exponent set off by spaces, or written as a power of ten.
static EXPONENT: LazyLock<Regex> = LazyLock::new(|| {
    regex(concat!(
        r"([0-9]\.?)[ \t]*(?:(?:[eED]|d\B|d(?P<sign>[-+]))[ \t]*(?P<spaced>[-+\u{2212}]?[ \t]*[0-9]+)",
        r"|[xX*\u{d7}\u{b7}\u{22c5}][ \t]*10[ \t]*(?:(?:\^|\*\*)[ \t]*[({]?(?P<power>[-+\u{2212}]?[0-9]+)[)}]?",
        r"|(?P<raised>[\u{207a}\u{207b}]?[\u{2070}\u{b9}\u{b2}\u{b3}\u{2074}-\u{2079}]+)))"
    ))
});
/// What multiplies the number before it, in a form that is not read.
static MULTIPLIER: LazyLock<Regex> = LazyLock::new(|| {
    regex(
        r"^[ \t]*(?:(?:[xX*^\u{d7}\u{b7}\u{22c5}]|\*\*)[ \t]*[-+(]?[0-9]|(?i:thousand|[mb]illion)\b)",
    )
});
static ATTACHED: LazyLock<Regex> =
    LazyLock::new(|| regex(r"^([-+\u{2212}]?[0-9.,]+(?:[eEdD][-+]?[0-9]+)?)([^0-9.,].*)$"));

fn plain_exponent(found: &Captures) -> String {
    let lowered = |c: char| {
        let place = "\u{2070}\u{b9}\u{b2}\u{b3}\u{2074}\u{2075}\u{2076}\u{2077}\u{2078}\u{2079}\u{207a}\u{207b}".chars().position(|own| own == c);
        place.map_or(c, |place| char::from(b"0123456789+-"[place]))
    };
    let parts = found.iter().skip(2).flatten().flat_map(|part| part.as_str().chars());
    format!(
        "{}e{}",
        &found[1],
        String::from_iter(parts.filter(|c| !c.is_whitespace()).map(lowered))
    )
}

fn with_plain_exponents(text: &str) -> Cow<'_, str> {
    EXPONENT.replace_all(text, plain_exponent)
}

/// The unit that the rest of a line begins with, and how many bytes it takes.
fn unit_after(rest: &str) -> Option<(&str, usize)> {
    let line = rest.split(['\n', ',', ';', '"', '\'', '=', ':']).next()?;
    let (is_named, is_sentence) =
        (rest[line.len()..].starts_with(['=', ':']), line.split_whitespace().nth(1).is_some());
    let mut words: Vec<&str> = line.split_whitespace().take(MOST_UNIT_WORDS + 1).collect();
    // The last word before an equals sign is the name of the next value.
    if words.len() > MOST_UNIT_WORDS || is_named {
        words.pop();
    }
    let is_connective = |word: &&str| CONNECTIVES.contains(&&*word.to_lowercase());
    let is_part = |word: &&&str| {
        let is_inch = **word == "in" && !is_sentence;
        (is_inch || !is_connective(word)) && number::parse(word).is_err()
    };
    words.truncate(words.iter().take_while(is_part).count());
    let up_to = |word: &&str| {
        let end = word.as_ptr() as usize - line.as_ptr() as usize + word.len();
        let phrase = line[..end]
            .trim_matches(|c: char| c.is_whitespace() || "[]".contains(c))
            .trim_end_matches('.');
        let is_bracketed = phrase.starts_with('(') || !phrase.contains('(');
        (if is_bracketed { phrase.trim_matches(['(', ')']) } else { phrase }, end)
    };
    let known = words.iter().rev().map(up_to).find(|(phrase, _)| units::is_known(phrase));
    known.or(words.first().map(up_to).filter(|(word, _)| word.starts_with(char::is_alphabetic)))
}

impl Notation {
    /// A number with its suffix or its unit attached, such as `26.4p` or `7dB`.
    fn attached(&self, word: &str) -> Result<Value> {
        let refusal = match number::parse(word) {
            Ok(number) => return Ok(Value { number, ..Value::default() }),
            Err(refusal) => refusal,
        };
        let Some(parts) = ATTACHED.captures(word) else { bail!(refusal) };
        let (Ok(number), unit) = (number::parse(&parts[1]), &parts[2]) else { bail!(refusal) };
        let lower = unit.to_lowercase();
        let suffix = SUFFIXES.iter().find(|(suffix, _)| lower.starts_with(suffix));
        let is_wanted = self.unit.as_ref().is_some_and(|own| units::factor(unit, own).is_some());
        match suffix {
            // SPICE itself would read `MHz` as millihertz, but no program prints it to mean that.
            Some(_) if self.has_spice_suffixes && unit == "MHz" => {
                Ok(Value { number: units::scaled(number, 1e6), unit: "Hz".into(), line: 0 })
            }
            Some(&(suffix, factor))
                if self.has_spice_suffixes && unit.chars().all(char::is_alphabetic) =>
            {
                let unit = unit.chars().skip(suffix.chars().count()).collect();
                Ok(Value { number: units::scaled(number, factor), unit, line: 0 })
            }
            Some((suffix, _)) if lower == *suffix && !is_wanted => {
                bail!(
                    "{refusal}; if {unit:?} is a scale factor of SPICE set suffixes = \"spice\", and if it is a unit give the response's `unit`"
                )
            }
            _ if is_wanted || units::is_known(unit) => {
                Ok(Value { number, unit: unit.into(), line: 0 })
            }
            _ => bail!(refusal),
        }
    }

    /// The numbers of a word; a Fortran namelist writes `3*1.5` for three equal ones.
    pub fn values_of(&self, word: &str, most: usize) -> Result<Vec<Value>> {
        let repeated =
            word.split_once('*').and_then(|(times, own)| Some((times.parse().ok()?, own)));
        let (times, word): (usize, &str) = repeated.unwrap_or((1, word));
        Ok(vec![self.attached(word)?; times.min(most + 1)])
    }

    fn list(&self, text: &str, wanted: usize) -> Result<Vec<Value>> {
        let (mut found, mut place) = (Vec::<Value>::new(), 0);
        while let Some(word) = WORD.find_at(text, place) {
            match self.values_of(word.as_str(), wanted) {
                Ok(values) => found.extend(values),
                Err(cause) if found.is_empty() => return Err(cause),
                Err(_) => break,
            }
            place = word.end();
            let rest = &text[place..];
            ensure!(!MULTIPLIER.is_match(rest), "{:?} is not a plain number", text.trim());
            let is_complete = found.len() >= wanted;
            let Some(last) = found.last_mut() else { continue };
            if let Some((unit, length)) = unit_after(rest).filter(|_| last.unit.is_empty()) {
                (last.unit, place) = (unit.into(), place + length);
            }
            if !last.unit.is_empty() && (is_complete || !units::is_known(&last.unit)) {
                break;
            }
        }
        let Some((last, others)) = found.split_last_mut() else { bail!("it has no value") };
        // A unit after a list is that of every member.
        if others.iter().all(|other| other.unit.is_empty()) {
            others.iter_mut().for_each(|other| other.unit.clone_from(&last.unit));
        }
        Ok(found)
    }

    /// The values that a text begins with. What follows them and their units is passed over.
    pub fn values(&self, text: &str, wanted: usize, line: usize) -> Result<Vec<Value>> {
        // A space separates members, unless it parts the thousands of the only value.
        if let (1, Ok(number)) = (wanted, number::parse(text)) {
            return Ok(vec![Value { number, unit: String::new(), line }]);
        }
        let text = with_plain_exponents(text);
        // A comma separates members, unless their number comes out right with it as a decimal mark.
        let found = match self.list(&text, wanted) {
            Ok(found) if found.len() == wanted => found,
            found if wanted == 1 => found?,
            _ => self.list(&text.replace(',', " "), wanted)?,
        };
        Ok(found.into_iter().map(|value| Value { line, ..value }).collect())
    }

    /// The same for a part of a line, whose exponent or unit may lie in the `rest`. The first
    /// `expected` bytes of that are words which the user has named.
    pub fn values_before(
        &self,
        text: &str,
        (rest, expected): (&str, usize),
        wanted: usize,
        line: usize,
    ) -> Result<Vec<Value>> {
        let joined = format!("{text}{rest}");
        let crosses = |own: &regex::Match| own.start() < text.len() && own.end() > text.len();
        let letters = rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len());
        let end = match EXPONENT.find_iter(&joined).find(crosses) {
            Some(exponent) => exponent.end(),
            None if self.has_spice_suffixes => text.len() + letters,
            None => text.len(),
        };
        let (text, rest) = joined.split_at(end);
        let mut found = self.values(text, wanted, line)?;
        let unit = unit_after(rest).filter(|&(unit, end)| end > expected || units::is_known(unit));
        if let Some((unit, _)) = unit.filter(|_| found.iter().all(|own| own.unit.is_empty())) {
            found.iter_mut().for_each(|value| value.unit = unit.into());
        }
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, has_spice_suffixes: bool) -> Result<(f64, String)> {
        let found = Notation { has_spice_suffixes, unit: None }.values(text, 1, 0)?;
        ensure!(found.len() == 1);
        Ok((found[0].number, found[0].unit.clone()))
    }

    #[test]
    fn a_number_is_read_as_meant_with_its_unit() {
        for (text, number, unit) in [
            (" 1.8000 kHz", 1.8, "kHz"),
            ("7.0056dB", 7.0056, "dB"),
            ("4.11%", 4.11, "%"),
            ("89.76\u{b0}", 89.76, "\u{b0}"),
            ("1.000 e 6", 1e6, ""),
            ("1.5E 03 Pa", 1500.0, "Pa"),
            ("1.5 D-03", 0.0015, ""),
            ("1.5 x 10^3", 1500.0, ""),
            ("1.5*10**(-3) m", 0.0015, "m"),
            ("1.5\u{d7}10\u{207b}\u{b3}", 0.0015, ""),
            ("2 [W/(m K)] at 3", 2.0, "W/(m K)"),
            ("2 (kN m), converged", 2.0, "kN m"),
            ("2 mm in 3 steps", 2.0, "mm"),
            ("2 in", 2.0, "in"),
            ("2 in 3 steps", 2.0, ""),
            ("2e-9 targ= 3e-9", 2e-9, ""),
            ("2 V t=3", 2.0, "V"),
            ("2 +/- 0.1", 2.0, ""),
        ] {
            assert_eq!(read(text, false).unwrap(), (number, unit.into()), "{text}");
        }
        for text in
            ["26.4p", "10meg", "1.5m", "3x", "1.5 x 2", "2 million", "10 ^ 3", "1.5 x 10^2.5"]
        {
            assert!(read(text, false).is_err(), "{text}");
        }
    }

    #[test]
    fn suffixes_are_read_as_spice_prints_them() {
        for (text, number, unit) in [
            ("26.3770p", 26.377e-12, ""),
            ("10meg", 1e7, ""),
            ("10M", 0.01, ""),
            ("1.8MHz", 1.8e6, "Hz"),
            ("2.5ms at 3", 0.0025, "s"),
            ("7.0056dB", 7.0056, "dB"),
            ("1e3k", 1e6, ""),
        ] {
            assert_eq!(read(text, true).unwrap(), (number, unit.into()), "{text}");
        }
    }

    #[test]
    fn members_have_their_own_units_or_share_the_last() {
        let units = |text| {
            let found = Notation::default().values(text, 3, 0).unwrap();
            Vec::from_iter(found.into_iter().map(|value| value.unit))
        };
        assert_eq!(units("900 Hz, 1.8 kHz, 2kHz"), ["Hz", "kHz", "kHz"]);
        assert_eq!(units("[1, 2, 3] kHz at 4"), ["kHz"; 3]);
    }
}
