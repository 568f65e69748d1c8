//! Every cheapest solution.

use std::hash::Hash;

use super::{
    Order, Searcher,
    engine::{Context, Engine},
};
use crate::{
    Cost, Duplicates, Heuristic, Observer, Outcome, Path, Problem, Promise, Search, SearchError,
    cost::at_most,
    frontier::{Buckets, Frontier},
    meter::{End, Meter},
    tree::{NO_NODE, Stage},
};

/// All the cheapest solutions, from [`Search::all_optimal`], held as a graph of their steps.
///
/// A solution ends at its first goal and visits no state twice. Parallel actions make different
/// solutions. Real costs that differ only by rounding count as equal.
#[derive(Clone, Debug)]
pub struct AllOptimal<S, A, C> {
    outcome: Outcome<S, A, C>,
    places: Vec<Place<S, A, C>>,
    starts: Vec<u32>,
}

/// A state on some cheapest solution. A goal has no steps.
#[derive(Clone, Debug)]
struct Place<S, A, C> {
    state: S,
    steps: Vec<(A, u32, C)>,
}

impl<P, H, O> Search<P, H, Duplicates, O>
where
    P: Problem<State: Hash + Eq>,
    H: Heuristic<P::State, P::Action, P::Cost>,
    O: Observer<P::State, P::Action, P::Cost>,
{
    /// Finds all the cheapest solutions. It always detects duplicates, and takes no depth limit.
    ///
    /// **Guarantee:** complete and optimal; an estimate that promises nothing is not used.
    /// **Cost:** time and memory for every state whose g + h is at most the optimum, however many
    /// solutions there are.
    ///
    /// ```
    /// # use search_core::Search;
    /// let steps = |&(x, y): &(u8, u8)| [((x + 1, y), 1), ((x, y + 1), 1)];
    /// let all = Search::from_fns((0, 0), steps, |&at| at == (20, 20)).all_optimal()?;
    /// assert_eq!(all.count(), Some(137_846_528_820));
    /// assert!(all.paths().take(3).all(|path| path.cost() == 40));
    /// # Ok::<(), search_core::SearchError>(())
    /// ```
    #[allow(clippy::type_complexity)]
    pub fn all_optimal(self) -> Result<AllOptimal<P::State, P::Action, P::Cost>, SearchError> {
        let Self { problem, heuristic, mut observer, mut settings, .. } = self;
        if settings.limits.depth.is_some() {
            let message = "finding all solutions takes a cost limit, but no depth limit";
            return Err(SearchError::Unsupported(message.into()));
        }
        (settings.reopen, settings.batch) = (Some(true), 1);
        let informed = heuristic.promise() >= Promise::Admissible;
        let order = if informed { Order::AStar } else { Order::UniformCost };
        let mut meter = Meter::start(&settings.limits);
        let guides = (heuristic, Duplicates::Full);
        let mut engine = Engine::new(&problem, guides, &settings, order, Searcher::new());
        let mut cx = Context { problem: &problem, meter: &mut meter, observer: &mut observer };
        engine.begin(settings.starts.iter().cloned(), &mut cx);
        while engine.step(&mut cx) {}
        let (mut places, mut starts) = (Vec::new(), Vec::new());
        if let (Some(first), Some(End::Goal)) = (engine.solution, &cx.meter.end) {
            let optimum = engine.tree.nodes[first as usize].g;
            engine.expand_ties(optimum, &mut cx);
            if cx.meter.end.is_none() {
                (places, starts) = engine.tight_steps(&settings.starts, optimum, &mut cx);
                cx.meter.end.get_or_insert(End::Goal);
            }
            engine.solution = Some(first);
        }
        Ok(AllOptimal { outcome: engine.conclude(&mut cx)?, places, starts })
    }
}

impl<P, H> Engine<P, H, Duplicates, Buckets>
where
    P: Problem<State: Hash + Eq>,
    H: Heuristic<P::State, P::Action, P::Cost>,
{
    /// Goes on until no waiting node can be on a solution of cost `optimum`.
    fn expand_ties<O>(&mut self, optimum: P::Cost, cx: &mut Context<'_, P, O>)
    where
        O: Observer<P::State, P::Action, P::Cost>,
    {
        loop {
            self.file_children(cx);
            cx.meter.end.take_if(|end| matches!(end, End::Goal));
            let Some(entry) = self.frontier.pop().filter(|_| cx.meter.end.is_none()) else { break };
            if self.is_waiting(entry.node()) && at_most(self.least(entry.node() as usize), optimum)
            {
                self.frontier.push(entry);
                self.step(cx);
            }
        }
    }

    /// The states and steps of the cheapest solutions, and the places of their starts.
    #[allow(clippy::type_complexity)]
    fn tight_steps<O>(
        &self,
        starts: &[P::State],
        optimum: P::Cost,
        cx: &mut Context<'_, P, O>,
    ) -> (Vec<Place<P::State, P::Action, P::Cost>>, Vec<u32>) {
        let nodes = &self.tree.nodes;
        let find = |state: &P::State| self.tree.find(self.key(cx.problem, state), state);
        let (mut steps, mut useful) = (Vec::new(), Vec::new());
        for (from, node) in (0..).zip(nodes) {
            let expanded = self.tree.extras[from as usize].stage == Stage::Expanded;
            if !expanded || find(&node.state) != Some(from) {
                continue;
            }
            if cx.problem.is_goal(&node.state) {
                useful.extend(at_most(node.g, optimum).then_some(from));
                continue;
            }
            let flow = cx.problem.successors(&node.state, |action, child, cost| {
                if let (Some(to), Some(g)) = (find(&child), node.g.checked_add(cost))
                    && to != from
                    && at_most(g, nodes[to as usize].g)
                {
                    steps.push((to, from, action, cost));
                }
                Ok(())
            });
            cx.meter.has_ended(flow);
        }

        // Walk back from the goals, so that only steps that lead to one are kept.
        steps.sort_by_key(|step| step.0);
        let mut place_of = vec![NO_NODE; nodes.len()];
        let new_place =
            |node: u32| Place { state: nodes[node as usize].state.clone(), steps: vec![] };
        let mut places: Vec<_> = useful.iter().copied().map(new_place).collect();
        (0..).zip(&useful).for_each(|(place, &goal)| place_of[goal as usize] = place);
        while let Some(to) = useful.pop() {
            let into = steps[steps.partition_point(|step| step.0 < to)..].iter();
            for (_, from, action, cost) in into.take_while(|step| step.0 == to) {
                if place_of[*from as usize] == NO_NODE {
                    place_of[*from as usize] = places.len() as u32;
                    places.push(new_place(*from));
                    useful.push(*from);
                }
                let step = (action.clone(), place_of[to as usize], *cost);
                places[place_of[*from as usize] as usize].steps.push(step);
            }
        }
        let mut starts: Vec<_> =
            starts.iter().filter_map(find).map(|n| place_of[n as usize]).collect();
        starts.sort_unstable();
        starts.dedup();
        starts.retain(|&place| place != NO_NODE);
        (places, starts)
    }
}

impl<S: Clone, A: Clone, C: Cost> AllOptimal<S, A, C> {
    /// How the search ended, with one solution. If it names a [`limit`](Outcome::limit), the set
    /// is unknown, and no paths are listed.
    pub fn outcome(&self) -> &Outcome<S, A, C> {
        &self.outcome
    }

    /// The number of solutions, without listing them. `None` if a limit stopped the search, if
    /// the number exceeds `u128`, or if the solutions touch a cycle of steps that cost nothing.
    pub fn count(&self) -> Option<u128> {
        let mut unseen = vec![0_usize; self.places.len()];
        self.places.iter().flat_map(|place| &place.steps).for_each(|s| unseen[s.1 as usize] += 1);
        let mut ways = vec![0_u128; self.places.len()];
        self.starts.iter().for_each(|&start| ways[start as usize] = 1);
        let mut ready: Vec<_> = (0..unseen.len()).filter(|&place| unseen[place] == 0).collect();
        let mut total = 0_u128;
        while let Some(place) = ready.pop() {
            if self.places[place].steps.is_empty() {
                total = total.checked_add(ways[place])?;
            }
            for to in self.places[place].steps.iter().map(|step| step.1 as usize) {
                ways[to] = ways[to].checked_add(ways[place])?;
                unseen[to] -= 1;
                ready.extend((unseen[to] == 0).then_some(to));
            }
        }
        (self.outcome.limit().is_none() && unseen.iter().all(|&left| left == 0)).then_some(total)
    }

    /// The solutions, each made when it is asked for.
    pub fn paths(&self) -> Paths<'_, S, A, C> {
        let on_trail = vec![false; self.places.len()];
        Paths { places: &self.places, starts: self.starts.iter(), trail: Vec::new(), on_trail }
    }
}

/// The iterator of [`AllOptimal::paths`].
#[derive(Clone, Debug)]
pub struct Paths<'a, S, A, C> {
    places: &'a [Place<S, A, C>],
    starts: std::slice::Iter<'a, u32>,
    /// Each place on the current path, and how many of its steps have been tried.
    trail: Vec<(usize, usize)>,
    on_trail: Vec<bool>,
}

impl<S: Clone, A: Clone, C: Cost> Iterator for Paths<'_, S, A, C> {
    type Item = Path<S, A, C>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let next = match self.trail.last_mut() {
                None => *self.starts.next()? as usize,
                Some((place, tried)) if *tried < self.places[*place].steps.len() => {
                    *tried += 1;
                    self.places[*place].steps[*tried - 1].1 as usize
                }
                Some((place, _)) => {
                    self.on_trail[*place] = false;
                    self.trail.pop();
                    continue;
                }
            };
            if std::mem::replace(&mut self.on_trail[next], true) {
                continue;
            }
            self.trail.push((next, 0));
            if self.places[next].steps.is_empty() {
                let mut path = Path { states: Vec::new(), actions: Vec::new(), cost: C::ZERO };
                for &(place, tried) in &self.trail {
                    path.states.push(self.places[place].state.clone());
                    if let Some((action, _, cost)) = self.places[place].steps[..tried].last() {
                        path.actions.push(action.clone());
                        path.cost = path.cost.checked_add(*cost).unwrap_or(C::MAX);
                    }
                }
                return Some(path);
            }
        }
    }
}
