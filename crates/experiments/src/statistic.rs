//! Means, medians, confidence intervals and branching factors.

use statrs::{
    distribution::{ContinuousCDF, StudentsT},
    statistics::{Data, Median, Statistics},
};

/// What a sample says.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistic {
    /// The number of values.
    pub count: usize,
    /// Their mean.
    pub mean: f64,
    /// Their median.
    pub median: f64,
    /// Their standard deviation, as a sample's; `None` for a single value.
    pub deviation: Option<f64>,
    /// The 95% confidence interval of the mean, by Student's t. For nodes and time, which are
    /// positive and have a long tail, [`Summary::of`](crate::Summary::of) takes it on the logarithm
    /// of the mean (the delta method), so that it stays above zero and reaches further upwards.
    pub interval: Option<(f64, f64)>,
}

impl Statistic {
    /// The statistic of the finite `values`, if there are any.
    ///
    /// ```
    /// let found = experiments::Statistic::of([1.0, 2.0, 6.0]).unwrap();
    /// assert_eq!((found.mean, found.median), (3.0, 2.0));
    /// ```
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let values: Vec<_> = values.into_iter().filter(|value| value.is_finite()).collect();
        let count = Some(values.len()).filter(|&count| count > 0)?;
        let mean = values.iter().sum::<f64>() / count as f64;
        let deviation = (count > 1).then(|| values.iter().std_dev());
        let t = StudentsT::new(0.0, 1.0, count as f64 - 1.0).ok().map(|t| t.inverse_cdf(0.975));
        let reach = t.zip(deviation).map(|(t, deviation)| t * deviation / (count as f64).sqrt());
        let interval = reach.map(|reach| (mean - reach, mean + reach));
        Some(Self { count, mean, median: Data::new(values).median(), deviation, interval })
    }

    /// The same, with the interval of a positive mean taken on its logarithm.
    pub(crate) fn skewed(self) -> Self {
        let stretch = |(_, high): (f64, f64)| {
            let factor = if self.mean > 0.0 { (high / self.mean - 1.0).exp() } else { 1.0 };
            (self.mean / factor, self.mean * factor)
        };
        Self { interval: self.interval.map(stretch), ..self }
    }
}

/// The b with `nodes` = b + b² + … + b^`depth`: the branching of a uniform tree of that size,
/// without its root. `None` if either is 0.
///
/// ```
/// assert!((experiments::branching_factor(14, 3).unwrap() - 2.0).abs() < 1e-9);
/// ```
pub fn branching_factor(nodes: u64, depth: u64) -> Option<f64> {
    let nodes = nodes as f64;
    let depth = depth as f64;
    let tree = |b: f64| if b == 1.0 { depth } else { b * (b.powf(depth) - 1.0) / (b - 1.0) };
    (nodes > 0.0 && depth > 0.0).then(|| {
        let halve = |(low, high): (f64, f64), _| match low.midpoint(high) {
            middle if tree(middle) < nodes => (middle, high),
            middle => (low, middle),
        };
        (0..60).fold((0.0, nodes.powf(depth.recip())), halve).1
    })
}
