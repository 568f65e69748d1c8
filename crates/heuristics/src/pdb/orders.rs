//! The orders in which a group's tiles can be met, reading the board row by row.
//!
//! An order is numbered by its Lehmer code. A horizontal move keeps the order. A vertical move
//! takes one tile past a few others, which changes only the digits of that window, and changes
//! them in a way that depends on nothing else. So the new rank is one look-up in a small table.

/// The most tiles in one table.
pub(super) const MOST_TILES: usize = 9;
/// Ranks are below 2¹⁹, for which multiplying by 2⁴⁰ / d, rounded up, divides exactly by d.
const SHIFT: u32 = 40;

#[derive(Clone, Copy, Debug, Default)]
struct Window {
    /// Divides by the weight of the window's last digit, and by that of the digit before it.
    by_inner: u64,
    by_outer: u64,
    /// The number of values that the window's digits can take.
    values: u32,
    first: u32,
}

#[derive(Debug)]
pub(super) struct Orders {
    pub(super) count: usize,
    /// By the place that the tile leaves, then the place that it takes.
    windows: Box<[[Window; 16]; 16]>,
    changes: Vec<u32>,
}

fn factorial(n: usize) -> usize {
    (1..=n).product()
}

pub(super) fn rank(order: &[u8]) -> u32 {
    let digit = |at: usize| order[at..].iter().filter(|&&later| later < order[at]).count();
    (0..order.len()).fold(0, |rank, at| rank * (order.len() - at) + digit(at)) as u32
}

fn unrank(mut rank: usize, tiles: usize) -> [u8; MOST_TILES] {
    let mut order = std::array::from_fn(|tile| tile as u8);
    for at in 0..tiles {
        let weight = factorial(tiles - 1 - at);
        order[at..=at + rank / weight].rotate_right(1);
        rank %= weight;
    }
    order
}

impl Orders {
    /// The orders of `tiles` tiles, of which one move passes fewer than `width`.
    pub(super) fn new(tiles: usize, width: usize) -> Self {
        let mut windows = Box::new([[Window::default(); 16]; 16]);
        let mut changes = vec![0];
        let pairs = (0..tiles).flat_map(|from| (0..tiles).map(move |to| (from, to)));
        for (from, to) in pairs.filter(|(from, to)| (1..width).contains(&from.abs_diff(*to))) {
            let (low, high) = (from.min(to), from.max(to));
            let inner = factorial(tiles - 1 - high);
            let outer = factorial(tiles - low);
            let [by_inner, by_outer] = [inner, outer].map(|d| (1_u64 << SHIFT).div_ceil(d as u64));
            let values = (outer / inner) as u32;
            let first = changes.len() as u32;
            windows[from][to] = Window { by_inner, by_outer, values, first };
            changes.extend((0..outer).step_by(inner).map(|before| {
                let mut order = unrank(before, tiles);
                let window = &mut order[low..=high];
                if from < to {
                    window.rotate_left(1)
                } else {
                    window.rotate_right(1)
                }
                rank(&order[..tiles]).wrapping_sub(before as u32)
            }));
        }
        Self { count: factorial(tiles), windows, changes }
    }

    /// The rank after the tile at place `from` moves to place `to`.
    #[inline(always)]
    pub(super) fn moved(&self, rank: u32, from: usize, to: usize) -> u32 {
        let window = &self.windows[from % 16][to % 16];
        let divided = |by: u64| ((u64::from(rank) * by) >> SHIFT) as u32;
        let digits = divided(window.by_inner) - divided(window.by_outer) * window.values;
        rank.wrapping_add(self.changes[(window.first + digits) as usize])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_are_a_bijection_and_moves_agree_with_ranking_afresh() {
        for tiles in 1..=MOST_TILES {
            let orders = Orders::new(tiles, 5);
            for before in (0..orders.count).rev().step_by(if tiles > 7 { 997 } else { 1 }) {
                let order = unrank(before, tiles)[..tiles].to_vec();
                assert_eq!(rank(&order) as usize, before);
                for (from, to) in (0..tiles * tiles).map(|pair| (pair / tiles, pair % tiles)) {
                    let mut moved = order.clone();
                    let tile = moved.remove(from);
                    moved.insert(to, tile);
                    assert!(
                        from.abs_diff(to) >= 5
                            || orders.moved(before as u32, from, to) == rank(&moved)
                    );
                }
            }
        }
    }
}
