//! The settings of a training run.

use crate::Activation;

/// How the weights follow the gradient.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Optimiser {
    /// One step an epoch, down the gradient of half the summed loss of all the examples.
    GradientDescent,
    /// Adam (Kingma and Ba 2015) on the mean loss of shuffled batches of this size.
    Adam(usize),
}

/// Which network a run ends with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keep {
    /// That of the epoch with the least validation loss.
    #[default]
    Best,
    /// That of the last epoch.
    Last,
    /// One trained afresh on all the examples, for as many epochs as were best.
    Refit,
}

/// A network's layers, and how to train them. Change the fields of [`Recipe::new`].
///
/// With the feature `train` it has the methods `train`, `retrain`, `rate_test` and `grid_search`.
/// The same recipe and examples give the same network on any number of threads.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Recipe {
    /// The units of each hidden layer: up to 32 layers, with 50 million weights in all.
    pub hidden: Vec<usize>,
    /// What they apply.
    pub activation: Activation,
    /// Whether their sums are normalised over each batch (Ioffe and Szegedy 2015). Inference
    /// pays nothing for it.
    pub batch_norm: bool,
    /// The share of hidden units that is left out of each step.
    pub dropout: f64,
    /// The loss gains this times half the summed squares of the weights.
    pub l2: f64,
    /// Weights and biases start uniform within ± this. `None` scales them to the layer, as He and
    /// others (2015) do.
    pub initial_range: Option<f64>,
    /// Whether the values and the costs are shifted and scaled to mean 0 and deviation 1.
    pub standardise: bool,
    /// The optimiser.
    pub optimiser: Optimiser,
    /// The learning rate.
    pub rate: f64,
    /// Whether the rate rises briefly, and then falls to 0 by the end.
    pub anneal: bool,
    /// The α of the loss d²(sgn d + α)², where d is estimate − truth. 0 is the squared error, and
    /// towards 1 overestimates cost ever more.
    pub asymmetry: f64,
    /// The passes over the examples.
    pub epochs: usize,
    /// The share of the groups that is held out.
    pub validation: f64,
    /// Which network to end with.
    pub keep: Keep,
    /// The seed of the weights, the split, the order and the dropout.
    pub seed: u64,
}

impl Recipe {
    /// ReLU layers of these sizes, and settings that suit most problems: 10 epochs of Adam, with
    /// an annealed rate, on standardised examples, a tenth of which is held out.
    pub fn new(hidden: &[usize]) -> Self {
        Self {
            hidden: hidden.into(),
            activation: Activation::Relu,
            batch_norm: false,
            dropout: 0.0,
            l2: 0.0,
            initial_range: None,
            standardise: true,
            optimiser: Optimiser::Adam(256),
            rate: 0.004,
            anneal: true,
            asymmetry: 0.0,
            epochs: 10,
            validation: 0.1,
            keep: Keep::Best,
            seed: 0,
        }
    }
}
