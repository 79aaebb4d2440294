use super::{exported, mangled, scratch, simulate, spacer};
use egro::{ErrorKind, Next, Outcome, Study};
use std::fs;
use std::path::Path;

const VERSION_1: &str = include_str!("version_1.journal");

const VERSION_2: &str = include_str!("version_2.journal");

fn finished(path: &Path, budget: i32) -> Study {
    let mut study = spacer(budget);
    study.open_journal(path).unwrap();
    study.add_sample(&[1.0, 1.0], &[1.0_f64.exp(), 1.0]).unwrap();
    study.run(simulate).unwrap();
    study
}

/// Cuts at every `stride`th byte, and around each line end.
fn assert_cuts_resume_to_the_same_end(stride: usize) {
    let (_folder, path) = scratch();
    drop(finished(&path, 7));
    let whole = fs::read(&path).unwrap();
    let is_near_line_end = |cut: usize| whole[cut.saturating_sub(2)..=cut].contains(&b'\n');
    for cut in (0..whole.len()).filter(|&cut| cut % stride == 0 || is_near_line_end(cut)) {
        fs::write(&path, &whole[..cut]).unwrap();
        drop(finished(&path, 7));
        assert!(fs::read(&path).unwrap() == whole, "cut at {cut}");
    }
}

#[test]
fn a_cut_file_resumes_to_the_same_end() {
    assert_cuts_resume_to_the_same_end(13);
}

#[test]
#[ignore = "long; `make bench-tests` runs it"]
fn a_file_cut_at_any_byte_resumes_to_the_same_end() {
    assert_cuts_resume_to_the_same_end(1);
}

#[test]
fn version_1_opens_whole() {
    for text in [VERSION_1.to_owned(), format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"))] {
        let (_folder, path) = scratch();
        fs::write(&path, text).unwrap();
        let mut study = spacer(12);
        study.open_journal(&path).unwrap();
        assert_eq!(exported(&mut study), include_str!("version_1.csv"));
        assert_eq!((study.get_int("seed").unwrap(), study.get_real("kappa").unwrap()), (4, 2.5));
        assert!(matches!(study.ask().unwrap(), Next::Simulate(request) if request.ticket == 12));
    }
}

#[test]
fn version_1_is_continued_as_version_5() {
    let (_folder, path) = scratch();
    fs::write(&path, VERSION_1).unwrap();
    spacer(12).open_journal(&path).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), VERSION_1);
    let before = exported(&mut finished(&path, 20));
    let text = fs::read_to_string(&path).unwrap();
    assert!(
        text.starts_with(&VERSION_1.replacen("journal 1", "journal 5", 1))
            && text.contains("\"check\"")
    );
    assert_eq!(exported(&mut finished(&path, 20)), before);
}

#[test]
fn version_2_opens_whole_and_goes_on_with_its_check() {
    let (_folder, path) = scratch();
    fs::write(&path, VERSION_2).unwrap();
    let mut study = spacer(24);
    study.open_journal(&path).unwrap();
    assert_eq!(exported(&mut study), include_str!("version_2.csv"));
    assert_eq!((study.get_int("check").unwrap(), study.get_real("target").unwrap()), (6, 1.0));
    assert_eq!(study.verdict(&[1.9]).unwrap(), (true, 3));
    assert!(
        matches!(study.ask().unwrap(), Next::Simulate(request) if (request.inputs[0] - 1.9).abs() < 0.1001)
    );
}

#[test]
fn every_version_is_loaded_whole() {
    let fixtures = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files");
    for version in 1..=5 {
        let (mut study, path) = (Study::new(), fixtures.join(format!("version_{version}.journal")));
        study.load(&path).unwrap();
        assert_eq!(exported(&mut study), fs::read_to_string(path.with_extension("csv")).unwrap());
        assert!(study.optimum().is_ok());
    }
    for name in ["version_2_formulas.journal", "version_2_stock.journal"] {
        let mut study = Study::new();
        study.load(fixtures.join(name)).unwrap();
        assert!(
            study.get_int("samples").unwrap() >= 4
                && matches!(study.ask(), Ok(Next::Simulate(_) | Next::Done))
        );
    }
}

#[test]
fn version_3_keeps_its_changes_and_goes_on() {
    let (_folder, path) = scratch();
    fs::write(&path, include_str!("version_3.journal")).unwrap();
    let mut study = spacer(40);
    study.set_limits("peak stress", f64::NEG_INFINITY, 1800.0).unwrap();
    study.open_journal(&path).unwrap();
    let counts = ["calls", "recorded", "partial"].map(|key| study.get_int(key).unwrap());
    let summary = study.summary();
    assert!(
        counts == [12, 12, 1]
            && summary.contains("Withdrawn: sample 3.")
            && summary.contains("was at most 2000, now at most 1800"),
        "{counts:?} {summary}"
    );
    study.run(simulate).unwrap();
    assert!((study.optimum().unwrap()[0] - 2000.0 / 1800.0 - 0.1).abs() < 0.01);
}

#[test]
fn version_4_keeps_its_outage_and_its_solvers() {
    let mut study = Study::new();
    study
        .load(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files/version_4.journal"))
        .unwrap();
    let counts = ["lost", "failures", "outage"].map(|key| study.get_int(key).unwrap());
    assert_eq!(counts, [5, 0, 0]);
    let solver = study.solver(0, false).unwrap();
    assert!(solver.fingerprint.contains_key("solve.sh") && solver.units["stress"] == "MPa");
    assert!(study.solver(0, true).unwrap().fingerprint.contains_key("coarse.sh"));
}

#[test]
fn a_kill_while_version_1_is_raised_loses_nothing() {
    let (_folder, path) = scratch();
    fs::write(&path, VERSION_1).unwrap();
    let changed = || {
        let mut study = spacer(12);
        study.set_tolerance("size", 0.2, 0.2).unwrap();
        study.open_journal(&path).map(|()| study).unwrap()
    };
    drop(changed());
    let raised = fs::read(&path).unwrap();
    // The digit and the first new record may each reach the disk without the other.
    for (cut, digit) in (VERSION_1.len()..raised.len()).flat_map(|cut| [(cut, b'1'), (cut, b'5')]) {
        let mut bytes = raised[..cut].to_vec();
        bytes["libegro journal ".len()] = digit;
        fs::write(&path, bytes).unwrap();
        assert_eq!(exported(&mut changed()), include_str!("version_1.csv"));
    }
}

#[test]
fn what_cannot_be_resumed_is_refused_by_name_and_left_alone() {
    let lines: Vec<&str> = VERSION_1.lines().collect();
    type Change = fn(&mut Study) -> Result<(), egro::Error>;
    let cases: [(String, Change, &str); 7] = [
        (VERSION_1.replace("journal 1", "journal 6"), |_| Ok(()), "newer"),
        (VERSION_1.replacen("\"ticket\":2", "\"ticket\":3", 1), |_| Ok(()), "line 7 is damaged"),
        ([&lines[..4], &lines[5..]].concat().join("\n"), |_| Ok(()), "line 5 is damaged"),
        (VERSION_1.replace("\"ticket\":12", "\"ticket\":13"), |_| Ok(()), "is damaged"),
        ("size,load".into(), |_| Ok(()), "not a journal"),
        (
            VERSION_1.into(),
            |study| study.add_design("gap", 0.1, 0.2),
            "\"gap\" is new, and its value in the earlier samples is not known",
        ),
        (VERSION_1.into(), |study| study.set_int("seed", 5), "option seed"),
    ];
    for (text, change, naming) in cases {
        let ((_folder, path), mut study) = (scratch(), spacer(12));
        fs::write(&path, &text).unwrap();
        change(&mut study).unwrap();
        let error = study.open_journal(&path).unwrap_err();
        assert!(error.kind() == ErrorKind::File && error.to_string().contains(naming), "{error}");
        assert_eq!(
            (fs::read_to_string(&path).unwrap(), study.get_int("samples").unwrap()),
            (text, 0)
        );
    }
}

#[test]
fn a_higher_budget_continues_a_finished_study() {
    let (_folder, path) = scratch();
    let before = exported(&mut finished(&path, 8));
    let mut study = finished(&path, 14);
    assert!(exported(&mut study).starts_with(&before) && study.get_int("calls").unwrap() == 14);
    assert!(study.export_csv(&path).unwrap_err().to_string().contains("is a journal"));
}

#[test]
fn a_long_study_resumes_to_the_same_requests() {
    let ((_folder, path), mut study) = (scratch(), spacer(530));
    study.set_int("initial_samples", 508).unwrap();
    study.set_real("stop_tolerance", 0.0).unwrap();
    study.open_journal(&path).unwrap();
    let sound = |inputs: &[f64], responses: &mut [f64]| {
        simulate(inputs, responses);
        Outcome::Done
    };
    for _ in 0..515 {
        study.step(sound).unwrap();
    }
    let (copy, mut resumed) = (path.with_extension("copy"), spacer(530));
    fs::copy(&path, &copy).unwrap();
    resumed.open_journal(copy).unwrap();
    assert_eq!(resumed.ask().unwrap(), study.ask().unwrap());
}

#[test]
fn mangled_files_are_refused_or_lose_no_answer() {
    let (_folder, path) = scratch();
    for bytes in mangled(VERSION_1.as_bytes(), 1500) {
        fs::write(&path, &bytes).unwrap();
        let mut study = spacer(12);
        match study.open_journal(&path) {
            Ok(()) => assert_eq!(exported(&mut study), include_str!("version_1.csv")),
            Err(_) => assert!(fs::read(&path).unwrap() == bytes),
        }
    }
}
