//! Many ways to split a 5×5 board, for any cell that the blank ends in.

use puzzles::tiles::{Board, Symmetry};

/// Splits of all 25 cells into four groups, in the order in which they are worth their tables. The group that
/// has the blank's home is one tile smaller. A dot marks the only home that a layout suits.
const LAYOUTS: [&str; 4] = [
    ".aacc/aaacc/aabcc/ddbbb/ddbbb",
    "aaabb/aabbb/cccbb/ccddd/ccddd",
    "aaabb/aaabb/ccabb/ccddd/ccddd",
    "aaabb/aaabb/cabbb/cccdd/cccdd",
];

/// One cell of each kind that turning and mirroring the board leave.
const KINDS_OF_CELL: [usize; 6] = [0, 1, 2, 6, 7, 12];

fn is_covered(goal: &Board) -> bool {
    (goal.size().width(), goal.size().height()) == (5, 5)
}

/// Every turn and mirror image of the first `layouts` layouts, as partitions of the tiles of `goal`.
fn splits_of(goal: &Board, layouts: usize) -> Vec<String> {
    let split = |layout: &str, symmetry: Symmetry| {
        let letters = layout.bytes().filter(|&sign| sign != b'/');
        let tiles = letters.zip((0..25).map(|cell| goal.tiles()[symmetry.cell(goal.size(), cell)]));
        let group = |letter: u8| {
            let members = tiles.clone().filter(|&(sign, tile)| sign == letter && tile != 0);
            members.map(|(_, tile)| tile.to_string()).collect::<Vec<_>>().join(",")
        };
        let suits = tiles.clone().all(|(sign, tile)| sign != b'.' || tile == 0);
        suits.then(|| [b'a', b'b', b'c', b'd'].map(group).join("/"))
    };
    let layouts = LAYOUTS.iter().take(if is_covered(goal) { layouts } else { 0 });
    layouts
        .flat_map(|layout| Symmetry::all().filter_map(|symmetry| split(layout, symmetry)))
        .collect()
}

/// The partitions that a proof towards `goal` may choose from; none unless it is 5×5.
pub(crate) fn splits(goal: &Board) -> Vec<String> {
    splits_of(goal, LAYOUTS.len())
}

/// Ever larger sets of partitions, each with its goal, whose tables serve searches towards any 5×5 board.
pub(crate) fn larger_sets(goal: &Board) -> impl Iterator<Item = Vec<(Board, String)>> {
    let with_blank_at =
        |cell: usize| Board::new(goal.size(), (1..=cell).chain([0]).chain(cell + 1..25));
    let goals: Vec<Board> =
        KINDS_OF_CELL.into_iter().flat_map(with_blank_at).filter(is_covered).collect();
    let set = move |layouts| {
        let of_goal = |goal: &Board| {
            splits_of(goal, layouts)
                .into_iter()
                .map(|split| (goal.clone(), split))
                .collect::<Vec<_>>()
        };
        goals.iter().flat_map(of_goal).collect::<Vec<_>>()
    };
    (2..=LAYOUTS.len()).map(set).filter(|set| !set.is_empty())
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use heuristics::pdb::Partition;
    use puzzles::{Random, tiles::Goal};

    use super::*;

    #[test]
    fn the_largest_set_has_the_tables_of_every_goal() {
        let usual = Goal::BlankLast.board("5x5".parse().unwrap()).unwrap();
        let patterns =
            |goal: &Board, split: &str| Partition::parse(split, goal).unwrap().patterns();
        let largest = larger_sets(&usual).last().unwrap();
        let built: HashSet<_> =
            largest.iter().flat_map(|(goal, split)| patterns(goal, split)).collect();
        let mut random = Random::new(1);
        for goal in (0..40).map(|_| random.board(&usual)) {
            assert!(splits(&goal).len() >= 24);
            for split in splits(&goal) {
                assert_eq!(split.split([',', '/']).count(), 24);
                assert!(
                    patterns(&goal, &split)
                        .iter()
                        .all(|table| built.contains(table) && table.tiles() <= 7)
                );
            }
        }
    }
}
