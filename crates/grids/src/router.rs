//! Answering one query after another.

use search_core::{Limit, Limits, Order, Outcome, Search, Searcher, Stats, Status};

use crate::{
    error::MapError,
    jumps::{JumpPoint, Jumps},
    map::{Cell, Map},
    steps::{Distance, Steps},
};

/// The answer to a query.
#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    status: Status,
    cells: Vec<Cell>,
    cost: Option<f64>,
    lower_bound: f64,
    stats: Stats,
}

impl Route {
    /// The answer for a goal out of reach.
    pub fn unreachable() -> Self {
        Self {
            status: Status::Exhausted,
            cells: Vec::new(),
            cost: None,
            lower_bound: f64::INFINITY,
            stats: Stats::default(),
        }
    }

    fn of<S>(outcome: Outcome<S, (), f64>, cells: impl FnOnce(Vec<S>) -> Vec<Cell>) -> Self {
        Self {
            status: outcome.status(),
            cost: outcome.solution().map(|path| path.cost()),
            lower_bound: outcome.lower_bound(),
            stats: outcome.stats(),
            cells: outcome
                .into_solution()
                .map(|path| cells(path.into_parts().0))
                .unwrap_or_default(),
        }
    }

    /// How the search ended: [`Status::Exhausted`] if the goal cannot be reached.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Every cell from the start to the goal; none if no route was found.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The cost of the route, if one was found.
    pub fn cost(&self) -> Option<f64> {
        self.cost
    }

    /// A cost that no route is below.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// The limit that came before a route was found.
    pub fn limit(&self) -> Option<Limit> {
        if let Status::Stopped(limit) = self.status { Some(limit) } else { None }
    }

    /// The effort.
    pub fn stats(&self) -> Stats {
        self.stats
    }
}

/// The outcome of any search of [`Steps`].
impl From<Outcome<Cell, (), f64>> for Route {
    fn from(outcome: Outcome<Cell, (), f64>) -> Self {
        Self::of(outcome, |cells| cells)
    }
}

/// The outcome of any search of [`Jumps`], with the cells between the jump points filled in.
impl From<Outcome<JumpPoint, (), f64>> for Route {
    fn from(outcome: Outcome<JumpPoint, (), f64>) -> Self {
        Self::of(outcome, |points| Jumps::cells(&points))
    }
}

/// Finds shortest routes, and keeps its memory from one query to the next. Use one for each thread.
#[derive(Debug, Default)]
pub struct Router {
    jumps: Searcher<JumpPoint, (), f64, f64>,
    steps: Searcher<Cell, (), f64, f64>,
    limits: Limits<f64>,
}

impl Router {
    /// A router without limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the limits of each query. Under jump point search, a step is a whole jump.
    #[must_use]
    pub fn limits(self, limits: Limits<f64>) -> Self {
        Self { limits, ..self }
    }

    /// A shortest route, by jump point search where that is valid and otherwise by A*. A goal out of
    /// reach is answered without a search. A start or goal on a wall or off the map is an error.
    pub fn route(&mut self, map: &Map, start: Cell, goal: Cell) -> Result<Route, MapError> {
        map.check_open(start).and(map.check_open(goal))?;
        if !map.are_connected(start, goal) {
            return Ok(Route::unreachable());
        }
        let distance = Distance::to(map, goal);
        let limits = self.limits.clone();
        Ok(match Jumps::new(map, start, goal) {
            Ok(jumps) => {
                let search = Search::new(jumps, jumps.start()).heuristic(distance);
                self.jumps.run(search.limits(limits), Order::AStar)?.into()
            }
            Err(_) => {
                let search = Search::new(Steps::new(map, goal), start).heuristic(distance);
                self.steps.run(search.limits(limits), Order::AStar)?.into()
            }
        })
    }
}
