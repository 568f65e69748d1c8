//! The increasing cost tree search (Sharon and others 2013), with pairwise pruning and independence
//! detection (Standley 2010).
//!
//! It tries vectors of costs, one for each agent, in the order of their sums. A vector is tested by a
//! search for paths through the agents' diagrams that do not collide.

use std::{
    cell::{Cell, RefCell},
    rc::Rc,
};

use rustc_hash::FxHashMap;
use search_core::{Flow, Limit, Problem, Search};
use smallvec::SmallVec;

use crate::{
    constraints::Constraints,
    graph::{Graph, Vertex},
    mdd::Mdd,
    occupancy::{Occupancy, Path},
    plan::Plan,
    space_time::{Others, Planner},
    work::{Found, Work},
};

type Configuration = SmallVec<[Vertex; 6]>;

/// The product of some agents' diagrams, without the steps at which they collide.
struct Product<'a> {
    graph: &'a Graph,
    diagrams: &'a [Rc<Mdd>],
    end: u32,
}

impl Product<'_> {
    /// Visits each way to complete `next`, the vertices of the first agents at `time`.
    fn extend(
        &self,
        now: &[Vertex],
        next: &mut Configuration,
        time: u32,
        visit: &mut impl FnMut((), (u32, Configuration), u32) -> Flow,
    ) -> Flow {
        let agent = next.len();
        let Some(diagram) = self.diagrams.get(agent) else {
            return visit((), (time, next.clone()), 1);
        };
        for &vertex in
            self.graph.moves(now[agent]).iter().filter(|&&vertex| diagram.contains(vertex, time))
        {
            let collides = |other: usize| {
                next[other] == vertex || now[other] == vertex && next[other] == now[agent]
            };
            if !(0..agent).any(collides) {
                next.push(vertex);
                self.extend(now, next, time, visit)?;
                next.pop();
            }
        }
        Ok(())
    }
}

impl Problem for Product<'_> {
    type State = (u32, Configuration);
    type Action = ();
    type Cost = u32;

    fn is_goal(&self, (time, _): &Self::State) -> bool {
        *time == self.end
    }

    fn successors(
        &self,
        (time, now): &Self::State,
        mut visit: impl FnMut((), Self::State, u32) -> Flow,
    ) -> Flow {
        self.extend(now, &mut Configuration::new(), time + 1, &mut visit)
    }
}

/// An agent and a cost for it.
type Choice = (u32, u32);

struct Tester<'a> {
    work: &'a Work<'a>,
    diagrams: FxHashMap<Choice, Rc<Mdd>>,
    /// Whether two agents have paths of these costs that do not collide.
    pairs: FxHashMap<[Choice; 2], bool>,
}

impl Tester<'_> {
    fn diagram(&mut self, (agent, cost): Choice) -> Result<Rc<Mdd>, Limit> {
        if let Some(known) = self.diagrams.get(&(agent, cost)) {
            return Ok(Rc::clone(known));
        }
        let diagram = Mdd::new(
            self.work.graph,
            &self.work.agents[agent as usize],
            &Constraints::default(),
            cost,
        );
        self.work.allocate(diagram.bytes())?;
        Ok(Rc::clone(self.diagrams.entry((agent, cost)).or_insert(Rc::new(diagram))))
    }

    /// Paths of the chosen costs that do not collide.
    fn search(&mut self, choices: &[Choice]) -> Found {
        let diagrams =
            choices.iter().map(|&choice| self.diagram(choice)).collect::<Result<Vec<_>, _>>()?;
        let end = diagrams.iter().map(|diagram| diagram.cost()).max().unwrap_or(0);
        let start =
            choices.iter().map(|&(agent, _)| self.work.agents[agent as usize].start).collect();
        let product = Product { graph: self.work.graph, diagrams: &diagrams, end };
        let outcome =
            self.work.absorb(Search::new(product, (0, start)).limits(self.work.limits()).dfs())?;
        Ok(outcome.solution().map(|path| {
            Plan::of_configurations(&path.states().iter().map(|state| &state.1).collect::<Vec<_>>())
        }))
    }

    /// The same, after a look at whether every two of the agents have such paths.
    fn test(&mut self, choices: &[Choice]) -> Found {
        self.work.poll()?;
        let pairs = || {
            (0..choices.len())
                .flat_map(|second| (0..second).map(move |first| [choices[first], choices[second]]))
        };
        if pairs().any(|pair| self.pairs.get(&pair) == Some(&false)) {
            return Ok(None);
        }
        for pair in pairs() {
            if !self.pairs.contains_key(&pair) {
                let fits = self.search(&pair)?.is_some();
                self.pairs.insert(pair, fits);
                if !fits {
                    return Ok(None);
                }
            }
        }
        self.search(choices)
    }

    /// An optimal plan for the `group` alone. Its cost is known to be at least `least`, and the other
    /// agents' at least `rest`.
    fn solve(&mut self, group: &[u32], least: u64, rest: u64) -> Result<Plan, Limit> {
        let work = self.work;
        let root: Vec<Choice> =
            group.iter().map(|&agent| (agent, work.agents[agent as usize].least_cost())).collect();
        let found = Cell::new(Ok(None));
        let tester = RefCell::new(self);
        let is_done = |choices: &Vec<Choice>| {
            let total: u64 = choices.iter().map(|&(_, cost)| u64::from(cost)).sum();
            work.prove(rest + total);
            let result = if total < least { Ok(None) } else { tester.borrow_mut().test(choices) };
            let is_done = result != Ok(None);
            found.set(result);
            is_done
        };
        let raise_one = |choices: &Vec<Choice>| {
            let choices = choices.clone();
            // A failure to allocate ends the search at its next test.
            let _ = work.allocate(choices.len() * size_of_val(choices.as_slice()));
            (0..choices.len()).map(move |raised| {
                let mut child = choices.clone();
                child[raised].1 += 1;
                child
            })
        };
        let _ =
            work.absorb(Search::from_steps(root, raise_one, is_done).limits(work.limits()).bfs())?;
        found.into_inner()?.ok_or(Limit::Memory)
    }
}

/// An optimal plan. Agents are planned for alone, and then in groups that merge where they collide.
pub(crate) fn solve(work: &Work<'_>) -> Found {
    let count = work.agents.len() as u32;
    let mut occupancy = Occupancy::new(work.graph.vertices(), work.agents.len());
    let mut planner = Planner::default();
    for (number, agent) in (0..).zip(work.agents) {
        let path = planner.path(
            work,
            agent,
            &Constraints::default(),
            Others::Avoided(&occupancy, number),
        )?;
        occupancy.set(number, path.as_ref());
    }
    let mut tester = Tester { work, diagrams: FxHashMap::default(), pairs: FxHashMap::default() };
    let mut group_of: Vec<u32> = (0..count).collect();
    loop {
        let paths: Vec<Path> =
            (0..count).filter_map(|agent| occupancy.path(agent).cloned()).collect();
        let mut colliding = None;
        for (agent, path) in (0..).zip(&paths) {
            occupancy
                .find_collisions(agent, path, |agents, _, _| _ = colliding.get_or_insert(agents));
        }
        let Some(agents) = colliding else {
            return Ok(Some(Plan::new(paths.iter().map(|path| path.to_vec()).collect())));
        };
        let merged = agents.map(|agent| group_of[agent as usize]);
        let group: Vec<u32> =
            (0..count).filter(|&agent| merged.contains(&group_of[agent as usize])).collect();
        let cost = |agent: u32| paths[agent as usize].len() as u64 - 1;
        let least: u64 = group.iter().copied().map(cost).sum();
        let plan = tester.solve(&group, least, (0..count).map(cost).sum::<u64>() - least)?;
        for (&agent, path) in group.iter().zip(plan.paths()) {
            group_of[agent as usize] = merged[0];
            occupancy.set(agent, Some(&path.as_slice().into()));
        }
    }
}
