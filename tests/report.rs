//! The status line, the summary and the report.

use egro::{Outcome, Sense, Study};

const NAME: &str = "<script>\"&";

fn spacer() -> Study {
    let mut study = Study::new();
    study.add_design(NAME, 0.5, 2.0).unwrap();
    study.set_tolerance(NAME, 0.1, 0.1).unwrap();
    study.add_environment("<b>load", 1.0, 2.0).unwrap();
    study.add_objective("<i>cost", Sense::Minimize).unwrap();
    study.add_constraint("</style>stress", f64::NEG_INFINITY, 2.0).unwrap();
    study.set_int("budget", 30).unwrap();
    study
}

fn simulate(x: &[f64], responses: &mut [f64]) -> Outcome {
    responses.copy_from_slice(&[x[0].exp(), x[1] / x[0]]);
    if x[0] > 1.75 { Outcome::Failed } else { Outcome::Done }
}

fn report(study: &mut Study) -> String {
    let folder = tempfile::tempdir().unwrap();
    study.write_report(folder.path().join("report.html")).unwrap();
    std::fs::read_to_string(folder.path().join("report.html")).unwrap()
}

/// The numbers in the table row that begins with a label.
fn row(page: &str, label: &str) -> Vec<f64> {
    let cells = page
        .rsplit_once(&format!("<tr><td>{label}</td>"))
        .unwrap()
        .1
        .split("</tr>")
        .next()
        .unwrap();
    cells.split(['<', '>']).filter_map(|cell| cell.parse().ok()).collect()
}

#[test]
fn watching_changes_nothing_and_names_stay_text() {
    let (mut watched, mut plain) = (spacer(), spacer());
    plain.run(simulate).unwrap();
    assert_eq!(watched.status_line(), "0/30 calls, no answer yet, 0 failures");
    for _ in 0..30 {
        let page = report(&mut watched);
        assert!(
            ["<script", "<i>", "<b>load", "</style>stress", "NaN", "http", "src="]
                .iter()
                .all(|bad| !page.contains(bad))
        );
        watched.step(simulate).unwrap();
    }
    assert_eq!(watched.summary(), plain.summary());
    assert!(
        plain.summary().contains("limit 2, margin") && plain.status_line().contains(", feasible, ")
    );
}

#[test]
fn the_figures_are_those_of_the_true_function() {
    let mut study = spacer();
    study.run(simulate).unwrap();
    let page = report(&mut study);
    assert!(
        page.contains("meets every limit")
            && page.contains("class=\"failed\"")
            && !page.contains("is poor")
    );
    let near = |found: Vec<f64>, wanted: &[f64]| {
        assert!(
            found.len() == wanted.len()
                && found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 0.03),
            "{found:?}"
        )
    };
    // The nominal optimum is 0.75, and the robust one 1.1.
    near(row(&page, "&lt;i&gt;cost, as intended"), &[0.75_f64.exp(), 1.1_f64.exp()]);
    near(row(&page, "&lt;i&gt;cost, worst case"), &[0.85_f64.exp(), 1.2_f64.exp()]);
    near(row(&page, "&lt;b&gt;load"), &[1.2_f64.exp() - 0.95_f64.exp()]);
    near(row(&page, "&lt;script&gt;&quot;&amp;"), &[1.2_f64.exp() - 1_f64.exp()]);
}

#[test]
fn the_page_states_the_problem_and_which_limits_bind() {
    let mut study = spacer();
    study.add_constraint("clearance", 0.25, f64::INFINITY).unwrap();
    study.set_int("seed", 7).unwrap();
    study
        .run(|x, responses| {
            responses.copy_from_slice(&[x[0].exp(), x[1] / x[0], x[0].sqrt()]);
            Outcome::Done
        })
        .unwrap();
    let page = report(&mut study);
    for words in [
        "<td>design</td><td>0.5 to 2</td><td>±0.1</td>",
        "<td>condition</td><td>1 to 2</td>",
        "budget 30, seed 7,",
        "kappa 3,",
        concat!("libegro ", env!("CARGO_PKG_VERSION")),
        "<td>≥ 0.25</td><td>0.75</td><td></td>",
        "stress ≤ 2</div>",
        "error in clearance",
    ] {
        assert!(page.contains(words), "{words}");
    }
    assert!(page.matches("<b>binds</b>").count() == 1 && !page.contains("clearance ≥ 0.25</div>"));
}

#[test]
fn units_a_title_and_notes_are_shown_as_text_and_kept_by_the_journal() {
    let folder = tempfile::tempdir().unwrap();
    let (mut study, path) = (spacer(), folder.path().join("journal"));
    study.set_start(&[1.5]).unwrap();
    study.open_journal(&path).unwrap();
    study.run(simulate).unwrap();
    for (name, unit) in [(NAME, "<mm>"), ("<i>cost", "kg"), ("</style>stress", "MPa")] {
        study.set_unit(name, unit).unwrap();
    }
    study.set_string("title", "Spacer <A>").unwrap();
    study.set_string("notes", "Load from <u>sheet 4\nNo fatigue").unwrap();
    assert!(study.set_unit("strain", "%").unwrap_err().to_string().contains("<i>cost"));
    let mut loaded = Study::new();
    loaded.load(path).unwrap();
    let (page, summary) = (report(&mut loaded), loaded.summary());
    assert!(summary.contains(" MPa, limit 2") && !summary.contains("Changed"), "{summary}");
    let first_screen = page.split_once("Its responses").unwrap().0;
    for words in [
        "<h1>Spacer &lt;A&gt;</h1>",
        "Written on 20",
        "&lt;u&gt;sheet 4\nNo fatigue",
        "(&lt;mm&gt;)</td><td>1.5</td><td><b>1.1",
        "The limits that decide",
        "stress (MPa)</td>",
        "What the verdict rests on",
    ] {
        assert!(first_screen.contains(words), "{words}");
    }
    let axes = page.split("<figure><div>").skip(1).map(|own| own.split_once("</div>").unwrap().0);
    assert!(axes.into_iter().all(|title| title.contains("(kg)") || title.contains("(MPa)")));
}

#[test]
fn a_limit_with_room_that_the_margin_takes_says_so() {
    let mut study = spacer();
    study.set_int("check", 0).unwrap();
    study.set_real("kappa", 10.0).unwrap();
    for i in (0..16).map(f64::from) {
        let (size, load) = (0.4 + 0.11 * i, 1.0 + (0.618 * i).fract());
        study
            .add_sample(&[size, load], &[size.exp(), load / size + 0.03 * (1e3 * i * i).sin()])
            .unwrap();
    }
    let stress = study.robust_values().unwrap()[1].value;
    assert!(stress < 1.9 && study.get_int("feasible").unwrap() == 1, "{}", study.summary());
    let page = report(&mut study);
    assert!(
        page.contains("<td>binds only through the model's error") && !page.contains("<b>binds</b>")
    );
    assert!(study.summary().contains("binds only through the model's error"));
}

#[test]
fn a_table_with_only_a_header_says_that_it_held_no_samples() {
    let folder = tempfile::tempdir().unwrap();
    let (mut study, path) = (spacer(), folder.path().join("table.csv"));
    study.export_csv(&path).unwrap();
    study.import_csv(&path).unwrap();
    assert!(study.summary().contains("table.csv\" held no samples"), "{}", study.summary());
}

#[test]
fn a_poor_model_gets_a_warning() {
    let mut study = spacer();
    for i in (0..25).map(f64::from) {
        study
            .add_sample(&[0.5 + 0.06 * i, 1.0 + (0.618 * i).fract()], &[(1e3 * i * i).sin(), 3.0])
            .unwrap();
    }
    let page = report(&mut study);
    assert!(
        page.contains("The model is poor for &lt;i&gt;cost.")
            && page.contains("No design has been shown")
    );
}
