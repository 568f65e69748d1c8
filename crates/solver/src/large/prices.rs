//! The terms of the potential by which [`whole_stage`](super::whole_stage) ranks boards.
//!
//! They were tuned together, by the cross-entropy method, for short solutions of random 10×10 boards.

/// The weight of a tile is 1 + `BOOST` × `DECAY` ^ (the lines before its own).
pub(super) const BOOST: f32 = 2.2;
pub(super) const DECAY: f32 = 0.63;
/// The price of two tiles in their home row or column in the wrong order.
pub(super) const CONFLICT: f32 = 2.2;
/// The prices of the blank's distance from the line's next tile and from its nearest, of a single gap in the
/// line, and of a tile that has to leave it.
pub(super) const LINE_PRICES: [f32; 4] = [2.0, 1.0, 12.5, 8.5];
/// A beam that is deeper than this many times the Manhattan distance has probably stalled. From there on, the
/// line's prices rise by [`RISE`] with each move.
pub(super) const STALLED: f32 = 0.77;
pub(super) const RISE: f32 = 0.03;

/// The price of a tile that is `x` columns and `y` rows from home.
pub(super) fn price_of_tile(x: usize, y: usize) -> f32 {
    (x * x + y * y) as f32 + 0.16 * (x * y) as f32 + 0.7 * (x + y).min(1) as f32
}

/// The price of two neighbours, where the home of the second is `along` cells from that of the first in the
/// direction in which it lies now, and `across` cells to the side.
pub(super) fn price_of_homes(along: i32, across: i32) -> f32 {
    1.9 * f32::from(along < 0) + 0.055 * ((along - 1).abs() + across.abs()).min(5) as f32
}

/// The price of two neighbours by the signs of the ways that they must go: from the first towards the second,
/// and then across. Tiles that run into each other cost moves, while those that part or pass save a few.
pub(super) fn price_of_headings(first: [i32; 2], second: [i32; 2]) -> f32 {
    let terms = [
        (first[0] > second[0], 1.0),
        (first[0] - second[0] == 2, 0.17),
        (first[0] < second[0], -0.25),
        (first[1] * second[1] < 0, -0.27),
        ((first == [0, 0]) != (second == [0, 0]), 0.14),
    ];
    terms.iter().filter(|term| term.0).map(|term| term.1).sum()
}
