//! A* and Dijkstra's algorithm on eight-way maps, by closures.

use std::f64::consts::SQRT_2;

use ordered_float::OrderedFloat;
use pathfinding::{num_traits::Zero, prelude as peer};
use search_compat::prelude as compat;
use search_core::{Cost, Promise, Search};

use crate::{
    maps::{Cell, Map, octile},
    scoreboard::{PEER, Scoreboard, cost},
};

/// A type of cost, with the form in which `pathfinding` can take it.
trait Length: Cost {
    type Ordered: Zero + Ord + Copy;
    const NAME: &str;
    /// The costs of a straight and of a diagonal step.
    const STEPS: [Self; 2];

    fn of(steps: [u32; 2]) -> Self;
    fn ordered(self) -> Self::Ordered;
    fn plain(ordered: Self::Ordered) -> Self;
}

impl Length for u32 {
    type Ordered = Self;
    const NAME: &str = "whole";
    const STEPS: [Self; 2] = [1000, 1414];

    fn of([straight, diagonal]: [u32; 2]) -> Self {
        1000 * straight + 1414 * diagonal
    }

    fn ordered(self) -> Self {
        self
    }

    fn plain(ordered: Self) -> Self {
        ordered
    }
}

impl Length for f64 {
    type Ordered = OrderedFloat<Self>;
    const NAME: &str = "f64";
    const STEPS: [Self; 2] = [1.0, SQRT_2];

    fn of([straight, diagonal]: [u32; 2]) -> Self {
        Self::from(straight) + SQRT_2 * Self::from(diagonal)
    }

    fn ordered(self) -> OrderedFloat<Self> {
        OrderedFloat(self)
    }

    fn plain(ordered: OrderedFloat<Self>) -> Self {
        ordered.0
    }
}

/// The answers to all queries of `map`, rounded so that the order of a sum does not show.
fn answers<C: Cost>(map: &Map, solve: impl Fn(Cell, Cell) -> Option<C>) -> Vec<Option<i64>> {
    let rounded = |cost: C| (cost.to_f64() * 1e4).round() as i64;
    map.queries.iter().map(|&(from, to)| solve(from, to).map(rounded)).collect()
}

fn race<C: Length>(scores: &mut Scoreboard, map: &Map) {
    let steps = |&cell: &Cell| map.steps(cell, C::STEPS);
    let ordered_steps = |&cell: &Cell| map.steps(cell, C::STEPS.map(C::ordered));
    let is = |goal: Cell| move |&cell: &Cell| cell == goal;
    let estimate = |goal: Cell| move |&cell: &Cell| C::of(octile(cell, goal));
    let ordered_estimate = |goal: Cell| move |&cell: &Cell| C::of(octile(cell, goal)).ordered();
    let length = |found: Option<(Vec<Cell>, C::Ordered)>| found.map(|found| C::plain(found.1));
    let blind = |from, to| Search::from_fns(from, steps, is(to));
    let informed = |from, to| blind(from, to).estimate(Promise::Consistent, estimate(to));
    let number = |&cell: &Cell| map.number(cell);
    scores.race(
        &format!("A*, {}, {}", C::NAME, map.name),
        &mut [
            (PEER, &mut || {
                answers(map, |from, to| {
                    length(peer::astar(&from, ordered_steps, ordered_estimate(to), is(to)))
                })
            }),
            ("closures", &mut || answers(map, |from, to| cost(informed(from, to).astar()))),
            ("numbered", &mut || {
                answers(map, |from, to| {
                    cost(informed(from, to).numbered(map.cells(), number).astar())
                })
            }),
            ("search-compat", &mut || {
                answers(map, |from, to| {
                    length(compat::astar(&from, ordered_steps, ordered_estimate(to), is(to)))
                })
            }),
        ],
    );
    scores.race(
        &format!("Dijkstra, {}, {}", C::NAME, map.name),
        &mut [
            (PEER, &mut || {
                answers(map, |from, to| length(peer::dijkstra(&from, ordered_steps, is(to))))
            }),
            ("closures", &mut || answers(map, |from, to| cost(blind(from, to).uniform_cost()))),
            ("numbered", &mut || {
                answers(map, |from, to| {
                    cost(blind(from, to).numbered(map.cells(), number).uniform_cost())
                })
            }),
            ("search-compat", &mut || {
                answers(map, |from, to| length(compat::dijkstra(&from, ordered_steps, is(to))))
            }),
        ],
    );
}

/// Races both algorithms, with both types of cost, on each of `maps`.
pub fn by_closures(scores: &mut Scoreboard, maps: &[Map]) {
    maps.iter().for_each(|map| race::<f64>(scores, map));
    maps.iter().for_each(|map| race::<u32>(scores, map));
}
