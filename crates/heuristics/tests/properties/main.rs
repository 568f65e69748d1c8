//! Every heuristic that makes a promise, held to true distances.

mod files;
mod other_domains;
mod tiles;
