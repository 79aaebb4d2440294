//! Reliability and yield in a study file.

use crate::project::{Project, assert_has};

const STUDY: &str = r#"budget = 40
correlations = [["size", "load", 0.5]]

[design.size]
range = [1, 3]
scatter = 0.1

[environment.load]
family = "normal"
mean = 1
sd = "10%"

[environment.shim]
range = [0, 1]

[environment.heat]
range = [0, 0.2]
interval = true

[observations.lot]
quantities = ["shim"]
file = "lot.csv"

[objective.cost]
formula = "size"
measure = "nominal"

[constraint.gap]
lower = 0
measure = "reliability"
level = 3

[simulator]
command = ["sh", "solve.sh"]
templates = ["solve.sh"]
"#;

const SOLVE: &str =
    r#"awk 'BEGIN { printf "gap = %.17g\n", {{size}} - {{load}} - {{shim}} - {{heat}} }'"#;

fn project() -> Project {
    let project = Project::new(STUDY, SOLVE);
    project.write("lot.csv", "part;shim\n1;0,25\n2;0,25\n3;0,25\n");
    project
}

#[test]
fn a_reliability_is_reached_and_shown() {
    let project = project();
    assert_has(&project.egro(&["run"], 0), &["required beta 3", "shares of the risk"]);
    assert!((1.75..1.755).contains(&project.design("size")));
    let gap = &project.status()["failure_by_constraint"]["gap"];
    let number = |value: &serde_json::Value| value.as_f64().unwrap();
    assert!((3.0..3.05).contains(&number(&gap["beta"])) && number(&gap["highest"]) < 1.35e-3);
    assert_eq!(number(&gap["design_point"]["heat"]), 0.2);
    assert!((number(&gap["shares"]["load"]) - 0.5).abs() < 0.05);
    assert_has(&project.read("study.html"), &["How often it fails"]);
}

#[test]
fn a_yield_is_the_objective_with_rows_in_the_file() {
    let project = project();
    project.edit("file = \"lot.csv\"", "rows = [0.25, 0.25]");
    project.edit("formula = \"size\"\nmeasure = \"nominal\"", "measure = \"yield\"");
    project.edit("measure = \"reliability\"\nlevel = 3", "upper = 0.6");
    project.edit("budget = 40", "budget = 40\nrequired_yield = \"90%\"");
    assert_has(&project.egro(&["run"], 0), &["The yield is 95."]);
    assert!((project.design("size") - 1.65).abs() < 0.01);
    assert!((project.status()["failure"]["probability"].as_f64().unwrap() - 0.0455).abs() < 2e-3);
}

#[test]
fn a_mistake_is_named_with_its_line_and_its_mend() {
    for (right, wrong, line, words) in [
        ("\"load\", 0.5", "\"load\"", 2, "two names and a number"),
        ("scatter = 0.1", "scatter = 0.1\ntolerance = 0.1", 7, "leave it out"),
        ("scatter = 0.1", "family = 'gamma'", 6, "no scatter"),
        ("\"normal\"", "'gaussian'", 8, "lognormal, gumbel"),
        ("mean = 1", "range = [0, 2]", 10, "takes any value"),
        ("lot.csv", "absent.csv", 22, "absent.csv"),
        ("file = \"lot.csv\"", "rows = [[0.1, 0.2]]", 22, "a value of each of: shim"),
        ("level = 3", "", 28, "\"level\""),
    ] {
        let project = project();
        project.edit(right, wrong);
        assert_has(&project.egro(&["run"], 2), &[&format!("study.toml, line {line}:"), words]);
    }
}
