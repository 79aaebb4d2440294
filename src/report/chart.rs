//! Small charts as inline SVG. Their colours come from the page's style.

use super::words::{escaped, with_digits};

/// The plot's edges within a view of 320 by 200.
const LEFT: f64 = 56.0;
const RIGHT: f64 = 302.0;
const TOP: f64 = 8.0;
const BOTTOM: f64 = 176.0;

#[derive(Clone, Copy)]
struct Axis {
    low: f64,
    high: f64,
    /// Whether those are powers of ten.
    is_log: bool,
}

impl Axis {
    fn over(values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values
            .into_iter()
            .filter(|value| value.is_finite())
            .map(|value| value.clamp(-1e300, 1e300));
        let (low, high) = finite
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0.0, 1.0));
        let padding = (0.04 * (high - low)).max(1e-5 * high.abs()).max(1e-300);
        Self { low: low - padding, high: high + padding, is_log: false }
    }

    fn share(self, value: f64) -> f64 {
        let value = if self.is_log { value.max(f64::MIN_POSITIVE).log10() } else { value };
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// Two to five round values.
    fn ticks(self) -> impl Iterator<Item = f64> {
        let least_step = (self.high - self.low) / 4.5;
        let decade = 10_f64.powf(least_step.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|multiple| multiple * decade)
            .find(|&step| step >= least_step)
            .unwrap_or(10.0 * decade)
            .max(if self.is_log { 1.0 } else { 0.0 });
        (0..6)
            .map(move |i| ((self.low / step).ceil() + f64::from(i)) * step)
            .filter(move |&tick| tick <= self.high)
            .map(move |tick| if self.is_log { 10_f64.powf(tick) } else { tick })
    }
}

pub struct Chart {
    x: Axis,
    y: Axis,
    marks: String,
}

impl Chart {
    /// With axes that span these values. Marks beyond them are drawn at the edge.
    pub fn new(xs: impl IntoIterator<Item = f64>, ys: impl IntoIterator<Item = f64>) -> Self {
        Self { x: Axis::over(xs), y: Axis::over(ys), marks: String::new() }
    }

    /// With a logarithmic axis along the bottom, if these ends are far enough apart for two ticks.
    pub fn with_log_x(self, low: f64, high: f64) -> Self {
        let log = Axis { is_log: true, ..Axis::over([low.log10(), high.log10()]) };
        Self { x: if low > 0.0 && log.ticks().count() > 1 { log } else { self.x }, ..self }
    }

    fn place(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (LEFT + self.x.share(x) * (RIGHT - LEFT), BOTTOM - self.y.share(y) * (BOTTOM - TOP))
    }

    /// A line, or an area if its class is filled.
    pub fn trace(&mut self, class: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        let places =
            points.into_iter().map(|point| self.place(point)).filter(|(x, y)| (x + y).is_finite());
        let list: Vec<String> = places.map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.marks += &format!(r#"<polyline class="{class}" points="{}"/>"#, list.join(" "));
    }

    pub fn stripe(&mut self, class: &str, from: f64, to: f64) {
        self.trace(class, [(from, f64::MIN), (from, f64::MAX), (to, f64::MAX), (to, f64::MIN)]);
    }

    pub fn dot(&mut self, radius: f64, point: (f64, f64)) {
        let (x, y) = self.place(point);
        self.marks += &format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}"/>"#);
    }

    /// A figure, with what is up the side above it and what is along the bottom below.
    pub fn finish(self, up: &str, along: &str) -> String {
        let (up, along, mut frame) = (escaped(up), escaped(along), String::new());
        for tick in self.y.ticks() {
            let (y, label) = (self.place((0.0, tick)).1, with_digits(tick, 7));
            frame += &format!(
                r#"<path d="M{LEFT} {y:.1}H{RIGHT}"/><text x="{}" y="{y:.1}" dy="4" text-anchor="end">{label}</text>"#,
                LEFT - 5.0
            );
        }
        for tick in self.x.ticks() {
            let (x, label) = (self.place((tick, 0.0)).0, with_digits(tick, 7));
            frame += &format!(
                r#"<path d="M{x:.1} {TOP}V{BOTTOM}"/><text x="{x:.1}" y="192" text-anchor="middle">{label}</text>"#
            );
        }
        format!(
            r#"<figure><div>{up}</div><svg viewBox="0 0 320 200" role="img" aria-label="{up} against {along}">{frame}{}</svg><figcaption>{along}</figcaption></figure>"#,
            self.marks
        )
    }
}
