//! Choosing what to do with a board.

use std::time::{Duration, Instant};

use puzzles::tiles::TileState;
use search_core::{Algorithm, Limit};

use crate::{
    HeuristicKind, Method, Options, SolveError,
    effort::Effort,
    job::Job,
    large,
    learned::widening_beams,
    named::{load, run_named},
    proof::{BATCH, conclude, prove, prove_at_length},
};

/// How long a board beyond 4×4 is improved, unless the options say.
const PATIENCE: Duration = Duration::from_secs(10);

pub(crate) fn auto<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
) -> Result<(), SolveError> {
    let options = effort.options;
    let size = job.board.size();
    if !matches!(options.heuristic, HeuristicKind::Auto | HeuristicKind::Pdb(None)) {
        return with_named_heuristic(job, effort);
    }
    let is_small = size.width().max(size.height()) <= 4 || size.cells() <= 12;
    let is_limited = options.timeout.is_some() || options.max_nodes.is_some();
    if options.optimal || is_small && !is_limited {
        // Where a proof is out of reach, the rules must not have to wait for its time to run out.
        if size.cells() > 25 {
            large::by_rules(job.board, job.goal, effort);
        }
        if (17..=25).contains(&size.cells()) {
            prove_at_length(job, effort)?;
        } else {
            prove(job, effort, u64::MAX)?;
        }
        if effort.moves.is_none() {
            large::by_rules(job.board, job.goal, effort);
        }
    } else {
        effort.deadline =
            effort.deadline.or_else(|| (!is_small).then(|| Instant::now() + PATIENCE));
        improve(job, effort, is_small)?;
    }
    effort.limit = effort.spent().or(effort.limit.filter(|&limit| limit == Limit::Memory));
    Ok(())
}

/// The heuristic is given, so only the algorithm is ours to choose.
fn with_named_heuristic<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
) -> Result<(), SolveError> {
    let size = job.board.size();
    let is_hard = size.cells() > 16 && !effort.options.optimal;
    let algorithm = match (&effort.options.heuristic, is_hard) {
        (HeuristicKind::Learned(_), _) if size.cells() <= 16 => Algorithm::AStar,
        (HeuristicKind::Learned(_), _) => return with_large_model(job, effort),
        (_, true) => Algorithm::AnytimeAStar(3.0),
        (_, false) => Algorithm::IdaStar,
    };
    let timeout = effort.options.timeout.or(is_hard.then_some(PATIENCE));
    let batch = if !is_hard && matches!(effort.options.heuristic, HeuristicKind::Pdb(_)) {
        BATCH
    } else {
        1
    };
    let options =
        Options { method: Method::Search(algorithm), timeout, batch, ..effort.options.clone() };
    let mut named = Effort { began: effort.began, ..Effort::new(&options) };
    if size.cells() > 25 {
        large::by_rules(job.board, job.goal, &mut named);
    }
    run_named(job, &mut named, None)?;
    *effort = Effort { options: effort.options, ..named };
    if effort.moves.is_none() {
        large::by_rules(job.board, job.goal, effort);
    }
    conclude(job, effort)
}

fn with_large_model<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
) -> Result<(), SolveError> {
    /// A proof will follow, so the beams need only find it a good bound.
    const BEFORE_A_PROOF: Duration = Duration::from_millis(300);
    let options = effort.options;
    let (Some(_), HeuristicKind::Learned(file)) = (load(job, effort)?, &options.heuristic) else {
        large::by_rules(job.board, job.goal, effort);
        return Ok(());
    };
    let model = job.beam_model(file.as_deref(), effort)?;
    let most = options.timeout.unwrap_or(PATIENCE);
    let time = if options.optimal { BEFORE_A_PROOF.min(most) } else { most };
    effort.deadline = Instant::now().checked_add(time);
    large::by_rules(job.board, job.goal, effort);
    widening_beams(job, &model, &options.heuristic, effort)?;
    if options.optimal {
        effort.restart_clock();
        effort.limit = effort.spent();
    }
    conclude(job, effort)
}

/// Rounds of ever wider beams, each followed by an attempt at a proof.
fn improve<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
    is_small: bool,
) -> Result<(), SolveError> {
    large::by_rules(job.board, job.goal, effort);
    let proof_nodes = |nodes: u64| nodes * 25 / job.board.size().cells().max(25) as u64;
    // A proof is likely if the gap to close is small, or the board is only a little scrambled.
    let is_near = |effort: &Effort<'_>| {
        effort.length().saturating_sub(effort.lower_bound) <= 6 || effort.lower_bound <= 60
    };
    prove(job, effort, proof_nodes(if is_near(effort) { 300_000 } else { 20_000 }))?;
    if improve_by_shipped_model(job, effort, is_small)? {
        return prove(job, effort, u64::MAX);
    }
    let mut width = 8;
    let mut widest = 0;
    for round in 0.. {
        if effort.is_over() {
            break;
        }
        let before = effort.stats;
        large::by_beams(job, width, round, effort)?;
        let mut last = effort.stats;
        (last.elapsed, last.generated) =
            (last.elapsed - before.elapsed, last.generated - before.generated);
        let nodes = last.generated;
        let room = |effort: &Effort<'_>| effort.room_for(&last);
        widest = width.max(widest);
        if is_small
            || nodes == 0
            || room(effort) * width as f64 <= 0.25 * widest as f64
            || width >= large::widest(effort)
        {
            large::shorten(job.board, effort);
            return prove(job, effort, u64::MAX);
        }
        prove(job, effort, proof_nodes(if is_near(effort) { 2 * nodes } else { nodes / 8 }))?;
        width = large::next_width(width, room(effort), large::Pace::STAGES, effort);
    }
    Ok(())
}

/// Spends a share of the limits on beams that a shipped model guides, if one suits the goal.
fn improve_by_shipped_model<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
    is_small: bool,
) -> Result<bool, SolveError> {
    /// On 4×4 a proof is soon at hand, and the beams are only there in case it is not.
    const MOST_IF_SMALL: Duration = Duration::from_millis(100);
    if effort.is_over() {
        return Ok(true);
    }
    let Ok(model) = job.beam_model(None, effort) else { return Ok(false) };
    let deadline = effort.deadline;
    let nodes = effort.nodes;
    if is_small {
        effort.deadline = Instant::now().checked_add((effort.time_left() / 2).min(MOST_IF_SMALL));
        effort.nodes = nodes.map(|nodes| nodes - effort.nodes_left() / 2);
    }
    widening_beams(job, &model, &HeuristicKind::Learned(None), effort)?;
    (effort.deadline, effort.nodes) = (deadline, nodes);
    Ok(true)
}
