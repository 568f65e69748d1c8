//! What all the searches for one instance share: the agents' distances, and one set of limits.

use std::cell::{Cell, RefCell};

use search_core::{Budget, Flow, Limit, Limits, Outcome, SearchError};

use crate::{
    graph::{Graph, Vertex},
    instance::Instance,
    plan::Plan,
};

pub(crate) struct Agent {
    pub(crate) start: Vertex,
    pub(crate) goal: Vertex,
    /// The steps from each vertex to the goal.
    pub(crate) distances: Vec<u32>,
}

impl Agent {
    #[inline(always)]
    pub(crate) fn distance(&self, vertex: Vertex) -> u32 {
        self.distances[vertex as usize]
    }

    /// Its cost if it were alone.
    pub(crate) fn least_cost(&self) -> u32 {
        self.distance(self.start)
    }

    /// The agents of `instance`, and the bytes that they take.
    pub(crate) fn all(
        instance: &Instance<'_>,
        budget: &mut Budget<u64>,
    ) -> Result<(Vec<Self>, usize), Limit> {
        let bytes = instance.agents.len() * instance.graph.vertices() * size_of::<u32>();
        budget.hold(bytes)?;
        let agent = |&[start, goal]: &[Vertex; 2]| {
            budget.poll().map(|()| Self { start, goal, distances: instance.graph.distances(goal) })
        };
        Ok((instance.agents.iter().map(agent).collect::<Result<_, _>>()?, bytes))
    }
}

/// A plan, or `None` if it is proven that there is none.
pub(crate) type Found = Result<Option<Plan>, Limit>;

pub(crate) struct Work<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) agents: &'a [Agent],
    pub(crate) budget: RefCell<Budget<u64>>,
    /// No plan costs less.
    pub(crate) lower_bound: Cell<u64>,
    /// The bytes held outside the search that is running.
    held: Cell<usize>,
}

impl<'a> Work<'a> {
    pub(crate) fn new(graph: &'a Graph, agents: &'a [Agent], limits: Limits<u64>) -> Self {
        let alone = agents.iter().map(|agent| u64::from(agent.least_cost())).sum();
        Self {
            graph,
            agents,
            budget: RefCell::new(Budget::new(limits)),
            lower_bound: Cell::new(alone),
            held: Cell::new(0),
        }
    }

    pub(crate) fn poll(&self) -> Result<(), Limit> {
        self.budget.borrow_mut().poll()
    }

    /// Counts `bytes` more as held from now on.
    pub(crate) fn allocate(&self, bytes: usize) -> Result<(), Limit> {
        self.held.set(self.held.get() + bytes);
        self.budget.borrow_mut().hold(self.held.get())
    }

    pub(crate) fn release(&self, bytes: usize) {
        self.held.set(self.held.get().saturating_sub(bytes));
    }

    pub(crate) fn prove(&self, bound: u64) {
        self.lower_bound.set(self.lower_bound.get().max(bound));
    }

    /// The limits of a long search within this work.
    pub(crate) fn limits<C>(&self) -> Limits<C> {
        self.budget.borrow().remaining(self.held.get())
    }

    /// The limits of a short one, for which setting a timer would not pay. It must [`poll`](Self::poll).
    pub(crate) fn node_limit<C>(&self, most: u64) -> Limits<C> {
        Limits::new().nodes(self.budget.borrow().nodes_left().map_or(most, |left| left.min(most)))
    }

    /// Takes in the effort of a search. It is an error if a limit of the whole work has stopped it.
    pub(crate) fn absorb<S, A, C: Copy + PartialOrd>(
        &self,
        result: Result<Outcome<S, A, C>, SearchError>,
    ) -> Result<Outcome<S, A, C>, Limit> {
        let mut budget = self.budget.borrow_mut();
        // A search here fails only where it is told to, after a limit.
        let outcome = result.map_err(|_| budget.poll().err().unwrap_or(Limit::Memory))?;
        let is_last = budget.nodes_left().is_some_and(|left| left <= outcome.stats().generated);
        budget.absorb(
            outcome.stats(),
            outcome.limit().filter(|&limit| limit != Limit::Nodes || is_last),
        )?;
        Ok(outcome)
    }
}

/// Ends a search, from within its problem, if `result` is a limit.
pub(crate) fn or_halt<T>(result: Result<T, Limit>) -> Result<T, search_core::Halt> {
    result.map_err(|limit| limit.to_string().into())
}

/// Polls `work` at every so many calls, which `calls` counts.
#[inline(always)]
pub(crate) fn poll_now_and_then(work: &Work<'_>, calls: &Cell<u32>) -> Flow {
    calls.set(calls.get().wrapping_add(1));
    if calls.get().is_multiple_of(4096) { or_halt(work.poll()) } else { Ok(()) }
}
