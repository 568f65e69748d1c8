//! How good a heuristic is on states whose true costs are known.

use search_core::{Cost, Estimate, Heuristic, Problem, Search, SearchError, SearchResult};

/// The errors of a heuristic's estimates, and what a search makes of them. A mean of nothing is
/// NaN.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// The number of starts.
    pub starts: usize,
    /// The mean of estimate − truth at the starts.
    pub mean_error: f64,
    /// The standard deviation of that error.
    pub error_deviation: f64,
    /// The share of starts whose estimate is too high.
    pub overestimates: f64,
    /// How many the search solved. The means below are over these alone.
    pub solved: usize,
    /// The mean of the nodes expanded.
    pub expanded: f64,
    /// The mean of the nodes generated.
    pub generated: f64,
    /// The mean of the seconds searched.
    pub seconds: f64,
    /// The share of all starts that were solved at their true cost.
    pub optimal: f64,
    /// By what share the solutions' total cost exceeds the true total.
    pub excess: f64,
}

impl Evaluation {
    /// Estimates each of `starts`, which come with their true costs, and has `run` search from it.
    ///
    /// ```
    /// use heuristics::tiles::Manhattan;
    /// use puzzles::tiles::{Board, SlidingTiles};
    ///
    /// let goal: Board = "012/345/678".parse()?;
    /// let (puzzle, starts) = (SlidingTiles::<Board>::new(&goal)?, [("237/180/654".parse()?, 17)]);
    /// let found = learning::Evaluation::of(&puzzle, &Manhattan::new(&goal), starts, |s| s.astar())?;
    /// assert_eq!((found.mean_error, found.optimal), (-2.0, 1.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of<'a, P: Problem, H: Heuristic<P::State, P::Action, P::Cost>>(
        problem: &'a P,
        heuristic: &'a H,
        starts: impl IntoIterator<Item = (P::State, P::Cost)>,
        mut run: impl FnMut(Search<&'a P, &'a H>) -> SearchResult<&'a P>,
    ) -> Result<Self, SearchError> {
        let mut sums = Self::default();
        let mut squares = 0.0;
        let mut true_total = 0.0;
        for (start, truth) in starts {
            let error = heuristic.estimate(&start).real() - truth.to_f64();
            sums.starts += 1;
            sums.mean_error += error;
            sums.overestimates += f64::from(error > 0.0);
            squares += error * error;
            let outcome = run(Search::new(problem, start).heuristic(heuristic))?;
            let (Some(path), stats) = (outcome.solution(), outcome.stats()) else { continue };
            sums.solved += 1;
            sums.expanded += stats.expanded as f64;
            sums.generated += stats.generated as f64;
            sums.seconds += stats.elapsed.as_secs_f64();
            sums.optimal += f64::from(path.cost() <= truth);
            sums.excess += path.cost().to_f64() - truth.to_f64();
            true_total += truth.to_f64();
        }
        let all = sums.starts as f64;
        let solved = sums.solved as f64;
        let mean_error = sums.mean_error / all;
        Ok(Self {
            mean_error,
            error_deviation: (squares / all - mean_error * mean_error).abs().sqrt(),
            overestimates: sums.overestimates / all,
            expanded: sums.expanded / solved,
            generated: sums.generated / solved,
            seconds: sums.seconds / solved,
            optimal: sums.optimal / all,
            excess: sums.excess / true_total,
            ..sums
        })
    }
}
