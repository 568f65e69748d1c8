//! Finding good settings.

use std::ops::ControlFlow;

use rand::seq::SliceRandom;

use super::{Failure, Progress, setup::Run};
use crate::{Examples, Keep, LearnError, Recipe, error::unsupported};

/// The result of [`Recipe::rate_test`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RateTest {
    /// Each rate that was tried, with the smoothed mean loss at that point.
    pub losses: Vec<(f64, f64)>,
    /// A tenth of the rate at which the loss was least.
    pub suggestion: f64,
}

/// One point of [`Recipe::grid_search`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// What was tried.
    pub recipe: Recipe,
    /// Its least validation loss; `None` if it diverged.
    pub loss: Option<f64>,
}

impl Recipe {
    /// The rising-rate test (Smith 2017): up to `steps` batches, at rates that grow by a constant
    /// factor from 10⁻⁶ to 10, until the loss explodes. `progress` may stop it early.
    pub fn rate_test(
        &self,
        examples: &Examples,
        steps: usize,
        mut progress: impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<RateTest, LearnError> {
        const SMOOTHING: f64 = 0.8;
        if steps < 2 {
            return unsupported("a rising-rate test needs at least two steps");
        }
        let mut run = Run::new(self, None, examples)?;
        run.training.shuffle(&mut run.random);
        let mut losses = Vec::<(f64, f64)>::new();
        let mut least = (f64::NAN, f64::INFINITY);
        for (step, rows) in run.training.chunks(run.batch).cycle().take(steps).enumerate() {
            let share = step as f64 / (steps - 1) as f64;
            let rate = 1e-6 * 1e7_f64.powf(share);
            let loss = run.descent.step(examples, rows, rate, &mut run.random).map_err(Failure)?;
            let loss = loss / rows.len() as f64;
            let loss = losses.last().map_or(loss, |last| SMOOTHING * (last.1 - loss) + loss);
            let has_exploded =
                !loss.is_finite() || losses.first().is_some_and(|f| loss > 4.0 * f.1);
            if has_exploded || progress(Progress { share, epochs: &[] }).is_break() {
                break;
            }
            losses.push((rate, loss));
            least = if loss < least.1 { (rate, loss) } else { least };
        }
        if losses.is_empty() {
            return Err(LearnError::Stopped);
        }
        Ok(RateTest { losses, suggestion: least.0 / 10.0 })
    }

    /// Trains this recipe with each of `sizes` for its hidden layers and each of `dropouts`, all on
    /// one split. The best comes first. If `progress` stops it, the finished trials are returned.
    pub fn grid_search(
        &self,
        examples: &Examples,
        sizes: &[Vec<usize>],
        dropouts: &[f64],
        mut progress: impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Vec<Trial>, LearnError> {
        let points = sizes.iter().flat_map(|hidden| dropouts.iter().map(move |&d| (hidden, d)));
        let mut trials = Vec::new();
        for (hidden, dropout) in points {
            let recipe = Self { hidden: hidden.clone(), dropout, ..self.clone() };
            let done = trials.len() as f64;
            let whole = |part: Progress<'_>| {
                let share = (done + part.share) / (sizes.len() * dropouts.len()) as f64;
                progress(Progress { share, ..part })
            };
            let loss = match (Self { keep: Keep::Best, ..recipe.clone() }).train(examples, whole) {
                Ok(trained) if trained.is_cut_short => break,
                Err(LearnError::Stopped) => break,
                Err(LearnError::Diverged { .. }) => None,
                trained => match trained.map(|t| t.epochs[t.kept - 1].validation)? {
                    None => return unsupported("a grid search needs examples that are held out"),
                    loss => loss,
                },
            };
            trials.push(Trial { recipe, loss });
        }
        let loss = |trial: &Trial| trial.loss.unwrap_or(f64::INFINITY);
        trials.sort_by(|a, b| loss(a).total_cmp(&loss(b)));
        Ok(trials)
    }
}
