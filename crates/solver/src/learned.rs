//! The searches that suit a learned heuristic.

use learning::tiles::ModelHeuristic;
use puzzles::tiles::TileState;
use search_core::{Algorithm, Search};

use crate::{
    HeuristicKind, Method, SolveError,
    effort::Effort,
    job::Job,
    large::{self, Pace},
    named::describe,
};

/// Beyond 4×4 a model's errors are too large for A*, which drowns in the boards that it
/// underrates. A beam only has to rank boards of one depth. Narrow ones find the speed, and
/// then one takes nearly all that is left.
pub(crate) fn widening_beams<S: TileState>(
    job: &Job<'_, S>,
    model: &ModelHeuristic,
    name: &HeuristicKind,
    effort: &mut Effort<'_>,
) -> Result<(), SolveError> {
    let mut width = 4;
    let mut widest = 0;
    while width > widest && !effort.is_over() {
        let limits = effort.limits(u64::MAX).depth(effort.length());
        let outcome = Search::new(&job.puzzle, job.start.clone())
            .heuristic(model)
            .limits(limits)
            .beam(width)?;
        effort.absorb(&outcome, &describe(Method::Search(Algorithm::Beam(width)), name));
        effort.round_bound_up();
        widest = width;
        width = large::next_width(width, effort.room_for(&outcome.stats()), Pace::MODEL, effort);
    }
    effort.limit = effort.spent();
    Ok(())
}
