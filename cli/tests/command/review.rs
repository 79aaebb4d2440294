//! What the command gives to a design review, and the questions that a journal alone answers.

use crate::project::{Project, SOLVE, SPACER, assert_has};
use serde_json::Value;

#[test]
fn the_report_names_the_solver_and_its_files_and_follows_the_words_of_the_study_file() {
    let project = Project::new(
        &SPACER.replace("[objective.cost]", "[objective.cost]\nsense = \"MINIMISE\""),
        SOLVE,
    );
    project.solve();
    let digest = std::process::Command::new("sha256sum")
        .arg(project.path("solve.sh"))
        .output()
        .unwrap()
        .stdout;
    let digest = String::from_utf8_lossy(&digest[1..16]).into_owned();
    assert_has(
        &project.read("study.html"),
        &["Solver: <code>sh solve.sh</code>", "<td>solve.sh</td>", &digest],
    );
    project.edit("budget = 24", "budget = 24\ntitle = 'Spacer & shim'\nnotes = 'Revision B'");
    project.edit("tolerance = 0.1", "tolerance = 0.1\nunit = 'mm'");
    project.egro(&["report"], 0);
    assert_has(
        &project.read("study.html"),
        &["<h1>Spacer &amp; shim</h1>", "Revision B", "size (mm)"],
    );
}

#[test]
fn a_journal_alone_predicts_points_and_judges_designs() {
    let (project, elsewhere) = (Project::new(SPACER, SOLVE), Project::empty());
    project.solve();
    elsewhere.write("model.log", project.read("study.journal"));
    elsewhere.write("points.csv", "note;LOAD;size\nfirst;1,5;1,25\nsecond;2;1,1\n");
    elsewhere.egro(&["predict", "model.log", "points.csv"], 0);
    let table = elsewhere.read("points.predicted.csv");
    assert_has(&table, &["size,load,cost,\"standard error of cost\",stress,"]);
    let rows = table
        .lines()
        .skip(1)
        .map(|row| Vec::from_iter(row.split(',').map(|cell| cell.parse::<f64>().unwrap())));
    let errors = Vec::from_iter(rows.map(|row| (row[4] - row[1] / row[0]).abs() - 3.0 * row[5]));
    assert!(errors.len() == 2 && errors.iter().all(|&own| own < 1e-3), "{table}");
    assert_has(
        &elsewhere.egro(&["predict", "model.log", "points.csv", "-o", "points.csv"], 2),
        &["another file"],
    );
    project.write("empty.csv", "size,load\n");
    assert_has(&project.egro(&["predict", "empty.csv"], 2), &["no points"]);
    assert_has(&project.egro(&["predict"], 2), &["name a table"]);

    assert_has(
        &elsewhere.egro(&["assess", "model.log", "size=0.9"], 1),
        &["breaks a limit", "stress (worst case) = 2.", "limit 2"],
    );
    assert_has(&project.egro(&["assess"], 0), &["feasible, checked by"]);
    let output = project.command(&["assess", "size=1.35", "--json"]).output().unwrap();
    let verdict: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(output.status.success() && verdict["feasible"] == true, "{verdict}");
    assert!((verdict["responses"]["stress"]["value"].as_f64().unwrap() - 1.6).abs() < 0.01);
}
