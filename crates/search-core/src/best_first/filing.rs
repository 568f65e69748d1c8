//! Putting generated nodes into the tree and the frontier, unless they are duplicates.

use std::mem::take;

use super::{
    Order,
    engine::{Child, Context, Engine},
};
use crate::{
    Cost, DuplicatePolicy, Duplicates, Flow, Heuristic, Limit, Observer, Problem,
    frontier::Frontier,
    heuristic::checked,
    meter::{End, Meter},
    tree::{Extra, Lineage, NO_NODE, Node, Stage},
};

impl<P, H, D, F> Engine<P, H, D, F>
where
    P: Problem,
    H: Heuristic<P::State, P::Action, P::Cost>,
    D: DuplicatePolicy<P::State, P::Action>,
    F: Frontier,
{
    /// Stores the children that wait.
    #[inline(never)]
    pub(super) fn file_children<O>(&mut self, cx: &mut Context<'_, P, O>)
    where
        O: Observer<P::State, P::Action, P::Cost>,
    {
        let mut children = take(&mut self.children);
        children.iter().for_each(|child| self.tree.prefetch_twin(child.key));
        for child in children.drain(..) {
            let at = child.node.parent as usize;
            let (parent, before) =
                (self.tree.nodes[at].state.clone(), self.tree.extras[at].estimate.clone());
            if self.store(child, updater::<P, H>(&parent, &before), cx).is_err() {
                self.proof.skip(self.least_beyond(cx.problem, at), Cost::ZERO);
            }
            if self.order == Order::Bfs {
                // What the frontier would have been, had the child not waited.
                cx.meter.note_frontier(self.tree.nodes.len() - at - 1);
            }
        }
        self.children = children;
    }

    /// Keeps `child`, unless the tree has a path to its state that is as good.
    #[inline(always)]
    pub(super) fn store<O>(
        &mut self,
        child: Child<P::State, P::Action, P::Cost>,
        estimate: impl FnOnce(&H, &Option<P::Action>, &P::State) -> H::Estimate,
        cx: &mut Context<'_, P, O>,
    ) -> Flow {
        let (mut probe, duplicates) = (None, self.duplicates);
        if duplicates.level() == Duplicates::Full {
            let hash = move |state: &P::State| duplicates.hash(state);
            probe = Some(self.tree.probe(child.key, &child.node.state, hash, cx.meter)?);
        }
        let twin = probe.and_then(|probe| probe.node);
        if let Some(twin) = twin {
            if self.keeps_twins {
                if self.is_dominated(&child.node, twin) {
                    return Ok(());
                }
            } else if self.tree.nodes[twin as usize].g <= child.node.g || self.order == Order::Bfs {
                if self.order == Order::Bfs && cx.problem.step_cost().is_none() {
                    self.proof.skip(child.node.g, Cost::ZERO);
                }
                return Ok(());
            } else if self.tree.extras[twin as usize].stage != Stage::Expanded {
                return self.improve(twin, child, cx.meter);
            } else if !self.reopens(twin, child.node.g) {
                return Ok(());
            }
        }
        let Child { node, action, id, .. } = child;
        let (parent, g) = (node.parent, node.g);
        let is_goal = self.order == Order::Bfs && cx.problem.is_goal(&node.state);
        let estimate = estimate(&self.heuristic, &action, &node.state);
        let extra = Extra { action, estimate, stage: Stage::Idle };
        let number = self.tree.push(cx.problem, node, extra, cx.meter)?;
        if let Some(probe) = probe {
            self.tree.index.set(probe, number);
        }
        if self.keeps_lineage {
            let (depth, twin) = (self.depth_below(parent), twin.unwrap_or(NO_NODE));
            self.tree.lineage.push(Lineage { id, depth, twin });
        }
        if is_goal && g <= self.cost_limit {
            self.solution = Some(number);
            return Err(cx.meter.halt(End::Goal));
        }
        if H::BATCHED { Ok(()) } else { self.enqueue(number, cx.meter) }
    }

    fn depth_below(&self, parent: u32) -> u32 {
        self.tree.lineage.get(parent as usize).map_or(0, |parent| parent.depth + 1)
    }

    /// Whether some node of the same state is both as cheap and as shallow.
    fn is_dominated(&self, node: &Node<P::State, P::Cost>, mut twin: u32) -> bool {
        let depth = self.depth_below(node.parent);
        while let Some(other) = self.tree.lineage.get(twin as usize) {
            if other.depth <= depth && self.tree.nodes[twin as usize].g <= node.g {
                return true;
            }
            twin = other.twin;
        }
        false
    }

    /// Decides about a cheaper path, of cost `g`, to an expanded node.
    fn reopens(&mut self, node: u32, g: P::Cost) -> bool {
        if !self.settles && !self.reopen {
            let h = checked(&self.tree.extras[node as usize].estimate);
            self.proof.skip(g, h.unwrap_or(Cost::ZERO));
        }
        self.reopen && !self.settles
    }

    /// Gives a node without children the cheaper path of `child`.
    #[inline]
    fn improve(
        &mut self,
        node: u32,
        child: Child<P::State, P::Action, P::Cost>,
        meter: &mut Meter,
    ) -> Flow {
        let at = node as usize;
        if self.keeps_lineage {
            let depth = self.depth_below(child.node.parent);
            self.tree.lineage[at] = Lineage { id: child.id, depth, twin: NO_NODE };
        }
        self.tree.nodes[at] = child.node;
        self.tree.extras[at].action = child.action;
        self.close(node, Stage::Idle);
        if H::BATCHED && at >= self.scored { Ok(()) } else { self.enqueue(node, meter) }
    }

    pub(super) fn enqueue_unscored(&mut self, meter: &mut Meter) {
        for node in self.scored..self.tree.nodes.len() {
            // The meter keeps the error of a NaN estimate.
            let _ = self.enqueue(node as u32, meter);
        }
        self.scored = self.tree.nodes.len();
    }

    #[inline(always)]
    fn enqueue(&mut self, node: u32, meter: &mut Meter) -> Flow {
        let (g, extra) = (self.tree.nodes[node as usize].g, &mut self.tree.extras[node as usize]);
        let Some(h) = checked(&extra.estimate) else { return Err(meter.nan_estimate(g)) };
        if g <= self.cost_limit && self.closest.is_none_or(|(_, closest)| h < closest) {
            self.closest = Some((node, h));
        }
        let h = if self.order.is_informed() { h } else { Cost::ZERO };
        let Some(f) = self.proof.total(g, h) else { return Ok(()) };
        if f > self.cost_limit && self.proof.least(g, h) > self.cost_limit {
            self.proof.cut(Limit::Cost, g, h);
            return Ok(());
        }
        extra.stage = Stage::Open;
        self.open += 1;
        self.frontier.push(self.order.entry(self.ties, node, [g, h, f], &extra.estimate));
        Ok(())
    }
}

/// What estimates a child of `parent`.
#[inline(always)]
pub(super) fn updater<P: Problem, H: Heuristic<P::State, P::Action, P::Cost>>(
    parent: &P::State,
    before: &H::Estimate,
) -> impl FnOnce(&H, &Option<P::Action>, &P::State) -> H::Estimate {
    move |heuristic, action, child| match action {
        Some(action) => heuristic.update(parent, before, action, child),
        None => heuristic.estimate(child),
    }
}
