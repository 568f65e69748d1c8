//! The entry point, and what it keeps from board to board.

use std::{
    any::{Any, TypeId},
    collections::HashMap,
    fmt,
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use heuristics::tiles::{LinearConflict, WalkingDistance};
use puzzles::{
    Direction,
    tiles::{Board, Goal, Packed16, Packed25, SlidingTiles, TileState, Unsolvable},
};
use search_core::{Estimate, Heuristic, MoveAutomaton};

use crate::{
    Answer, HeuristicKind, Method, Options, SolveError, TableCache, Traced, effort::Effort,
    ladder::Ladder, large, watch::Tracer,
};

/// Beyond this many kept things, all are dropped, so that a batch of many sizes stays bounded.
const MOST_KEPT: usize = 64;

type Kept = HashMap<(TypeId, Board, String), Arc<dyn Any + Send + Sync>>;

/// Solves boards, and keeps its tables from one to the next. Threads can share one.
#[derive(Default)]
pub struct Solver {
    pub(crate) cache: TableCache,
    kept: Mutex<Kept>,
}

/// One board on its way to its goal.
pub(crate) struct Job<'a, S> {
    pub(crate) solver: &'a Solver,
    pub(crate) board: &'a Board,
    pub(crate) goal: &'a Board,
    pub(crate) puzzle: SlidingTiles<S>,
    pub(crate) start: S,
}

impl Solver {
    /// A solver that keeps its tables in memory alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// A solver that gets its tables from `cache`.
    pub fn with_cache(cache: TableCache) -> Self {
        Self { cache, ..Self::default() }
    }

    /// Its tables.
    pub fn cache(&self) -> &TableCache {
        &self.cache
    }

    /// Solves a sliding-tile board. An unsolvable one is recognised without any search.
    ///
    /// ```
    /// use solver::{HeuristicKind, Method, Options, Solver};
    ///
    /// let mut options = Options::new();
    /// options.method = Method::Search(search_core::Algorithm::AStar);
    /// options.heuristic = HeuristicKind::Manhattan;
    /// let answer = Solver::new().solve(&"120/453/786".parse()?, &options)?;
    /// assert_eq!(answer.moves().map(puzzles::letters).as_deref(), Some("DD"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn solve(&self, board: &Board, options: &Options) -> Result<Answer, SolveError> {
        self.solve_watched(board, options, None)
    }

    /// [`solve`](Self::solve) on one thread, showing `trace` each node as it is generated.
    /// [`Method::Auto`] means A* here.
    ///
    /// ```
    /// let (board, lines) = ("120/453/786".parse()?, std::cell::RefCell::new(Vec::new()));
    /// let keep = |node: &solver::Traced| lines.borrow_mut().push(node.to_string());
    /// let answer = solver::Solver::new().trace(&board, &Default::default(), keep)?;
    /// assert_eq!(lines.borrow().len() as u64, answer.stats().generated);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn trace(
        &self,
        board: &Board,
        options: &Options,
        trace: impl Fn(&Traced),
    ) -> Result<Answer, SolveError> {
        self.solve_watched(board, options, Some(&trace))
    }

    /// Good moves towards `goal` within about `budget`, on one thread, for a game's hint button.
    /// `None` if the board is unsolvable. It builds no table that the budget has not paid for.
    ///
    /// ```
    /// use puzzles::{Random, tiles::Goal};
    ///
    /// let goal = Goal::BlankLast.board("8x8".parse()?)?;
    /// let board = Random::new(1).board(&goal);
    /// let moves = solver::Solver::new().hint(&board, &goal, std::time::Duration::from_millis(50))?;
    /// assert_eq!(board.after(&moves.unwrap())?, goal);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn hint(
        &self,
        board: &Board,
        goal: &Board,
        budget: Duration,
    ) -> Result<Option<Vec<Direction>>, SolveError> {
        let goal = Goal::Given(goal.clone());
        Ok(self
            .solve(board, &Options { goal, timeout: Some(budget), threads: 1, ..Options::new() })?
            .moves)
    }

    fn solve_watched(
        &self,
        board: &Board,
        options: &Options,
        tracer: Tracer<'_>,
    ) -> Result<Answer, SolveError> {
        let goal = options.goal.board(board.size())?;
        if let Err(why) = board.can_reach(&goal) {
            return Ok(Answer::unsolvable(explain(board, why)));
        }
        let mut effort = Effort::new(options);
        match board.size().cells() {
            ..=16 => self.job::<Packed16>(board, &goal)?.work(&mut effort, tracer),
            17..=25 => self.job::<Packed25>(board, &goal)?.work(&mut effort, tracer),
            _ => self.job::<Board>(board, &goal)?.work(&mut effort, tracer),
        }?;
        Ok(effort.answer())
    }

    pub(crate) fn job<'a, S: TileState>(
        &'a self,
        board: &'a Board,
        goal: &'a Board,
    ) -> Result<Job<'a, S>, SolveError> {
        let puzzle = SlidingTiles::new(goal)?;
        Ok(Job { solver: self, board, goal, start: puzzle.state(board)?, puzzle })
    }
}

impl<S: TileState> Job<'_, S> {
    fn work(&self, effort: &mut Effort<'_>, tracer: Tracer<'_>) -> Result<(), SolveError> {
        match effort.options.method {
            Method::Auto if tracer.is_none() => return self.auto(effort),
            Method::Rules => large::by_rules(self.board, self.goal, effort),
            _ => self.run_named(effort, tracer)?,
        }
        self.conclude(effort)
    }

    /// Goes on to a proof, if one is insisted on and the search so far has given none.
    pub(crate) fn conclude(&self, effort: &mut Effort<'_>) -> Result<(), SolveError> {
        if matches!(effort.options.heuristic, HeuristicKind::Learned(_)) {
            // A network proves nothing, so the bound comes from heuristics that do.
            effort.lower_bound = effort.lower_bound.max(self.cheap_lower_bound());
        }
        effort.round_bound_up();
        if effort.options.optimal && !effort.is_over() && effort.limit.is_none() {
            self.prove(effort, u64::MAX)?;
        }
        Ok(())
    }

    /// The best estimate of the admissible heuristics that take no time to prepare.
    fn cheap_lower_bound(&self) -> u32 {
        let conflicts = LinearConflict::new(self.goal).estimate(&self.start).cost();
        let walking = (self.goal.size().cells() <= 16)
            .then(|| self.keep("", || Ok(WalkingDistance::new(self.goal)?)));
        walking
            .and_then(Result::ok)
            .map_or(conflicts, |walking| walking.estimate(&self.start).cost().max(conflicts))
    }

    /// What `make` gives, made once for each goal and `name`.
    pub(crate) fn keep<T: Any + Send + Sync>(
        &self,
        name: &str,
        make: impl FnOnce() -> Result<T, SolveError>,
    ) -> Result<Arc<T>, SolveError> {
        let kept = || self.solver.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (TypeId::of::<T>(), self.goal.clone(), name.to_owned());
        let typed = |known: &Arc<dyn Any + Send + Sync>| Arc::clone(known).downcast().ok();
        if let Some(known) = kept().get(&key).and_then(typed) {
            return Ok(known);
        }
        // No lock is held meanwhile, so threads may each make one. All then use the first.
        let made = Arc::new(make()?);
        let mut kept = kept();
        if kept.len() >= MOST_KEPT {
            kept.clear();
        }
        Ok(typed(kept.entry(key).or_insert_with(|| made.clone())).unwrap_or(made))
    }

    pub(crate) fn ladder(&self) -> Result<Arc<Ladder>, SolveError> {
        self.keep("", || Ok(Ladder::new(self.goal)))
    }

    pub(crate) fn automaton(&self, length: u32) -> Result<Arc<MoveAutomaton<S>>, SolveError> {
        self.keep(&length.to_string(), || Ok(self.puzzle.automaton(length)?))
    }
}

fn explain(board: &Board, why: Unsolvable) -> String {
    let reaches =
        |goal: &&Goal| goal.board(board.size()).is_ok_and(|goal| board.can_reach(&goal).is_ok());
    let others: Vec<_> =
        Goal::USUAL.iter().filter(reaches).map(|goal| format!("the goal \"{goal}\"")).collect();
    if others.is_empty() {
        why.to_string()
    } else {
        format!("{why}. It can reach {}", others.join(" and "))
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("cache", &self.cache).finish_non_exhaustive()
    }
}
