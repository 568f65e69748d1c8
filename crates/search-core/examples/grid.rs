//! The shortest way across a map, where a diagonal step costs √2.
#![allow(clippy::print_stdout)]

use search_core::{Promise, Search, SearchError};

const MAP: [&str; 5] = ["....#...", ".##.#.#.", "...##.#.", ".#....#.", ".#.##.#."];

fn main() -> Result<(), SearchError> {
    let goal = (7, 4);
    let is_free = |(x, y): (i32, i32)| {
        MAP.get(y as usize).is_some_and(|row| row.as_bytes().get(x as usize) == Some(&b'.'))
    };
    let distance =
        |(x, y): (i32, i32), (u, v): (i32, i32)| f64::from(x - u).hypot(f64::from(y - v));
    let steps = |&(x, y): &(i32, i32)| {
        let around = (0..9).map(move |i| (x + i % 3 - 1, y + i / 3 - 1));
        around
            .filter(move |&to| to != (x, y) && is_free(to))
            .map(move |to| (to, distance((x, y), to)))
    };
    let outcome = Search::from_fns((0, 0), steps, |&at| at == goal)
        .estimate(Promise::Consistent, |&at| distance(at, goal))
        .astar()?;
    if let Some(path) = outcome.solution() {
        println!("{:?} costs {:.2}", path.states(), path.cost());
    }
    Ok(())
}
