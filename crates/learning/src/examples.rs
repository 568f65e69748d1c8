//! What a network learns from.

use std::{collections::HashMap, fmt};

use crate::{Features, Input, LearnError, Shape, error::unsupported};

/// States with their true costs, described by [`Features`].
///
/// Each belongs to a group, such as the path that it lay on. Training holds whole groups out for
/// validation, so that near twins are not on both sides.
#[derive(Clone, Default, PartialEq)]
pub struct Examples {
    pub(crate) shape: Option<Shape>,
    pub(crate) rows: Vec<Row>,
    flags: Vec<u16>,
    values: Vec<f32>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Row {
    /// Where its flags end.
    end: usize,
    pub(crate) group: u32,
    /// The cost less the bound.
    pub(crate) excess: f32,
}

impl Examples {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds each view of `state`, from which a goal costs `cost`. `carried` is
    /// [`Zero`](search_core::Zero), unless the features say otherwise.
    pub fn add<S, E>(
        &mut self,
        features: &impl Features<S, E>,
        (state, carried): (&S, &E),
        cost: f64,
        group: u32,
    ) -> Result<(), LearnError> {
        let shape = features.shape();
        let mut input = Input::default();
        if !(1..=1 << 16).contains(&shape.inputs()) {
            return unsupported(format!(
                "a network has 1 to 65,536 inputs, not {}",
                shape.inputs()
            ));
        }
        input.flags.reserve(64);
        for view in 0..features.views().max(1) {
            input.clear();
            features.describe(state, carried, view, &mut input);
            let number = self.len() + 1;
            let excess = cost as f32 - input.bound;
            if *self.shape.get_or_insert(shape) != shape || !input.fits(shape) {
                return unsupported(format!(
                    "example {number} does not fit the shape of the inputs"
                ));
            }
            if !input.values.iter().chain([&excess]).all(|x| x.is_finite()) {
                return unsupported(format!("example {number} has a number that is not finite"));
            }
            self.flags.extend(input.flags.iter().map(|&flag| flag as u16));
            self.values.extend(&input.values);
            self.rows.push(Row { end: self.flags.len(), group, excess });
        }
        Ok(())
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The values of each example, and what the network is to say of them.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&[f32], f32)> {
        (0..self.len()).map(|at| (self.values(at), self.rows[at].excess))
    }

    /// One example for each distinct input, with the mean of its costs, each a group of its own.
    #[must_use]
    pub fn averaged(&self) -> Self {
        let mut means = Self { shape: self.shape, ..Self::new() };
        let mut places = HashMap::new();
        let mut totals = Vec::new();
        for at in 0..self.len() {
            let bits: Vec<_> = self.values(at).iter().map(|x| x.to_bits()).collect();
            let place = *places.entry((self.flags(at), bits)).or_insert_with(|| {
                means.flags.extend(self.flags(at));
                means.values.extend(self.values(at));
                let end = means.flags.len();
                let group = totals.len() as u32;
                means.rows.push(Row { end, group, excess: 0.0 });
                totals.push((0.0, 0.0));
                totals.len() - 1
            });
            totals[place] =
                (totals[place].0 + f64::from(self.rows[at].excess), totals[place].1 + 1.0);
        }
        means.rows.iter_mut().zip(totals).for_each(|(row, (sum, n))| row.excess = (sum / n) as f32);
        means
    }

    /// Adds examples of the same features.
    pub(crate) fn append(&mut self, other: &Self) {
        let before = self.flags.len();
        self.shape = self.shape.or(other.shape);
        self.rows.extend(other.rows.iter().map(|&row| Row { end: before + row.end, ..row }));
        self.flags.extend(&other.flags);
        self.values.extend(&other.values);
    }

    #[inline]
    pub(crate) fn flags(&self, at: usize) -> &[u16] {
        &self.flags[at.checked_sub(1).map_or(0, |before| self.rows[before].end)..self.rows[at].end]
    }

    #[inline]
    pub(crate) fn values(&self, at: usize) -> &[f32] {
        let count = self.shape.map_or(0, |shape| shape.values);
        &self.values[at * count..][..count]
    }
}

impl fmt::Debug for Examples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Examples({} of {:?})", self.len(), self.shape)
    }
}
