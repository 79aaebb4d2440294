//! Choices, which have no order. A model sees a coordinate for each label, so that all labels start
//! equally far apart. Its kernel then learns how far apart they are.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::numeric::distribution::InputNoise;
use crate::numeric::vector::position_of_largest;
use crate::problem::Space;
use crate::surrogate::interface::{
    Linear, Outlier, Prediction, Predictor, Surrogate, VarianceKind, Weight,
};
use crate::surrogate::training::data::Data;

/// A label's coordinate where it is not the one chosen, and where it is. Two labels are then about
/// as far apart as two random values of a quantity.
const LOW: f64 = 0.25;
const HIGH: f64 = 0.75;

/// How many of the model's coordinates each coordinate of a point becomes. Two labels need only one.
#[derive(Clone)]
pub struct OneHot {
    widths: Vec<usize>,
}

impl OneHot {
    pub fn new(space: &Space) -> Self {
        let mut widths = vec![1; space.dimension()];
        space
            .choices()
            .filter(|&(_, labels)| labels > 2)
            .for_each(|(axis, labels)| widths[axis] = labels);
        Self { widths }
    }

    fn is_idle(&self) -> bool {
        self.widths.iter().all(|&width| width == 1)
    }

    fn blocks(&self) -> impl Iterator<Item = Range<usize>> {
        self.widths.iter().scan(0, |end, width| Some(std::mem::replace(end, *end + width)..*end))
    }

    /// Writes the images of points that are laid end to end.
    fn write(&self, points: &[f64], images: &mut Vec<f64>) {
        images.clear();
        for (&x, &width) in points.iter().zip(self.widths.iter().cycle()) {
            if width == 1 {
                images.push(x);
            } else {
                let chosen = (x * (width - 1) as f64).round() as usize;
                images.extend((0..width).map(|label| if label == chosen { HIGH } else { LOW }));
            }
        }
    }

    pub fn images(&self, points: &[impl AsRef<[f64]>]) -> Vec<Vec<f64>> {
        let mut images = vec![Vec::new(); points.len()];
        points.iter().zip(&mut images).for_each(|(point, image)| self.write(point.as_ref(), image));
        images
    }

    fn point_of(&self, image: &[f64]) -> Vec<f64> {
        let coordinate = |block: Range<usize>| match &image[block] {
            [x] => *x,
            labels => {
                position_of_largest(labels.iter().copied()) as f64 / (labels.len() - 1) as f64
            }
        };
        self.blocks().map(coordinate).collect()
    }

    /// A choice has no slope.
    pub fn pull_back(&self, in_image: &[f64], gradient: &mut [f64]) {
        for (block, slope) in self.blocks().zip(gradient) {
            *slope = if block.len() == 1 { in_image[block.start] } else { 0.0 };
        }
    }

    /// One item for each coordinate of a point, repeated for each of the image.
    fn repeated<T: Clone>(&self, items: &[T]) -> Vec<T> {
        items
            .iter()
            .zip(&self.widths)
            .flat_map(|(item, &width)| vec![item.clone(); width])
            .collect()
    }

    pub fn data<'a>(&self, data: &'a Data) -> Cow<'a, Data> {
        if self.is_idle() {
            return Cow::Borrowed(data);
        }
        Cow::Owned(Data {
            points: self.images(&data.points),
            alternative_scales: self.repeated(&data.alternative_scales),
            ignored: data.ignored.iter().map(|own| self.repeated(own)).collect(),
            label_blocks: self.blocks().filter(|block| block.len() > 1).collect(),
            slopes: data
                .slopes
                .iter()
                .map(|own| own.iter().map(|row| self.repeated(row)).collect())
                .collect(),
            coarse: data.coarse.as_ref().map(|coarse| Box::new(self.data(coarse).into_owned())),
            ..data.clone()
        })
    }

    /// A model of this many responses in the images, as one in the points.
    pub fn around(&self, inner: Arc<dyn Surrogate>, responses: usize) -> Arc<dyn Surrogate> {
        if self.is_idle() { inner } else { Arc::new(self.encoded(inner, responses)) }
    }

    fn encoded(&self, inner: Arc<dyn Surrogate>, responses: usize) -> Encoded {
        Encoded { one_hot: self.clone(), inner, outliers: vec![OnceLock::new(); responses] }
    }
}

struct Encoded {
    one_hot: OneHot,
    inner: Arc<dyn Surrogate>,
    outliers: Vec<OnceLock<Vec<Outlier>>>,
}

impl Surrogate for Encoded {
    fn predictor(&self) -> Box<dyn Predictor + '_> {
        let in_image = vec![0.0; self.one_hot.widths.iter().sum()];
        Box::new(Reader {
            one_hot: &self.one_hot,
            inner: self.inner.predictor(),
            response: 0,
            images: Vec::new(),
            in_image,
        })
    }

    fn to_model_units(&self, response: usize, value: f64) -> f64 {
        self.inner.to_model_units(response, value)
    }

    fn to_user_units(&self, response: usize, value: f64) -> f64 {
        self.inner.to_user_units(response, value)
    }

    fn resolution(&self, response: usize) -> f64 {
        self.inner.resolution(response)
    }

    fn anticipating(&self, points: &[&[f64]], threads: usize) -> Box<dyn Surrogate> {
        let images = self.one_hot.images(points);
        let inner =
            self.inner.anticipating(&Vec::from_iter(images.iter().map(Vec::as_slice)), threads);
        Box::new(self.one_hot.encoded(inner.into(), self.outliers.len()))
    }

    fn outliers(&self, response: usize) -> &[Outlier] {
        let decoded = |own: &Outlier| Outlier { point: self.one_hot.point_of(&own.point), ..*own };
        self.outliers[response]
            .get_or_init(|| self.inner.outliers(response).iter().map(decoded).collect())
    }
}

struct Reader<'a> {
    one_hot: &'a OneHot,
    inner: Box<dyn Predictor + 'a>,
    /// The one that [`Predictor::linear`] last found to be linear.
    response: usize,
    images: Vec<f64>,
    in_image: Vec<f64>,
}

impl Predictor for Reader<'_> {
    fn predict(
        &mut self,
        response: usize,
        point: &[f64],
        variance_kind: VarianceKind,
    ) -> Prediction {
        self.one_hot.write(point, &mut self.images);
        self.inner.predict(response, &self.images, variance_kind)
    }

    fn gradient(&mut self, per_mean: f64, per_sd: f64, gradient: &mut [f64]) {
        self.inner.gradient(per_mean, per_sd, &mut self.in_image);
        self.one_hot.pull_back(&self.in_image, gradient);
    }

    fn linear(&mut self, response: usize) -> Option<&mut dyn Linear> {
        self.inner.linear(response)?;
        self.response = response;
        Some(self)
    }

    fn predict_many(
        &mut self,
        response: usize,
        points: &[f64],
        variance_kind: VarianceKind,
        predictions: &mut [Prediction],
    ) {
        self.one_hot.write(points, &mut self.images);
        self.inner.predict_many(response, &self.images, variance_kind, predictions);
    }

    fn member_bounds(
        &mut self,
        members: &[usize],
        points: &[f64],
        margin: (f64, VarianceKind),
        bounds: &mut [f64],
    ) {
        self.one_hot.write(points, &mut self.images);
        self.inner.member_bounds(members, &self.images, margin, bounds);
    }

    fn predict_members(
        &mut self,
        members: &[usize],
        points: &[f64],
        variance_kind: VarianceKind,
        predictions: (&mut [f64], &mut [f64]),
    ) {
        self.one_hot.write(points, &mut self.images);
        self.inner.predict_members(members, &self.images, variance_kind, predictions);
    }

    fn weighted_gradient(
        &mut self,
        weights: &[Weight],
        point: &[f64],
        variance_kind: VarianceKind,
        gradient: &mut [f64],
    ) {
        self.one_hot.write(point, &mut self.images);
        self.inner.weighted_gradient(weights, &self.images, variance_kind, &mut self.in_image);
        self.one_hot.pull_back(&self.in_image, gradient);
    }
}

fn linear(inner: &mut dyn Predictor, response: usize) -> &mut dyn Linear {
    inner.linear(response).expect("it was found to be linear")
}

impl Linear for Reader<'_> {
    fn weights(&mut self, weights: &mut Vec<f64>) {
        linear(&mut *self.inner, self.response).weights(weights);
    }

    fn weights_gradient(&mut self, values: &mut Vec<f64>, gradient: &mut [f64]) {
        linear(&mut *self.inner, self.response).weights_gradient(values, &mut self.in_image);
        self.one_hot.pull_back(&self.in_image, gradient);
    }

    fn left_out(&mut self) -> Vec<f64> {
        linear(&mut *self.inner, self.response).left_out()
    }

    fn covariances(&mut self, points: &[Vec<f64>]) -> Vec<Vec<f64>> {
        linear(&mut *self.inner, self.response).covariances(&self.one_hot.images(points))
    }

    fn covariance_gradients(&mut self, points: &[Vec<f64>], weights: &[f64]) -> Vec<Vec<f64>> {
        let in_images = linear(&mut *self.inner, self.response)
            .covariance_gradients(&self.one_hot.images(points), weights);
        let mut gradients = points.to_vec();
        in_images
            .iter()
            .zip(&mut gradients)
            .for_each(|(in_image, gradient)| self.one_hot.pull_back(in_image, gradient));
        gradients
    }

    fn average(
        &mut self,
        point: &[f64],
        input_noises: &[InputNoise],
        variance_kind: VarianceKind,
    ) -> Option<Prediction> {
        self.one_hot.write(point, &mut self.images);
        linear(&mut *self.inner, self.response).average(
            &self.images,
            &self.one_hot.repeated(input_noises),
            variance_kind,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::finite_difference::assert_gradient;
    use crate::numeric::vector::dot;

    #[test]
    fn slopes_pass_through_and_labels_come_back() {
        let one_hot = OneHot { widths: vec![1, 4, 1] };
        let (point, weights) = ([0.3, 2.0 / 3.0, 0.8], [1.0, -2.0, 3.0, 0.5, 7.0, -4.0]);
        let mut gradient = [f64::NAN; 3];
        one_hot.pull_back(&weights, &mut gradient);
        assert_gradient(|x| dot(&weights, &one_hot.images(&[x])[0]), &point, &gradient);
        assert_eq!(one_hot.point_of(&one_hot.images(&[point])[0]), point);
    }
}
