use super::*;
use crate::numeric::finite_difference::assert_gradient_within;
use crate::problem::Definition;
use crate::surrogate::interface::{Prediction, VarianceKind};
use crate::surrogate::kriging::{Family, Kriging};
use crate::surrogate::training::data::Data;

/// Two instances of one component and one of another, all on a, b and c in [0, 1].
fn system(evaluate: fn(&[f64]) -> f64) -> System {
    let mut definition = Definition::default();
    ["a", "b", "c"].iter().for_each(|name| definition.add_design(name, 0.0, 1.0).unwrap());
    ["twin", "lone"].iter().for_each(|name| definition.add_component(name, 2, 1).unwrap());
    for (component, inputs) in [("twin", ["a", "c"]), ("twin", ["b", "c"]), ("lone", ["b", "a"])] {
        definition.add_instance(component, &inputs).unwrap();
    }
    let points = latin_hypercube(6, 2, &mut Random::new(1, 0));
    let data = Data {
        values: vec![points.iter().map(|x| (4.0 * x[0] + 3.0 * x[1]).sin()).collect()],
        points,
        ..Data::default()
    };
    let part = Part {
        surrogate: Arc::new(Kriging::fit(&data, Family::Extended, &mut [Default::default()], 1)),
        outputs: 1,
        has_failures: false,
    };
    let system_function = move |arguments: &[f64], responses: &mut [f64]| {
        responses[0] = evaluate(arguments);
        Ok(())
    };
    System::new(
        &Space::new(&definition, true).unwrap(),
        vec![part; 2],
        Arc::new(system_function),
        std::iter::once(0..1).collect(),
    )
}

#[test]
fn gradients_match_finite_differences() {
    let system = system(|x| (x[3] + x[0]).sin() * x[4] + (0.5 * x[5] * x[2]).exp());
    let (mut predictor, point, mut gradient) = (system.predictor(), [0.2, 0.45, 0.7], [0.0; 3]);
    predictor.predict(0, &point, VarianceKind::Total);
    predictor.gradient(0.7, -2.0, &mut gradient);
    let blend = |p: Prediction| 0.7 * p.mean - 2.0 * p.sd;
    assert_gradient_within(
        2e-3,
        |x| blend(predictor.predict(0, x, VarianceKind::Total)),
        &point,
        &gradient,
    );
}

#[test]
fn the_errors_of_twin_instances_cancel_where_they_meet() {
    let system = system(|x| x[3] - x[4]);
    let [met, apart] = [0.3, 0.8]
        .map(|b| system.predictor().predict(0, &[0.3, b, 0.5], VarianceKind::Reducible).sd);
    assert!(met < 1e-3 * apart, "{met} {apart}");
}
