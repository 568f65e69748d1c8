//! Agents with their starts and goals.

use grids::Cell;
use rustc_hash::FxHashMap;

use crate::graph::{Graph, Vertex};

const MOST_AGENTS: usize = 10_000;
const MOST_VERTICES: usize = 1 << 26;

/// Why agents cannot be planned for. Messages count agents from 1, and fields from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InstanceError {
    /// More agents or vertices than are allowed.
    #[error("there may be at most 10,000 agents and 2^26 vertices")]
    TooLarge,
    /// An edge, a start or a goal at a vertex that the graph has not.
    #[error("the graph has no vertex {0}")]
    NoVertex(Vertex),
    /// A start or a goal that is no open cell.
    #[error("the {end} of agent {} is the cell {},{}, which is not open", agent + 1, cell[0], cell[1])]
    #[non_exhaustive]
    Wall {
        /// The agent.
        agent: usize,
        /// `"start"` or `"goal"`.
        end: &'static str,
        /// The cell.
        cell: Cell,
    },
    /// Two agents with one start, or with one goal.
    #[error("agents {} and {} have the same {end}, {place}", agents[0] + 1, agents[1] + 1)]
    #[non_exhaustive]
    Shared {
        /// The agents.
        agents: [usize; 2],
        /// `"start"` or `"goal"`.
        end: &'static str,
        /// The vertex or the cell, in words.
        place: String,
    },
    /// An agent that could not reach its goal even alone.
    #[error("agent {} cannot reach its goal, {place}", agent + 1)]
    #[non_exhaustive]
    Unreachable {
        /// The agent.
        agent: usize,
        /// The vertex or the cell, in words.
        place: String,
    },
}

const ENDS: [&str; 2] = ["start", "goal"];

impl Graph {
    /// The graph of these `edges`, between vertices that are numbered from 0 to `vertices` − 1.
    pub fn from_edges(
        vertices: usize,
        edges: impl IntoIterator<Item = [Vertex; 2]>,
    ) -> Result<Self, InstanceError> {
        let edges: Vec<_> = edges.into_iter().collect();
        match edges.iter().flatten().find(|&&vertex| vertex as usize >= vertices) {
            _ if vertices > MOST_VERTICES => Err(InstanceError::TooLarge),
            Some(&vertex) => Err(InstanceError::NoVertex(vertex)),
            None => Ok(Self::of(vertices, edges.into_iter())),
        }
    }
}

/// Up to 10,000 agents on a graph, each of which could reach its goal if it were alone.
#[derive(Clone, Debug)]
pub struct Instance<'a> {
    pub(crate) graph: &'a Graph,
    /// The start and the goal of each.
    pub(crate) agents: Vec<[Vertex; 2]>,
    pub(crate) components: Vec<Vertex>,
}

impl<'a> Instance<'a> {
    /// The `agents`, each as its start and its goal.
    pub fn new(
        graph: &'a Graph,
        agents: impl IntoIterator<Item = [Vertex; 2]>,
    ) -> Result<Self, InstanceError> {
        let agents: Vec<_> = agents.into_iter().take(MOST_AGENTS + 1).collect();
        if agents.len() > MOST_AGENTS {
            return Err(InstanceError::TooLarge);
        }
        let mut owners = FxHashMap::default();
        for (agent, ends) in agents.iter().enumerate() {
            for (end, &vertex) in ENDS.into_iter().zip(ends) {
                if vertex as usize >= graph.vertices() {
                    return Err(InstanceError::NoVertex(vertex));
                }
                if let Some(other) = owners.insert((end, vertex), agent) {
                    return Err(InstanceError::Shared {
                        agents: [other, agent],
                        end,
                        place: graph.describe(vertex),
                    });
                }
            }
        }
        let components = graph.components();
        match agents
            .iter()
            .position(|&[start, goal]| components[start as usize] != components[goal as usize])
        {
            Some(agent) => {
                Err(InstanceError::Unreachable { agent, place: graph.describe(agents[agent][1]) })
            }
            None => Ok(Self { graph, agents, components }),
        }
    }

    /// The same for a [graph of a map](Graph::of_map), with starts and goals as cells.
    pub fn on_cells(
        graph: &'a Graph,
        agents: impl IntoIterator<Item = [Cell; 2]>,
    ) -> Result<Self, InstanceError> {
        let vertices =
            agents.into_iter().take(MOST_AGENTS + 1).enumerate().map(|(agent, cells)| {
                let vertex = |end: usize| {
                    graph.vertex(cells[end]).ok_or(InstanceError::Wall {
                        agent,
                        end: ENDS[end],
                        cell: cells[end],
                    })
                };
                Ok([vertex(0)?, vertex(1)?])
            });
        Self::new(graph, vertices.collect::<Result<Vec<_>, _>>()?)
    }
}
