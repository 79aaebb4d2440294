use super::with_formulas;
use crate::numeric::finite_difference::assert_gradient;
use crate::numeric::random::Random;
use crate::numeric::sampling::latin_hypercube;
use crate::problem::{ColumnIndex, Definition, Sense, Space};
use crate::surrogate::interface::{Prediction, VarianceKind};
use crate::surrogate::kriging::Family;
use crate::surrogate::model::Model;
use crate::surrogate::nonsmooth::selection;
use crate::surrogate::training::data::{Data, Requirements};

const MEMBERS: usize = 5;

/// A formula for each of five members, in two arrays that share a model and a single value that is warped.
fn model(formula: &str) -> Model {
    let mut definition = Definition::default();
    definition.add_design("x", 1.0, 3.0).unwrap();
    definition.add_design("y", 0.0, 1.0).unwrap();
    definition.add_constraint_array("f", MEMBERS, 0.0, 9.0).unwrap();
    definition.add_objective("size", Sense::Minimize).unwrap();
    definition.add_output_array("a", MEMBERS).unwrap();
    definition.add_output_array("b", MEMBERS).unwrap();
    definition.set_formula("f", formula).unwrap();
    let space = Space::new(&definition, false).unwrap();
    let points = latin_hypercube(9, 2, &mut Random::new(3, 0));
    let row = |point: &Vec<f64>| {
        let inputs = space.inputs_at(point);
        let wave =
            |k: usize| (inputs[0] * (1.0 + 0.2 * k as f64) + 2.0 * inputs[1]).sin() + k as f64;
        let size = (2.0 * inputs[0] * inputs[1]).exp();
        space
            .formulas
            .columns(&inputs, &Vec::from_iter([size].into_iter().chain((0..2 * MEMBERS).map(wave))))
    };
    let (rows, columns) = (Vec::from_iter(points.iter().map(row)), 0..definition.column_count());
    let requirements = |c: usize| Requirements {
        is_formula: definition.column(ColumnIndex(c)).formula.is_some(),
        is_follower: ![0, MEMBERS, MEMBERS + 1].contains(&c),
        is_logarithmic: c == MEMBERS,
        is_objective: c == MEMBERS,
        is_unwarped: c > MEMBERS,
        ..Requirements::default()
    };
    let data = Data {
        values: columns.clone().map(|c| rows.iter().map(|row| row[c]).collect()).collect(),
        requirements: columns.map(requirements).collect(),
        points,
        ..Data::default()
    };
    with_formulas(&space, &data, &[], |own, _| {
        selection::fit(own, &[], Family::Ordinary, &mut Vec::new(), 1)
    })
}

const FORMULAS: [&str; 4] = [
    "sqrt(a^2 + 3 * b^2) / x",
    "a * size + y",
    "a / mean(b * x) + max(b) * y",
    "sum(a * b * size) + b[2]",
];

#[test]
fn gradients_of_means_and_standard_errors_match_finite_differences() {
    for formula in FORMULAS {
        let (model, point, mut gradient) = (model(formula), [0.43, 0.58], [0.0; 2]);
        let mut predictor = model.surrogate.predictor();
        predictor.predict(3, &point, VarianceKind::Total);
        predictor.gradient(1.0, 2.0, &mut gradient);
        let bound = |own: Prediction| own.mean + 2.0 * own.sd;
        assert_gradient(|x| bound(predictor.predict(3, x, VarianceKind::Total)), &point, &gradient);
    }
}

#[test]
fn many_members_at_many_points_are_predicted_as_each_is_alone() {
    let (points, members) = (latin_hypercube(700, 2, &mut Random::new(4, 0)), [4, 0, 2]);
    for formula in FORMULAS {
        let (model, mut bounds) = (model(formula), vec![0.0; members.len() * points.len()]);
        let mut predictor = model.surrogate.predictor();
        predictor.member_bounds(
            &members,
            &points.concat(),
            (2.0, VarianceKind::Total),
            &mut bounds,
        );
        for (lane, bound) in bounds.into_iter().enumerate() {
            let (member, point) = (members[lane / points.len()], &points[lane % points.len()]);
            let Prediction { mean, sd } = predictor.predict(member, point, VarianceKind::Total);
            assert!(sd > 0.0 && (mean + 2.0 * sd - bound).abs() < 1e-6, "{formula}: {lane}");
        }
    }
}
