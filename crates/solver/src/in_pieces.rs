//! A proof that can be resumed, and shared between machines.

use std::{
    ops::ControlFlow,
    time::{Duration, Instant},
};

use puzzles::{Direction, letters, tiles::TileState};
use search_core::{Path, Status};

use crate::{
    Progress, SolveError,
    auto::improve,
    effort::Effort,
    error::unsupported,
    job::Job,
    proof::{Prover, prove},
};

/// The least number of pieces. Saved proofs depend on it.
const PIECES: usize = 20_000;
/// An easy board is proven within so many nodes, and is never cut.
const EASY: u64 = 3_000_000;
/// The time for finding a short solution, which the proof then only has to confirm.
const FIRST_SOLUTION: Duration = Duration::from_secs(3);

pub(crate) type Listener<'a> = &'a mut (dyn FnMut(&Progress) + Send);

/// Goes on from `progress` until the part has no piece with a shorter solution than the best, or to a limit.
pub(crate) fn prove_in_pieces<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
    mut progress: Progress,
    listener: Listener<'_>,
) -> Result<(), SolveError> {
    match progress.solution(job.board, job.goal)? {
        Some(moves) => {
            effort.offer(moves, "an earlier run");
            prove(job, effort, 1000)?;
        }
        None => begin(job, effort)?,
    }
    if effort.moves.is_some() && !effort.is_proven() {
        let Ok(all) = search_core::pieces(&job.puzzle, job.start.clone(), PIECES) else {
            return unsupported("the search could not be cut into pieces");
        };
        if ![0, all.len() as u64].contains(&progress.pieces) {
            return unsupported("the saved proof has other pieces; name another output");
        }
        progress.pieces = all.len() as u64;
        let own: Vec<_> =
            all.iter().skip(progress.part as usize - 1).step_by(progress.parts as usize).collect();
        if progress.bound < effort.lower_bound {
            progress.bound = effort.lower_bound;
            progress.done = 0;
        }
        iterate(job, effort, &own, &mut progress, listener)?;
        if progress.parts == 1 {
            effort.lower_bound = effort.lower_bound.max(progress.bound.min(effort.length()));
        }
        progress.best = effort.moves.as_deref().map(letters);
        effort.others.progress = Some(progress).filter(|_| !effort.is_proven());
    }
    effort.limit = effort.limit.or(effort.spent());
    Ok(())
}

/// Proves an easy board, and finds a short solution of any other.
fn begin<S: TileState>(job: &Job<'_, S>, effort: &mut Effort<'_>) -> Result<(), SolveError> {
    if job.board.size().cells() <= 16 {
        prove(job, effort, EASY)?;
    }
    if !effort.is_proven() {
        let deadline = effort.deadline;
        effort.deadline = Instant::now().checked_add(effort.time_left().min(FIRST_SOLUTION));
        improve(job, effort, false)?;
        effort.deadline = deadline;
    }
    Ok(())
}

fn iterate<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
    pieces: &[&Path<S, Direction, u32>],
    progress: &mut Progress,
    listener: Listener<'_>,
) -> Result<(), SolveError> {
    let choice = job.table_choice()?;
    effort.limit = None;
    while progress.bound < effort.length() && effort.limit.or(effort.spent()).is_none() {
        progress.best = effort.moves.as_deref().map(letters);
        let (prover, allowance) = Prover::choose(job, effort)?;
        let method = format!("IDA* with {}, in pieces", prover.heuristic());
        let before = effort.clone();
        let bound = progress.bound;
        let began = Instant::now();
        let search = |number: usize| {
            let piece = pieces[number];
            let outcome = bound.checked_sub(piece.cost()).map(|rest| {
                let limits = before.limits(u64::MAX).cost(rest);
                prover.search(job, piece.end().clone(), limits, 1)
            });
            (piece, outcome.transpose())
        };
        let mut failure = None;
        let numbers = progress.done as usize..pieces.len();
        runner::in_order(numbers, effort.options.threads.max(1), search, |(piece, outcome)| {
            match outcome {
                Err(error) => failure = Some(error),
                Ok(None) => progress.done += 1,
                Ok(Some(outcome)) => {
                    effort.stats += outcome.stats();
                    if let Some(rest) = outcome.solution() {
                        effort.offer([piece.actions(), rest.actions()].concat(), &method);
                    } else if outcome.status() == Status::Exhausted
                        || outcome.lower_bound() > bound - piece.cost()
                    {
                        progress.done += 1;
                    } else {
                        effort.last = outcome.status();
                        effort.limit = outcome.limit();
                    }
                }
            }
            listener(progress);
            // By then, larger tables have been earned.
            let has_earned = effort.stats.generated - before.stats.generated > allowance;
            let is_stopped = effort.limit.or(effort.spent()).is_some();
            if failure.is_some() || effort.length() <= bound || is_stopped || has_earned {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        });
        failure.map_or(Ok(()), Err)?;
        effort.stats.elapsed = before.stats.elapsed + began.elapsed();
        choice.note_work(effort.stats.generated - before.stats.generated);
        if progress.done as usize >= pieces.len() {
            // All solutions of a board have the same parity.
            progress.bound += 2;
            progress.done = 0;
        }
    }
    Ok(())
}
