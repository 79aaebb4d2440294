//! Whether a table marks decimals with points or with commas. One cell that can be read only one
//! way decides for the whole file.

use super::cell::parse;
use crate::text::number::DecimalMark;

/// A cell, after the number of its line.
type Cell<'a> = (usize, &'a str);

/// The first cell that is a number only with a point, only with a comma, and either way but not the same.
fn witnesses<'a>(cells: impl Iterator<Item = Cell<'a>>) -> [Option<Cell<'a>>; 3] {
    let mut found = [None; 3];
    for cell in cells {
        let kind = match [DecimalMark::Point, DecimalMark::Comma]
            .map(|mark| parse(cell.1, mark).filter(|value| value.is_finite()))
        {
            [Some(_), None] => 0,
            [None, Some(_)] => 1,
            [point, comma] if point != comma => 2,
            _ => continue,
        };
        found[kind].get_or_insert(cell);
    }
    found
}

/// `used` are the cells that are to be read, and `others` those of the columns that are ignored.
pub fn find<'a>(
    used: impl Iterator<Item = Cell<'a>> + Clone,
    others: impl Iterator<Item = Cell<'a>>,
    separator: Option<u8>,
) -> Result<DecimalMark, String> {
    let (line, cell) = match witnesses(used.clone()) {
        [Some((other_line, other)), Some((line, cell)), _] => {
            return Err(format!(
                "line {line}: {cell:?} has a decimal comma, and {other:?} in line {other_line} a point; use one decimal mark"
            ));
        }
        [None, Some(_), _] => return Ok(DecimalMark::Comma),
        [Some(_), ..] | [.., None] => return Ok(DecimalMark::Point),
        [None, None, Some(unclear)] => unclear,
    };
    let has = |marks: [char; 2]| used.clone().any(|(_, cell)| cell.contains(marks));
    let [point, comma, _] = witnesses(others).map(|witness| witness.is_some());
    match (has(['.', '．']), has([',', '，'])) {
        (true, false) if point || !comma || separator == Some(b',') => Ok(DecimalMark::Point),
        (false, true) if point && !comma && separator != Some(b';') => Ok(DecimalMark::Point),
        (false, true) if (comma && !point) || separator == Some(b';') => Ok(DecimalMark::Comma),
        (_, has_comma) => Err(format!(
            "line {line}: the {} in {cell:?} may mark decimals or thousands; write decimal points, and no mark for thousands",
            if has_comma && cell.contains([',', '，']) { "comma" } else { "point" }
        )),
    }
}
