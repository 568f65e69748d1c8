//! One step down the gradient.

use candle_core::{Result, Var, backprop::GradStore};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::{adam::Adam, graph::Graph};
use crate::{Examples, Optimiser};

/// The examples that one thread takes at a time. Candle uses threads only within products, which
/// are under half of the work; whole pieces side by side keep every core busy, and in its cache.
const PIECE: usize = 512;
/// The pieces whose gradients are held at once.
const WAVE: usize = 16;

enum Rule {
    Plain,
    Adam(Adam),
}

pub(super) struct Descent<'a> {
    pub(super) graph: Graph<'a>,
    variables: Vec<Var>,
    rule: Rule,
}

impl<'a> Descent<'a> {
    pub(super) fn new(graph: Graph<'a>) -> Result<Self> {
        // Having freed one large block, glibc's allocator keeps smaller ones for reuse. Otherwise
        // it hands each step's tensors back to the system, and faults their pages in again.
        drop(std::hint::black_box(Vec::<u8>::with_capacity(30 << 20)));
        let variables = graph.variables();
        let rule = match graph.recipe.optimiser {
            Optimiser::GradientDescent => Rule::Plain,
            Optimiser::Adam(_) => Rule::Adam(Adam::new(&variables)),
        };
        Ok(Self { graph, variables, rule })
    }

    /// Turns a standardised summed loss into one in the costs' own units.
    fn in_costs(&self, loss: f32) -> f64 {
        f64::from(loss) * self.graph.scales.last().map_or(1.0, |s| f64::from(s.deviation).powi(2))
    }

    /// Takes a step for the batch of `rows`, and returns their summed loss before it.
    pub(super) fn step(
        &mut self,
        examples: &Examples,
        rows: &[u32],
        rate: f64,
        random: &mut Xoshiro256PlusPlus,
    ) -> Result<f64> {
        let recipe = self.graph.recipe;
        let factor = match self.rule {
            Rule::Plain => 0.5,
            Rule::Adam(_) => 1.0 / rows.len() as f64,
        };
        // A normalisation needs the whole batch at once.
        let piece = if recipe.batch_norm { rows.len() } else { PIECE };
        let pieces: Vec<_> = rows.chunks(piece).map(|rows| (rows, random.random())).collect();
        let slopes = |&(rows, seed): &(&[u32], u64)| {
            let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
            let loss = self.graph.loss(examples, rows, Some(random))?;
            Ok((self.in_costs(loss.to_scalar()?), (loss * factor)?.backward()?))
        };
        let mut loss = 0.0;
        let mut total = None::<GradStore>;
        for wave in pieces.chunks(WAVE) {
            for (part, gradients) in wave.par_iter().map(slopes).collect::<Result<Vec<_>>>()? {
                loss += part;
                match &mut total {
                    None => total = Some(gradients),
                    Some(total) => add(total, &self.variables, |v| Ok(gradients.get(v).cloned()))?,
                }
            }
        }
        let Some(mut total) = total else { return Ok(loss) };
        if recipe.l2 > 0.0 {
            add(&mut total, self.graph.weights(), |w| {
                (w.as_detached_tensor() * recipe.l2).map(Some)
            })?;
        }
        match &mut self.rule {
            Rule::Plain => descend(&self.variables, rate, &total),
            Rule::Adam(adam) => adam.step(&self.variables, rate, &total),
        }
        .map(|()| loss)
    }

    /// The mean loss of `rows`, without dropout; `None` if there are none.
    pub(super) fn mean_loss(&self, examples: &Examples, rows: &[u32]) -> Result<Option<f64>> {
        let loss = |rows| Ok(self.in_costs(self.graph.loss(examples, rows, None)?.to_scalar()?));
        let losses = rows.par_chunks(PIECE).map(loss).collect::<Result<Vec<_>>>()?;
        Ok((!rows.is_empty()).then(|| losses.iter().sum::<f64>() / rows.len() as f64))
    }
}

fn add<'a>(
    total: &mut GradStore,
    variables: impl IntoIterator<Item = &'a Var>,
    more: impl Fn(&Var) -> Result<Option<candle_core::Tensor>>,
) -> Result<()> {
    for variable in variables {
        if let Some((sum, more)) = total.get(variable).zip(more(variable)?) {
            let sum = (sum.detach() + more.detach())?;
            total.insert(variable, sum);
        }
    }
    Ok(())
}

fn descend(variables: &[Var], rate: f64, gradients: &GradStore) -> Result<()> {
    for variable in variables {
        if let Some(gradient) = gradients.get(variable) {
            variable.set(&variable.sub(&(gradient * rate)?)?)?;
        }
    }
    Ok(())
}
