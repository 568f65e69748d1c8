//! A network as a heuristic.

use std::cell::RefCell;

use search_core::{Batch, Cost, Estimate, Heuristic, Zero};

use crate::{Features, Input, Network, network::Scratch};

thread_local! {
    static BUFFERS: RefCell<(Input, Scratch)> = RefCell::default();
}

/// A [`Network`] and its [`Features`], as a heuristic for any algorithm. It promises nothing.
///
/// Features of another shape than the network's give NaN, which every search reports as an error.
/// `examples/pancakes.rs` trains one for a new domain.
#[derive(Clone, Debug)]
pub struct Learned<F, H = Zero> {
    pub(crate) network: Network,
    pub(crate) features: F,
    pub(crate) carried: H,
}

/// The estimate of [`Learned`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prediction<E>(pub(crate) E, pub(crate) f32);

impl<E> Prediction<E> {
    /// Its value, whatever the type of the costs.
    #[inline]
    pub fn real(&self) -> f64 {
        self.1.into()
    }
}

impl<C: Cost, E: Clone> Estimate<C> for Prediction<E> {
    const FRACTIONAL: bool = true;

    #[inline]
    fn cost(&self) -> C {
        C::from_f64(self.1.into())
    }

    #[inline]
    fn real(&self) -> f64 {
        self.1.into()
    }
}

impl<F> Learned<F> {
    /// The heuristic of a network that was trained on these `features`.
    pub fn new(network: Network, features: F) -> Self {
        Self::over(network, features, Zero)
    }
}

impl<F, H> Learned<F, H> {
    /// The same, where the features also read the estimate of the heuristic `carried`.
    pub fn over(network: Network, features: F, carried: H) -> Self {
        Self { network, features, carried }
    }

    #[inline(never)]
    pub(crate) fn predict<S, E>(&self, state: &S, carried: &E) -> f32
    where
        F: Features<S, E>,
    {
        let views = self.features.views().max(1);
        let mut sum = 0.0;
        let mut predict = |(input, scratch): &mut (Input, Scratch)| {
            for view in 0..views {
                input.clear();
                self.features.describe(state, carried, view, input);
                if input.is_goal {
                    return 0.0;
                }
                sum += self.network.excess(input, scratch);
            }
            // Not `max`, which would hide a NaN.
            self.network.weight * (input.bound + if sum < 0.0 { 0.0 } else { sum / views as f32 })
        };
        // The buffers are in use if the features ask another network.
        BUFFERS.with(|buffers| match buffers.try_borrow_mut() {
            Ok(mut buffers) => predict(&mut buffers),
            Err(_) => predict(&mut Default::default()),
        })
    }
}

impl<S, A, C: Cost, F, H> Heuristic<S, A, C> for Learned<F, H>
where
    H: Heuristic<S, A, C>,
    F: Features<S, H::Estimate>,
{
    type Estimate = Prediction<H::Estimate>;
    const BATCHED: bool = true;

    fn estimate(&self, state: &S) -> Self::Estimate {
        let carried = self.carried.estimate(state);
        let prediction = self.predict(state, &carried);
        Prediction(carried, prediction)
    }

    #[inline]
    fn update(&self, parent: &S, before: &Self::Estimate, action: &A, child: &S) -> Self::Estimate {
        Prediction(self.carried.update(parent, &before.0, action, child), 0.0)
    }

    fn finish(&self, batch: &mut impl Batch<S, Self::Estimate>) {
        self.carried.finish(&mut batch.part(|prediction| &mut prediction.0));
        for index in 0..batch.size() {
            let (state, Prediction(carried, prediction)) = batch.entry(index);
            *prediction = self.predict(state, carried);
        }
    }
}
