//! Choosing what to do with a board.

use std::time::{Duration, Instant};

use heuristics::tiles::LinearConflict;
use puzzles::tiles::TileState;
use search_core::{Algorithm, Limit, PruneParent, Search};

use crate::{
    HeuristicKind, Method, Options, SolveError,
    effort::Effort,
    ladder::{Need, Rung, SMALL, affordable},
    large,
    named::Loaded,
    solver::Job,
};

/// How long a board beyond 4×4 is improved, unless the options say.
const PATIENCE: Duration = Duration::from_secs(10);
/// Enough nodes at a time to keep the memory system busy.
const BATCH: usize = 24;

impl<S: TileState> Job<'_, S> {
    pub(crate) fn auto(&self, effort: &mut Effort<'_>) -> Result<(), SolveError> {
        let (options, size) = (effort.options, self.board.size());
        if !matches!(options.heuristic, HeuristicKind::Auto | HeuristicKind::Pdb(None)) {
            return self.with_named_guide(effort);
        }
        let is_small = size.width().max(size.height()) <= 4 || size.cells() <= 12;
        let is_limited = options.timeout.is_some() || options.max_nodes.is_some();
        if options.optimal || is_small && !is_limited {
            // Where a proof is out of reach, the rules must not have to wait for its time to run out.
            if size.cells() > 25 {
                large::by_rules(self.board, self.goal, effort);
            }
            self.prove(effort, u64::MAX)?;
            if effort.moves.is_none() {
                large::by_rules(self.board, self.goal, effort);
            }
        } else {
            effort.deadline =
                effort.deadline.or_else(|| (!is_small).then(|| Instant::now() + PATIENCE));
            self.improve(effort, is_small)?;
        }
        effort.limit = effort.spent().or(effort.limit.filter(|&limit| limit == Limit::Memory));
        Ok(())
    }

    /// The heuristic is given, so only the algorithm is ours to choose.
    fn with_named_guide(&self, effort: &mut Effort<'_>) -> Result<(), SolveError> {
        let size = self.board.size();
        let is_hard = size.cells() > 16 && !effort.options.optimal;
        let algorithm = match (&effort.options.heuristic, is_hard) {
            (HeuristicKind::Learned(_), _) if size.cells() <= 16 => Algorithm::AStar,
            (HeuristicKind::Learned(_), _) => return self.with_large_model(effort),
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
            large::by_rules(self.board, self.goal, &mut named);
        }
        self.run_named(&mut named, None)?;
        *effort = Effort { options: effort.options, ..named };
        if effort.moves.is_none() {
            large::by_rules(self.board, self.goal, effort);
        }
        self.conclude(effort)
    }

    fn with_large_model(&self, effort: &mut Effort<'_>) -> Result<(), SolveError> {
        /// A proof will follow, so the beams need only find it a good bound.
        const BEFORE_A_PROOF: Duration = Duration::from_millis(300);
        let options = effort.options;
        let Some(Loaded::Model(model)) = self.load(effort)?.map(|loaded| loaded.0) else {
            large::by_rules(self.board, self.goal, effort);
            return Ok(());
        };
        let most = options.timeout.unwrap_or(PATIENCE);
        let time = if options.optimal { BEFORE_A_PROOF.min(most) } else { most };
        effort.deadline = Instant::now().checked_add(time);
        large::by_rules(self.board, self.goal, effort);
        self.widening_beams(&model, &options.heuristic, effort)?;
        if options.optimal {
            effort.restart_clock();
            effort.limit = effort.spent();
        }
        self.conclude(effort)
    }

    /// Rounds of ever wider beams, each followed by an attempt at a proof.
    fn improve(&self, effort: &mut Effort<'_>, is_small: bool) -> Result<(), SolveError> {
        large::by_rules(self.board, self.goal, effort);
        let proof_nodes = |nodes: u64| nodes * 25 / self.board.size().cells().max(25) as u64;
        // A proof is likely if the gap to close is small, or the board is only a little scrambled.
        let is_near = |effort: &Effort<'_>| {
            effort.length().saturating_sub(effort.lower_bound) <= 6 || effort.lower_bound <= 60
        };
        self.prove(effort, proof_nodes(if is_near(effort) { 300_000 } else { 20_000 }))?;
        if self.improve_by_shipped_model(effort, is_small)? {
            return self.prove(effort, u64::MAX);
        }
        let (mut width, mut widest) = (8, 0);
        for round in 0.. {
            if effort.is_over() {
                break;
            }
            let before = effort.stats;
            large::by_beams(self, width, round, effort)?;
            let mut last = effort.stats;
            (last.elapsed, last.generated) =
                (last.elapsed - before.elapsed, last.generated - before.generated);
            let (nodes, room) = (last.generated, |effort: &Effort<'_>| effort.room_for(&last));
            widest = width.max(widest);
            if is_small
                || nodes == 0
                || room(effort) * width as f64 <= 0.25 * widest as f64
                || width >= large::widest(effort)
            {
                large::shorten(self.board, effort);
                return self.prove(effort, u64::MAX);
            }
            self.prove(effort, proof_nodes(if is_near(effort) { 2 * nodes } else { nodes / 8 }))?;
            // The last rounds get most of the budget.
            let room = room(effort);
            let growth = if room > 16.0 { (room / 12.0).clamp(2.0, 8.0) } else { room };
            width = ((width as f64 * growth) as usize).clamp(1, large::widest(effort));
        }
        Ok(())
    }

    /// Spends a share of the limits on beams that a shipped model guides, if one suits the goal.
    fn improve_by_shipped_model(
        &self,
        effort: &mut Effort<'_>,
        is_small: bool,
    ) -> Result<bool, SolveError> {
        /// On 4×4 a proof is soon at hand, and the beams are only there in case it is not.
        const MOST_IF_SMALL: Duration = Duration::from_millis(100);
        if effort.is_over() {
            return Ok(true);
        }
        let Ok(model) = self.model(None, effort) else { return Ok(false) };
        let (deadline, nodes) = (effort.deadline, effort.nodes);
        if is_small {
            effort.deadline =
                Instant::now().checked_add((effort.time_left() / 2).min(MOST_IF_SMALL));
            effort.nodes = nodes.map(|nodes| nodes - effort.nodes_left() / 2);
        }
        self.widening_beams(&model, &HeuristicKind::Learned(None), effort)?;
        (effort.deadline, effort.nodes) = (deadline, nodes);
        Ok(true)
    }

    /// The tables to use now, and for how many nodes. None are built that would take more than
    /// two fifths of the time left. A beam needs small ones at once; a proof has to earn them.
    pub(crate) fn rung(
        &self,
        effort: &Effort<'_>,
        for_beam: bool,
    ) -> Result<(Option<Rung>, u64), SolveError> {
        let affordable = affordable(effort);
        let (need, most) =
            if for_beam { (Need::Best, affordable.min(SMALL)) } else { (Need::Earned, affordable) };
        self.ladder()?.climb(&self.solver.cache, need, most, &|| effort.is_interrupted())
    }

    /// IDA* for up to `nodes` nodes, for a solution shorter than the best, or a proof of none.
    pub(crate) fn prove(&self, effort: &mut Effort<'_>, nodes: u64) -> Result<(), SolveError> {
        let (end, threads) = (effort.stats.generated.saturating_add(nodes), effort.options.threads);
        let ladder = self.ladder()?;
        while !effort.is_over() {
            let (rung, allowance) = self.rung(effort, false)?;
            let is_last = allowance >= end.saturating_sub(effort.stats.generated);
            let rung = rung
                .map(|rung| {
                    Ok::<_, SolveError>((self.automaton(pruned_length(&rung, effort))?, rung))
                })
                .transpose()?;
            let limits = effort.limits(allowance.min(end.saturating_sub(effort.stats.generated)));
            let search = Search::new(&self.puzzle, self.start.clone())
                .limits(limits.cost(effort.length().saturating_sub(2)));
            let (outcome, guide) = match rung {
                Some((automaton, Rung { database, name, .. })) if S::MOST_CELLS <= 25 => {
                    let search = search.heuristic(&*database).duplicates(&*automaton).batch(BATCH);
                    (search.parallel_idastar(threads)?, HeuristicKind::Pdb(Some(name)))
                }
                _ => {
                    let search =
                        search.heuristic(LinearConflict::new(self.goal)).duplicates(PruneParent);
                    (search.parallel_idastar(threads)?, HeuristicKind::LinearConflict)
                }
            };
            ladder.note_work(outcome.stats().generated);
            effort.absorb(&outcome, &format!("IDA* with {guide}"));
            effort.round_bound_up();
            if is_last || outcome.limit() != Some(Limit::Nodes) {
                break;
            }
        }
        Ok(())
    }
}

/// An automaton is worth a small share of what the tables beside it cost.
fn pruned_length(rung: &Rung, effort: &Effort<'_>) -> u32 {
    // Making one cannot be interrupted, and the longest takes seconds.
    match (rung.bytes, effort.time_left().as_secs()) {
        (..10_000_000, _) | (_, ..2) => 10,
        (..500_000_000, _) | (_, ..20) => 12,
        _ => 14,
    }
}
