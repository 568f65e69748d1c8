//! The searches that suit a learned heuristic.

use std::{path::Path, sync::Arc};

use learning::tiles::{Model, ModelHeuristic};
use puzzles::tiles::TileState;
use search_core::{Algorithm, Search};

use crate::{
    HeuristicKind, Method, SolveError, effort::Effort, large, named::describe, solver::Job,
};

impl<S: TileState> Job<'_, S> {
    /// The model in `file`, or else the shipped one.
    pub(crate) fn model(
        &self,
        file: Option<&Path>,
        effort: &Effort<'_>,
    ) -> Result<Arc<ModelHeuristic>, SolveError> {
        self.keep(&format!("{file:?}"), || {
            let model = file.map_or_else(|| Model::shipped(self.goal.size()), Model::load)?;
            let tables = |partition: &_| {
                self.solver.cache.database_unless(partition, &|| effort.gives_up_on_tables())
            };
            model.heuristic(self.goal, tables).map_err(|error| match (error, file) {
                (learning::LearnError::Tables(error), _) => error.into(),
                (error, Some(file)) => {
                    SolveError::Unsupported(format!("{}: {error}", file.display()))
                }
                (error, None) => error.into(),
            })
        })
    }

    /// Beyond 4×4 a model's errors are too large for A*, which drowns in the boards that it
    /// underrates. A beam only has to rank boards of one depth. Narrow ones find the speed, and
    /// then one takes nearly all that is left.
    pub(crate) fn widening_beams(
        &self,
        model: &ModelHeuristic,
        name: &HeuristicKind,
        effort: &mut Effort<'_>,
    ) -> Result<(), SolveError> {
        let (mut width, mut widest) = (4, 0);
        while width > widest && !effort.is_over() {
            let limits = effort.limits(u64::MAX).depth(effort.length());
            let outcome = Search::new(&self.puzzle, self.start.clone())
                .heuristic(model)
                .limits(limits)
                .beam(width)?;
            effort.absorb(&outcome, &describe(Method::Search(Algorithm::Beam(width)), name));
            effort.round_bound_up();
            let room = effort.room_for(&outcome.stats());
            let growth = if room > 40.0 { (room / 25.0).clamp(2.0, 16.0) } else { room };
            (widest, width) =
                (width, ((width as f64 * growth) as usize).min(large::widest(effort)));
        }
        effort.limit = effort.spent();
        Ok(())
    }
}
