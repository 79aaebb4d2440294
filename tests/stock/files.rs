use egro::{Error, Next, Sense, Study};

use super::{assert_answer, assert_refused, drive, written};

const LABELS: [&str; 5] = ["Mild steel", "=1+1", "#2 <b>brass", "Mar 5", "Stähle"];

fn defined(labels: &[&str]) -> Study {
    let mut study = Study::new();
    study.add_design_choice("metal", labels).unwrap();
    study.add_design("gauge", 0.0, 1.0).unwrap();
    study.set_values("gauge", &[1.0 / 3.0, 0.5, 1.0, 2.0]).unwrap();
    study.add_objective("cost", Sense::Minimize).unwrap();
    study
}

fn import(study: &mut Study, bytes: &[u8]) -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("table"), bytes).unwrap();
    study.import_csv(folder.path().join("table"))
}

fn rows(study: &mut Study) -> Vec<String> {
    written(|path| study.export_csv(path)).lines().skip(1).map(String::from).collect()
}

#[test]
fn labels_are_written_as_text_and_read_back() {
    let mut study = defined(&LABELS);
    (1..=5).for_each(|metal| {
        study.add_sample(&[f64::from(metal), 0.5], &[7.0 - f64::from(metal)]).unwrap()
    });
    let table = written(|path| study.export_csv(path));
    assert_eq!(
        table,
        "\u{feff}metal,gauge,cost\n\"Mild steel\",0.5,6.0\n\"'=1+1\",0.5,5.0\n\"'#2 <b>brass\",0.5,4.0\n\"'Mar 5\",0.5,3.0\nStähle,0.5,2.0\n"
    );
    let mut copy = defined(&LABELS);
    import(&mut copy, table.as_bytes()).unwrap();
    assert_eq!(rows(&mut copy), rows(&mut study));
    let page = written(|path| study.write_report(path));
    assert!(
        page.contains("<td>metal</td><td><b>Stähle</b>")
            && page.contains("<td>#2 &lt;b&gt;brass</td>")
            && !page.contains("<b>brass")
    );
    assert!(page.contains("Other choices"));
}

#[test]
fn labels_are_read_in_any_case_layout_and_encoding() {
    let cases: [(&[u8], &str); 6] = [
        (b"metal;gauge;cost\nMILD STEEL ;0,333333;1,5", "\"Mild steel\",0.3333333333333333,1.5"),
        (b"gauge metal cost\n0.5   mild steel   1.5", "\"Mild steel\",0.5,1.5"),
        (b"metal,gauge,cost\n# a comment\n#2 <B>Brass,2,1.5", "\"'#2 <b>brass\",2.0,1.5"),
        (b"metal,gauge,cost\nST\xc4HLE,1,1.5", "Stähle,1.0,1.5"),
        (b"metal,gauge,cost\nst\x8ahle,1,1.5", "Stähle,1.0,1.5"),
        (b"metal,gauge,cost\n5.0,1,1.5", "Stähle,1.0,1.5"),
    ];
    for (bytes, row) in cases {
        let mut study = defined(&LABELS);
        import(&mut study, bytes).unwrap();
        assert_eq!(rows(&mut study), [row]);
    }
}

#[test]
fn labels_that_are_numbers_are_never_taken_for_positions() {
    let mut study = defined(&["316", "2", "1.4301"]);
    import(&mut study, b"metal;gauge;cost\n2;0,5;1\n316.0;1;2\n1.4301;1;3").unwrap();
    assert_eq!(rows(&mut study), ["'2,0.5,1.0", "'316,1.0,2.0", "\"'1.4301\",1.0,3.0"]);
    assert_refused(
        import(&mut study, b"metal,gauge,cost\n1,1,1"),
        "line 2: \"1\" in column \"metal\" is not one of its labels",
    );
}

#[test]
fn an_unknown_label_or_size_is_named_with_its_row() {
    let mut study = defined(&LABELS);
    assert_refused(
        import(&mut study, b"metal,gauge,cost\nmild steel,1,1\ntin,1,1"),
        "line 3: \"tin\" in column \"metal\" is not one of its labels; use one of: Mild steel",
    );
    assert_refused(import(&mut study, b"metal,gauge,cost\n,1,1"), "line 2");
    assert_refused(
        import(&mut study, b"metal,gauge,cost\n\nmild steel,0.6,1"),
        "line 3: inputs: \"gauge\" is 0.6, which is not one of its values; the nearest are 0.5 and 1.0",
    );
    assert_eq!(study.get_int("samples").unwrap(), 0);
}

fn with_every_kind(gauges: &[f64]) -> Study {
    let mut study = Study::new();
    study.add_design_choice("metal", &["steel", "brass", "zinc"]).unwrap();
    study.add_design("gauge", 1.0, 4.0).unwrap();
    study.set_values("gauge", gauges).unwrap();
    study.set_relative_tolerance("gauge", 0.02, 0.03).unwrap();
    study.add_design("ribs", 1.0, 9.0).unwrap();
    study.set_step("ribs", 2.0).unwrap();
    study.add_environment_choice("case", &["up", "down"]).unwrap();
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.set_int("budget", 30).unwrap();
    study
}

fn cost(x: &[f64]) -> Vec<f64> {
    vec![(x[0] - 2.2).abs() + (x[1] / 2.4).ln().cosh() + x[3] * (0.2 * (x[2] - 5.3)).cosh()]
}

#[test]
fn a_stored_journal_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    std::fs::write(&path, include_str!("../files/version_2_stock.journal")).unwrap();

    let mut study = with_every_kind(&[4.0, 1.0, 2.5]);
    study.open_journal(&path).unwrap();
    assert_eq!(study.get_int("samples").unwrap(), 4);
    drive(&mut study, 1, cost);
    assert_answer(&mut study, &[2.0, 2.5, 5.0]);
}

#[test]
fn a_resumed_run_makes_the_requests_of_an_unbroken_one() {
    let (folder, gauges) = (tempfile::tempdir().unwrap(), [1.0, 2.5, 4.0]);
    let mut asked = Vec::new();
    for calls in [4, 13, 30] {
        let mut study = with_every_kind(&gauges);
        study.open_journal(folder.path().join("journal")).unwrap();
        for _ in 0..calls {
            let Next::Simulate(request) = study.ask().unwrap() else { break };
            study.tell(request.ticket, &cost(&request.inputs)).unwrap();
            asked.push(request.inputs);
        }
    }
    let mut unbroken = with_every_kind(&gauges);
    unbroken.set_int("threads", 2).unwrap();
    assert_eq!(asked, drive(&mut unbroken, 1, cost));
}
