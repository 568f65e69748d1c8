//! The one loop behind every best-first search.

use super::{Order, Searcher, filing::updater};
use crate::{
    Batch, Cost, DuplicatePolicy, Duplicates, Estimate, Generated, Heuristic, Limit, Observer,
    Problem, Promise, SearchError, SearchResult, TieBreak,
    cost::{greater, lesser, saturating_sum},
    frontier::{Entry, Frontier},
    heuristic::checked,
    hints::prefetch,
    index::SMALL,
    meter::{End, Meter},
    problem::steps_back,
    proof::{Best, Proof},
    search::Settings,
    tree::{Extra, Lineage, NO_NODE, Node, Stage, Tree},
};

/// The most children that wait to be stored.
const LOT: usize = 32;

/// What an engine works on and reports to. Bidirectional search shares one meter and one
/// observer between two engines.
pub(super) struct Context<'a, P, O> {
    pub(super) problem: &'a P,
    pub(super) meter: &'a mut Meter,
    pub(super) observer: &'a mut O,
}

/// A generated node on its way into the tree.
pub(super) struct Child<S, A, C> {
    pub(super) node: Node<S, C>,
    pub(super) action: Option<A>,
    pub(super) key: u64,
    pub(super) id: u64,
}

pub(super) struct Engine<P: Problem, H: Heuristic<P::State, P::Action, P::Cost>, D, F> {
    pub(super) tree: Tree<P::State, P::Action, P::Cost, H::Estimate>,
    pub(super) frontier: F,
    /// In a large index every probe misses the cache. So children wait here, while their slots are
    /// fetched, for as long as the nodes that are expanded have the priority `lot_key`.
    pub(super) children: Vec<Child<P::State, P::Action, P::Cost>>,
    lot_key: u64,
    pub(super) heuristic: H,
    pub(super) duplicates: D,
    pub(super) order: Order,
    pub(super) ties: TieBreak,
    batch: usize,
    pub(super) reopen: bool,
    /// Whether the order alone proves that an expanded state has its cheapest path.
    pub(super) settles: bool,
    /// Whether a dearer path to a state may still be the one that fits the limits.
    pub(super) keeps_twins: bool,
    pub(super) keeps_lineage: bool,
    depth_limit: Option<u32>,
    pub(super) cost_limit: P::Cost,
    pub(super) proof: Proof<P::Cost>,
    /// The number of nodes at [`Stage::Open`].
    pub(super) open: usize,
    /// The nodes from this one on wait for [`Heuristic::finish`].
    pub(super) scored: usize,
    pub(super) solution: Option<u32>,
    /// The cost of the solution that an anytime search has to beat.
    pub(super) incumbent: Option<P::Cost>,
    pub(super) closest: Option<(u32, P::Cost)>,
}

impl<P, H, D, F> Engine<P, H, D, F>
where
    P: Problem,
    H: Heuristic<P::State, P::Action, P::Cost>,
    D: DuplicatePolicy<P::State, P::Action>,
    F: Frontier,
{
    #[inline]
    pub(super) fn new(
        problem: &P,
        (heuristic, duplicates): (H, D),
        settings: &Settings<P::State, P::Cost>,
        order: Order,
        buffers: Searcher<P::State, P::Action, P::Cost, H::Estimate, F>,
    ) -> Self {
        let Searcher { mut tree, mut frontier, mut children } = buffers;
        let limits = &settings.limits;
        tree.reset(problem, duplicates.level() == Duplicates::Full, limits.memory);
        frontier.clear();
        children.clear();
        let promise = if order.is_informed() { heuristic.promise() } else { Promise::None };
        let by_f = order == Order::AStar && promise >= Promise::Consistent;
        let keeps_twins =
            if order == Order::Bfs { limits.cost.is_some() } else { limits.depth.is_some() };
        Self {
            tree,
            frontier,
            children,
            lot_key: 0,
            heuristic,
            duplicates,
            order,
            ties: settings.ties,
            batch: settings.batch,
            reopen: settings.reopen.unwrap_or(order != Order::Greedy || limits.cost.is_some()),
            settles: F::SORTED && settings.batch == 1 && (by_f || order == Order::UniformCost),
            keeps_twins,
            keeps_lineage: keeps_twins || limits.depth.is_some(),
            depth_limit: limits.depth,
            cost_limit: limits.cost.unwrap_or(Cost::MAX),
            proof: Proof::new(promise),
            open: 0,
            scored: 0,
            solution: None,
            incumbent: None,
            closest: None,
        }
    }

    #[inline]
    pub(super) fn into_buffers(self) -> Searcher<P::State, P::Action, P::Cost, H::Estimate, F> {
        Searcher { tree: self.tree, frontier: self.frontier, children: self.children }
    }

    /// Generates the starts.
    #[inline]
    pub(super) fn begin<O>(
        &mut self,
        starts: impl IntoIterator<Item = P::State>,
        cx: &mut Context<'_, P, O>,
    ) where
        O: Observer<P::State, P::Action, P::Cost>,
    {
        self.keeps_lineage |= cx.observer.watches_nodes();
        if let Err(error) = self.order.check() {
            cx.meter.fail(error);
        } else if self.batch == 0 {
            cx.meter.fail(SearchError::Unsupported("a batch needs at least one node".into()));
        }
        for state in starts {
            let estimate = self.heuristic.estimate(&state);
            self.proof.note_start(checked(&estimate).unwrap_or(Cost::ZERO));
            if cx.meter.tick(cx.observer).is_err() {
                self.proof.skip(Cost::ZERO, Cost::ZERO);
                continue;
            }
            let id = cx.meter.generated();
            if cx.observer.watches_nodes() {
                cx.observer.generated(&Generated::start(id, &state, estimate.real()));
            }
            let key = self.key(cx.problem, &state);
            let node = Node { state, g: Cost::ZERO, parent: NO_NODE };
            let child = Child { node, action: None, key, id };
            if self.store(child, |_, _, _| estimate, cx).is_err() {
                self.proof.skip(Cost::ZERO, Cost::ZERO);
            }
            if H::BATCHED {
                self.enqueue_unscored(cx.meter);
            }
        }
        cx.meter.note_frontier(self.open);
    }

    #[inline(always)]
    pub(super) fn key(&self, problem: &P, state: &P::State) -> u64 {
        if self.duplicates.level() != Duplicates::Full {
            return 0;
        }
        self.tree.key(problem, state, |state| self.duplicates.hash(state))
    }

    /// Expands one batch of nodes. Returns `false` once the search has ended.
    #[inline(always)]
    pub(super) fn step<O>(&mut self, cx: &mut Context<'_, P, O>) -> bool
    where
        O: Observer<P::State, P::Action, P::Cost>,
    {
        let mut taken = 0;
        while taken < self.batch && cx.meter.end.is_none() {
            let is_tied = |next: Entry| next.key() == self.lot_key;
            if !self.children.is_empty() && !self.frontier.upcoming().is_some_and(is_tied) {
                self.file_children(cx);
            }
            let Some(entry) = self.frontier.pop() else { break };
            let node = entry.node();
            if !self.is_waiting(node) {
                continue;
            }
            if let Some(next) = self.frontier.upcoming() {
                prefetch(&self.tree.nodes, next.node() as usize);
                prefetch(&self.tree.extras, next.node() as usize);
            }
            let state = &self.tree.nodes[node as usize].state;
            if self.order == Order::Bfs || !cx.problem.is_goal(state) {
                self.lot_key = entry.key();
                self.expand(node, cx);
            } else if taken == 0 {
                self.accept(node, cx);
            } else {
                // The children of this batch may lead to a cheaper goal.
                self.frontier.push(entry);
                break;
            }
            taken += 1;
        }
        if H::BATCHED {
            let first = self.scored;
            self.heuristic.finish(&mut Unscored(&mut self.tree, first));
            self.enqueue_unscored(cx.meter);
        }
        cx.meter.note_frontier(self.open);
        if let Some(limit) = self.tree.memory_limit
            && self.tree.memory() + self.frontier.memory() > limit
        {
            cx.meter.stop(Limit::Memory);
        }
        taken > 0 && cx.meter.end.is_none()
    }

    /// Whether a node from the frontier is still worth expanding.
    #[inline(always)]
    pub(super) fn is_waiting(&mut self, node: u32) -> bool {
        if self.tree.extras[node as usize].stage != Stage::Open {
            return false;
        }
        if self.incumbent.is_some_and(|cost| self.least(node as usize) >= cost) {
            self.close(node, Stage::Idle);
            return false;
        }
        true
    }

    #[inline(always)]
    pub(super) fn close(&mut self, node: u32, stage: Stage) {
        let old = std::mem::replace(&mut self.tree.extras[node as usize].stage, stage);
        self.open -= usize::from(old == Stage::Open);
    }

    /// The least that a solution through `node` can cost.
    #[inline]
    pub(super) fn least(&self, node: usize) -> P::Cost {
        let h = checked(&self.tree.extras[node].estimate).unwrap_or(Cost::ZERO);
        self.proof.least(self.tree.nodes[node].g, h)
    }

    fn accept<O>(&mut self, goal: u32, cx: &mut Context<'_, P, O>)
    where
        O: Observer<P::State, P::Action, P::Cost>,
    {
        self.close(goal, Stage::Expanded);
        self.solution = Some(goal);
        if let Order::AnytimeAStar(_) = self.order {
            let path = self.tree.path(goal);
            self.incumbent = Some(path.cost);
            let bound = lesser(path.cost, self.proof.lower_bound(self.waiting(cx.problem)));
            cx.observer.solution(&path, bound);
        } else {
            cx.meter.end = Some(End::Goal);
        }
    }

    #[inline(always)]
    fn expand<O>(&mut self, parent: u32, cx: &mut Context<'_, P, O>)
    where
        O: Observer<P::State, P::Action, P::Cost>,
    {
        let (at, problem) = (parent as usize, cx.problem);
        self.close(parent, Stage::Expanded);
        let Node { ref state, g, parent: grandparent } = self.tree.nodes[at];
        let Extra { action: last, estimate: before, .. } = &self.tree.extras[at];
        let (state, last, before) = (state.clone(), last.clone(), before.clone());
        if self.keeps_lineage {
            let Lineage { id, depth, .. } = self.tree.lineage[at];
            if self.depth_limit.is_some_and(|limit| depth >= limit) {
                return self.proof.cut(Limit::Depth, self.least_beyond(problem, at), Cost::ZERO);
            }
            if cx.observer.watches_nodes() {
                cx.observer.expanded(id, &state);
            }
        }
        cx.meter.expanded += 1;
        // Waiting changes nothing about breadth-first order, so there it starts sooner.
        let is_breadth_first = self.order == Order::Bfs;
        let gathers = match is_breadth_first {
            true => self.tree.index.size() > SMALL / 16 && !self.keeps_twins,
            false => self.tree.index.size() > SMALL,
        };
        let flow = problem.successors(
            &state,
            #[inline(always)]
            |action, child, step| {
                let behind = || self.tree.nodes.get(grandparent as usize).map(|node| &node.state);
                if self.duplicates.level() != Duplicates::None
                    && steps_back(problem, last.as_ref(), &action, &child, behind)
                {
                    return Ok(());
                }
                let Some(g) = self.proof.extend(g, step, cx.meter)? else { return Ok(()) };
                cx.meter.tick(cx.observer)?;
                let (key, id) = (self.key(problem, &child), cx.meter.generated());
                let node = Node { state: child, g, parent };
                let child = Child { node, action: Some(action), key, id };
                if cx.observer.watches_nodes() {
                    self.report(&child, cx.observer);
                }
                if gathers && !(is_breadth_first && problem.is_goal(&child.node.state)) {
                    self.tree.index.prefetch(key);
                    self.children.push(child);
                    return Ok(());
                }
                self.store(child, updater::<P, H>(&state, &before), cx)
            },
        );
        if cx.meter.has_ended(flow) {
            self.proof.skip(self.least_beyond(problem, at), Cost::ZERO);
        }
        if gathers
            && (H::BATCHED || !(self.settles || is_breadth_first) || self.children.len() >= LOT)
        {
            self.file_children(cx);
        }
    }

    /// The least that a solution through `node` can cost, given that it is no goal itself.
    pub(super) fn least_beyond(&self, problem: &P, node: usize) -> P::Cost {
        let step = problem.step_cost().unwrap_or(Cost::ZERO);
        greater(self.least(node), saturating_sum(self.tree.nodes[node].g, step))
    }

    fn report<O>(&self, child: &Child<P::State, P::Action, P::Cost>, observer: &mut O)
    where
        O: Observer<P::State, P::Action, P::Cost>,
    {
        let parent = self.tree.lineage[child.node.parent as usize];
        observer.generated(&Generated {
            id: child.id,
            parent: Some(parent.id),
            action: child.action.as_ref(),
            state: &child.node.state,
            depth: parent.depth + 1,
            cost: child.node.g,
            estimate: self.heuristic.estimate(&child.node.state).real(),
        });
    }

    /// The least that a solution through a waiting node can cost.
    pub(super) fn waiting(&self, problem: &P) -> P::Cost {
        let open =
            (0..self.tree.nodes.len()).filter(|&at| self.tree.extras[at].stage == Stage::Open);
        let least = |at| match self.order {
            Order::Bfs => self.least_beyond(problem, at),
            _ => self.least(at),
        };
        open.map(least).fold(Cost::MAX, lesser)
    }

    /// Whether the first goal taken from the frontier is no dearer than any that waits.
    pub(super) fn is_exact(&self) -> bool {
        F::SORTED
            && (self.order == Order::UniformCost
                || self.order == Order::AStar && self.proof.admissible)
    }

    #[inline]
    pub(super) fn conclude<O>(&mut self, cx: &mut Context<'_, P, O>) -> SearchResult<P>
    where
        O: Observer<P::State, P::Action, P::Cost>,
    {
        if !self.children.is_empty() {
            self.file_children(cx);
        }
        let waiting = match self.solution {
            Some(goal) if self.is_exact() => self.tree.nodes[goal as usize].g,
            _ => self.waiting(cx.problem),
        };
        let end = self.solution.or(self.closest.map(|(node, _)| node));
        let best = Best::new(end.map(|node| self.tree.path(node)), self.solution.is_some());
        self.proof.conclude(cx.meter, best, waiting, cx.observer)
    }
}

/// The nodes of a tree from a given one on.
struct Unscored<'a, S, A, C, E>(&'a mut Tree<S, A, C, E>, usize);

impl<S, A, C, E> Batch<S, E> for Unscored<'_, S, A, C, E> {
    #[inline(always)]
    fn size(&self) -> usize {
        self.0.nodes.len() - self.1
    }

    #[inline(always)]
    fn entry(&mut self, index: usize) -> (&S, &mut E) {
        (&self.0.nodes[self.1 + index].state, &mut self.0.extras[self.1 + index].estimate)
    }
}
