//! Grid maps, and shortest routes on them.
//!
//! A [`Map`] comes from a MovingAI file, from rows of text or from a closure. A [`Router`] answers
//! queries on it, by jump point search where that is valid and by A* elsewhere.
//!
//! ```
//! use grids::{Map, Router};
//!
//! let map: Map = "....\n.##.\n....".parse()?;
//! let route = Router::new().route(&map, [0, 1], [3, 1])?;
//! assert_eq!((route.cost(), route.cells().len()), (Some(5.0), 6));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Steps`] is the map as a search problem, for any other algorithm.

mod bitmaps;
mod error;
mod jumps;
mod map;
mod map_file;
mod picture;
mod regions;
mod router;
mod scenario;
mod steps;

pub use error::MapError;
pub use jumps::{JumpPoint, Jumps};
pub use map::{Cell, Map, Movement, Terrain};
pub use picture::Picture;
pub use router::{Route, Router};
pub use scenario::{Query, read_scenario};
pub use steps::{Distance, Steps};
