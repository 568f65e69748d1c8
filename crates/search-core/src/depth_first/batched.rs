//! The form of the walk that expands many nodes at a time: the newest that wait, of any depths.
//!
//! One node at a time, a walk that reads large tables waits on memory at every step. A batch lets
//! all those reads overlap. Paths live in a *trail* of the expanded nodes, which is swept of dead
//! ends whenever it has doubled.

use std::mem::take;

use super::walk::{Node, NodeOf, Walk};
use crate::{
    Batch, Cost, DuplicatePolicy, Flow, Heuristic, Limit, Observer, Path, Problem,
    heuristic::checked, meter::End, tree::NO_NODE,
};

/// A trail shorter than this is not worth sweeping.
const SHORT_TRAIL: usize = 1 << 13;

struct Footprint<S, A> {
    state: S,
    action: Option<A>,
    above: u32,
}

struct Waiting<N> {
    node: N,
    /// The parent's place in the trail.
    above: u32,
    depth: u32,
}

impl<S, A, C, E> Batch<S, E> for Vec<Waiting<Node<S, A, C, E>>> {
    #[inline(always)]
    fn size(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn entry(&mut self, index: usize) -> (&S, &mut E) {
        let node = &mut self[index].node;
        (&node.state, &mut node.estimate)
    }
}

pub(super) struct Batches<S, A, C, E> {
    trail: Vec<Footprint<S, A>>,
    open: Vec<Waiting<Node<S, A, C, E>>>,
    children: Vec<Waiting<Node<S, A, C, E>>>,
    /// The end, in the trail, and the cost of a path that is better than the walk's best.
    best: Option<(u32, C)>,
}

impl<S, A, C, E> Default for Batches<S, A, C, E> {
    fn default() -> Self {
        Self { trail: Vec::new(), open: Vec::new(), children: Vec::new(), best: None }
    }
}

#[inline(always)]
fn tread<S: Clone, A: Clone, C, E>(
    trail: &mut Vec<Footprint<S, A>>,
    node: &Node<S, A, C, E>,
    above: u32,
) -> u32 {
    trail.push(Footprint { state: node.state.clone(), action: node.action.clone(), above });
    trail.len() as u32 - 1
}

impl<S, A, C, E> Batches<S, A, C, E> {
    /// Keeps only the footprints that lead to a waiting node or along the best path.
    fn sweep(&mut self) {
        let mut places = vec![NO_NODE; self.trail.len()];
        for mut at in self.open.iter().map(|open| open.above).chain(self.best.as_ref().map(|b| b.0))
        {
            while places.get(at as usize) == Some(&NO_NODE) {
                (places[at as usize], at) = (0, self.trail[at as usize].above);
            }
        }
        let mut kept = 0;
        for (at, place) in places.iter_mut().enumerate() {
            if *place != NO_NODE {
                self.trail.swap(kept, at);
                (*place, kept) = (kept as u32, kept + 1);
            }
        }
        self.trail.truncate(kept);
        let links = self.trail.iter_mut().map(|footprint| &mut footprint.above);
        let ends = self.open.iter_mut().map(|open| &mut open.above);
        for link in links.chain(ends).chain(self.best.as_mut().map(|best| &mut best.0)) {
            *link = places.get(*link as usize).copied().unwrap_or(NO_NODE);
        }
    }

    /// The bytes held, counting the doubling that may come before the next look.
    fn memory(&self, owned: usize) -> usize {
        let waiting = (self.open.capacity() + self.children.capacity())
            * (size_of::<Waiting<Node<S, A, C, E>>>() + owned);
        2 * (waiting + self.trail.capacity() * (size_of::<Footprint<S, A>>() + owned))
    }
}

impl<P, H, D, O, const INFORMED: bool> Walk<'_, P, H, D, O, INFORMED>
where
    P: Problem,
    H: Heuristic<P::State, P::Action, P::Cost>,
    D: DuplicatePolicy<P::State, P::Action>,
    O: Observer<P::State, P::Action, P::Cost>,
{
    /// Walks the subtree at the end of `line`.
    pub(super) fn walk_in_batches(&mut self, line: &[NodeOf<P, H>]) -> Flow {
        let Some((root, ancestors)) = line.split_last() else { return Ok(()) };
        let mut work = take(&mut self.batches);
        work.trail.clear();
        work.open.clear();
        work.children.clear();
        let above =
            ancestors.iter().fold(NO_NODE, |above, node| tread(&mut work.trail, node, above));
        let root = Waiting { node: root.clone(), above, depth: ancestors.len() as u32 };
        let flow = self.sort_out(&root, &mut work).and_then(|()| self.drain(&mut work));
        if let Some((end, cost)) = work.best.take() {
            let at = |place: u32| work.trail.get(place as usize);
            let steps = std::iter::successors(at(end), |step| at(step.above));
            self.best =
                Some(Path::from_end(steps.map(|step| (&step.state, &step.action)), 0, cost));
        }
        self.batches = work;
        flow
    }

    fn drain(&mut self, work: &mut Batches<P::State, P::Action, P::Cost, H::Estimate>) -> Flow {
        let (problem, heuristic) = (self.problem, self.heuristic);
        let (mut children, mut sweep_at) = (take(&mut work.children), 0);
        let short = self.limits.memory.map_or(SHORT_TRAIL, |bytes| SHORT_TRAIL.min(bytes >> 12));
        while !work.open.is_empty() {
            self.meter.note_frontier(work.open.len());
            let first = work.open.len().saturating_sub(self.batch);
            for Waiting { node, above, depth } in work.open[first..].iter().rev() {
                if *depth >= self.horizon {
                    self.meet_horizon(node.g, checked(&node.estimate).unwrap_or(Cost::ZERO));
                    continue;
                }
                self.meter.expanded += 1;
                let here = tread(&mut work.trail, node, *above);
                let family = (node, work.trail.get(*above as usize).map(|step| &step.state));
                problem.successors(
                    &node.state,
                    #[inline(always)]
                    |action, state, step| {
                        if let Some(node) = self.child(heuristic, family, (action, state, step))? {
                            self.meter.tick(&mut self.observer)?;
                            children.push(Waiting { node, above: here, depth: depth + 1 });
                        }
                        Ok(())
                    },
                )?;
            }
            work.open.truncate(first);
            heuristic.finish(&mut children);
            for child in children.iter().rev() {
                self.sort_out(child, work)?;
            }
            children.clear();
            if work.trail.len() > sweep_at.max(short) {
                work.sweep();
                sweep_at = 2 * work.trail.len();
            }
            if let Some((limit, last)) = self.limits.memory.zip(work.open.last())
                && work.memory(problem.heap_size(&last.node.state)) > limit
            {
                return Err(self.meter.stop(Limit::Memory));
            }
        }
        work.children = children;
        Ok(())
    }

    /// Drops a node, lets it wait, or ends the search with it.
    #[inline(always)]
    fn sort_out(
        &mut self,
        Waiting { node, above, depth }: &Waiting<NodeOf<P, H>>,
        work: &mut Batches<P::State, P::Action, P::Cost, H::Estimate>,
    ) -> Flow {
        let Some(h) = self.admit(node)? else { return Ok(()) };
        self.solved = self.problem.is_goal(&node.state);
        if self.solved || h < self.closest {
            (self.closest, work.best) = (h, Some((tread(&mut work.trail, node, *above), node.g)));
            if self.solved {
                return Err(self.meter.halt(End::Goal));
            }
        }
        self.duplicates.prefetch_history(node.history);
        work.open.push(Waiting { node: node.clone(), above: *above, depth: *depth });
        Ok(())
    }
}
