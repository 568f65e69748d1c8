//! The range and the ticks of an axis.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::Cell;

#[derive(Clone)]
pub(super) struct Axis {
    pub(super) range: Range<f64>,
    is_log: bool,
    ticks: Vec<(f64, String)>,
}

/// `value`, which is a multiple of `step`, in few signs.
fn short(value: f64, step: f64) -> String {
    let decimals = |step: f64| (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    match value.abs() {
        0.0 => "0".into(),
        1e15.. | ..1e-6 => format!("{value:.1e}"),
        1e9.. if step >= 1e8 => format!("{:.*} billion", decimals(step / 1e9), value / 1e9),
        1e6.. if step >= 1e5 => format!("{:.*} million", decimals(step / 1e6), value / 1e6),
        _ => Cell::number(value, decimals(step)).shown(),
    }
}

impl Axis {
    /// An axis for `values`, with `margin` beyond them in its own measure, or else a little.
    pub(super) fn new(values: &[f64], is_log: bool, margin: Option<f64>) -> Self {
        let places = values.iter().map(|&value| if is_log { value.log10() } else { value });
        let (low, high) = (
            places.clone().reduce(f64::min).unwrap_or(0.0),
            places.reduce(f64::max).unwrap_or(1.0),
        );
        let is_flat = high - low <= 1e-9 * high.abs();
        let margin = margin.unwrap_or(if is_flat {
            0.5_f64.max(high.abs() / 100.0)
        } else {
            (high - low) / 25.0
        });
        let (low, high) = (low - margin, high + margin);
        if is_log {
            return Self::logarithmic(low, high);
        }
        let is_whole = values.iter().all(|value| value.fract() == 0.0);
        Self { range: low..high, is_log, ticks: even_ticks(low..high, is_whole) }
    }

    fn logarithmic(low: f64, high: f64) -> Self {
        let range = 10_f64.powf(low)..10_f64.powf(high);
        let decades = high - low;
        let factors: &[f64] = if decades < 3.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let powers =
            (low.floor() as i32..=high as i32).step_by((decades / 10.0).ceil().max(1.0) as usize);
        let tick = |power: i32| {
            factors.iter().map(move |factor| (factor * 10_f64.powi(power), 10_f64.powi(power)))
        };
        let ticks = powers.flat_map(tick).filter(|tick| range.contains(&tick.0));
        let ticks: Vec<_> = ticks.map(|(value, step)| (value, short(value, step))).collect();
        let ticks = if ticks.len() < 3 { even_ticks(range.clone(), false) } else { ticks };
        Self { range, is_log: true, ticks }
    }

    pub(super) fn of_names(names: &[String]) -> Self {
        let ticks = names.iter().enumerate().map(|(at, name)| (at as f64, name.clone())).collect();
        Self { range: -0.5..names.len() as f64 - 0.5, is_log: false, ticks }
    }

    /// `value` moved by `distance` in the axis's own measure.
    pub(super) fn shifted(&self, value: f64, distance: f64) -> f64 {
        if self.is_log { value * 10_f64.powf(distance) } else { value + distance }
    }

    pub(super) fn clamp(&self, value: f64) -> f64 {
        value.max(self.range.start).min(self.range.end)
    }
}

/// Up to ten multiples of 1, 2 or 5 times a power of ten.
fn even_ticks(range: Range<f64>, is_whole: bool) -> Vec<(f64, String)> {
    let least = ((range.end - range.start) / 10.0).max(f64::from(is_whole));
    let power = 10_f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .map(|f| f * power)
        .into_iter()
        .find(|&step| step >= least)
        .unwrap_or(10.0 * power);
    let values = (0..12).map(|at| ((range.start / step).ceil() + f64::from(at)) * step);
    values.filter(|&value| value <= range.end).map(|value| (value, short(value, step))).collect()
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let place = |value: f64| if self.is_log { value.log10() } else { value };
        let [low, at, high] = [self.range.start, self.clamp(*value), self.range.end].map(place);
        first + (f64::from(last - first) * (at - low) / (high - low)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.ticks
            .iter()
            .map(|tick| tick.0)
            .filter(|_| !hint.weight().allow_light_points())
            .collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks
            .iter()
            .find(|tick| tick.0 == *value)
            .map(|tick| tick.1.clone())
            .unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ticks_of_any_log_axis_cover_it_without_crowding() {
        for (low, decades) in (-20..20).flat_map(|low| (1..120).map(move |span| (low, span))) {
            let low = f64::from(low) / 10.0 + 0.03;
            let decades = f64::from(decades) / 10.0;
            let axis = Axis::logarithmic(low, low + decades);
            let mut places: Vec<_> = axis.ticks.iter().map(|t| axis.map(&t.0, (0, 100))).collect();
            assert!(places.windows(2).all(|pair| pair[1] - pair[0] >= 4), "{:?}", axis.ticks);
            places.insert(0, 0);
            places.push(100);
            assert!(places.windows(2).all(|pair| pair[1] - pair[0] <= 50), "{:?}", axis.ticks);
        }
    }
}
