//! Files laid out as solvers write them.

use super::*;
use regex::RegexBuilder;

fn regex(pattern: &str) -> Regex {
    RegexBuilder::new(pattern).multi_line(true).build().unwrap()
}

fn number(number: i32) -> Selector {
    Selector::Column(Column::Number(number))
}

fn heading(name: &str) -> Selector {
    Selector::Column(Column::Heading(name.into()))
}

/// An empty pattern is none.
fn reading(count: usize, [after, before]: [&str; 2], selector: Selector) -> Reading {
    let [after, before] = [after, before].map(|own| (!own.is_empty()).then(|| regex(own)));
    Reading {
        name: "f".into(),
        count,
        file: "out".into(),
        after,
        before,
        selector,
        ..Reading::default()
    }
}

fn values(text: impl AsRef<[u8]>, reading: &Reading) -> Result<Vec<Value>> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("out"), text).unwrap();
    read(folder.path(), std::slice::from_ref(reading)).remove(0)
}

#[track_caller]
fn assert_reads(text: &str, section: [&str; 2], selector: Selector, wanted: &[f64]) {
    let reading = reading(wanted.len(), section, selector);
    let utf16 =
        Vec::from_iter(text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [text.as_bytes(), &utf16] {
        let found = values(bytes, &reading).unwrap();
        assert_eq!(Vec::from_iter(found.iter().map(|value| value.number)), wanted);
    }
}

#[track_caller]
fn assert_refused(text: &str, reading: &Reading, words: &str) {
    let message = format!("{:#}", values(text, reading).unwrap_err());
    assert!(message.contains(words), "{message}");
}

#[test]
fn one_table_of_calculix_is_picked_among_several_of_one_shape() {
    let step = |k: usize| {
        format!(
            "
 displacements (vx,vy,vz) for set HOOK and time  0.{k}000000E+01

        39  1.000000E-02 -{k}.500000E-01  0.000000E+00

 stresses (elem, integ.pnt.,sxx,syy,szz,sxy,sxz,syz) for set PLATE and time  0.{k}000000E+01

         1   1  {k}.100000E+02 -2.000000E+00  0.000000E+00  4.000000E+00  0.0E+00  0.0E+00
         1   2 -{k}.200000E+02 -3.000000E+00  0.000000E+00  5.000000E+00  0.0E+00  0.0E+00 L

 forces (fx,fy,fz) for set WALL and time  0.{k}000000E+01

         1  7.000000E+03  8.000000E+03  0.000000E+00
"
        )
    };
    let text = step(1) + &step(2);
    assert_reads(&text, ["^ stresses", "^ forces"], number(3), &[210.0, -220.0]);
    assert_reads(&text, ["^ displacements", "^ stresses"], heading("vy"), &[-0.25]);
    assert_reads(&text, ["^ forces", ""], heading("fx"), &[7000.0]);
    assert_reads(&text, ["^ stresses", "^ forces"], heading("sxx"), &[210.0, -220.0]);
    assert_refused(&text, &reading(2, ["^ stresses", ""], number(3)), "3 rows there, not 2");
    assert_refused(&text, &reading(1, ["^ strains", ""], number(3)), "nothing matches `after`");
    assert_refused(&text, &reading(1, ["^ forces", ""], heading("fw")), "no line has the heading");
}

#[test]
fn a_table_of_nastran_is_read_over_its_pages() {
    let page = |element: usize| {
        format!(
            "1    WING BOX                                   DECEMBER   4, 2026  NASTRAN  1/ 2/20   PAGE    {element}
0                                                                              SUBCASE 1
                  S T R E S S E S   I N   Q U A D R I L A T E R A L   E L E M E N T S   ( Q U A D 4 )
  ELEMENT      FIBER               STRESSES IN ELEMENT COORD SYSTEM
    ID.       DISTANCE           NORMAL-X       NORMAL-Y        VON MISES
0     10{element}   -5.000000E-02     {element}.000000E+03   2.000000E+01    {element}.100000E+03
             5.000000E-02    -{element}.000000E+03  -2.000000E+01    {element}.200000E+03
"
        )
    };
    let displacements = "                 D I S P L A C E M E N T   V E C T O R
      POINT ID.   TYPE          T1             T2             T3
             7      G      0.0            1.500000E-03  -2.500000E-02
";
    let text = [displacements, &page(1), &page(2), "   * * * END OF JOB * * *\n"].concat();
    let stresses = [r"(?s)\A.*?S T R E S S E S", "END OF JOB"];
    assert_reads(&text, stresses, heading("VON MISES"), &[1100.0, 1200.0, 2100.0, 2200.0]);
    assert_reads(&text, stresses, heading("NORMAL-X"), &[1e3, -1e3, 2e3, -2e3]);
    assert_reads(&text, stresses, number(-1), &[1100.0, 1200.0, 2100.0, 2200.0]);
    assert_reads(&text, ["D I S P L", "^1"], heading("T3"), &[-0.025]);
    assert_reads(&text, ["D I S P L", "^1"], number(4), &[0.0015]);
}

#[test]
fn the_last_row_of_a_history_is_read() {
    let forces = "# Force\n# CofR : (0 0 0)\n# Time   \t(total_x total_y total_z)\n1        \t(9 9 9)\n2        \t(1.5e+00 -2.5e-01 0)\n";
    assert_reads(forces, ["", ""], heading("total_y"), &[-0.25]);
    assert_reads(forces, ["", ""], number(2), &[1.5]);
    let average =
        "# Region type : patch inlet\n# Faces : 20\n# Time \tareaAverage(p)\n1\t7\n2\t3.5\n";
    assert_reads(average, ["", ""], heading("areaAverage(p)"), &[3.5]);
    let su2 = "\"Inner_Iter\",  \"rms[Rho]\"  ,  \"CD\"  ,  \"CL\"  \n  0,  -1.2,  0.09,  0.1\n  1,  -2.5,  0.021,  0.33\n";
    assert_reads(su2, ["", ""], heading("CD"), &[0.021]);
    assert_reads(su2, ["", ""], heading("rms[Rho]"), &[-2.5]);
    assert_reads("time      a      b\n1  2.5  3.5\n", ["", ""], heading("a"), &[2.5]);
    assert_reads("id    x    y    z\n1 0.12345678 2 3.5\n", ["", ""], heading("y"), &[2.0]);
    assert_reads("i,a,b\n1,,2.5\n", ["", ""], heading("b"), &[2.5]);
    assert_reads("i,a\n1,25\n", ["", ""], number(2), &[25.0]);
    assert_reads("i;a;b\n1;0,5;2,25\n", ["", ""], heading("b"), &[2.25]);
    assert_reads("1  0,5  2,25\n", ["", ""], number(2), &[0.5]);
    assert_reads("|  i|  CD|\n|  1| 0.5|\n", ["", ""], heading("CD"), &[0.5]);
    assert_reads(" 1 1.0E+00-2.0E+00-3.0E-01\n", ["", ""], number(3), &[-2.0]);
}

#[test]
fn a_last_row_that_is_spoilt_is_not_replaced_by_an_earlier_one() {
    for last in
        ["2 nan 3.0\n", "2 failed 3.0\n", "2 1.0*******\n", "2\n", "2 1.", "2,,3.0\n", "0,5\n"]
    {
        let text = format!("step f g\n1 1.250 3.000\n{last}");
        assert!(values(text, &reading(1, ["", ""], number(2))).is_err(), "{last}");
    }
}

#[test]
fn a_number_alone_in_parentheses_is_refused_and_a_vector_is_read() {
    for row in ["1,(0.25),3.0\n", "1 (0.25) 3.0\n"] {
        assert_refused(row, &reading(1, ["", ""], number(2)), "may be negative");
    }
    assert_reads("1 (0.25 0.5 3.0)\n", ["", ""], number(2), &[0.25]);
}

#[test]
fn a_stepped_spice_log_gives_a_member_for_each_step() {
    let log = ".step r=1000\n.step r=2000\n\nMeasurement: gain\n  step\tv(out)\tat\n     1\t(7.0056dB,89.76\u{b0})\t1000\n     2\t(6.5dB,80\u{b0})\t1000\n\nMeasurement: rise\n  step\tMAX(v(out))\tFROM\tTO\n     1\t1.5e-09\t0\t0.001\n     2\t2.5e-09\t0\t0.001\n\nTotal elapsed time: 0.1 seconds.\n";
    assert_reads(log, ["^Measurement: gain", "^Measurement"], number(2), &[7.0056, 6.5]);
    assert_reads(log, ["^Measurement: rise", ""], heading("MAX(v(out))"), &[1.5e-9, 2.5e-9]);
    let named = "corner slow\nf = 1\ncorner fast\nf = 2\ncorner hot\nf = 3\n";
    assert_reads(named, ["corner fast", "corner"], Selector::Name, &[2.0]);
    assert_reads(
        named,
        ["corner slow", ""],
        Selector::Pattern(regex(r"^f = (\S+)")),
        &[1.0, 2.0, 3.0],
    );
}

#[test]
fn a_unit_is_converted_however_the_value_is_picked() {
    let in_unit = |unit: &str, has_spice_suffixes, selector| Reading {
        notation: Notation { has_spice_suffixes, unit: Some(unit.into()) },
        ..reading(1, ["", ""], selector)
    };
    let pattern = |pattern| Selector::Pattern(regex(pattern));
    for (text, reading) in [
        ("f = 1.8000 kHz", in_unit("Hz", false, Selector::Name)),
        ("{\"f\": \"1.8 kHz\"}", in_unit("Hz", false, Selector::Name)),
        ("f = 1800", in_unit("Hz", false, Selector::Name)),
        ("f = 1.8000 kHz", in_unit("Hz", false, pattern(r"f = (\S+)"))),
        ("f = 1.8kHz", in_unit("Hz", false, pattern(r"f = ([\d.]+)"))),
        ("f = 1.8 x 10^3 Hz", in_unit("Hz", false, pattern(r"f = (\S+)"))),
        ("f = 1800 converged", in_unit("Hz", false, pattern(r"f = (\S+) converged"))),
        ("1 1.8kHz", in_unit("Hz", false, number(2))),
        ("f = 1.8n", in_unit("pF", true, Selector::Name)),
        ("f = 1.8n", in_unit("pF", true, pattern(r"f = ([\d.]+)"))),
        ("f = 1.8m", in_unit("mm", false, Selector::Name)),
    ] {
        assert_eq!(values(text, &reading).unwrap()[0].number, 1800.0, "{text}");
    }
    let refusal = values("f = 3 kN", &in_unit("MPa", false, Selector::Name)).unwrap_err();
    assert!(refusal.is::<WrongUnit>() && format!("{refusal:#}").contains("\"kN\", which cannot"));
}

#[test]
fn only_words_that_change_a_value_make_units_differ() {
    for (first, second) in
        [("Hz", "kHz"), ("", "kHz"), ("k", ""), ("s", "min"), ("EUR", "kEUR"), ("Hz", "kilohertz")]
    {
        assert!(units_differ(first, second) && units_differ(second, first), "{first} {second}");
    }
    for (first, second) in [("MPa", "N/mm2"), ("", "Hz"), ("ok", "warning"), ("", "converged")] {
        assert!(!units_differ(first, second), "{first} {second}");
    }
}
