//! The shortest path of one agent under constraints: A* over pairs of a vertex and a time.

use std::cell::Cell;

use search_core::{Flow, Heuristic, Limit, Order, Problem, Promise, Search, Searcher};

use crate::{
    constraints::Constraints,
    graph::{NONE, Vertex},
    occupancy::{Occupancy, Path},
    work::{Agent, Work, poll_now_and_then},
};

/// What a unit of time costs. A collision costs 1, so it only breaks ties.
const TICK: u64 = 1 << 24;
/// The most nodes of one search, which bounds its memory to about a gigabyte.
const MOST_NODES: u64 = 100_000_000;

/// How the paths of the other agents count.
#[derive(Clone, Copy)]
pub(crate) enum Others<'a> {
    Ignored,
    /// Of the shortest paths, one with the fewest collisions is taken. The number is the agent's own.
    Avoided(&'a Occupancy, u32),
    /// No collision is allowed.
    Obstacles(&'a Occupancy, u32),
}

/// A vertex and a time. The time [`NONE`] stands for having arrived for good.
type State = (Vertex, u32);

struct SpaceTime<'a> {
    work: &'a Work<'a>,
    agent: &'a Agent,
    constraints: &'a Constraints,
    others: Others<'a>,
    earliest: u32,
    latest: u32,
    /// All times from this one on are alike, so the space is finite.
    horizon: u32,
    expansions: Cell<u32>,
}

impl Problem for SpaceTime<'_> {
    type State = State;
    type Action = ();
    type Cost = u64;

    #[inline(always)]
    fn is_goal(&self, &(_, time): &State) -> bool {
        time == NONE
    }

    #[inline(always)]
    fn successors(
        &self,
        &(via, before): &State,
        mut visit: impl FnMut((), State, u64) -> Flow,
    ) -> Flow {
        poll_now_and_then(self.work, &self.expansions)?;
        let time = before + 1;
        for &vertex in self.work.graph.moves(via) {
            let distance = self.agent.distance(vertex);
            if time + distance > self.latest || !self.constraints.allow(via, vertex, time) {
                continue;
            }
            let mut cost = TICK;
            match self.others {
                Others::Avoided(others, own) => {
                    cost += u64::from(others.collisions(own, via, vertex, time))
                }
                Others::Obstacles(others, own) if others.collisions(own, via, vertex, time) > 0 => {
                    continue;
                }
                _ => {}
            }
            let arrives = distance == 0 && via != vertex && time >= self.earliest;
            if let (true, Others::Avoided(others, own)) = (arrives, self.others) {
                cost += others.visits(vertex, own).filter(|visit| visit.time > time).count() as u64;
            }
            visit((), (vertex, if arrives { NONE } else { time.min(self.horizon) }), cost)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn undoes(&self, (): &(), (): &()) -> Option<bool> {
        Some(false)
    }
}

impl Heuristic<State, (), u64> for SpaceTime<'_> {
    type Estimate = u64;

    #[inline(always)]
    fn estimate(&self, &(vertex, time): &State) -> u64 {
        TICK * u64::from(self.agent.distance(vertex).max(self.earliest.saturating_sub(time)))
    }

    fn promise(&self) -> Promise {
        Promise::Consistent
    }
}

/// Plans for one agent after another in the same memory.
#[derive(Default)]
pub(crate) struct Planner(Searcher<State, (), u64, u64>);

impl Planner {
    /// A shortest path of `agent` on which it can then rest; `None` if there is none.
    pub(crate) fn path(
        &mut self,
        work: &Work<'_>,
        agent: &Agent,
        constraints: &Constraints,
        others: Others<'_>,
    ) -> Result<Option<Path>, Limit> {
        self.search(
            work,
            agent,
            constraints,
            others,
            [constraints.earliest, constraints.latest],
            MOST_NODES,
        )
    }

    /// The same with the `window` of times for the last arrival given apart from the constraints.
    /// Among [obstacles](Others::Obstacles) it gives up after `most_nodes`.
    pub(crate) fn search(
        &mut self,
        work: &Work<'_>,
        agent: &Agent,
        constraints: &Constraints,
        others: Others<'_>,
        [mut earliest, latest]: [u32; 2],
        most_nodes: u64,
    ) -> Result<Option<Path>, Limit> {
        let mut horizon = constraints.horizon;
        if let Others::Avoided(others, _) | Others::Obstacles(others, _) = others {
            horizon = horizon.max(others.horizon());
        }
        if let Others::Obstacles(others, own) = others {
            earliest =
                others.visits(agent.goal, own).map(|visit| visit.time + 1).fold(earliest, u32::max);
        }
        if earliest == NONE
            || earliest.max(agent.least_cost()) > latest
            || !constraints.allow(NONE, agent.start, 0)
        {
            return Ok(None);
        }
        horizon = if latest == NONE { horizon.max(earliest) + 1 } else { latest };
        let problem = SpaceTime {
            work,
            agent,
            constraints,
            others,
            earliest,
            latest,
            horizon,
            expansions: Cell::new(0),
        };
        let start =
            (agent.start, if agent.start == agent.goal && earliest == 0 { NONE } else { 0 });
        let search =
            Search::new(&problem, start).heuristic(&problem).limits(work.node_limit(most_nodes));
        let outcome = work.absorb(self.0.run(search, Order::AStar))?;
        if outcome.limit().is_some() && !matches!(others, Others::Obstacles(..)) {
            return Err(Limit::Memory);
        }
        Ok(outcome.solution().map(|path| path.states().iter().map(|&(vertex, _)| vertex).collect()))
    }

    /// The first time at which `agent` can be on its goal, if that is no later than `latest`.
    pub(crate) fn first_arrival(
        &mut self,
        work: &Work<'_>,
        agent: &Agent,
        constraints: &Constraints,
        latest: u32,
    ) -> Result<Option<u32>, Limit> {
        let path =
            self.search(work, agent, constraints, Others::Ignored, [0, latest], MOST_NODES)?;
        Ok(path.map(|path| path.len() as u32 - 1))
    }
}
