//! One column of a table in a solver's file.
//!
//! A *row* is a line that begins with a number and is mostly numbers. A *heading* is any other line.

use super::stream::{self, Line};
use super::values::{Notation, Value};
use crate::text::regex;
use anyhow::{Context, Result, bail, ensure};
use egro::text::number;
use regex::Regex;
use std::collections::VecDeque;
use std::fmt::{self, Display};
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;
use std::sync::LazyLock;

#[derive(Clone, Debug)]
pub enum Column {
    /// From 1; or from -1, the last.
    Number(i32),
    Heading(String),
}

impl Display for Column {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => write!(formatter, "{number}"),
            Self::Heading(name) => write!(formatter, "\"{name}\""),
        }
    }
}

/// What a solver prints in place of a number that it does not have.
const NO_VALUES: [&str; 7] = ["nan", "inf", "infinity", "failed", "error", "n/a", "none"];
const BRACKETS: [char; 6] = ['(', ')', '[', ']', '"', '|'];

/// Fortran leaves no space before a negative number that fills its field.
static RUN_TOGETHER: LazyLock<Regex> = LazyLock::new(|| regex(r"[0-9]-[0-9]*\."));
/// What may part headings, the surest first.
static HEADING_GAPS: LazyLock<[Regex; 4]> =
    LazyLock::new(|| [r"\s*[\t;|]\s*", r"\s*,\s*", r"\s\s+", r"\s+"].map(regex));

fn is_numeric(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['+', '-', '\u{2212}']);
    let digits = unsigned.strip_prefix(['.', ',']).unwrap_or(unsigned);
    digits.starts_with(|c: char| c.is_ascii_digit())
        || cell.starts_with("***")
        || NO_VALUES.iter().any(|word| word.eq_ignore_ascii_case(unsigned))
}

fn words(line: &str, has_commas: bool) -> impl Iterator<Item = &str> {
    let is_gap = move |c: char| {
        c.is_whitespace() || BRACKETS.contains(&c) || (has_commas && ",;".contains(c))
    };
    line.split(is_gap).filter(|word| !word.is_empty())
}

fn is_row(line: &str) -> bool {
    let (mut numbers, mut others, mut has_real) = (0, 0, false);
    for word in words(line, true) {
        if is_numeric(word) {
            numbers += 1;
            has_real |= !word.chars().all(|c| c.is_ascii_digit() || "/:".contains(c));
        } else if numbers == 0 {
            return false;
        } else {
            others += 1;
        }
    }
    // Words among whole numbers and dates are a title, such as Nastran's `0  SUBCASE 1`.
    numbers > 0 && (others == 0 || (has_real && numbers >= 2 * others))
}

/// The cells of a row. An empty one between separators keeps its place.
fn cells<'a>(row: &'a str, heading: &str) -> Result<Vec<&'a str>> {
    let parted = |mark: char| {
        let cells = row.trim().trim_end_matches(mark).split(mark);
        Ok(cells.map(|cell| cell.trim().trim_matches(BRACKETS).trim()).collect())
    };
    let spaced = Vec::from_iter(words(row, false));
    let is_cell =
        |word: &&str| !word.contains(',') || (!word.contains('.') && number::parse(word).is_ok());
    if row.contains(';') {
        return parted(';');
    } else if row.trim().contains("\t\t") && !row.contains(' ') {
        return parted('\t');
    } else if spaced.len() == 1 && row.contains(',') && is_cell(&spaced[0]) {
        ensure!(
            heading.contains(','),
            "the comma in {:?} may mark decimals or part columns",
            spaced[0]
        );
        return parted(',');
    } else if !spaced.iter().all(is_cell) {
        // LTspice prints a complex number as `(7dB,90)` among cells that tabs part.
        return if row.contains('(') { Ok(words(row, true).collect()) } else { parted(',') };
    }
    let apart = |word: &'a str| {
        let cuts = RUN_TOGETHER.find_iter(word).map(|found| found.start() + 1);
        let ends = Vec::from_iter([0].into_iter().chain(cuts).chain([word.len()]));
        Vec::from_iter(ends.windows(2).map(|pair| &word[pair[0]..pair[1]]))
    };
    Ok(spaced.into_iter().flat_map(apart).collect())
}

/// Where a heading stands in a line as a word of its own.
fn heading_place(line: &str, name: &str) -> Option<Range<usize>> {
    let is_part = |c: char| c.is_alphanumeric() || c == '_';
    let places = line.match_indices(name).map(|(start, _)| start..start + name.len());
    places
        .into_iter()
        .find(|own| !line[..own.start].ends_with(is_part) && !line[own.end..].starts_with(is_part))
}

/// Where a part of a line lies in it.
fn span_in(line: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr() as usize - line.as_ptr() as usize;
    start..start + part.len()
}

fn cells_below(span: Range<usize>, row: &str, cells: &[&str]) -> Vec<usize> {
    let overlaps = |own: Range<usize>| own.start < span.end && span.start < own.end;
    (0..cells.len()).filter(|&k| overlaps(span_in(row, cells[k]))).collect()
}

/// Whether headings stand above their cells, up to the last. Counting them could then mislead, since
/// cells may be blank, and a heading may be two words.
fn is_aligned(heading: &str, row: &str, cells: &[&str]) -> bool {
    let names = heading.split("  ").map(str::trim).filter(|name| !name.is_empty());
    let below = Vec::from_iter(names.map(|name| cells_below(span_in(heading, name), row, cells)));
    below.iter().all(|places| places.len() <= 1)
        && below.concat().is_sorted_by(|left, right| left < right)
        && below.last().is_some_and(|places| places[..] == [cells.len() - 1])
}

/// The place among a row's cells of the one under a heading.
fn place_under(heading: &str, name: &str, row: &str, cells: &[&str]) -> Result<usize> {
    let is_named = |own: &&str| {
        let own = own.trim_matches(['"', '\'', ' ']);
        own == name || own.trim_matches(BRACKETS) == name
    };
    let only_place = |names: &[&str]| {
        let mut places = (0..names.len()).filter(|&k| is_named(&names[k]));
        places.next().filter(|_| places.next().is_none())
    };
    let line =
        heading.trim().trim_start_matches(['#', '%', '!']).trim().trim_matches(['|', ',', ';']);
    let counted = HEADING_GAPS.iter().find_map(|gap| {
        let names = Vec::from_iter(gap.split(line.trim()));
        only_place(&names).filter(|_| names.len() == cells.len())
    });
    // CalculiX lists the last columns in a sentence: `displacements (vx,vy,vz) for set HOOK`.
    // A letter may follow them, for a local system.
    let listed = || {
        let names = Vec::from_iter(line.split_once(" (")?.1.split_once(')')?.0.split(','));
        let numbers = cells.iter().rposition(|cell| is_numeric(cell))? + 1;
        Some(numbers.checked_sub(names.len())? + only_place(&names).filter(|_| names.len() > 1)?)
    };
    // Nastran leaves cells blank, and stands each heading above its column.
    let below = heading_place(heading, name)
        .filter(|_| !heading.contains(['\t', ',', ';']) && heading.matches(name).count() == 1)
        .and_then(|span| cells_below(span, row, cells).try_into().ok())
        .map(|[place]: [usize; 1]| place);
    let aligned = below.filter(|_| is_aligned(heading, row, cells));
    let place = aligned.or(counted).or_else(listed).or(below);
    place.with_context(|| {
        format!("no one cell is under the heading {name:?}; give the column's number")
    })
}

struct Row {
    text: String,
    line: usize,
    /// The last heading above it; with a column by name, the last that has the name.
    heading: Rc<str>,
}

impl Row {
    fn cell(&self, column: &Column) -> Result<&str> {
        let cells = cells(&self.text, &self.heading)?;
        let has_overflow = |cell: &&str| cell.contains("***");
        let place = match column {
            Column::Heading(name) => Some(place_under(&self.heading, name, &self.text, &cells)?),
            &Column::Number(number @ 1..) => Some(number as usize - 1),
            Column::Number(number) => cells.len().checked_sub(number.unsigned_abs() as usize),
        };
        let cell = place.and_then(|place| cells.get(place));
        let cell = cell.with_context(|| format!("the row has only {} cells", cells.len()))?;
        // A field of stars may have run into its neighbours, and moved the cells after it.
        ensure!(!cells.iter().any(has_overflow), "a number in the row has overflowed its field");
        Ok(cell)
    }

    fn value(&self, column: &Column, notation: &Notation) -> Result<Value> {
        let cell = self.cell(column)?;
        let Range { start, end } = span_in(&self.text, cell);
        ensure!(
            !(self.text[..start].ends_with('(') && self.text[end..].starts_with(')')),
            "({cell}) may be negative, as spreadsheets write it; print it with a sign"
        );
        let [value] = &notation.values(cell, 1, self.line)?[..] else {
            bail!("{cell:?} is not one number")
        };
        Ok(value.clone())
    }
}

/// What is picked from every row of a section; if one is wanted, from the last.
fn picked<T>(
    path: &Path,
    section: &Range<usize>,
    column: &Column,
    count: usize,
    pick: impl Fn(&Row) -> Result<T>,
) -> Result<Vec<T>> {
    let (mut rows, mut total, mut heading) = (VecDeque::new(), 0, Rc::<str>::from(""));
    stream::lines(path, section.end, |Line { text, place, number }| {
        if !is_row(text) {
            let is_heading = match column {
                Column::Heading(name) => heading_place(text, name).is_some(),
                Column::Number(_) => !text.trim().is_empty(),
            };
            if is_heading {
                heading = text.trim_end().into();
            }
        } else if place >= section.start && place + text.trim_end().len() <= section.end {
            if let Column::Heading(_) = column
                && heading.is_empty()
            {
                return;
            }
            total += 1;
            rows.push_back(Row { text: text.into(), line: number, heading: heading.clone() });
            rows.drain(..rows.len().saturating_sub(count.max(2)));
        }
    })?;
    if let Column::Heading(name) = column {
        ensure!(!heading.is_empty(), "no line has the heading {name:?}");
    }
    ensure!(total > 0, "it has no row of numbers there");
    ensure!(count == 1 || total == count, "it has {total} rows there, not {count}");
    if let [.., earlier, last] = rows.make_contiguous() {
        let is_shorter = last.text.len() + 2 < earlier.text.trim_end().len()
            && words(&last.text, true).count() < words(&earlier.text, true).count();
        ensure!(
            last.text.ends_with('\n') || !is_shorter,
            "its last row, line {}, is cut short",
            last.line
        );
    }
    let placed = |row: &Row| pick(row).with_context(|| format!("line {}", row.line));
    rows.iter().skip(rows.len() - count).map(placed).collect()
}

pub fn read(
    path: &Path,
    section: &Range<usize>,
    column: &Column,
    count: usize,
    notation: &Notation,
) -> Result<Vec<Value>> {
    picked(path, section, column, count, |row| row.value(column, notation))
}

/// The same cells as text.
pub fn texts(
    path: &Path,
    section: &Range<usize>,
    column: &Column,
    count: usize,
) -> Result<Vec<String>> {
    picked(path, section, column, count, |row| row.cell(column).map(String::from))
}
