//! One board on its way to its goal, and the tables that are kept from board to board.

use std::{
    any::{Any, TypeId},
    collections::HashMap,
    path::Path,
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use heuristics::pdb::{Pattern, PdbError};
use learning::tiles::{Incremental, Model, ModelHeuristic};
use puzzles::tiles::{Board, SlidingTiles, TileState};
use search_core::MoveAutomaton;

use crate::{
    HeuristicKind, SolveError, TableCache,
    effort::Effort,
    table_choice::{Level, Need, SMALL, TableChoice, affordable},
};

/// Beyond this many kept things, all are dropped, so that a batch of many sizes stays bounded.
const MOST_KEPT: usize = 64;

type Kept = HashMap<(TypeId, Board, String), Arc<dyn Any + Send + Sync>>;

/// What outlasts a board: the tables, and whatever else was prepared for a goal.
#[derive(Default)]
pub(crate) struct Store {
    pub(crate) cache: TableCache,
    kept: Mutex<Kept>,
}

impl Store {
    pub(crate) fn new(cache: TableCache) -> Self {
        Self { cache, kept: Mutex::default() }
    }
}

/// A board and its goal, as a search problem.
pub(crate) struct Job<'a, S> {
    pub(crate) store: &'a Store,
    pub(crate) board: &'a Board,
    pub(crate) goal: &'a Board,
    pub(crate) puzzle: SlidingTiles<S>,
    pub(crate) start: S,
}

impl<'a, S: TileState> Job<'a, S> {
    pub(crate) fn new(
        store: &'a Store,
        board: &'a Board,
        goal: &'a Board,
    ) -> Result<Self, SolveError> {
        let puzzle = SlidingTiles::new(goal)?;
        Ok(Self { store, board, goal, start: puzzle.state(board)?, puzzle })
    }

    /// The same job, with boards held as `T`.
    pub(crate) fn with_states<T: TileState>(&self) -> Result<Job<'a, T>, SolveError> {
        Job::new(self.store, self.board, self.goal)
    }

    /// What `make` gives, made once for each goal and `name`.
    pub(crate) fn keep<T: Any + Send + Sync>(
        &self,
        name: &str,
        make: impl FnOnce() -> Result<T, SolveError>,
    ) -> Result<Arc<T>, SolveError> {
        let kept = || self.store.kept.lock().unwrap_or_else(PoisonError::into_inner);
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

    pub(crate) fn table_choice(&self) -> Result<Arc<TableChoice>, SolveError> {
        self.keep("", || Ok(TableChoice::new(self.goal)))
    }

    pub(crate) fn automaton(&self, length: u32) -> Result<Arc<MoveAutomaton<S>>, SolveError> {
        self.keep(&length.to_string(), || Ok(self.puzzle.automaton(length)?))
    }

    /// The model in `file`, or else the shipped one.
    pub(crate) fn model(
        &self,
        file: Option<&Path>,
        effort: &Effort<'_>,
    ) -> Result<Arc<ModelHeuristic>, SolveError> {
        self.keep(&format!("{file:?}"), || {
            let model = file.map_or_else(|| Model::shipped(self.goal.size()), Model::load)?;
            let is_asked_for = matches!(effort.options.heuristic, HeuristicKind::Learned(_));
            // On a busy machine they may take longer than expected, and the beams need time too.
            let reserve = if is_asked_for { Duration::ZERO } else { effort.time_left() / 2 };
            let gives_up = || effort.gives_up_on_tables() || effort.time_left() < reserve;
            let tables = |partition: &_| {
                // Under a short limit, smaller tables give a better answer than unfinished ones.
                let missing: u64 =
                    self.store.cache.missing(partition).iter().map(Pattern::bytes).sum();
                if !is_asked_for && missing > affordable(effort) {
                    return Err(PdbError::Stopped);
                }
                self.store.cache.database_unless(partition, &gives_up)
            };
            model.heuristic(self.goal, tables).map_err(|error| match (error, file) {
                (learning::LearnError::Tables(error), _) => error.into(),
                (error, Some(file)) => {
                    SolveError::Unsupported(format!("{}: {error}", file.display()))
                }
                (error, None) => error.into(),
            })
        })
    }

    /// The same model in the form that is fastest in a beam.
    pub(crate) fn beam_model(
        &self,
        file: Option<&Path>,
        effort: &Effort<'_>,
    ) -> Result<Arc<Incremental>, SolveError> {
        self.keep(&format!("{file:?}"), || {
            Ok(Incremental::new((*self.model(file, effort)?).clone()))
        })
    }

    /// The tables to use now, and for how many nodes. None are built that would take more than
    /// two fifths of the time left. A beam needs small ones at once; a proof has to earn them.
    pub(crate) fn level(
        &self,
        effort: &Effort<'_>,
        for_beam: bool,
    ) -> Result<(Option<Level>, u64), SolveError> {
        let affordable = affordable(effort);
        let (need, most) =
            if for_beam { (Need::Best, affordable.min(SMALL)) } else { (Need::Earned, affordable) };
        self.table_choice()?.choose(&self.store.cache, need, most, &|| effort.is_interrupted())
    }
}
