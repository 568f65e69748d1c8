//! Proving that an answer is shortest, or finding a shorter one.

use heuristics::tiles::{LinearConflict, WalkingDistance};
use puzzles::tiles::TileState;
use search_core::{Estimate, Heuristic, Limit, PruneParent, Search};

use crate::{HeuristicKind, SolveError, effort::Effort, job::Job, table_choice::Level};

/// Enough nodes at a time to keep the memory system busy.
pub(crate) const BATCH: usize = 24;

/// Goes on to a proof, if one is insisted on and the search so far has given none.
pub(crate) fn conclude<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
) -> Result<(), SolveError> {
    if matches!(effort.options.heuristic, HeuristicKind::Learned(_)) {
        // A network proves nothing, so the bound comes from heuristics that do.
        effort.lower_bound = effort.lower_bound.max(cheap_lower_bound(job));
    }
    effort.round_bound_up();
    if effort.options.optimal && !effort.is_over() && effort.limit.is_none() {
        prove(job, effort, u64::MAX)?;
    }
    Ok(())
}

/// The best estimate of the admissible heuristics that take no time to prepare.
fn cheap_lower_bound<S: TileState>(job: &Job<'_, S>) -> u32 {
    let conflicts = LinearConflict::new(job.goal).estimate(&job.start).cost();
    let walking = (job.goal.size().cells() <= 16)
        .then(|| job.keep("", || Ok(WalkingDistance::new(job.goal)?)));
    walking
        .and_then(Result::ok)
        .map_or(conflicts, |walking| walking.estimate(&job.start).cost().max(conflicts))
}

/// IDA* for up to `nodes` nodes, for a solution shorter than the best, or a proof of none.
pub(crate) fn prove<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
    nodes: u64,
) -> Result<(), SolveError> {
    let end = effort.stats.generated.saturating_add(nodes);
    let threads = effort.options.threads;
    let choice = job.table_choice()?;
    while !effort.is_over() {
        let (level, allowance) = job.level(effort, false)?;
        let is_last = allowance >= end.saturating_sub(effort.stats.generated);
        let level = level
            .map(|level| {
                Ok::<_, SolveError>((job.automaton(pruned_length(&level, effort))?, level))
            })
            .transpose()?;
        let limits = effort.limits(allowance.min(end.saturating_sub(effort.stats.generated)));
        let search = Search::new(&job.puzzle, job.start.clone())
            .limits(limits.cost(effort.length().saturating_sub(2)));
        let (outcome, heuristic) = match level {
            Some((automaton, Level { database, name, .. })) if S::MOST_CELLS <= 25 => {
                let search = search.heuristic(&*database).duplicates(&*automaton).batch(BATCH);
                (search.parallel_idastar(threads)?, HeuristicKind::Pdb(Some(name)))
            }
            _ => {
                let search =
                    search.heuristic(LinearConflict::new(job.goal)).duplicates(PruneParent);
                (search.parallel_idastar(threads)?, HeuristicKind::LinearConflict)
            }
        };
        choice.note_work(outcome.stats().generated);
        effort.absorb(&outcome, &format!("IDA* with {heuristic}"));
        effort.round_bound_up();
        if is_last || outcome.limit() != Some(Limit::Nodes) {
            break;
        }
    }
    Ok(())
}

/// An automaton is worth a small share of what the tables beside it cost.
fn pruned_length(level: &Level, effort: &Effort<'_>) -> u32 {
    // Making one cannot be interrupted, and the longest takes seconds.
    match (level.bytes, effort.time_left().as_secs()) {
        (..10_000_000, _) | (_, ..2) => 10,
        (..500_000_000, _) | (_, ..20) => 12,
        _ => 14,
    }
}
