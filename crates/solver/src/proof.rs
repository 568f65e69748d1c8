//! Proving that an answer is shortest, or finding a shorter one.

use std::sync::Arc;

use heuristics::tiles::{LinearConflict, WalkingDistance};
use puzzles::{Direction, tiles::TileState};
use search_core::{
    Estimate, Heuristic, Limit, Limits, MoveAutomaton, Outcome, PruneParent, Search,
};

use crate::{
    HeuristicKind, SolveError, effort::Effort, error::unsupported, job::Job, table_choice::Level,
};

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
        let (prover, allowance) = Prover::choose(job, effort)?;
        let left = end.saturating_sub(effort.stats.generated);
        let is_last = allowance >= left;
        let limits = effort.limits(allowance.min(left)).cost(effort.length().saturating_sub(2));
        let outcome = prover.search(job, job.start.clone(), limits, threads)?;
        let heuristic = prover.heuristic();
        choice.note_work(outcome.stats().generated);
        effort.absorb(&outcome, &format!("IDA* with {heuristic}"));
        effort.round_bound_up();
        if is_last || outcome.limit() != Some(Limit::Nodes) {
            break;
        }
    }
    Ok(())
}

/// IDA* with the best heuristic that the work so far has earned.
pub(crate) enum Prover<S> {
    Tables(Level, Arc<MoveAutomaton<S>>),
    Conflicts(LinearConflict),
}

impl<S: TileState> Prover<S> {
    /// The prover to use now, and for how many nodes.
    pub(crate) fn choose(job: &Job<'_, S>, effort: &Effort<'_>) -> Result<(Self, u64), SolveError> {
        let (level, allowance) = job.level(effort, false)?;
        let prover = match level {
            Some(level) => {
                let automaton = job.automaton(pruned_length(&level, effort))?;
                Self::Tables(level, automaton)
            }
            None => Self::Conflicts(LinearConflict::new(job.goal)),
        };
        Ok((prover, allowance))
    }

    pub(crate) fn heuristic(&self) -> HeuristicKind {
        match self {
            Self::Tables(level, _) => HeuristicKind::Pdb(Some(level.name.clone())),
            Self::Conflicts(_) => HeuristicKind::LinearConflict,
        }
    }

    pub(crate) fn search(
        &self,
        job: &Job<'_, S>,
        start: S,
        limits: Limits<u32>,
        threads: usize,
    ) -> Result<Outcome<S, Direction, u32>, SolveError> {
        let search = Search::new(&job.puzzle, start).limits(limits);
        Ok(match self {
            Self::Tables(..) if const { S::MOST_CELLS > 25 } => {
                unsupported("tables are for up to 25 cells")?
            }
            Self::Tables(level, automaton) => {
                let search = search.heuristic(&*level.database).duplicates(&**automaton);
                search.batch(BATCH).parallel_idastar(threads)?
            }
            Self::Conflicts(conflicts) => {
                search.heuristic(conflicts).duplicates(PruneParent).parallel_idastar(threads)?
            }
        })
    }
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
