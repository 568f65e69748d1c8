//! A model as the heuristic of a beam search.

use puzzles::{Direction, tiles::TileState};
use search_core::{Batch, Heuristic};

use super::{
    ModelHeuristic,
    encoder::Carried,
    integer_network::{IntegerNetwork, SLOTS, excess},
};
use crate::Prediction;

/// A [`ModelHeuristic`] that scores each board of a batch from the one before it, in integers.
///
/// In a beam search that is several times as fast, and the estimates differ by a small fraction of a
/// move. It serves the designs of the shipped 5×5 to 7×7 models; any other is scored as usual.
///
/// ```
/// use heuristics::pdb::PatternDatabase;
/// use learning::tiles::{Incremental, Model};
/// use puzzles::{Random, tiles::{Board, Goal, SlidingTiles}};
///
/// let goal = Goal::BlankLast.board("6x6".parse()?)?;
/// let model = Incremental::new(Model::shipped(goal.size())?.heuristic(&goal, PatternDatabase::build)?);
/// let search = search_core::Search::new(SlidingTiles::<Board>::new(&goal)?, Random::new(1).board(&goal));
/// assert!(search.heuristic(&model).beam(50)?.solution().is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Incremental {
    exact: ModelHeuristic,
    integers: Option<IntegerNetwork>,
}

impl Incremental {
    /// Converts the weights of `model`, which takes some milliseconds.
    pub fn new(model: ModelHeuristic) -> Self {
        Self { integers: IntegerNetwork::new(&model.features, &model.network), exact: model }
    }
}

impl<S: TileState> Heuristic<S, Direction, u32> for Incremental {
    type Estimate = Prediction<Carried>;
    const BATCHED: bool = true;
    const BY_FAMILY: bool = true;

    fn estimate(&self, state: &S) -> Self::Estimate {
        self.exact.estimate(state)
    }

    #[inline]
    fn update(
        &self,
        parent: &S,
        before: &Self::Estimate,
        direction: &Direction,
        child: &S,
    ) -> Self::Estimate {
        self.exact.update(parent, before, direction, child)
    }

    fn finish(&self, batch: &mut impl Batch<S, Self::Estimate>) {
        let Some(network) = &self.integers else { return self.exact.finish(batch) };
        let tables = &self.exact.carried;
        tables.finish(&mut batch.part(|prediction| &mut prediction.0));
        let mut accumulator = network.accumulator();
        let mut tiles = [0; SLOTS];
        for index in 0..batch.size() {
            let (state, Prediction(carried, prediction)) = batch.entry(index);
            for (cell, tile) in tiles[..self.exact.features.cells].iter_mut().enumerate() {
                *tile = state.tile(cell) as u8;
            }
            let sums = tables.sums(carried);
            *prediction = match excess(network, &mut accumulator, &tiles, sums) {
                Some(excess) if accumulator.manhattan > 0 => {
                    let bound =
                        sums.iter().fold(accumulator.manhattan, |bound, &sum| sum.max(bound));
                    // Not `max`, which would hide a NaN.
                    self.exact.network.weight
                        * (f32::from(bound) + if excess < 0.0 { 0.0 } else { excess })
                }
                _ => self.exact.predict(state, carried),
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use heuristics::pdb::PatternDatabase;
    use puzzles::{Random, tiles::Goal};

    use super::*;
    use crate::tiles::Model;

    #[test]
    fn estimates_are_close_to_those_in_real_numbers_whatever_was_scored_before() {
        for (size, goal) in
            [("5x5", Goal::BlankFirst), ("6x6", Goal::BlankLast), ("7x7", Goal::BlankFirst)]
        {
            let goal = goal.board(size.parse().unwrap()).unwrap();
            let exact = Model::shipped(goal.size())
                .unwrap()
                .heuristic(&goal, PatternDatabase::build)
                .unwrap();
            let network = IntegerNetwork::new(&exact.features, &exact.network).unwrap();
            let model = Incremental::new(exact.clone());
            let mut running = network.accumulator();
            let mut random = Random::new(5);
            for _ in 0..100 {
                let mut board = random.board(&goal);
                let parent = board.clone();
                let direction = goal.size().neighbours(board.blank()).next().unwrap().0;
                board.slide(direction);
                let mut estimate =
                    model.update(&parent, &model.estimate(&parent), &direction, &board);
                model.finish(&mut (&board, &mut estimate));
                assert!((estimate.real() - exact.estimate(&board).real()).abs() < 0.25, "{board}");

                let tiles = std::array::from_fn(|cell| {
                    board.tiles().get(cell).map_or(0, |&tile| tile as u8)
                });
                let sums = exact.carried.sums(&estimate.0);
                let afresh = excess(&network, &mut network.accumulator(), &tiles, sums).unwrap();
                assert_eq!(excess(&network, &mut running, &tiles, sums), Some(afresh));
            }
        }
    }
}
