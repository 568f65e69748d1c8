//! Figures in sentences.

use crate::{Cell, Measure, Results};

/// `value` with its thousands apart, or a dash.
pub(super) fn figure(value: impl Into<Option<f64>>, decimals: usize) -> String {
    Cell::number(value, decimals).shown()
}

/// The mean over the runs that have `measure`; NaN if there are none.
pub(super) fn mean(results: &Results, contender: &str, size: f64, measure: Measure) -> f64 {
    results
        .summary(contender, size)
        .and_then(|at| at.of(measure))
        .map_or(f64::NAN, |found| found.mean)
}

/// The mean, with a warning if it leaves runs out.
pub(super) fn stated(results: &Results, contender: &str, size: f64, measure: Measure) -> String {
    let Some(at) = results.summary(contender, size) else { return figure(None, 0) };
    let text = figure(at.point(measure).map(|point| point.y), measure.decimals());
    match (at.unfinished(), at.runs.len()) {
        (0, _) => text,
        _ if measure.counts_all() => text,
        (unfinished, all) if unfinished == all => format!("more than {text}"),
        (unfinished, all) => {
            format!("{text} (over the {} of {all} runs that finished)", all - unfinished)
        }
    }
}
