//! The searches that suit a learned heuristic.

use learning::tiles::Incremental;
use puzzles::tiles::TileState;
use search_core::{Algorithm, Limit, Stats};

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
    model: &Incremental,
    name: &HeuristicKind,
    effort: &mut Effort<'_>,
) -> Result<(), SolveError> {
    let mut width = 4;
    let mut widest = 0;
    while width > widest && !effort.is_over() {
        let stats = offer_beam(job, model, name, width, effort)?;
        widest = width;
        width = large::next_width(width, effort.room_for(&stats), Pace::MODEL, effort);
    }
    effort.limit = effort.spent();
    Ok(())
}

/// Offers the solution of a beam of `width` on each thread, and returns what that took.
pub(crate) fn offer_beam<S: TileState>(
    job: &Job<'_, S>,
    model: &Incremental,
    name: &HeuristicKind,
    width: usize,
    effort: &mut Effort<'_>,
) -> Result<Stats, SolveError> {
    let threads = effort.options.threads;
    let found =
        large::model_beams([job.board, job.goal], model, width, threads, effort.length(), effort)?;
    let method = describe(Method::Search(Algorithm::Beam(width)), name);
    found.moves.into_iter().for_each(|moves| effort.offer(moves, &method));
    effort.stats += found.stats;
    if found.ran_out_of_nodes {
        effort.last = search_core::Status::Stopped(Limit::Nodes);
    }
    effort.round_bound_up();
    Ok(found.stats)
}
