//! Two operations for candle's graph. Built from its own, they take five times as long as all
//! the rest of a step: it has no sparse inputs, and sums columns one element at a time.

use std::sync::Arc;

use candle_core::{
    CpuStorage, CustomOp1, CustomOp2, Device, Layout, Result, Shape, Storage, Tensor, bail,
};

use crate::{
    Activation,
    kernel::{Term, add_rows, add_to_rows},
};

pub(super) fn numbers<'a>(storage: &'a CpuStorage, layout: &Layout) -> Result<&'a [f32]> {
    let Some((first, end)) = layout.contiguous_offsets() else { bail!("a strided tensor") };
    Ok(&storage.as_slice()?[first..end])
}

/// Lends the numbers of `tensor` without copying them.
fn with_numbers<T>(tensor: &Tensor, read: impl FnOnce(&[f32]) -> T) -> Result<T> {
    let tensor = tensor.contiguous()?;
    let (storage, layout) = tensor.storage_and_layout();
    let Storage::Cpu(storage) = &*storage else { bail!("a tensor on another device") };
    Ok(read(numbers(storage, layout)?))
}

/// The inputs of a batch that are not 0.
#[derive(Default)]
pub(super) struct SparseRows {
    pub(super) terms: Vec<Term>,
    pub(super) ends: Vec<usize>,
}

impl SparseRows {
    fn rows(&self) -> impl Iterator<Item = &[Term]> {
        let firsts = [0].into_iter().chain(self.ends.iter().copied());
        firsts.zip(&self.ends).map(|(first, &end)| &self.terms[first..end])
    }
}

/// Sparse inputs times the weights that it is applied to.
pub(super) struct SparseProduct(pub(super) Arc<SparseRows>);

impl CustomOp1 for SparseProduct {
    fn name(&self) -> &'static str {
        "sparse product"
    }

    fn cpu_fwd(&self, weights: &CpuStorage, layout: &Layout) -> Result<(CpuStorage, Shape)> {
        let weights = numbers(weights, layout)?;
        let width = layout.dim(1)?;
        let mut sums = vec![0.0; self.0.ends.len() * width];
        let rows = sums.chunks_mut(width).zip(self.0.rows());
        rows.for_each(|(sums, terms)| add_rows(sums, weights, terms));
        Ok((CpuStorage::F32(sums), (self.0.ends.len(), width).into()))
    }

    fn bwd(&self, weights: &Tensor, _: &Tensor, slopes: &Tensor) -> Result<Option<Tensor>> {
        let mut gradient = vec![0.0; weights.elem_count()];
        let width = weights.dim(1)?;
        with_numbers(slopes, |slopes| {
            let rows = slopes.chunks(width).zip(self.0.rows());
            rows.for_each(|(slopes, terms)| add_to_rows(slopes, &mut gradient, terms));
        })?;
        Tensor::from_vec(gradient, weights.shape(), &Device::Cpu).map(Some)
    }
}

/// Adds biases to each row of sums, and applies the activation, if there is one.
pub(super) struct Activate(pub(super) Option<Activation>);

/// Maps each row of `a` beside a row of `b`, which repeats if it is shorter. Each call has a loop
/// of its own, which the compiler vectorises.
#[inline(always)]
fn zip_rows(a: &[f32], b: &[f32], map: impl Fn(f32, f32) -> f32) -> Vec<f32> {
    let mut results = Vec::with_capacity(a.len());
    a.chunks(b.len()).for_each(|row| results.extend(row.iter().zip(b).map(|(&a, &b)| map(a, b))));
    results
}

impl CustomOp2 for Activate {
    fn name(&self) -> &'static str {
        "activate"
    }

    fn cpu_fwd(
        &self,
        sums: &CpuStorage,
        layout: &Layout,
        biases: &CpuStorage,
        biases_layout: &Layout,
    ) -> Result<(CpuStorage, Shape)> {
        let sums = numbers(sums, layout)?;
        let biases = numbers(biases, biases_layout)?;
        let outputs = match self.0 {
            None => zip_rows(sums, biases, |sum, bias| sum + bias),
            Some(Activation::Relu) => zip_rows(sums, biases, |x, b| Activation::Relu.of(x + b)),
            Some(activation) => zip_rows(sums, biases, |sum, bias| activation.of(sum + bias)),
        };
        Ok((CpuStorage::F32(outputs), layout.shape().clone()))
    }

    fn bwd(
        &self,
        sums: &Tensor,
        biases: &Tensor,
        outputs: &Tensor,
        slopes: &Tensor,
    ) -> Result<(Option<Tensor>, Option<Tensor>)> {
        let by_sums = with_numbers(outputs, |outputs| {
            with_numbers(slopes, |slopes| match self.0 {
                None => slopes.to_vec(),
                Some(Activation::Relu) => zip_rows(outputs, slopes, |y, s| f32::from(y > 0.0) * s),
                Some(Activation::Elu) => zip_rows(outputs, slopes, |y, s| (y.min(0.0) + 1.0) * s),
                Some(Activation::Sigmoid) => zip_rows(outputs, slopes, |y, s| y * (1.0 - y) * s),
            })
        })??;
        let mut by_biases = vec![0.0; biases.elem_count()];
        for row in by_sums.chunks(by_biases.len()) {
            by_biases.iter_mut().zip(row).for_each(|(total, slope)| *total += slope);
        }
        Ok((
            Some(Tensor::from_vec(by_sums, sums.shape(), &Device::Cpu)?),
            Some(Tensor::from_vec(by_biases, biases.shape(), &Device::Cpu)?),
        ))
    }
}

#[cfg(test)]
mod tests {
    use candle_core::Var;

    use super::*;

    #[test]
    fn results_and_gradients_are_those_of_candles_own_operations() -> Result<()> {
        let wave = |count: usize| (0..count).map(|at| (at as f32 * 1.3).sin()).collect::<Vec<_>>();
        let weights = Var::from_vec(wave(15), (3, 5), &Device::Cpu)?;
        let biases = Var::from_vec(wave(5), 5, &Device::Cpu)?;
        let dense = Tensor::new(&[[1.0_f32, 0.0, -2.0], [0.0, 0.5, 0.0]], &Device::Cpu)?;
        let sparse =
            Arc::new(SparseRows { terms: vec![(0, 1.0), (2, -2.0), (1, 0.5)], ends: vec![2, 3] });
        let sums = dense.matmul(&weights)?.broadcast_add(&biases)?;
        for (activation, theirs) in [
            (None, sums.clone()),
            (Some(Activation::Relu), sums.relu()?),
            (Some(Activation::Elu), sums.elu(1.0)?),
            (Some(Activation::Sigmoid), candle_nn::ops::sigmoid(&sums)?),
        ] {
            let ours = weights.apply_op1(SparseProduct(Arc::clone(&sparse)))?;
            let ours = ours.apply_op2(&biases, Activate(activation))?;
            let [a, b] = [&ours, &theirs].map(|y| (y + 1.0)?.sqr()?.sum_all()?.backward());
            let (a, b) = (a?, b?);
            let slopes = [&weights, &biases].map(|var| (a.get(var).unwrap(), b.get(var).unwrap()));
            for (ours, theirs) in slopes.into_iter().chain([(&ours, &theirs)]) {
                let gap: f32 = (ours - theirs)?.abs()?.sum_all()?.to_scalar()?;
                assert!(gap < 1e-4, "{activation:?} is off by {gap}");
            }
        }
        Ok(())
    }
}
