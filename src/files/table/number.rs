//! Numbers as solvers, Fortran and spreadsheets write them.

/// What a cell holds when a run gave no number, in lower case and without a sign.
const BLANKS: [&str; 8] = ["", "na", "n/a", "null", "none", "nanq", "failed", "error"];

/// Whether a text begins with an error of a spreadsheet, such as `#DIV/0!`, and so is no comment.
pub fn is_spreadsheet_error(text: &str) -> bool {
    ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"]
        .iter()
        .any(|error| text.starts_with(error))
}

/// Whether a comma in the cell could as well part thousands, as in `1,234`.
pub fn may_be_thousands(cell: &str) -> bool {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    cell.trim_start_matches(['+', '-']).split_once(',').is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && digits(whole)
            && digits(rest)
    })
}

/// The value, with a point or a comma as decimal mark; NaN for a cell that tells of a failure.
pub fn parse(cell: &str) -> Option<f64> {
    let mut text = cell.to_lowercase().replace('\u{2212}', "-");
    let unsigned = text.trim_start_matches(['+', '-']);
    let is_overflow = unsigned.bytes().all(|byte| byte == b'*')
        || unsigned.starts_with("1.#")
        || unsigned.starts_with("nan(");
    if is_overflow || BLANKS.contains(&unsigned) || is_spreadsheet_error(cell) {
        return Some(f64::NAN);
    }
    text = text.replace(',', ".").replace(['d', 'q'], "e");
    // Fortran drops the letter from an exponent of three digits.
    if let [.., b'0'..=b'9' | b'.', b'+' | b'-', _, _, _] = text.as_bytes()
        && text.contains('.')
    {
        text.insert(text.len() - 4, 'e');
    }
    text.parse().ok()
}
