//! Where the agents' current paths are at each time.

use std::rc::Rc;

use crate::graph::{NONE, Vertex};

/// An agent's vertex at each time, up to its last arrival.
pub(crate) type Path = Rc<[Vertex]>;

#[derive(Clone, Copy)]
pub(crate) struct Visit {
    pub(crate) agent: u32,
    pub(crate) time: u32,
    /// Where the agent is a moment later.
    next: Vertex,
}

/// How two agents collide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Collision {
    /// On one vertex, while both are on their way.
    Vertex,
    /// By swapping their vertices.
    Edge,
    /// The first agent has arrived for good, and the second comes onto its goal.
    Target,
}

pub(crate) struct Occupancy {
    /// For each vertex, the visits of agents before their last arrival.
    visits: Vec<Vec<Visit>>,
    /// For each vertex, the agent that ends there, and from when on.
    resting: Vec<Visit>,
    paths: Vec<Option<Path>>,
}

const NOBODY: Visit = Visit { agent: NONE, time: NONE, next: NONE };

impl Occupancy {
    pub(crate) fn new(vertices: usize, agents: usize) -> Self {
        Self {
            visits: vec![Vec::new(); vertices],
            resting: vec![NOBODY; vertices],
            paths: vec![None; agents],
        }
    }

    pub(crate) fn path(&self, agent: u32) -> Option<&Path> {
        self.paths[agent as usize].as_ref()
    }

    /// Gives `agent` another path, or none.
    pub(crate) fn set(&mut self, agent: u32, path: Option<&Path>) {
        if self.path(agent).zip(path).is_some_and(|(old, new)| Rc::ptr_eq(old, new)) {
            return;
        }
        if let Some(old) = std::mem::replace(&mut self.paths[agent as usize], path.cloned()) {
            old.iter().for_each(|&vertex| {
                self.visits[vertex as usize].retain(|visit| visit.agent != agent)
            });
            let resting = &mut self.resting[old[old.len() - 1] as usize];
            if resting.agent == agent {
                *resting = NOBODY;
            }
        }
        let Some(path) = path else { return };
        for (time, pair) in (0..).zip(path.windows(2)) {
            self.visits[pair[0] as usize].push(Visit { agent, time, next: pair[1] });
        }
        self.resting[path[path.len() - 1] as usize] =
            Visit { agent, time: path.len() as u32 - 1, next: NONE };
    }

    /// The time from which on nobody moves.
    pub(crate) fn horizon(&self) -> u32 {
        self.paths.iter().flatten().map(|path| path.len() as u32).max().unwrap_or(0)
    }

    /// The visits of other agents than `agent` to `vertex` on their way.
    #[inline(always)]
    pub(crate) fn visits(&self, vertex: Vertex, agent: u32) -> impl Iterator<Item = &Visit> {
        self.visits[vertex as usize].iter().filter(move |visit| visit.agent != agent)
    }

    /// The other agent that rests on `vertex` at `time`.
    #[inline(always)]
    pub(crate) fn resting(&self, vertex: Vertex, agent: u32, time: u32) -> Option<u32> {
        let resting = self.resting[vertex as usize];
        (resting.time <= time && resting.agent != agent).then_some(resting.agent)
    }

    /// How many others `agent` collides with if it comes from `via` to be on `vertex` at `time`.
    #[inline(always)]
    pub(crate) fn collisions(&self, agent: u32, via: Vertex, vertex: Vertex, time: u32) -> u32 {
        let collides = |visit: &Visit| {
            let swaps = (visit.time + 1 == time) & (visit.next == via) & (via != vertex);
            u32::from((visit.agent != agent) & ((visit.time == time) | swaps))
        };
        self.visits[vertex as usize].iter().map(collides).sum::<u32>()
            + u32::from(self.resting(vertex, agent, time).is_some())
    }

    /// Reports each collision of `agent` on `path` with the others: the two agents, the time and the kind.
    pub(crate) fn find_collisions(
        &self,
        agent: u32,
        path: &[Vertex],
        mut report: impl FnMut([u32; 2], u32, Collision),
    ) {
        let arrival = path.len() as u32 - 1;
        for (time, &vertex) in (0..).zip(path) {
            let via = path[(time as usize).saturating_sub(1)];
            for visit in self.visits(vertex, agent) {
                if time == arrival && visit.time >= time {
                    report([agent, visit.agent], visit.time, Collision::Target);
                } else if visit.time == time {
                    report([agent, visit.agent], time, Collision::Vertex);
                } else if visit.time + 1 == time && visit.next == via && via != vertex {
                    report([agent, visit.agent], time, Collision::Edge);
                }
            }
            self.resting(vertex, agent, time)
                .inspect(|&other| report([other, agent], time, Collision::Target));
        }
    }
}
