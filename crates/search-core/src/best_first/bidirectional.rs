//! Searching from both ends: MM (Holte, Felner, Sharon and Sturtevant 2016).

use std::hash::Hash;

use super::{
    Order, Searcher,
    engine::{Context, Engine},
};
use crate::{
    Cost, DuplicatePolicy, Duplicates, Flow, Heuristic, Limit, Observer, Path, Problem, Promise,
    Reversible, Search, SearchError, SearchResult,
    cost::{greater, lesser, saturating_sum},
    frontier::{BinaryHeap, Entry, Frontier},
    meter::{End, Meter},
    proof::Best,
    tree::Stage,
};

/// The problem in one direction, with no goal of its own.
struct Side<'a, P, const FORWARDS: bool>(&'a P);

impl<P: Reversible, const FORWARDS: bool> Problem for Side<'_, P, FORWARDS> {
    type State = P::State;
    type Action = P::Action;
    type Cost = P::Cost;

    fn is_goal(&self, _: &P::State) -> bool {
        false
    }

    #[inline(always)]
    fn successors(
        &self,
        state: &P::State,
        visit: impl FnMut(P::Action, P::State, P::Cost) -> Flow,
    ) -> Flow {
        if FORWARDS { self.0.successors(state, visit) } else { self.0.predecessors(state, visit) }
    }

    #[inline(always)]
    fn undoes(&self, action: &P::Action, last: &P::Action) -> Option<bool> {
        if FORWARDS { self.0.undoes(action, last) } else { None }
    }

    fn heap_size(&self, state: &P::State) -> usize {
        self.0.heap_size(state)
    }
}

/// Backwards, an action does not lead from parent to child, so estimates cannot be updated.
struct FromScratch<H>(H);

impl<S, A, C: Cost, H: Heuristic<S, A, C>> Heuristic<S, A, C> for FromScratch<H> {
    type Estimate = H::Estimate;

    fn estimate(&self, state: &S) -> H::Estimate {
        self.0.estimate(state)
    }

    fn promise(&self) -> Promise {
        self.0.promise()
    }
}

/// Holds new entries back until they have been looked up on the other side and given MM's
/// priority. MM's order is not the engine's, so the engine is told not to rely on it.
#[derive(Default)]
struct Meeting {
    new: Vec<u32>,
    heap: BinaryHeap,
}

impl Frontier for Meeting {
    const SORTED: bool = false;

    fn push(&mut self, entry: Entry) {
        self.new.push(entry.node());
    }

    fn pop(&mut self) -> Option<Entry> {
        self.heap.pop()
    }

    fn clear(&mut self) {
        self.new.clear();
        self.heap.clear();
    }

    fn memory(&self) -> usize {
        self.heap.memory()
    }
}

type Half<'a, P, H, const FORWARDS: bool> = Engine<Side<'a, P, FORWARDS>, H, Duplicates, Meeting>;

impl<P, H> Engine<P, H, Duplicates, Meeting>
where
    P: Problem<State: Hash + Eq>,
    H: Heuristic<P::State, P::Action, P::Cost>,
{
    /// max(g + h, 2g + the least step): no side goes beyond the middle of an optimal path.
    fn priority(&self, node: u32, step: P::Cost) -> P::Cost {
        let g = self.tree.nodes[node as usize].g;
        greater(self.least(node as usize), saturating_sum(saturating_sum(g, g), step))
    }

    /// Queues the new nodes, and shows each to `meet`.
    fn publish(&mut self, step: P::Cost, mut meet: impl FnMut(u32, &P::State, P::Cost)) {
        while let Some(node) = self.frontier.new.pop() {
            let stored = &self.tree.nodes[node as usize];
            meet(node, &stored.state, stored.g);
            // Among equals the lower g goes first, as MM prescribes.
            let tie = (stored.g.to_f64() as f32).abs().to_bits();
            self.frontier.heap.push(Entry::new(self.priority(node, step).key(), tie, node));
        }
    }

    fn best_priority(&mut self, step: P::Cost) -> Option<P::Cost> {
        loop {
            let node = self.frontier.heap.peek()?.node();
            if self.tree.extras[node as usize].stage == Stage::Open {
                return Some(self.priority(node, step));
            }
            self.frontier.heap.pop();
        }
    }

    fn find(&self, state: &P::State) -> Option<(u32, P::Cost)> {
        let node = self.tree.find(DuplicatePolicy::<_, ()>::hash(self.duplicates, state), state)?;
        Some((node, self.tree.nodes[node as usize].g))
    }
}

impl<P, H, O> Search<P, H, Duplicates, O>
where
    P: Problem<State: Hash + Eq>,
    H: Heuristic<P::State, P::Action, P::Cost>,
    O: Observer<P::State, P::Action, P::Cost>,
{
    /// Bidirectional search (MM), from the starts and from `goals`, which must list every goal.
    /// `backward` estimates the cost from the starts to a state; pass [`Zero`](crate::Zero) to
    /// search blind. It always detects duplicates, and takes no depth limit.
    ///
    /// **Guarantee:** optimal; an estimate that promises nothing is not used. **Cost:** time and
    /// memory for states up to half the optimum from either end.
    ///
    /// ```
    /// # use search_core::{Search, Zero};
    /// let around = |&n: &i32| [(n - 1, 1), (n + 1, 1)];
    /// let search = Search::from_fns(0, around, |&n| n == 9).predecessors(around);
    /// assert_eq!(search.bidirectional([9], Zero)?.solution().unwrap().cost(), 9);
    /// # Ok::<(), search_core::SearchError>(())
    /// ```
    pub fn bidirectional(
        self,
        goals: impl IntoIterator<Item = P::State>,
        backward: impl Heuristic<P::State, P::Action, P::Cost>,
    ) -> SearchResult<P>
    where
        P: Reversible,
    {
        let Self { problem, heuristic, mut observer, mut settings, .. } = self;
        if settings.limits.depth.is_some() {
            let message = "bidirectional search takes a cost limit, but no depth limit";
            return Err(SearchError::Unsupported(message.into()));
        }
        let (meter, observer) = (&mut Meter::start(&settings.limits), &mut observer);
        settings.limits.memory = settings.limits.memory.map(|bytes| bytes / 2);
        (settings.reopen, settings.batch) = (Some(true), 1);
        let (forth, back, full) = (Side(&problem), Side(&problem), Duplicates::Full);
        let mut ahead: Half<P, _, true> =
            Engine::new(&forth, (heuristic, full), &settings, Order::AStar, Searcher::default());
        let backward = (FromScratch(backward), full);
        let mut behind: Half<P, _, false> =
            Engine::new(&back, backward, &settings, Order::AStar, Searcher::default());
        ahead.begin(settings.starts, &mut Context { problem: &forth, meter, observer });
        behind.begin(goals, &mut Context { problem: &back, meter, observer });

        let step = problem.step_cost().unwrap_or(Cost::ZERO);
        let most = settings.limits.cost.unwrap_or(Cost::MAX);
        let mut proof = ahead.proof.clone();
        let mut best: Option<(P::Cost, u32, u32)> = None;
        let mut proven = Cost::ZERO;
        loop {
            let mut meet = |g: P::Cost, rest, (here, there)| match g.checked_add(rest) {
                None => proof.overflowed = true,
                Some(cost) if cost > most => proof.cut(Limit::Cost, cost, Cost::ZERO),
                Some(cost) if best.is_none_or(|best| cost < best.0) => {
                    best = Some((cost, here, there));
                }
                Some(_) => {}
            };
            ahead.publish(step, |node, state, g| {
                behind.find(state).inspect(|&(other, rest)| meet(g, rest, (node, other)));
            });
            behind.publish(step, |node, state, g| {
                ahead.find(state).inspect(|&(other, rest)| meet(g, rest, (other, node)));
            });
            if meter.end.is_some() {
                break;
            }
            meter.note_frontier(ahead.open + behind.open);
            let priorities = ahead.best_priority(step).zip(behind.best_priority(step));
            proven = priorities.map_or(Cost::MAX, |(a, b)| greater(proven, lesser(a, b)));
            match priorities {
                _ if best.is_some_and(|best| best.0 <= proven) => meter.end = Some(End::Goal),
                None => break,
                _ if proven > most => drop(meter.stop(Limit::Cost)),
                Some((a, b)) if a < b || a == b && ahead.open <= behind.open => {
                    ahead.step(&mut Context { problem: &forth, meter, observer });
                }
                Some(_) => {
                    behind.step(&mut Context { problem: &back, meter, observer });
                }
            }
        }

        proof.merge(&ahead.proof);
        proof.merge(&behind.proof);
        let best = match best {
            Some((cost, here, there)) => {
                Best::Solution(joined(ahead.tree.path(here), behind.tree.path(there), cost))
            }
            None => Best::Closest(ahead.closest.map(|(node, _)| ahead.tree.path(node))),
        };
        proof.conclude(meter, best, proven, observer)
    }
}

fn joined<S, A, C>(mut head: Path<S, A, C>, tail: Path<S, A, C>, cost: C) -> Path<S, A, C> {
    head.states.extend(tail.states.into_iter().rev().skip(1));
    head.actions.extend(tail.actions.into_iter().rev());
    Path { cost, ..head }
}
