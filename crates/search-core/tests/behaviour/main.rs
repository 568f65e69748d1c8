//! The searches, held to known answers, to their limits, and to an independent Dijkstra.

mod answers;
mod combinators;
mod control;
mod graph;
mod random_graphs;
mod scale;
