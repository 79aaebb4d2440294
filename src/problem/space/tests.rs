use super::Space;
use crate::error::Result;
use crate::numeric::finite_difference::assert_gradient;
use crate::numeric::vector::{dot, separation};
use crate::problem::Definition;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn mixed() -> Result<Space> {
    let mut definition = Definition::default();
    definition.add_design("a", 2.0, 4.0)?;
    definition.add_design("fixed", 7.0, 7.0)?;
    definition.add_design("b", -3.0, 1.0)?;
    definition.add_environment("e", 10.0, 20.0)?;
    definition.set_tolerance("a", (0.1, 0.3), false)?;
    definition.add_error("shared", &[0.5, 0.0, -0.25], false)?;
    definition.add_error("scale", &[0.1, 0.0, 0.2], true)?;
    Space::new(&definition, true)
}

/// The tolerance of `a` reaches below zero.
fn wide() -> Result<Space> {
    let mut definition = Definition::default();
    definition.add_design("a", 0.01, 100.0)?;
    definition.add_design("b", 1e-12, 1e-2)?;
    definition.add_environment("e", 1.0, 1e4)?;
    definition.set_tolerance("a", (0.02, 0.03), false)?;
    definition.add_error("shared", &[0.001, 1e-13], false)?;
    definition.add_error("scale", &[0.1, 0.2], true)?;
    Space::new(&definition, true)
}

/// Relative tolerances on a logarithmic scale, and on negative values.
fn relative() -> Result<Space> {
    let mut definition = Definition::default();
    definition.add_design("a", 0.01, 100.0)?;
    definition.add_design("b", -3.0, -1.0)?;
    definition.add_environment("e", 1.0, 2.0)?;
    definition.set_tolerance("a", (0.02, 0.3), true)?;
    definition.set_tolerance("b", (0.1, 0.05), true)?;
    definition.add_error("shared", &[0.001, 0.2], false)?;
    Space::new(&definition, true)
}

/// Each tolerance is a formula in both variables, and one is of a lopsided scatter.
fn with_formulas() -> Result<Space> {
    let mut definition = Definition::default();
    definition.add_design("a", 0.01, 100.0)?;
    definition.add_design("b", 1.0, 3.0)?;
    definition.add_environment("e", 1.0, 2.0)?;
    definition.set_tolerance_formula("a", "0.1 * a / b")?;
    definition.set_scatter("b", "gumbel", 1.0, false)?;
    definition.set_tolerance_formula("b", "0.01 * b * sqrt(a)")?;
    definition.add_error("shared", &[0.001, 0.2], false)?;
    Space::new(&definition, true)
}

#[test]
fn on_logarithmic_scales_errors_and_distributions_keep_the_users_units() {
    let (space, scenario) = (wide().unwrap(), [1.0, -0.5, -1.0, 0.5]);
    let point = space.point(&[0.5, 0.1], &scenario);
    let (inputs, expected) =
        (space.inputs_at(&point), [0.95 + 0.001 - 0.02, 0.9e-11 + 1e-13, 1000.0]);
    assert!(inputs.iter().zip(expected).all(|(a, b)| (a / b - 1.0).abs() < 1e-11), "{inputs:?}");
    assert!(space.own_scenario(&[0.5, 0.1], &point).is_some());
    assert!(space.own_scenario(&[0.5, 0.13], &point).is_none());
    let nodes = space.distribution.nodes(crate::problem::Quadrature::Usual);
    let total: f64 = nodes.iter().map(|z| space.inputs_at(&space.point(&[0.5, 0.1], z))[2]).sum();
    assert!((total / nodes.len() as f64 - 5000.5).abs() < 1e-6);
}

#[test]
fn inputs_follow_the_documented_formulas() {
    let space = mixed().unwrap();
    // The scenario is: shared, scale, tolerance of a, e.
    let inputs = space.inputs_at(&space.point(&[0.5, 0.25], &[1.0, -0.5, -1.0, 0.5]));
    let expected = [3.0 * 0.95 + 0.5 - 0.1, 7.0, -2.0 * 0.9 - 0.25, 17.5];
    assert!(inputs.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-13), "{inputs:?}");
}

#[test]
fn gradients_match_finite_differences() {
    for space in [mixed(), wide(), relative(), with_formulas()].map(Result::unwrap) {
        let (design, scenario, weights) = ([0.3, 0.8], [0.2, -0.7, 0.4, 0.1], [1.0, -2.0, 3.0]);
        let (mut in_design, mut in_scenario) = ([0.0; 2], [0.0; 4]);
        space.design_gradient(&design, &scenario, &weights, &mut in_design);
        space.add_scenario_gradient(&design, &scenario, &weights, &mut in_scenario);
        assert_gradient(|x| dot(&weights, &space.point(x, &scenario)), &design, &in_design);
        assert_gradient(|z| dot(&weights, &space.point(&design, z)), &scenario, &in_scenario);
    }
}

/// A variable's bounds, at any scale and up to a million widths from zero.
fn bounds() -> impl Strategy<Value = (f64, f64)> {
    (-20.0..20.0, -6.0..0.5, any::<bool>()).prop_map(|(decade, width, is_negative)| {
        let size = 10f64.powf(decade);
        let lower = if is_negative { -size } else { size };
        (lower, lower + size * 10f64.powf(width))
    })
}

/// A share of a range, often at an end.
fn share() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), Just(1.0), 0.0..1.0]
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_map_keeps_to_the_ranges_and_can_be_undone(
        (size, load) in (bounds(), bounds()),
        (below, above) in (0.01..0.5_f64, 0.0..0.5_f64),
        shares in vec(share(), 3),
    ) {
        let width = size.1 - size.0;
        let mut definition = Definition::default();
        definition.add_design("size", size.0, size.1)?;
        definition.set_tolerance("size", (below * width, above * width), false)?;
        definition.add_environment("load", load.0, load.1)?;
        let space = Space::new(&definition, true)?;
        let (design, scenario) = ([shares[0]], [2.0 * shares[1] - 1.0, 2.0 * shares[2] - 1.0]);
        let (point, nominal) = (space.point(&design, &scenario), space.nominal_at(&design));
        let inputs = space.inputs_at(&point);

        prop_assert!((size.0..=size.1).contains(&nominal[0]));
        prop_assert!((size.0 - below * width..=size.1 + above * width).contains(&inputs[0]));
        prop_assert!((load.0..=load.1).contains(&inputs[1]));
        let deviation = (inputs[0] - nominal[0]) / width;
        prop_assert!((deviation + below - shares[1] * (below + above)).abs() < 1e-8);

        let is_near = |a: &[f64], b: &[f64]| separation(a, b) < 1e-8;
        prop_assert!(is_near(&space.point_of(&inputs)?, &point));
        prop_assert!(is_near(&space.design_of(&nominal)?, &design));
        prop_assert!(is_near(&space.own_scenario(&design, &point).unwrap(), &scenario));
    }
}
