//! Rows of totals, means and the like, which are not samples. They are known by their label, or in any
//! language by their arithmetic.

use super::cell;
use crate::text::number::DecimalMark;

/// A line of a table.
pub struct Row {
    /// From 1.
    pub line: usize,
    pub cells: Vec<String>,
}

/// Words that no run is named.
const SUMS: &str = "total totals subtotal subtotals sum sums summe gesamt gesamtsumme gesamtergebnis insgesamt somme totaux \
    suma totales totale somma soma totaal som summa totalt razem celkem toplam yhteensä összesen итого всего сумма σ ∑ \
    合計 合计 总计 總計 小計 小计 計 합계 stdev stddev std sd variance standardabweichung count anzahl";
/// Words that a run might be named, as the corners of a circuit are.
const STATISTICS: &str = "mean means average averages avg median mittelwert mittel durchschnitt moyenne media média promedio \
    gemiddelde średnia среднее 平均 平均值 평균 min max minimum maximum range";
/// Fewer rows meet a sum or a mean by chance.
const LEAST_ROWS: usize = 2;
const LEAST_UNLABELLED_ROWS: usize = 4;

fn words(label: &str) -> Vec<String> {
    let label = label.to_lowercase().replace("standard deviation", "sd");
    label
        .split(|c: char| !c.is_alphanumeric() && c != '∑')
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// "Total", "Grand total:", "Std. dev." and "Sum of all runs", but not "total load".
fn names_a_sum(label: &str) -> bool {
    const FILLERS: &str = "grand sub of all runs rows general général dev overall";
    let words = words(label);
    words.iter().any(|word| is_among(word, SUMS))
        && words.iter().all(|word| is_among(word, SUMS) || is_among(word, FILLERS))
}

fn names_a_statistic(label: &str) -> bool {
    matches!(&words(label)[..], [word] if is_among(word, STATISTICS))
}

/// Whether a line that cannot be a sample says that it is a total.
pub fn is_named(cells: &[String]) -> bool {
    cells
        .iter()
        .find(|cell| !cell.is_empty())
        .is_some_and(|label| names_a_sum(label) || names_a_statistic(label))
}

/// The sum, mean, median, least, greatest, and both standard deviations of a column; each with how
/// far the rounding of its cells could move it.
fn statistics(column: &[(f64, f64)]) -> [(f64, f64); 7] {
    let (values, count) = (|| column.iter().map(|cell| cell.0), column.len() as f64);
    // A spreadsheet may hold more digits than it shows, but a round number is most likely exact.
    let rounding = column.iter().map(|cell| cell.1.min(1e-3 * cell.0.abs())).sum::<f64>() / count;
    let (sum, mut sorted) = (values().sum::<f64>(), Vec::from_iter(values()));
    sorted.sort_by(f64::total_cmp);
    let squares: f64 = values().map(|value| (value - sum / count).powi(2)).sum();
    [
        (sum, rounding * count),
        (sum / count, rounding),
        (0.5 * (sorted[(sorted.len() - 1) / 2] + sorted[sorted.len() / 2]), rounding),
        (sorted[0], 0.0),
        (sorted[sorted.len() - 1], 0.0),
        ((squares / (count - 1.0)).sqrt(), rounding),
        ((squares / count).sqrt(), rounding),
    ]
}

pub struct Totals<'a, Parse> {
    pub rows: &'a [Row],
    /// The columns that are read as numbers, and those that are ignored.
    pub numeric: &'a [usize],
    pub ignored: &'a [usize],
    pub parse: Parse,
}

fn is_text(cell: &str) -> bool {
    cell.contains(|c: char| c.is_alphabetic() || c == '∑')
        && !cell.contains(|c: char| c.is_ascii_digit())
        && cell::parse(cell, DecimalMark::Point).is_none()
}

impl<Parse: Fn(&str) -> Option<f64>> Totals<'_, Parse> {
    /// The first words in a row that are not a label of a choice, with their column.
    fn label<'a>(&self, row: &'a Row) -> Option<(usize, &'a str)> {
        let mut cells =
            row.cells.iter().enumerate().filter(|(column, _)| {
                self.ignored.contains(column) || self.numeric.contains(column)
            });
        cells.find(|(_, cell)| is_text(cell)).map(|(column, cell)| (column, &cell[..]))
    }

    /// Which of [`statistics`] of some other rows a row is, in every column that it fills.
    fn statistic(&self, row: &Row, others: &[&Row]) -> Option<usize> {
        let read = |row: &Row, column: usize| {
            (self.parse)(&row.cells[column])
                .filter(|value| value.is_finite())
                .map(|value| (value, cell::rounding(&row.cells[column], value)))
        };
        let (mut fits, mut varying) = ([true; 7], 0);
        for &column in self.numeric {
            let Some((value, rounding)) = read(row, column) else { continue };
            let cells = Vec::from_iter(others.iter().filter_map(|other| read(other, column)));
            if cells.len() < LEAST_ROWS {
                return None;
            }
            varying += usize::from(cells.iter().any(|cell| cell.0 != cells[0].0));
            for (fits, (expected, slack)) in fits.iter_mut().zip(statistics(&cells)) {
                *fits &= (value - expected).abs()
                    <= slack + rounding.min(0.01 * value.abs()) + 1e-12 * value.abs();
            }
            if !fits.contains(&true) {
                return None;
            }
        }
        fits.iter().position(|&fits| fits && varying > 0)
    }

    /// The lines to skip, each with its label; or why one cannot be told from a sample.
    pub fn find(&self) -> Result<Vec<(usize, String)>, String> {
        const MOST_TRAILING: usize = 8;
        let (rows, mut skipped) = (self.rows, Vec::new());
        let is_worded = |row: &Row| {
            self.label(row).is_some_and(|(_, label)| names_a_sum(label) || names_a_statistic(label))
        };
        let plain = Vec::from_iter(rows.iter().filter(|row| !is_worded(row)));
        let mut above: Vec<&Row> = Vec::new();
        for (i, row) in rows.iter().enumerate() {
            let (label, is_trailing) = (self.label(row), i + MOST_TRAILING >= rows.len());
            let worded = is_worded(row) && !plain.is_empty();
            if !worded && !is_trailing {
                above.push(row);
                continue;
            }
            let (column, words) = label.unwrap_or((0, ""));
            let statistic = self.statistic(row, if worded { &plain } else { &above });
            let others = || {
                (if worded { &plain } else { &above })
                    .iter()
                    .filter_map(|other| other.cells.get(column).map(String::as_str))
            };
            // Words, or nothing, where every other row has its number or its name.
            let is_numbered = others().count() >= LEAST_ROWS
                && others().all(|cell| !cell.is_empty() && !is_text(cell));
            let is_odd = if label.is_some() {
                others().all(|cell| !is_text(cell))
            } else {
                self.ignored.contains(&0)
                    && row.cells[0].is_empty()
                    && others().all(|cell| !cell.is_empty())
            };
            let is_repeat = || {
                above.iter().any(|other| {
                    self.numeric.iter().all(|&column| other.cells[column] == row.cells[column])
                })
            };
            let is_sum_or_mean = matches!(statistic, Some(0 | 1))
                && above.len() >= LEAST_UNLABELLED_ROWS
                && !is_repeat()
                && self.is_no_chance(row, statistic);
            let is_total = if worded {
                names_a_sum(words) || is_odd || statistic.is_some()
            } else {
                (label.is_some() && is_sum_or_mean)
                    || (statistic.is_some() && is_odd && !is_repeat())
            };
            let is_last = rows[i + 1..].iter().all(|later| self.label(later).is_some());
            if is_total {
                skipped.push((row.line, words.to_owned()));
            } else if is_sum_or_mean && is_last {
                return Err(format!(
                    "line {}: it is the {} of the rows above, and may be no sample; delete it, or move it up if it is one",
                    row.line,
                    if statistic == Some(0) { "sum" } else { "mean" }
                ));
            } else if is_last
                && label.is_some()
                && column == 0
                && self.ignored.contains(&0)
                && is_numbered
            {
                return Err(format!(
                    "line {}: {words:?} stands where the other rows have their numbers, so it may be a total; delete the row, or number it too",
                    row.line
                ));
            } else {
                above.push(row);
            }
        }
        Ok(skipped)
    }

    /// The centre of a regular design is the mean of its other points, but seldom to many digits.
    fn is_no_chance(&self, row: &Row, statistic: Option<usize>) -> bool {
        let has_many_digits = |&column: &usize| {
            (self.parse)(&row.cells[column]).is_some_and(|value| {
                value != 0.0
                    && cell::rounding(&row.cells[column], value) < 1e-3 * value.abs()
                    && value != (value * 100.0).round() / 100.0
            })
        };
        statistic == Some(0) || self.numeric.iter().any(has_many_digits)
    }
}
