//! A proof that can be resumed, and shared between machines.
//!
//! The pieces and the automaton both keep the alphabetically first of several equal paths. So the first
//! optimal solution begins with a piece, and is pruned by no automaton, whatever tables each machine has.

use std::{ops::ControlFlow, time::Instant};

use puzzles::{Direction, letters, tiles::TileState};
use search_core::Status;

use super::{
    long::{GROWTH, Preparation, prove_within},
    prove,
    prover::Prover,
    subtrees::subtrees,
};
use crate::{Progress, SolveError, effort::Effort, error::unsupported, job::Job, large};

/// The least number of pieces. Saved proofs depend on it.
const PIECES: usize = 20_000;
/// An iteration of up to so many nodes takes about a second, and is not cut.
const UNCUT: u64 = 8_000_000;

pub(crate) type Listener<'a> = &'a mut (dyn FnMut(&Progress) + Send);

/// Goes on from `progress` until the part has no piece with a shorter solution than the best, or to a limit.
pub(crate) fn prove_in_pieces<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
    mut progress: Progress,
    listener: Listener<'_>,
) -> Result<(), SolveError> {
    let mut preparation = Preparation::new(false);
    if let Some(moves) = progress.solution(job.board, job.goal)? {
        effort.offer(moves, "an earlier run");
        prove(job, effort, 1000)?;
    } else {
        large::by_rules(job.board, job.goal, effort);
        progress.expected = prove_within(job, effort, &mut preparation, UNCUT)? / progress.parts;
    }
    effort.limit = None;
    if effort.moves.is_some() && !effort.is_proven() {
        let pieces = own_pieces(job, &mut progress)?;
        if progress.bound < effort.lower_bound {
            progress.begin_iteration(effort.lower_bound);
        }
        while progress.bound < effort.length() && effort.limit.or(effort.spent()).is_none() {
            progress.best = effort.moves.as_deref().map(letters);
            listener(&progress);
            // The beams of an iteration that has begun were tried in the run that began it.
            if progress.generated == 0 && preparation.try_beam(job, effort, progress.expected)? {
                effort.limit = None;
                continue;
            }
            preparation.tune(job, effort, progress.bound, progress.expected)?;
            let prover = match preparation.tuned.clone() {
                Some(prover) => (prover, u64::MAX),
                None => Prover::choose(job, effort)?,
            };
            search_pieces(job, effort, prover, &pieces, &mut progress, listener)?;
            if progress.done as usize >= pieces.len() {
                progress.expected = progress.generated.saturating_mul(GROWTH);
                // All solutions of a board have the same parity.
                progress.begin_iteration(progress.bound + 2);
            }
        }
        if progress.parts == 1 {
            effort.lower_bound = effort.lower_bound.max(progress.bound.min(effort.length()));
        }
        progress.best = effort.moves.as_deref().map(letters);
        effort.others.progress = Some(progress).filter(|_| !effort.is_proven());
    }
    effort.limit = effort.limit.or(effort.spent());
    Ok(())
}

/// The paths to this part's pieces. Neighbouring pieces are alike in size, so they are shuffled, the same way
/// everywhere. Each part, and the share of it that is done, is then a fair sample of the work.
fn own_pieces<S: TileState>(
    job: &Job<'_, S>,
    progress: &mut Progress,
) -> Result<Vec<Vec<Direction>>, SolveError> {
    let Ok(all) = search_core::pieces(&job.puzzle, job.start.clone(), PIECES) else {
        return unsupported("the search could not be cut into pieces");
    };
    if ![0, all.len() as u64].contains(&progress.pieces) {
        return unsupported(
            "the saved proof was cut into other pieces than this one; name another output file",
        );
    }
    progress.pieces = all.len() as u64;
    let mut numbers: Vec<usize> = (0..all.len()).collect();
    numbers.sort_unstable_by_key(|&number| (number as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let own = numbers.into_iter().skip(progress.part as usize - 1).step_by(progress.parts as usize);
    Ok(own.map(|number| all[number].actions().to_vec()).collect())
}

/// Goes on with the current iteration until it ends, finds a solution, or has taken `allowance` nodes, by
/// when larger tables have been earned.
fn search_pieces<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
    (prover, allowance): (Prover<S>, u64),
    pieces: &[Vec<Direction>],
    progress: &mut Progress,
    listener: Listener<'_>,
) -> Result<(), SolveError> {
    let began = Instant::now();
    let before = effort.clone();
    let bound = progress.bound;
    let estimate = &prover.estimator()?;
    let mut mark = progress.mark(job.board);
    // `None` stands for the end of a piece.
    let roots = pieces.iter().skip(progress.done as usize).flat_map(move |piece| {
        let mark = mark.take().filter(|mark| mark.starts_with(piece));
        subtrees(piece, mark, bound, estimate).map(Some).chain([None])
    });
    let search = |root: Option<Vec<Direction>>| {
        root.map(|root| (prover.search(&root, bound..=bound, before.limits(u64::MAX), 1), root))
    };
    let mut failure = None;
    runner::in_order(roots, effort.options.threads.max(1), search, |result| {
        match result {
            None => (progress.done, progress.within) = (progress.done + 1, None),
            Some((Err(error), _)) => failure = Some(error),
            Some((Ok(None), root)) => progress.within = Some(letters(&root)),
            Some((Ok(Some(outcome)), root)) => {
                effort.stats += outcome.stats();
                progress.generated = progress.generated.saturating_add(outcome.stats().generated);
                if let Some(rest) = outcome.solution() {
                    effort.offer(
                        [&root, rest.actions()].concat(),
                        &format!("{}, in pieces", prover.method()),
                    );
                } else if outcome.status() == Status::Exhausted
                    || outcome.lower_bound() > bound - root.len() as u32
                {
                    progress.within = Some(letters(&root));
                } else {
                    effort.last = outcome.status();
                    effort.limit = outcome.limit();
                }
            }
        }
        listener(progress);
        let has_earned = effort.stats.generated - before.stats.generated > allowance;
        let is_stopped = effort.limit.or(effort.spent()).is_some();
        if failure.is_some() || effort.length() <= bound || is_stopped || has_earned {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    });
    effort.stats.elapsed = before.stats.elapsed + began.elapsed();
    job.table_choice()?.note_work(effort.stats.generated - before.stats.generated);
    failure.map_or(Ok(()), Err)
}
