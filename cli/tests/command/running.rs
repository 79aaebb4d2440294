//! Studies that run to their end.

use crate::project::{Project, SOLVE, SPACER, assert_has};

#[test]
fn a_new_study_runs_as_it_is() {
    let project = Project::empty();
    project.egro(&["init"], 0);
    assert_has(&project.egro(&["init"], 2), &["is there already"]);
    assert_has(
        &project.egro(&["try", "length=50", "thickness=1"], 0),
        &["film = 45.0", "mass = 0.135"],
    );
    assert_has(&project.egro(&["status"], 2), &["egro run"]);
    let log = project.egro(&["run"], 0);
    assert!(log.contains("3/60 calls") && !log.contains(['\r', '\x1b']), "{log}");
    let mass = 2.7e-3 * (project.design("thickness") + 0.1) * project.design("length");
    assert!((0.198..=0.2).contains(&mass) && project.status()["checked"] != 0);
    assert!(
        project.read("study.html").contains("thickness")
            && !project.read("study.html").contains("http-equiv=\"refresh")
    );
}

#[test]
fn an_edited_study_goes_on_from_its_samples() {
    let project = Project::new(SPACER, SOLVE);
    project.solve();
    let before = project.samples();
    project.edit("upper = 2", "upper = 0.5");
    project.egro(&["run"], 1);
    project.edit("upper = 0.5", "upper = 1.6");
    project.edit("budget = 24", "budget = 50\nwithdraw = [1]");
    project.egro(&["run"], 0);
    assert!(
        (project.design("size") - 1.35).abs() < 0.01 && project.samples().starts_with(&before[1..])
    );
    assert_has(&project.egro(&["run", "--check", "size=1.4"], 0), &["size=1.4 is feasible"]);
    project.egro(&["run", "--check", "size=1.3"], 1);
}

#[test]
fn the_value_written_is_the_value_recorded() {
    let solver = SOLVE.replace("{{size}}", "{{size:6}}").replace("{{load}}", "{{load:.3f}}")
        + "# {{size:9}}";
    let project = Project::new(SPACER, &solver);
    project.solve();
    for sample in project.samples() {
        assert_eq!(sample[0], format!("{:.4}", sample[0]).parse::<f64>().unwrap());
        assert_eq!(sample[3], sample[1] / sample[0]);
    }
    let first = &project.samples()[0];
    assert_eq!(
        project.read("study.runs/0001/inputs.json"),
        format!("{{\"size\": {:?}, \"load\": {:?}}}\n", first[0], first[1])
    );
}

#[test]
fn a_free_worker_does_not_wait_for_a_slow_one() {
    let wait = "case $PWD in *0001) until [ -d ../0007 ]; do sleep 0.05; done;; esac\n";
    let project =
        Project::new(&format!("{SPACER}workers = 2\ntimeout = 100"), &format!("{wait}{SOLVE}"));
    project.solve();
    assert_eq!(project.status()["failures"], 0);
}

#[test]
fn a_terminal_gets_a_bar() {
    let project = Project::new(SPACER, &format!("sleep 0.06; {SOLVE}"));
    let mut script = std::process::Command::new("script");
    script
        .args(["-qec", "\"$EGRO\" run", "/dev/null"])
        .env("EGRO", env!("CARGO_BIN_EXE_egro"))
        .env("TERM", "xterm");
    let shown = script.current_dir(project.path("")).output().unwrap().stdout;
    assert_has(&String::from_utf8_lossy(&shown), &["█", "/24 calls"]);
}

#[test]
fn names_labels_and_paths_stay_text() {
    let study = r#"
        [design."wall é"]
        choices = ["mild steel; rm x", "$HOME \"7\""]
        [design.ribs]
        range = [2, 5]
        step = 1
        [objective."unit cost"]
        file = "my results.json"
        [simulator]
        command = ["./my solver", "{{wall é}}", "{{ribs}}"]
        files = ["my solver"]"#;
    let project = Project::new(study, "");
    project.write("my solver", "#!/bin/sh\necho \"{\\\"unit cost\\\": $((${#1} + ($2 - 4) * ($2 - 4)))}\" >'my results.json'");
    std::fs::set_permissions(
        project.path("my solver"),
        std::os::unix::fs::PermissionsExt::from_mode(0o755),
    )
    .unwrap();
    let elsewhere = Project::empty();
    elsewhere.egro(&["run", project.path("study.toml").to_str().unwrap()], 0);
    assert_eq!(
        project.status()["design"],
        serde_json::json!({"wall é": "$HOME \"7\"", "ribs": 4.0})
    );
    assert_eq!(project.status()["responses"]["unit cost"]["value"], 9.0);
}

#[test]
fn components_have_solvers_of_their_own() {
    let solver = |name, output| {
        format!(
            "[component.{name}]\ninputs = ['size', 'load']\noutputs = ['{output}']\ncommand = ['sh', 'solve.sh']\ntemplates = ['solve.sh']\n"
        )
    };
    let definition = SPACER.split("[simulator]").next().unwrap();
    let project = Project::new(
        &format!("{definition}{}{}cost = 3", solver("shop", "cost"), solver("fem", "stress")),
        SOLVE,
    );
    assert_has(&project.egro(&["try"], 0), &["try-2", "stress = 1.2"]);
    project.solve();
    project.egro(&["export", "--component", "fem"], 0);
    assert_has(&project.read("study.samples.csv"), &["\"input 2\",stress\n"]);
}

#[test]
fn gradients_are_read_beside_the_values() {
    let slopes = r#"awk 'BEGIN { s = {{size}}; f = {{load}}
        printf "gradient(cost) = %.17g 0.25\ngradient(stress) = %.17g %.17g\n", exp(s / 2) / 2, -f / s / s, 1 / s }'"#;
    let project = Project::new(SPACER, &format!("{SOLVE}{slopes}"));
    project.edit("budget = 24", "budget = 200\nmethod = 'local'\ngradients = true");
    project.solve();
    assert!(project.read("study.journal").contains("0.25,"));
}

#[test]
fn a_coarse_solver_and_the_tradeoff() {
    let coarse =
        "[coarse]\ncost = 0.1\ncommand = [\"sh\", \"coarse.sh\"]\ntemplates = [\"coarse.sh\"]\n";
    let project = Project::new(&(SPACER.to_owned() + coarse), SOLVE);
    project.write("coarse.sh", SOLVE.replace("f / s", "0.9 * f / s"));
    project.edit("upper = 2", "upper = 2\ntradeoff = [1.25]");
    assert_has(&project.egro(&["run"], 2), &["line 14", "the least and the greatest limit"]);
    project.edit("[1.25]", "[1.25, 2.5]");
    assert_has(
        &project.egro(&["try", "size=1", "load=2"], 0),
        &["stress = 2.0", "try-coarse", "stress = 1.8"],
    );
    assert_has(&project.solve(), &["coarse, costing", "study.tradeoff.csv"]);
    assert!(project.status()["coarse_calls"].as_i64() > Some(4));
    assert!(project.samples().iter().all(|sample| sample[3] == sample[1] / sample[0]));

    project.egro(&["export", "--tradeoff", "-o", "curve.csv"], 0);
    let table = project.read("curve.csv");
    assert_eq!((table.lines().count(), &table), (22, &project.read("study.tradeoff.csv")));
    for line in table.lines().skip(1) {
        let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        assert!((0.0..0.02).contains(&(row[1] - 0.1 - 2.0 / row[0])), "{table}");
    }
    project.edit("budget = 24", "budget = 40");
    assert_has(
        &project.egro(&["run", "--check", "stress=2.4"], 0),
        &["0.9", "for stress=2.4, is feasible"],
    );
}

#[test]
fn an_output_goes_with_gradients() {
    let solver = r#"awk 'BEGIN { s = {{size}}; f = {{load}}
        printf "cost = %.17g\nforce = %.17g\n", exp(s / 2) + f / 4, f * f / s
        printf "gradient(cost) = %.17g 0.25\ngradient(force) = %.17g %.17g\n", exp(s / 2) / 2, -f * f / s / s, 2 * f / s }'"#;
    let project = Project::new(SPACER, solver);
    project.edit("budget = 24", "budget = 14\ngradients = true");
    project.edit(
        "[constraint.stress]",
        "[output.force]\n[constraint.stress]\nformula = 'force / load'",
    );
    assert_has(&project.solve(), &["stress (worst case)", "The report is"]);
}

#[test]
fn a_report_that_cannot_be_written_stops_no_study() {
    let project = Project::new(SPACER, SOLVE);
    std::fs::create_dir(project.path("study.html")).unwrap();
    assert_has(&project.solve(), &["without a live report", "study.html"]);
}

#[test]
fn the_summary_has_the_start_and_the_table_of_a_sign_off() {
    let project = Project::new(&format!("sign_off = 4\n{SPACER}"), SOLVE);
    project.edit("tolerance = 0.1", "tolerance = 0.1\nstart = 1.5");
    let summary = project.solve();
    assert_has(&summary, &["Start: cost 2.72", "better by", "4 in all", "load  cost    stress"]);
    assert_eq!(project.status()["standing"], "checked");
    assert_has(&project.egro(&["run", "--check", "size=0.8"], 1), &["it breaks a limit"]);
}
