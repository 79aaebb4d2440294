//! Small charts, as inline SVG whose colours come from the page's style, and as data.

use super::words::{escaped, with_digits};
use serde_json::{Value, json};

/// The widths of a view, which is 200 high; and the plot's edges within it.
const NARROW: f64 = 320.0;
const WIDE: f64 = 480.0;
const LEFT: f64 = 56.0;
const RIGHT_MARGIN: f64 = 18.0;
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

    fn ends(self) -> [f64; 2] {
        [self.low, self.high].map(|end| if self.is_log { 10_f64.powf(end) } else { end })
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

enum Mark {
    /// A line, or an area if its class is filled.
    Trace(&'static str, Vec<(f64, f64)>),
    /// With its radius.
    Dot(f64, (f64, f64)),
}

pub struct Chart {
    x: Axis,
    y: Axis,
    marks: Vec<Mark>,
    /// Words along the bottom in place of round numbers. They make the chart wider.
    labels: Vec<(f64, String)>,
    /// What is up the side, and what is along the bottom.
    up: String,
    along: String,
}

impl Chart {
    /// With axes that span these values. Marks beyond them are drawn at the edge.
    pub fn new(xs: impl IntoIterator<Item = f64>, ys: impl IntoIterator<Item = f64>) -> Self {
        let (marks, labels, up, along) = Default::default();
        Self { x: Axis::over(xs), y: Axis::over(ys), marks, labels, up, along }
    }

    /// With a logarithmic axis along the bottom, if these ends are far enough apart for two ticks.
    pub fn with_log_x(self, low: f64, high: f64) -> Self {
        let log = Axis { is_log: true, ..Axis::over([low.log10(), high.log10()]) };
        Self { x: if low > 0.0 && log.ticks().count() > 1 { log } else { self.x }, ..self }
    }

    pub fn with_labels(self, labels: Vec<(f64, String)>) -> Self {
        Self { labels, ..self }
    }

    pub fn titled(self, up: &str, along: &str) -> Self {
        Self { up: up.into(), along: along.into(), ..self }
    }

    fn within(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let ([left, right], [bottom, top]) = (self.x.ends(), self.y.ends());
        (x.clamp(left, right), y.clamp(bottom, top))
    }

    pub fn trace(&mut self, class: &'static str, points: impl IntoIterator<Item = (f64, f64)>) {
        let points =
            points.into_iter().map(|point| self.within(point)).filter(|(x, y)| !(x + y).is_nan());
        self.marks.push(Mark::Trace(class, points.collect()));
    }

    pub fn stripe(&mut self, class: &'static str, from: f64, to: f64) {
        self.trace(class, [(from, f64::MIN), (from, f64::MAX), (to, f64::MAX), (to, f64::MIN)]);
    }

    pub fn dot(&mut self, radius: f64, point: (f64, f64)) {
        self.marks.push(Mark::Dot(radius, self.within(point)));
    }

    fn width(&self) -> f64 {
        if self.labels.is_empty() { NARROW } else { WIDE }
    }

    fn place(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (
            LEFT + self.x.share(x) * (self.width() - RIGHT_MARGIN - LEFT),
            BOTTOM - self.y.share(y) * (BOTTOM - TOP),
        )
    }

    fn frame(&self) -> String {
        let level = |tick: f64| {
            let (y, label) = (self.place((0.0, tick)).1, with_digits(tick, 7));
            format!(
                r#"<path d="M{LEFT} {y:.1}H{}"/><text x="{}" y="{y:.1}" dy="4" text-anchor="end">{label}</text>"#,
                self.width() - RIGHT_MARGIN,
                LEFT - 5.0
            )
        };
        let numbers = self
            .x
            .ticks()
            .filter(|_| self.labels.is_empty())
            .map(|tick| (tick, with_digits(tick, 7)));
        let upright = |(k, (tick, label)): (usize, (f64, String))| {
            let (x, label) = (self.place((tick, 0.0)).0, escaped(&label));
            let anchor = match k {
                0 if !self.labels.is_empty() => "start",
                _ if k + 1 == self.labels.len() => "end",
                _ => "middle",
            };
            format!(
                r#"<path d="M{x:.1} {TOP}V{BOTTOM}"/><text x="{x:.1}" y="192" text-anchor="{anchor}">{label}</text>"#
            )
        };
        self.y
            .ticks()
            .map(level)
            .chain(numbers.chain(self.labels.clone()).enumerate().map(upright))
            .collect()
    }

    pub fn markup(&self) -> String {
        let mark = |mark: &Mark| match mark {
            Mark::Trace(class, points) => {
                let list = points
                    .iter()
                    .map(|&point| self.place(point))
                    .map(|(x, y)| format!("{x:.1},{y:.1}"));
                format!(
                    r#"<polyline class="{class}" points="{}"/>"#,
                    Vec::from_iter(list).join(" ")
                )
            }
            &Mark::Dot(radius, point) => {
                let (x, y) = self.place(point);
                format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}"/>"#)
            }
        };
        let (up, along) = (escaped(&self.up), escaped(&self.along));
        format!(
            r#"<figure><div>{up}</div><svg viewBox="0 0 {} 200" role="img" aria-label="{up} against {along}">{}{}</svg><figcaption>{along}</figcaption></figure>"#,
            self.width(),
            self.frame(),
            String::from_iter(self.marks.iter().map(mark))
        )
    }

    /// Hosts read this, so its keys stay.
    pub fn data(&self, kind: &str) -> Value {
        let mark = |mark: &Mark| match mark {
            Mark::Trace(class, points) => json!({"style": class, "points": points}),
            Mark::Dot(radius, point) => {
                json!({"style": "dot", "radius": radius, "points": [point]})
            }
        };
        json!({
            "kind": kind,
            "x": {"title": self.along, "range": self.x.ends(), "log": self.x.is_log, "labels": self.labels},
            "y": {"title": self.up, "range": self.y.ends()},
            "marks": Vec::from_iter(self.marks.iter().map(mark)),
        })
    }
}
