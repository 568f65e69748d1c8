//! Plots, as SVG.

mod axis;
mod draw;

use std::collections::BTreeMap;

/// How many of the runs behind a point finished.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Finished {
    /// Every one: a filled mark.
    #[default]
    All,
    /// Only some, so the point flatters: a hollow mark.
    Some,
    /// None, so the point is where they were stopped: a cross, which no line reaches.
    None,
}

/// A point of a [`Plot`]. Make one from `(x, y)`, and change the fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Its place along the bottom.
    pub x: f64,
    /// Its height.
    pub y: f64,
    /// The ends of its whisker.
    pub interval: Option<(f64, f64)>,
    /// Its mark.
    pub finished: Finished,
}

impl From<(f64, f64)> for Point {
    fn from((x, y): (f64, f64)) -> Self {
        Self { x, y, interval: None, finished: Finished::All }
    }
}

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// A line, with marks if they are few.
    Line,
    /// Marks alone.
    Dots,
    /// Bars, beside those of the other series.
    Bars,
    /// A dashed line, for something to compare with.
    Guide,
}

#[derive(Clone, Debug, PartialEq)]
struct Series {
    name: String,
    style: Style,
    points: Vec<Point>,
}

/// Series over two labelled axes, with a legend beneath. Each has one of Okabe and Ito's colours,
/// which the colour-blind can tell apart, and a mark of its own. Points that are not finite are left
/// out, and so are those that a log axis cannot show.
///
/// ```
/// use experiments::{Plot, Style};
///
/// let powers = (1..10).map(|n| (n as f64, 2_f64.powi(n)));
/// assert!(Plot::new("depth", "nodes").log_y().series("tree", Style::Line, powers).svg().contains("tree"));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Plot {
    labels: [String; 2],
    is_log: [bool; 2],
    categories: Vec<String>,
    series: Vec<Series>,
}

impl Plot {
    /// An empty plot with these labels on its axes.
    pub fn new(x: &str, y: &str) -> Self {
        Self {
            labels: [x.into(), y.into()],
            is_log: [false; 2],
            categories: Vec::new(),
            series: Vec::new(),
        }
    }

    /// Makes the bottom axis logarithmic.
    pub fn log_x(mut self) -> Self {
        self.is_log[0] = true;
        self
    }

    /// Makes the upright axis logarithmic.
    pub fn log_y(mut self) -> Self {
        self.is_log[1] = true;
        self
    }

    /// Names the places 0, 1, 2, … along the bottom.
    pub fn categories(self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { categories: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Adds a series.
    pub fn series(
        mut self,
        name: &str,
        style: Style,
        points: impl IntoIterator<Item: Into<Point>>,
    ) -> Self {
        self.series.push(Series {
            name: name.into(),
            style,
            points: points.into_iter().map(Into::into).collect(),
        });
        self
    }

    /// Adds the percentage of `values` that lie nearest to each multiple of `width`. On a log axis,
    /// which must be set first, `width` is in powers of ten.
    pub fn histogram(
        self,
        name: &str,
        style: Style,
        width: f64,
        values: impl IntoIterator<Item = f64>,
    ) -> Self {
        let is_log = self.is_log[0];
        let places =
            values.into_iter().map(|x| (if is_log { x.log10() } else { x } / width).round());
        let mut counts = BTreeMap::<i32, f64>::new();
        places
            .filter(|place| place.abs() < 1e9)
            .for_each(|place| *counts.entry(place as i32).or_default() += 1.0);
        // A line must come down to 0 in the gaps.
        for place in counts.keys().copied().filter(|_| style != Style::Bars).collect::<Vec<_>>() {
            [place - 1, place + 1]
                .into_iter()
                .for_each(|beside| _ = counts.entry(beside).or_default());
        }
        let total: f64 = counts.values().sum();
        let point = |(place, count): (i32, f64)| {
            let x = f64::from(place) * width;
            (if is_log { 10_f64.powf(x) } else { x }, 100.0 * count / total)
        };
        self.series(name, style, counts.into_iter().map(point))
    }

    /// The picture.
    pub fn svg(&self) -> String {
        draw::svg(&self.drawable())
    }

    /// The same under a title, for a picture that may be copied out of its page.
    pub(crate) fn titled_svg(&self, title: &str) -> String {
        draw::titled_svg(&self.drawable(), title)
    }

    /// The plot without the points that its axes cannot show.
    fn drawable(&self) -> Self {
        let mut shown = self.clone();
        let fits = |value: f64, is_log: bool| value.abs() < 1e100 && (!is_log || value > 1e-100);
        for series in &mut shown.series {
            series
                .points
                .retain(|point| fits(point.x, self.is_log[0]) && fits(point.y, self.is_log[1]));
        }
        shown
    }
}
