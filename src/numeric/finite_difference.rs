//! The check that every analytic gradient goes through.

#[track_caller]
pub fn assert_gradient(function: impl FnMut(&[f64]) -> f64, point: &[f64], gradient: &[f64]) {
    assert_gradient_within(1e-5, function, point, gradient);
}

/// For a gradient that is itself partly made of differences.
#[track_caller]
pub fn assert_gradient_within(
    tolerance: f64,
    mut function: impl FnMut(&[f64]) -> f64,
    point: &[f64],
    gradient: &[f64],
) {
    const STEP: f64 = 1e-5;
    assert_eq!(point.len(), gradient.len());
    for (i, &analytic) in gradient.iter().enumerate() {
        let mut moved = point.to_vec();
        moved[i] = point[i] + STEP;
        let above = function(&moved);
        moved[i] = point[i] - STEP;
        let measured = (above - function(&moved)) / (2.0 * STEP);
        let allowed = tolerance * (1.0 + measured.abs());
        assert!((measured - analytic).abs() < allowed, "slope {i}: {analytic} against {measured}");
    }
}
