//! Cutting a piece of an iteration into subtrees that each take a fraction of a second.
//!
//! Pieces differ a thousandfold in size, and one may take minutes. Its subtrees come in the alphabetical
//! order of their paths, so the path of the last one that is done marks a place within the piece. That mark
//! means the same to a later run that has other tables, and so cuts other subtrees.

use puzzles::Direction;

/// A node whose g + h is at most this far below the bound has some 100,000 nodes under it.
const SLACK: u32 = 8;

/// The paths to the subtrees under `piece` that come after the subtree at the end of `done`.
pub(super) fn subtrees(
    piece: &[Direction],
    done: Option<Vec<Direction>>,
    bound: u32,
    estimate: impl Fn(&[Direction]) -> Option<u32>,
) -> impl Iterator<Item = Vec<Direction>> {
    let mut open = vec![piece.to_vec()];
    std::iter::from_fn(move || {
        loop {
            let path = open.pop()?;
            let leads_to_done = done
                .as_ref()
                .is_some_and(|done| done.len() > path.len() && done.starts_with(&path));
            let numbers = |path: &[Direction]| {
                path.iter().map(|&direction| usize::from(direction)).collect::<Vec<_>>()
            };
            if !leads_to_done && done.as_ref().is_some_and(|done| numbers(&path) <= numbers(done)) {
                continue;
            }
            let Some(h) = estimate(&path) else { continue };
            let Some(slack) = bound.checked_sub(path.len() as u32 + h) else { continue };
            if h == 0 || slack <= SLACK && !leads_to_done {
                return Some(path);
            }
            let steps = Direction::ALL
                .into_iter()
                .rev()
                .filter(|step| path.last() != Some(&step.opposite()));
            open.extend(steps.map(|step| [&path[..], &[step]].concat()));
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_leaves_exactly_the_later_paths_however_they_are_cut() {
        let piece = [Direction::Up];
        let cut = |depth: u32, done| {
            subtrees(&piece, done, SLACK + 1 + depth, |_| Some(1)).collect::<Vec<_>>()
        };
        let leaves = cut(5, None);
        assert_eq!(leaves.len(), 81);
        for (first, second) in [(2, 4), (4, 2), (3, 3), (5, 1)] {
            let before = cut(first, None);
            for (last, mark) in before.iter().enumerate() {
                let all = [&before[..=last], &cut(second, Some(mark.clone()))].concat();
                assert!(
                    leaves.iter().all(|leaf| all
                        .iter()
                        .filter(|root| leaf.starts_with(root))
                        .count()
                        == 1)
                );
            }
        }
    }
}
