//! Any samples come back from a table exactly, however it is laid out.

use super::{exported, scratch, seeded};
use egro::{Sense, Study};
use proptest::collection::{btree_set, vec};
use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
use proptest::prelude::*;
use proptest::sample::select;

const INPUTS: usize = 2;
const COLUMNS: usize = 4;
const LARGEST_INPUT: f64 = 1e100;
const FAILURES: [&str; 6] = ["NaN", "-nan", "inf", "****", "#DIV/0!", ""];

/// The inputs, then the responses, of which any that is NaN makes the run a failure.
type Row = [f64; COLUMNS];

fn finite() -> impl Strategy<Value = f64> {
    prop_oneof![
        POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO,
        -1e4..1e4,
        (-2000..2000).prop_map(f64::from),
        select(&[f64::MAX, f64::MIN, f64::MIN_POSITIVE, 5e-324][..]),
    ]
}

fn rows() -> impl Strategy<Value = Vec<Row>> {
    let input = || finite().prop_map(|value| value % LARGEST_INPUT);
    let response = || prop_oneof![7 => finite(), 1 => Just(f64::NAN)];
    vec((input(), input(), response(), response()).prop_map(Row::from), 1..8)
}

fn names(pattern: &'static str) -> impl Strategy<Value = Vec<String>> {
    let name = pattern.prop_filter("a name has no space at an end", |name| name == name.trim());
    btree_set(name, COLUMNS).prop_map(Vec::from_iter).prop_shuffle()
}

fn defined(names: &[String]) -> Study {
    let mut study = Study::new();
    study.add_design(&names[0], -LARGEST_INPUT, LARGEST_INPUT).unwrap();
    study.add_environment(&names[1], -LARGEST_INPUT, LARGEST_INPUT).unwrap();
    study.add_objective(&names[2], Sense::Minimize).unwrap();
    study.add_constraint(&names[3], 0.0, 1.0).unwrap();
    study
}

/// Imports the bytes, and compares each bit of the samples with the rows.
fn assert_holds(bytes: &[u8], names: &[String], rows: &[Row]) {
    let ((_folder, path), mut study) = (scratch(), defined(names));
    std::fs::write(&path, bytes).unwrap();
    study.import_csv(path).unwrap();
    let bits = |value: f64| (!value.is_nan()).then_some(value.to_bits());
    let kept = |mut row: Row| {
        if row.iter().any(|value| value.is_nan()) {
            row[INPUTS..].fill(f64::NAN);
        }
        row.map(bits).to_vec()
    };
    let parsed = |line: &str| line.split(',').map(|cell| bits(cell.parse().unwrap())).collect();
    let found: Vec<Vec<_>> = exported(&mut study).lines().skip(1).map(parsed).collect();
    assert_eq!(found, rows.iter().copied().map(kept).collect::<Vec<_>>());
}

#[derive(Clone, Copy, Debug)]
enum Notation {
    Shortest,
    Plain,
    Fortran,
    DecimalComma,
}

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
    Windows1252,
}

/// How another program writes a table.
#[derive(Clone, Debug)]
struct Layout {
    /// Of the columns; `COLUMNS` stands for one that the problem does not have.
    order: Vec<usize>,
    separator: &'static str,
    notation: Notation,
    failure: &'static str,
    line_end: &'static str,
    ends_last_line: bool,
    encoding: Encoding,
    has_byte_order_mark: bool,
}

prop_compose! {
    fn layouts()(
        order in Just(Vec::from_iter(0..=COLUMNS)).prop_shuffle(),
        separator in select(&[",", ";", "\t", "|", " ", "   "][..]),
        notation in select(&[Notation::Shortest, Notation::Plain, Notation::Fortran, Notation::DecimalComma][..]),
        failure in select(&FAILURES[..]),
        line_end in select(&["\n", "\r\n", "\r"][..]),
        encoding in select(&[Encoding::Utf8, Encoding::Utf16Little, Encoding::Utf16Big, Encoding::Windows1252][..]),
        (ends_last_line, has_byte_order_mark) in any::<(bool, bool)>(),
    ) -> Layout {
        // Only semicolons make a decimal comma unambiguous, and spaces cannot show an empty cell.
        let separator = if matches!(notation, Notation::DecimalComma) { ";" } else { separator };
        let failure = if failure.is_empty() && separator.starts_with(' ') { "NaN" } else { failure };
        Layout { order, separator, notation, failure, line_end, ends_last_line, encoding, has_byte_order_mark }
    }
}

impl Layout {
    fn cell(&self, value: f64) -> String {
        match self.notation {
            _ if value.is_nan() => self.failure.into(),
            Notation::Shortest => format!("{value:?}"),
            Notation::Plain => format!("{value}"),
            Notation::Fortran => format!("{value:.16e}").replace('e', "D"),
            Notation::DecimalComma => format!("{value:?}").replace('.', ","),
        }
    }

    fn line(&self, cells: impl Iterator<Item = String>, other: &str) -> String {
        let cells: Vec<String> = cells.chain([other.into()]).collect();
        self.order.iter().map(|&i| cells[i].as_str()).collect::<Vec<_>>().join(self.separator)
    }

    fn bytes(&self, names: &[String], rows: &[Row]) -> Vec<u8> {
        let heading = |name: &String| {
            if name.contains(|c: char| !c.is_alphanumeric()) {
                format!("\"{name}\"")
            } else {
                name.clone()
            }
        };
        let mut lines = vec![self.line(names.iter().map(heading), "other_column")];
        lines.extend(rows.iter().map(|row| self.line(row.iter().map(|&x| self.cell(x)), "text")));
        let text = lines.join(self.line_end) + if self.ends_last_line { self.line_end } else { "" };
        let marked = format!("{}{text}", if self.has_byte_order_mark { "\u{feff}" } else { "" });
        match self.encoding {
            Encoding::Utf8 => marked.into(),
            Encoding::Utf16Little => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Big => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Windows1252 => encoding_rs::WINDOWS_1252.encode(&text).0.into(),
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn an_export_comes_back_under_any_names(
        names in prop_oneof![names("[^,\\pC]{1,8}"), names("[aA1 '\"#%;|=-]{1,4}")],
        rows in rows(),
    ) {
        let mut study = defined(&names);
        for row in &rows {
            study.add_sample(&row[..INPUTS], &row[INPUTS..]).unwrap();
        }
        assert_holds(exported(&mut study).as_bytes(), &names, &rows);
    }

    #[test]
    fn a_table_is_read_in_any_layout(
        names in names("[a-zA-Zäéßµ][a-z0-9äéßµ_ ()/°.-]{0,9}"),
        rows in rows(),
        layout in layouts(),
    ) {
        assert_holds(&layout.bytes(&names, &rows), &names, &rows);
    }
}
