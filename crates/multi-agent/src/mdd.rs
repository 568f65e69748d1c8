//! Multi-valued decision diagrams (Sharon and others 2013): all of an agent's paths of one cost.

use crate::{
    constraints::Constraints,
    graph::{Graph, Vertex},
    work::Agent,
};

/// For each time, the vertices on which some such path is then.
pub(crate) struct Mdd {
    /// The levels, each sorted, from the last time to the first.
    vertices: Vec<Vertex>,
    ends: Vec<u32>,
}

impl Mdd {
    /// The paths of `agent` that keep to `constraints`, and whose last arrival is at the time `cost`.
    pub(crate) fn new(graph: &Graph, agent: &Agent, constraints: &Constraints, cost: u32) -> Self {
        let mut reached = vec![agent.start];
        let mut starts = vec![0];
        let mut level = Vec::new();
        for time in 1..=cost {
            for &via in &reached[starts[time as usize - 1]..] {
                let is_in_time = |&vertex: &Vertex| {
                    time + agent.distance(vertex) <= cost && (time < cost || vertex != via)
                };
                level.extend(
                    graph
                        .moves(via)
                        .iter()
                        .copied()
                        .filter(is_in_time)
                        .filter(|&vertex| constraints.allow(via, vertex, time)),
                );
            }
            level.sort_unstable();
            level.dedup();
            starts.push(reached.len());
            reached.append(&mut level);
        }
        let mut mdd = Self { vertices: reached.split_off(starts[cost as usize]), ends: vec![0] };
        mdd.ends.push(mdd.vertices.len() as u32);
        for time in (1..=cost).rev() {
            let later = &mdd.vertices[mdd.ends[mdd.ends.len() - 2] as usize..];
            let leads_on = |&via: &Vertex| {
                graph.moves(via).iter().any(|&vertex| {
                    time + agent.distance(vertex) <= cost
                        && (time < cost || vertex != via)
                        && later.binary_search(&vertex).is_ok()
                        && constraints.allow(via, vertex, time)
                })
            };
            level.extend(reached.drain(starts[time as usize - 1]..).filter(leads_on));
            mdd.vertices.append(&mut level);
            mdd.ends.push(mdd.vertices.len() as u32);
        }
        mdd.vertices.shrink_to_fit();
        mdd
    }

    pub(crate) fn cost(&self) -> u32 {
        self.ends.len() as u32 - 2
    }

    /// The vertices at `time`. After the last arrival, that is the goal.
    #[inline]
    pub(crate) fn level(&self, time: u32) -> &[Vertex] {
        let from_end = self.cost().saturating_sub(time) as usize;
        &self.vertices[self.ends[from_end] as usize..self.ends[from_end + 1] as usize]
    }

    #[inline]
    pub(crate) fn contains(&self, vertex: Vertex, time: u32) -> bool {
        self.level(time).binary_search(&vertex).is_ok()
    }

    /// Whether all the paths are on one vertex at `time`.
    #[inline]
    pub(crate) fn is_narrow(&self, time: u32) -> bool {
        self.level(time).len() == 1
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of::<u32>() * (self.vertices.capacity() + self.ends.capacity())
    }
}
