//! The rows below the header, as numbers.

use super::columns::{self, COMMENT_MARKS, Header};
use super::totals::{self, Row, Totals};
use super::{cell, decimal_mark, labels};
use crate::text::encoding;

/// The number of a line of totals or the like, and its label.
type Skipped = (usize, String);

pub struct Rows {
    /// A line's number, from 1, and a value for each name; `None` where it says that one is missing.
    pub samples: Vec<(usize, Vec<Option<f64>>)>,
    pub skipped: Vec<Skipped>,
}

pub fn has_header(bytes: &[u8], names: &[String]) -> bool {
    encoding::readings(bytes).into_iter().any(|text| columns::find(&text, names).is_ok())
}

/// Up to `most` rows. The first columns may have `labels`.
pub fn read(
    bytes: &[u8],
    names: &[String],
    labels: &[&[String]],
    most: usize,
) -> Result<Rows, String> {
    let (all_labels, mut complaint) = (labels.concat(), None);
    for text in encoding::readings(bytes) {
        match columns::find(&text, names) {
            Ok(header) => {
                let rows =
                    numbers(cells(&text, &header, &all_labels, most)?, &header, names, labels);
                // Labels, like names, may show that the encoding is another.
                match rows {
                    Err(cause) if !all_labels.iter().all(|label| label.is_ascii()) => {
                        complaint =
                            complaint.filter(|(has_header, _)| *has_header).or(Some((true, cause)))
                    }
                    _ => return rows,
                }
            }
            Err(cause) => complaint = complaint.or(Some((false, cause))),
        }
    }
    Err(complaint.map(|(_, cause)| cause).unwrap_or_default())
}

fn is_data(line: &str, labels: &[String]) -> bool {
    let line = line.trim();
    let starts_with_label = || {
        labels.iter().any(|label| {
            line.to_uppercase()
                .strip_prefix(&label.to_uppercase())
                .is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
        })
    };
    let is_comment = line.starts_with(COMMENT_MARKS)
        && !cell::is_spreadsheet_error(line)
        && !starts_with_label();
    !is_comment && !line.chars().all(|c| c.is_whitespace() || "-=_+|,;:".contains(c))
}

fn is_fence(line: &str) -> bool {
    ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence))
}

/// The cells of a line whose columns are aligned. A number may hold spaces of its own.
fn aligned(line: &str, labels: &[String], wanted: usize) -> Vec<String> {
    let cells = columns::phrases(line, labels);
    let parted_by = |gap: &str| {
        Vec::from_iter(
            line.replace('\t', "  ")
                .split(gap)
                .map(str::trim)
                .filter(|cell| !cell.is_empty())
                .map(String::from),
        )
    };
    [cells.clone(), parted_by(" "), parted_by("  ")]
        .into_iter()
        .find(|cells| cells.len() == wanted)
        .unwrap_or(cells)
}

/// Every row with as many cells as the header; and those with others that are named as totals.
fn cells(
    text: &str,
    header: &Header,
    labels: &[String],
    most: usize,
) -> Result<(Vec<Row>, Vec<Skipped>), String> {
    // If the header is inside a Markdown fence, so are all the rows.
    let is_fenced = text.lines().take(header.line).filter(|line| is_fence(line)).count() % 2 == 1;
    let mut is_inside = true;
    let mut lines = text.lines().zip(1..).skip(header.line + 1).filter(|(line, _)| {
        is_inside ^= is_fenced && is_fence(line);
        is_inside && !is_fence(line)
    });
    let (mut rows, mut skipped) = (Vec::new(), Vec::new());
    let used = |cells: &[String]| {
        cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    };
    while let Some((first, line)) =
        lines.find(|(content, _)| is_data(content, labels)).filter(|_| rows.len() < most)
    {
        let mut cells = match header.separator {
            Some(separator) => quoted_record(first, separator, &mut lines)
                .ok_or(format!("line {line}: a quote is never closed; close it"))?,
            None => aligned(first, labels, header.cells.len()),
        };
        if used(&cells) == 0 || cells == header.cells {
            continue;
        }
        let (found, wanted) = (cells.len(), used(&header.cells));
        if found >= wanted && used(&cells) <= header.cells.len() {
            cells.resize(header.cells.len(), String::new());
            rows.push(Row { line, cells });
        } else if totals::is_named(&cells) {
            skipped
                .push((line, cells.into_iter().find(|cell| !cell.is_empty()).unwrap_or_default()));
        } else {
            return Err(format!(
                "line {line}: it has {found} cells, and the header {wanted}; give each column one, or make the line a # comment"
            ));
        }
    }
    Ok((rows, skipped))
}

/// The cells of a record, which goes on over more lines while a quote is open.
fn quoted_record<'a>(
    first: &str,
    separator: u8,
    lines: &mut impl Iterator<Item = (&'a str, usize)>,
) -> Option<Vec<String>> {
    const MOST_LINES: usize = 200;
    let mut text = first.to_owned();
    for _ in 0..MOST_LINES {
        // The added line is a record of its own unless an open quote swallows it.
        text.push('\n');
        let scorer = format!("{text}.");
        let mut records = columns::reader(&scorer, separator).into_records().flatten();
        if let (Some(record), Some(_)) = (records.next(), records.next()) {
            return Some(
                record.iter().map(|cell| cell.trim().trim_matches('"').to_owned()).collect(),
            );
        }
        text.push_str(lines.next()?.0);
    }
    None
}

fn numbers(
    (rows, mut skipped): (Vec<Row>, Vec<Skipped>),
    header: &Header,
    names: &[String],
    labels: &[&[String]],
) -> Result<Rows, String> {
    let labels_of = |name: usize| labels.get(name).copied().filter(|labels| !labels.is_empty());
    let numeric = Vec::from_iter(
        (0..names.len()).filter(|&name| labels_of(name).is_none()).map(|name| header.places[name]),
    );
    let mut ignored = Vec::from_iter(0..header.cells.len());
    let used: std::collections::BTreeSet<&usize> = header.places.iter().collect();
    ignored.retain(|column| !used.contains(column));
    // In the column of a choice, a label that is none of its own may name a total.
    let is_total = |row: &Row| {
        let is_unknown = |name: usize| {
            labels_of(name).is_some_and(|labels| {
                labels::position(&row.cells[header.places[name]], labels).is_none()
            })
        };
        (0..labels.len())
            .find(|&name| is_unknown(name))
            .map(|name| &row.cells[header.places[name]..])
            .filter(|cells| totals::is_named(&cells[..1]))
            .map(|cells| (row.line, cells[0].clone()))
    };
    skipped.extend(rows.iter().filter_map(is_total));
    let mut rows = Vec::from_iter(rows.into_iter().filter(|row| is_total(row).is_none()));
    let mark = decimal_mark::find(
        in_columns(&rows, &numeric),
        in_columns(&rows, &ignored),
        header.separator,
    )?;
    let parse = |cell: &str| cell::parse(cell, mark);
    skipped.extend(Totals { rows: &rows, numeric: &numeric, ignored: &ignored, parse }.find()?);
    skipped.sort();
    rows.retain(|row| skipped.binary_search_by_key(&row.line, |own| own.0).is_err());
    let sample = |Row { line, cells }: Row| {
        let value = |(column, name): (usize, &String)| {
            let cell = &cells[header.places[column]];
            match labels_of(column) {
                Some(labels) => labels::position(cell, labels).ok_or_else(|| format!("line {line}: {cell:?} in column {name:?} is not one of its labels; use one of: {}", labels.join(", "))),
                None if cell.eq_ignore_ascii_case(cell::MISSING) => return Ok(None),
                None => parse(cell).ok_or_else(|| format!("line {line}: {cell:?} in column {name:?} is not a number; correct it, or write NaN for a failed run")),
            }.map(Some)
        };
        Ok((line, names.iter().enumerate().map(value).collect::<Result<_, String>>()?))
    };
    Ok(Rows { samples: rows.into_iter().map(sample).collect::<Result<_, String>>()?, skipped })
}

fn in_columns<'a>(
    rows: &'a [Row],
    columns: &'a [usize],
) -> impl Iterator<Item = (usize, &'a str)> + Clone {
    rows.iter().flat_map(|row| columns.iter().map(|&column| (row.line, &row.cells[column][..])))
}
