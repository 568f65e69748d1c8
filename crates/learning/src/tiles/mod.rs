//! Learned heuristics for sliding tiles: [`Labels`], a [`Design`], and the [`Model`] that it trains.

#[cfg(feature = "train")]
mod bootstrap;
mod describe;
mod design;
mod encoder;
mod incremental;
mod integer_network;
mod label_file;
mod labels;
mod model;

#[cfg(feature = "train")]
pub use bootstrap::{Bootstrap, Round};
pub use design::{Design, Inputs};
pub use incremental::Incremental;
pub use labels::{Labels, draw};
pub use model::{Model, ModelHeuristic};
