//! Measured scenarios, whose repeats count.

use super::*;

/// Sixty readings of 2, and forty from 1 to 1.39.
fn readings() -> Vec<f64> {
    (0..100).map(|k| if k < 60 { 2.0 } else { 0.4 + 0.01 * f64::from(k) }).collect()
}

fn with_load() -> Study {
    let mut study = least_size(1.0, 3.0, 24);
    study.add_environment("load", 1.0, 2.0).unwrap();
    study.add_constraint("stress", -NONE, 1.0).unwrap();
    study.set_measure("stress", "quantile", 0.9).unwrap();
    study
}

#[test]
fn repeats_count() {
    let mut study = with_load();
    study.set_observations(&["load"], &readings()).unwrap();
    assert_solves(&mut study, simulate_strut, 2.0, 0.002);
    support::assert_near(study.yield_of(&[1.7]).unwrap().value, 0.4, 1e-9);
    assert!(!study.summary().contains("assume") && !study.summary().contains("ignored"));
}

#[test]
fn a_catalogue_says_that_it_ignored_its_repeats() {
    let mut study = with_load();
    study.set_values("load", &readings()).unwrap();
    drive(&mut study, 1, simulate_strut);
    assert_says(&mut study, "Repeats among the values of load were ignored");
}

#[test]
fn thousands_of_rows_keep_their_columns_together() {
    // Either load may reach 1, but never both: their sum is largest in the last rows.
    let row = |k: i32| {
        let (share, total) = ((0.618 * f64::from(k)).fract(), 0.5 + f64::from(k) / 4e4);
        [share * total, (1.0 - share) * total]
    };
    let mut study = least_size(0.5, 3.0, 30);
    study.add_environment("wind", 0.0, 1.0).unwrap();
    study.add_environment("snow", 0.0, 1.0).unwrap();
    study.set_observations(&["snow", "wind"], &Vec::from_iter((0..20_000).flat_map(row))).unwrap();
    add_reliable(&mut study, "stress", 1.0, score(0.999));
    assert_solves(&mut study, |x| vec![(x[1] + x[2]) / x[0]], 0.5 + 19_979.0 / 4e4, 0.003);
}

#[test]
fn a_rare_load_case_counts_by_its_frequency_beside_a_random_load() {
    let mut study = least_size(1.0, 4.0, 40);
    study.add_environment_choice("case", &["rest", "crash"]).unwrap();
    study.add_random("gust", "normal", 1.0, 0.1).unwrap();
    let cases = Vec::from_iter((0..100).map(|k| if k == 0 { 2.0 } else { 1.0 }));
    study.set_observations(&["case"], &cases).unwrap();
    add_reliable(&mut study, "stress", 1.0, score(0.999));
    assert_solves(&mut study, |x| vec![x[1] * x[2] / x[0]], 2.0 * (1.0 + 0.1 * score(0.9)), 0.03);
}
