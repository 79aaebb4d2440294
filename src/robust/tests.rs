use super::loss::{Band, Heeded, Joint, MemberLimits, Policy, Tuned};
use super::*;
use crate::numeric::finite_difference::{assert_gradient, assert_gradient_within};
use crate::numeric::random::Random;
use crate::numeric::sampling::latin_hypercube;
use crate::problem::{Definition, Measure, Quadrature, Sense, Space};
use crate::surrogate::kriging::{Family, Kriging};
use crate::surrogate::{Data, VarianceKind};

/// A gain of `cos(a - e) + b / 2` with `exp(a + b) <= e^0.5`, and `b` built within 0.1.
fn with_model(samples: usize, check: impl FnOnce(RobustModel)) {
    let mut definition = Definition::default();
    definition.add_design("a", -1.0, 1.0).unwrap();
    definition.add_design("b", 0.0, 1.0).unwrap();
    definition.set_tolerance("b", (0.1, 0.1), false).unwrap();
    definition.add_environment("e", -1.0, 1.0).unwrap();
    definition.add_constraint("load", f64::NEG_INFINITY, 0.5f64.exp()).unwrap();
    definition.add_objective("gain", Sense::Maximize).unwrap();
    let space = Space::new(&definition, true).unwrap();
    let points = latin_hypercube(samples, 3, &mut Random::new(3, 0));
    let column =
        |f: fn(Vec<f64>) -> f64| points.iter().map(|point| f(space.inputs_at(point))).collect();
    let values =
        vec![column(|x| (x[0] + x[1]).exp()), column(|x| (x[0] - x[2]).cos() + 0.5 * x[1])];
    let surrogate = Kriging::fit(
        &Data { points, values, ..Data::default() },
        Family::Extended,
        &mut [Default::default(), Default::default()],
        1,
    );
    let criteria = Criterion::all(&definition, definition.groups(1), &surrogate);
    check(RobustModel {
        space: &space,
        surrogate: &surrogate,
        criteria: &criteria,
        joints: &[],
        arrays: &[],
        member_limits: &Default::default(),
        is_shortlisted: false,
        bands: &[],
        heeded: &Heeded::default(),
        policy: Policy::ANSWER,
        quadrature: Quadrature::Usual,
        threads: 1,
        effort: 1.0,
    });
}

#[test]
fn the_optimum_is_where_two_scenarios_and_the_constraint_meet() {
    with_model(120, |model| {
        let mut random = Random::new(0, 0);
        let settings = SearchSettings { fineness: 1e-3, ..SearchSettings::quick(0.5, 3.0) };
        let found = model.optimum(settings, &WarmStart::default(), &mut random);
        let verdict = model.assess(found.design, &found.scenarios, &mut random);
        let design = model.space.nominal_at(&verdict.design);
        assert!(design[0].abs() < 2e-3 && (design[1] - 0.4).abs() < 4e-3, "{design:?}");
        assert!(verdict.meets_constraints() && design[0] + design[1] <= 0.4);
        assert!((verdict.objective().estimate.value - 1f64.cos() - 0.15).abs() < 3e-3);
    });
}

#[test]
fn score_gradients_match_finite_differences() {
    with_model(5, |model| {
        let excess = Term {
            criterion: model.criteria[1],
            shape: Shape::LogExcess(0.3),
            variance_kind: VarianceKind::Reducible,
        };
        let terms = [Term::bound(model.criteria[0], -2.0, VarianceKind::Total), excess];
        let (mut scorer, design, scenario, mut gradient) =
            (Scorer::new(model), [0.3, 0.6], [0.5, -0.2], [0.0; 2]);
        scorer.score(&terms, &design, &scenario, &mut gradient);
        assert_gradient(|x| scorer.score(&terms, x, &scenario, &mut [0.0; 2]), &design, &gradient);
    });
}

#[test]
fn gradients_of_measures_and_simulation_errors_match_finite_differences() {
    let measures = [
        Measure::Worst,
        Measure::Mean,
        Measure::MeanSd(2.0),
        Measure::Quantile(0.9),
        Measure::Cvar(0.9),
        Measure::Quantile(0.999),
        Measure::Nominal,
    ];
    with_model(6, |model| {
        let band = |is_ball| {
            Some(Band { is_ball, sizes: [vec![0.1; 6], vec![0.3, 0.1, 0.2, 0.0, 0.4, 0.1]] })
        };
        for (measure, band) in
            measures.into_iter().flat_map(|m| [None, band(false), band(true)].map(|b| (m, b)))
        {
            let (bands, criterion) = ([None, band], Criterion { measure, ..model.criteria[0] });
            let (terms, mut gradient) =
                ([Term::bound(criterion, 2.0, VarianceKind::Total)], [0.0; 2]);
            let mut scorer = Scorer::new(RobustModel { bands: &bands, ..model });
            scorer.score(&terms, &[0.3, 0.6], &[0.5, -0.2], &mut gradient);
            assert_gradient(|x| scorer.value(&terms, x, &[0.5, -0.2]), &[0.3, 0.6], &gradient);
        }
    });
}

#[test]
fn gradients_of_joints_match_finite_differences() {
    let mut definition = Definition::default();
    definition.add_design("a", 0.5, 2.0).unwrap();
    definition.set_scatter("a", "gamma", 0.1, false).unwrap();
    definition.add_design("b", 0.5, 2.0).unwrap();
    definition.add_random("load", "gumbel", 1.0, 0.2).unwrap();
    definition.set_correlation("a", "load", -0.4).unwrap();
    definition.add_environment("heat", 0.0, 1.0).unwrap();
    definition.set_interval("heat").unwrap();
    definition.add_constraint("stress", 0.35, 1.5).unwrap();
    let space = Space::new(&definition, true).unwrap();
    let points = latin_hypercube(30, 4, &mut Random::new(3, 0));
    let stress = |x: Vec<f64>| x[2] * (1.0 + 0.2 * x[3].sin()) / (x[0] * x[1].sqrt());
    let values = vec![points.iter().map(|point| stress(space.inputs_at(point))).collect()];
    let data = Data { points, values, ..Data::default() };
    let surrogate = Kriging::fit(&data, Family::Ordinary, &mut [Default::default()], 1);
    let parts = Criterion::all(&definition, definition.groups(1), &surrogate);
    let joints = [Joint {
        parts: parts.iter().map(|&own| Criterion { margin: 4.0, ..own }).collect(),
        kappa: 3.0,
    }];
    let heeded = Heeded::default();
    let member_limits = MemberLimits::default();
    for measure in [Measure::Reliability(1.2), Measure::Reliability(3.0), Measure::Yield] {
        let mut scorer = Scorer::new(RobustModel {
            space: &space,
            surrogate: &surrogate,
            criteria: &[],
            joints: &joints,
            arrays: &[],
            member_limits: &member_limits,
            is_shortlisted: false,
            bands: &[],
            heeded: &heeded,
            policy: Policy::ANSWER,
            quadrature: Quadrature::Usual,
            threads: 1,
            effort: 1.0,
        });
        let terms = [Term::bound(joints[0].criterion(0, measure), 1.0, VarianceKind::Systematic)];
        let (design, mut gradient) = ([0.52, 0.47], [0.0; 2]);
        scorer.score(&terms, &design, &[], &mut gradient);
        assert!(gradient[0].abs() > 0.01, "{measure:?} {gradient:?}");
        assert_gradient(|x| scorer.value(&terms, x, &[]), &design, &gradient);
    }
}

/// Two stages of tuning, a condition that neither observes, and a tolerance that is a formula.
fn tuned_definition() -> crate::error::Result<Definition> {
    let mut definition = Definition::default();
    definition.add_design("a", 1.0, 2.0)?;
    definition.add_auxiliary("loose", 0.01, 0.2)?;
    definition.set_tolerance_formula("a", "loose * sqrt(a)")?;
    definition.add_environment("heat", -0.1, 0.1)?;
    definition.add_environment("wear", -0.05, 0.05)?;
    definition.add_tuning("trim", -1.0, 1.0)?;
    definition.add_tuning("heater", -1.0, 1.0)?;
    definition.set_observed("heater", &["a", "heat"])?;
    definition.add_objective("power", Sense::Minimize)?;
    definition.add_constraint("miss", -0.2, 0.2)?;
    Ok(definition)
}

#[test]
fn gradients_through_settings_match_finite_differences() {
    let definition = tuned_definition().unwrap();
    let (space, points) =
        (Space::new(&definition, true).unwrap(), latin_hypercube(90, 5, &mut Random::new(3, 0)));
    let column =
        |f: fn(Vec<f64>) -> f64| points.iter().map(|point| f(space.inputs_at(point))).collect();
    let values = vec![
        column(|x| (x[3] - 0.2 * x[0]).cosh() + (x[4] + x[1]).cosh() * x[0] + x[2]),
        column(|x| (0.5 * (x[0] - 1.0) + x[1] + x[2] + x[3] + x[4]).sinh()),
    ];
    let data = Data { points, values, ..Data::default() };
    let surrogate =
        Kriging::fit(&data, Family::Ordinary, &mut [Default::default(), Default::default()], 1);
    let singles = Criterion::all(&definition, [0..1, 1..2].into_iter(), &surrogate);
    let limits =
        singles[1..].iter().map(|&own| Criterion { tuned: Tuned::Safest, margin: 3.0, ..own });
    let heeded = Heeded {
        objectives: vec![singles[0]],
        limits: limits.collect(),
        kappa: 3.0,
        is_worst_case: true,
    };
    let member_limits = MemberLimits::default();
    let mut scorer = Scorer::new(RobustModel {
        space: &space,
        surrogate: &surrogate,
        criteria: &[],
        joints: &[],
        arrays: &[],
        member_limits: &member_limits,
        is_shortlisted: false,
        bands: &[],
        heeded: &heeded,
        policy: Policy::ANSWER,
        quadrature: Quadrature::Usual,
        threads: 1,
        effort: 1.0,
    });
    let (design, scenario, mut gradient) = ([0.6, 0.7], [0.8, -0.3, 0.5], [0.0; 2]);
    for (single, tuned) in [(0, Tuned::Optimum), (0, Tuned::Chosen), (1, Tuned::Chosen)] {
        let terms =
            [Term::bound(Criterion { tuned, ..singles[single] }, 0.0, VarianceKind::Systematic)];
        scorer.score(&terms, &design, &scenario, &mut gradient);
        assert_gradient_within(0.02, |x| scorer.value(&terms, x, &scenario), &design, &gradient);
        let mut in_scenario = [0.0; 3];
        scorer.loss_predictor.score_in_scenario(&terms, &design, &scenario, &mut in_scenario);
        assert_gradient_within(0.02, |z| scorer.value(&terms, &design, z), &scenario, &in_scenario);
    }
}
