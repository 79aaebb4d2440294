//! Numbers as solvers, Fortran and spreadsheets write them.

/// These part thousands, and never decimals.
const GROUP_MARKS: [char; 8] =
    [' ', '\u{a0}', '\u{2007}', '\u{2009}', '\u{202f}', '\'', '\u{2019}', '\u{200a}'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// Why a word gives no number.
#[derive(Debug, thiserror::Error)]
pub enum NotANumber {
    #[error("the comma in {0:?} may mark decimals or thousands; print it with a point")]
    Ambiguous(String),
    #[error("{0:?} is not a number")]
    Malformed(String),
}

/// In lower-case ASCII, as far as it has such a form.
pub fn plain(word: &str) -> String {
    let narrow = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        '\u{2212}' | '\u{2013}' | '\u{2010}' | '\u{2011}' => '-',
        _ => c,
    };
    word.trim().chars().map(narrow).collect::<String>().to_lowercase()
}

/// The digits of a whole number, if they are in groups of three, or of two before that as in India.
fn ungrouped(whole: &str, mark: char) -> Option<String> {
    let groups: Vec<&str> = whole.split(|c| c == mark || GROUP_MARKS.contains(&c)).collect();
    let [first, middle @ .., last] = &groups[..] else { return Some(whole.into()) };
    let is_even = |size: usize| {
        (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size)
    };
    let is_grouped =
        !first.starts_with('0') && last.len() == 3 && (is_even(3) || (mark == ',' && is_even(2)));
    is_grouped.then(|| groups.concat())
}

/// The value under one decimal mark, where the other may part thousands. It may be infinite or NaN.
pub fn with_mark(word: &str, mark: DecimalMark) -> Option<f64> {
    let text = plain(word);
    let unsigned = text.trim_start_matches(['+', '-']);
    let (decimal, thousands) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let is_whole = |c: char| c.is_ascii_digit() || c == thousands || GROUP_MARKS.contains(&c);
    let (whole, rest) =
        unsigned.split_at(unsigned.find(|c| !is_whole(c)).unwrap_or(unsigned.len()));
    let digits = ungrouped(whole, thousands)?;
    // Thousands are never marked before an exponent.
    if rest.contains(thousands) || (digits != whole && rest.contains(['e', 'd', 'q', '+', '-'])) {
        return None;
    }
    let mut text = format!(
        "{}{digits}{}",
        &text[..text.len() - unsigned.len()],
        rest.replace(decimal, ".").replace(['d', 'q'], "e")
    );
    // Fortran drops the letter from an exponent of three digits.
    if let [.., b'0'..=b'9' | b'.', b'+' | b'-', _, _, _] = text.as_bytes()
        && text.contains('.')
    {
        text.insert(text.len() - 4, 'e');
    }
    text.parse().ok()
}

/// The value of a word that has no others beside it to show its decimal mark. A point is taken for
/// one if it can be.
pub fn parse(word: &str) -> Result<f64, NotANumber> {
    match [DecimalMark::Point, DecimalMark::Comma].map(|mark| with_mark(word, mark)) {
        [Some(_), Some(_)] if plain(word).contains(',') => Err(NotANumber::Ambiguous(word.into())),
        [point, comma] => point.or(comma).ok_or_else(|| NotANumber::Malformed(word.into())),
    }
}

#[test]
fn numbers_are_read_as_meant() {
    for (word, value) in [
        ("1.0D+03", 1e3),
        ("-.5d-2", -0.005),
        ("0.25-101", 0.25e-101),
        ("+3.", 3.0),
        ("1q2", 100.0),
        ("0,125", 0.125),
        ("1,5E+01", 15.0),
        ("1,250.5", 1250.5),
        ("1.250,5", 1250.5),
        ("1 250", 1250.0),
        ("1\u{a0}250,5", 1250.5),
        ("1.250", 1.25),
        ("\u{2212}2", -2.0),
    ] {
        assert_eq!(parse(word).unwrap(), value, "{word}");
    }
    for word in ["", "1,250", "*****", "1.5k", "1-2", "1.5,2.5", "1,2,3", "1 25", "(3.5)", "nA"] {
        assert!(parse(word).is_err(), "{word}");
    }
}
