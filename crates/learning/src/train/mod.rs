//! Training: epochs, validation, and which network is kept.

mod adam;
mod descent;
mod graph;
mod ops;
mod setup;
mod tuning;

use std::ops::ControlFlow;

use rand::seq::SliceRandom;
use setup::Run;
pub use tuning::{RateTest, Trial};

use crate::{Examples, Keep, LearnError, Network, Recipe};

/// A batch whose mean loss is this many times the first batch's has diverged.
const EXPLOSION: f64 = 1e6;

/// The mean losses of one pass over the examples.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Epoch {
    /// Over the batches, as each was met.
    pub training: f64,
    /// Over the examples that are held out, if any are, at the end of the pass.
    pub validation: Option<f64>,
}

/// Where training stands, after each batch.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The share of the run that is done.
    pub share: f64,
    /// The epochs that are finished.
    pub epochs: &'a [Epoch],
}

/// The result of training.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trained {
    /// The network that [`Recipe::keep`] asks for.
    pub network: Network,
    /// The losses of each epoch. Those of a refit are left out.
    pub epochs: Vec<Epoch>,
    /// The number of epochs that the network has had.
    pub kept: usize,
    /// Whether the caller stopped it early. The network is then the best of the finished epochs.
    pub is_cut_short: bool,
}

impl From<Failure> for LearnError {
    fn from(Failure(error): Failure) -> Self {
        Self::Unsupported(format!("the trainer failed: {error}"))
    }
}

/// Keeps candle's error type out of the interface.
struct Failure(candle_core::Error);

type Listener<'a> = &'a mut dyn FnMut(Progress<'_>) -> ControlFlow<()>;

impl Recipe {
    /// Trains a network on the threads of the current `rayon` pool. `progress` may stop the work.
    ///
    /// ```
    /// use learning::{Examples, Features, Input, Learned, Recipe, Shape};
    /// use search_core::{Search, Zero};
    ///
    /// struct Place;
    ///
    /// impl Features<u32> for Place {
    ///     fn shape(&self) -> Shape {
    ///         Shape::new(0, 1)
    ///     }
    ///
    ///     fn describe(&self, &place: &u32, _: &Zero, _: usize, input: &mut Input) {
    ///         input.value(place as f32);
    ///     }
    /// }
    ///
    /// let mut examples = Examples::new();
    /// for place in 0..100 {
    ///     examples.add(&Place, (&place, &Zero), place.abs_diff(70).into(), place)?;
    /// }
    /// let mut recipe = Recipe::new(&[16]);
    /// (recipe.epochs, recipe.rate) = (300, 0.03);
    /// let network = recipe.train(&examples, |_| std::ops::ControlFlow::Continue(()))?.network;
    ///
    /// let search = Search::from_fns(40, |&n| [(n + 1, 1), (n - 1, 1)], |&n| n == 70);
    /// assert!(search.heuristic(Learned::new(network, Place)).astar()?.stats().expanded < 35);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn train(
        &self,
        examples: &Examples,
        mut progress: impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Trained, LearnError> {
        self.fit(None, examples, &mut progress)
    }

    /// [`train`](Self::train), from the weights of `network`, whose layers must be the recipe's.
    pub fn retrain(
        &self,
        network: &Network,
        examples: &Examples,
        mut progress: impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Trained, LearnError> {
        self.fit(Some(network), examples, &mut progress)
    }

    fn fit(
        &self,
        start: Option<&Network>,
        examples: &Examples,
        progress: Listener<'_>,
    ) -> Result<Trained, LearnError> {
        let first = Run::new(self, start, examples)?.finish(progress)?;
        if self.keep != Keep::Refit || first.is_cut_short {
            return Ok(first);
        }
        let whole = Self { validation: 0.0, epochs: first.kept, ..self.clone() };
        match Run::new(&whole, start, examples)?.finish(progress) {
            Ok(Trained { network, is_cut_short: false, .. }) => Ok(Trained { network, ..first }),
            Ok(_) | Err(LearnError::Stopped) => Ok(Trained { is_cut_short: true, ..first }),
            Err(error) => Err(error),
        }
    }

    fn rate_at(&self, share: f64) -> f64 {
        const RISE: f64 = 0.02;
        if self.anneal { self.rate * (0.1 + share / RISE).min(1.0 - share) } else { self.rate }
    }
}

impl Run<'_> {
    fn finish(mut self, progress: Listener<'_>) -> Result<Trained, LearnError> {
        let recipe = self.descent.graph.recipe;
        let count = self.training.len();
        let mut epochs = Vec::new();
        let mut best = None::<(f64, usize, Network)>;
        let mut ceiling = None;
        let mut is_cut_short = false;
        'training: for epoch in 1..=recipe.epochs {
            let diverged = || LearnError::Diverged { epoch, rate: recipe.rate };
            self.training.shuffle(&mut self.random);
            let mut total = 0.0;
            for (number, rows) in self.training.chunks(self.batch).enumerate() {
                let done = (epoch - 1) as f64 + (number * self.batch) as f64 / count as f64;
                let share = done / recipe.epochs as f64;
                if progress(Progress { share, epochs: &epochs }).is_break() {
                    is_cut_short = true;
                    break 'training;
                }
                let rate = recipe.rate_at(share);
                let loss = self.descent.step(self.examples, rows, rate, &mut self.random);
                let loss = loss.map_err(Failure)?;
                let mean = loss / rows.len() as f64;
                if !mean.is_finite() || mean > *ceiling.get_or_insert(EXPLOSION * mean.max(1.0)) {
                    return Err(diverged());
                }
                total += loss;
            }
            let validation = self.descent.mean_loss(self.examples, &self.held).map_err(Failure)?;
            if validation.is_some_and(|loss| !loss.is_finite() || Some(loss) > ceiling) {
                return Err(diverged());
            }
            epochs.push(Epoch { training: total / count as f64, validation });
            let loss = validation.filter(|_| recipe.keep != Keep::Last).unwrap_or(0.0);
            if best.as_ref().is_none_or(|best| loss <= best.0) {
                best = Some((loss, epoch, self.descent.graph.network().map_err(Failure)?));
            }
        }
        if !is_cut_short {
            // It is too late to stop.
            let _ = progress(Progress { share: 1.0, epochs: &epochs });
        }
        let (_, kept, network) = best.ok_or(LearnError::Stopped)?;
        Ok(Trained { network, epochs, kept, is_cut_short })
    }
}

#[cfg(test)]
mod tests {
    use search_core::Zero;

    use super::*;
    use crate::{Activation, Features, Input, Optimiser, Shape};

    struct Digits;

    impl Features<u32> for Digits {
        fn shape(&self) -> Shape {
            Shape::new(20, 1)
        }

        fn describe(&self, &n: &u32, _: &Zero, _: usize, input: &mut Input) {
            input.flag(n as usize % 10);
            input.flag(10 + n as usize / 10 % 10);
            input.value(n as f32);
        }
    }

    #[test]
    fn inference_agrees_with_the_trainer() {
        let mut examples = Examples::new();
        (0..300).for_each(|n| examples.add(&Digits, (&n, &Zero), (n % 17).into(), n).unwrap());
        for activation in [Activation::Relu, Activation::Elu, Activation::Sigmoid] {
            for batch_norm in [false, true] {
                let hidden = Recipe::new(&[109, 12]);
                let optimiser = Optimiser::Adam(50);
                let recipe = Recipe { activation, batch_norm, dropout: 0.1, optimiser, ..hidden };
                let mut run = Run::new(&recipe, None, &examples).unwrap();
                for rows in run.training.chunks(50).cycle().take(20) {
                    run.descent.step(&examples, rows, 0.01, &mut run.random).unwrap();
                }
                let graph = &run.descent.graph;
                let rows = Vec::from_iter(0..300);
                let outputs = graph.forward(&examples, &rows, None).unwrap().flatten_all().unwrap();
                let network = graph.network().unwrap();
                for (n, theirs) in (0..).zip(outputs.to_vec1::<f32>().unwrap()) {
                    let mut input = Input::default();
                    Digits.describe(&n, &Zero, 0, &mut input);
                    let ours = network.excess(&input, &mut Default::default());
                    let theirs = graph.scales[1].mean + graph.scales[1].deviation * theirs;
                    assert!((ours - theirs).abs() < 1e-3, "{ours} against {theirs}: {recipe:?}");
                }
            }
        }
    }

    #[test]
    fn no_group_is_on_both_sides() {
        let mut examples = Examples::new();
        (0..1000).for_each(|n| examples.add(&Digits, (&n, &Zero), 1.0, n % 50).unwrap());
        let recipe = Recipe { validation: 0.2, ..Recipe::new(&[2]) };
        let run = Run::new(&recipe, None, &examples).unwrap();
        assert_eq!((run.training.len(), run.held.len()), (800, 200));
        assert!(run.held.iter().all(|a| run.training.iter().all(|b| a % 50 != b % 50)));
    }
}
