//! The examples, on the real solvers. `make test-solvers` runs these.

use crate::project::{Project, assert_has};
use std::path::Path;

/// Copies a folder of the examples, without what a run has left in it.
fn copy(from: &Path, project: &Project, to: &Path) {
    for file in from.read_dir().unwrap().flatten() {
        let name = file.file_name().into_string().unwrap();
        if name.starts_with("study.") && name != "study.toml" {
            continue;
        } else if file.path().is_dir() {
            copy(&file.path(), project, &to.join(name));
        } else {
            project.write(to.join(name).to_str().unwrap(), std::fs::read(file.path()).unwrap());
        }
    }
}

/// OpenFOAM refuses a path with a space in it.
fn example(name: &str) -> Project {
    let project = Project::named("example");
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name);
    copy(&folder, &project, Path::new(""));
    project
}

fn solved(name: &str) -> Project {
    let project = example(name);
    let log = project.egro(&["run"], 0);
    println!("{}", log.split_once("\n\n").unwrap().1);
    assert_eq!(project.status()["failures"], 0);
    project
}

/// Runs `egro try` at one corner of a box after another, and gives what it showed.
fn at_corners(project: &Project, sides: &[(&str, [f64; 2])]) -> impl Iterator<Item = String> {
    (0..1 << sides.len()).map(|corner| {
        let value = |(i, (name, ends)): (usize, &(&str, [f64; 2]))| {
            format!("{name}={}", ends[corner >> i & 1])
        };
        let values: Vec<String> = sides.iter().enumerate().map(value).collect();
        let arguments: Vec<&str> =
            ["try"].into_iter().chain(values.iter().map(String::as_str)).collect();
        project.egro(&arguments, 0)
    })
}

/// The least and the most that the solver gives for a response, over all corners of a box.
fn extremes(project: &Project, sides: &[(&str, [f64; 2])], response: &str) -> (f64, f64) {
    let mut found = Vec::new();
    for shown in at_corners(project, sides) {
        let line = shown.split_once(&format!("  {response} = ")).unwrap().1.lines().next().unwrap();
        let numbers = line.rsplit("from").next().unwrap().split([' ', ')']);
        found.extend(numbers.filter_map(|word| word.parse::<f64>().ok()));
    }
    found.sort_by(f64::total_cmp);
    (found[0], found[found.len() - 1])
}

/// The largest von Mises stress in the results of the last `egro try`, worked out without egro.
fn peak_stress(project: &Project) -> f64 {
    let results = project.read("study.runs/try/bracket.dat");
    let von_mises = |row: &str| {
        let numbers =
            Vec::from_iter(row.split_whitespace().map_while(|word| word.parse::<f64>().ok()));
        let [_, _, xx, yy, zz, xy, xz, yz] = numbers[..] else { return None };
        let normal = xx * xx + yy * yy + zz * zz - xx * yy - yy * zz - zz * xx;
        Some((normal + 3.0 * (xy * xy + xz * xz + yz * yz)).sqrt())
    };
    results.lines().filter_map(von_mises).fold(0.0, f64::max)
}

#[test]
#[ignore = "needs CalculiX"]
fn the_bracket_holds_at_every_corner_and_wastes_nothing() {
    let project = solved("bracket");
    assert_has(&project.egro(&["status"], 0), &["] at element "]);
    let built = |name| (name, [-0.1, 0.1].map(|error| project.design(name) + error));
    let sides = [
        built("root"),
        built("tip"),
        built("web"),
        ("weight", [-1000.0, -700.0]),
        ("pull", [0.0, 2000.0]),
    ];
    let most = at_corners(&project, &sides).map(|_| peak_stress(&project)).fold(0.0, f64::max);
    assert!((158.0..=160.0).contains(&most), "{most}");
    assert!(extremes(&project, &sides, "sag").0 >= -1.2);
}

#[test]
#[ignore = "needs ngspice"]
fn the_amplifier_keeps_its_bias_at_every_corner() {
    let project = solved("amplifier");
    let built = |name| (name, [0.98, 1.02].map(|factor| project.design(name) * factor));
    let sides = [
        built("r_top"),
        built("r_bottom"),
        built("r_emitter"),
        ("beta", [110.0, 450.0]),
        ("celsius", [-20.0, 85.0]),
    ];
    let (least, most) = extremes(&project, &sides, "collector_ma");
    assert!((0.9..0.93).contains(&least) && most <= 1.3, "{least} to {most}");
}

#[test]
#[ignore = "needs ngspice"]
fn the_chosen_grades_keep_the_bias_at_every_corner() {
    let project = solved("grades");
    let built = |name, grade| {
        (name, [-1.0, 1.0].map(|sign| project.design(name) * (1.0 + sign * project.design(grade))))
    };
    let sides = [
        built("r_top", "top_grade"),
        built("r_bottom", "bottom_grade"),
        built("r_emitter", "emitter_grade"),
        ("beta", [110.0, 450.0]),
        ("celsius", [0.0, 70.0]),
    ];
    let (least, most) = extremes(&project, &sides, "collector_ma");
    assert!(least >= 0.9 && most <= 1.2 && most - least > 0.25, "{least} to {most}");
}

#[test]
#[ignore = "needs ngspice"]
fn the_likeliest_failure_of_the_stage_lies_on_its_limit() {
    let project = solved("bias_yield");
    let failure = &project.status()["failure_by_constraint"]["collector_ma"];
    assert!(failure["highest"].as_f64().unwrap() < 0.1, "{failure}");
    let inputs = failure["design_point"].as_object().unwrap();
    let values = Vec::from_iter(inputs.iter().map(|(name, value)| format!("{name}={value}")));
    let arguments = Vec::from_iter(["try"].into_iter().chain(values.iter().map(String::as_str)));
    let shown = project.egro(&arguments, 0);
    let line = shown.split_once("  collector_ma = ").unwrap().1.lines().next().unwrap();
    let current: f64 = line.parse().unwrap();
    assert!((current - 0.95).abs().min((current - 1.15).abs()) < 1e-3, "{current}");
}

#[test]
#[ignore = "needs ngspice"]
fn a_transient_that_ngspice_gives_up_on_is_a_failure() {
    let project = example("amplifier");
    // No current satisfies this source once the time has passed 1 ms.
    let chatter =
        "bchatter 0 node i = time > 1m ? (v(node) > 0 ? -1 : 1) : 0\nrchatter node 0 1\n.control";
    let deck = project.read("amplifier.cir").replace(".control", chatter);
    project.write("amplifier.cir", deck.replace("quit", "tran 10u 2m\nquit"));
    assert_has(&project.egro(&["try"], 1), &["Timestep too small"]);
    project.edit("fails_if", "# fails_if");
    project.egro(&["try"], 0);
}

#[test]
#[ignore = "needs OpenFOAM"]
fn the_diffuser_slows_the_jet_at_every_corner_and_no_more() {
    let project = solved("diffuser");
    let built = |name, error: f64| (name, [-error, error].map(|own| project.design(name) + own));
    let sides = [
        built("length", 1.0),
        built("mouth", 0.1),
        ("speed", [0.8, 1.0]),
        ("viscosity", [1.3e-5, 1.8e-5]),
    ];
    let (_, most) = extremes(&project, &sides, "jet");
    assert!((0.69..=0.7).contains(&most), "{most}");

    let deck = project.read("system/controlDict");
    project.write("system/controlDict", deck.replace("endTime 3000", "endTime 5"));
    assert_has(&project.egro(&["try"], 1), &["succeeds_if"]);
}
