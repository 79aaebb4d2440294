//! Stopping once the accuracy is reached.

use super::support::{NONE, drive};
use egro::{Sense, Study};

/// A chain of `n` links under a load. With its tolerance, the least mass is `1.2^1.5 n * 1.01 / 0.99`.
#[test]
fn the_check_of_an_accurate_answer_does_not_grow_with_the_inputs() {
    for links in [3, 10] {
        let mut study = Study::new();
        for name in (0..links).map(|k| format!("link{k}")) {
            study.add_design(&name, 0.5, 3.0).unwrap();
            study.set_relative_tolerance(&name, 0.01, 0.01).unwrap();
        }
        study.add_environment("load", 0.8, 1.2).unwrap();
        study.add_objective("mass", Sense::Minimize).unwrap();
        study.add_constraint("stretch", -NONE, links as f64).unwrap();
        study.set_int("budget", 400).unwrap();
        study.set_real("accuracy", 0.002).unwrap();
        let stretch =
            |x: &[f64]| x[links].powf(1.5) * x[..links].iter().map(|a| 1.0 / a).sum::<f64>();
        let asked = drive(&mut study, 1, |x| vec![x[..links].iter().sum(), stretch(x)]);

        let (design, summary) = (study.optimum().unwrap(), study.summary());
        let weakest = Vec::from_iter(design.iter().map(|a| 0.99 * a).chain([1.2]));
        let least = 1.2_f64.powf(1.5) * links as f64 / 0.99;
        assert!(
            stretch(&weakest) <= links as f64 && design.iter().sum::<f64>() < 1.004 * least,
            "{summary}"
        );
        assert_eq!(study.stop_reason(), "the accuracy is reached");
        assert!(
            asked.len() <= 12 * (links + 1) && study.get_int("checked").unwrap() < 45,
            "{summary}"
        );
    }
}
