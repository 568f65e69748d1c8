//! How a domain shows its states to a network.

use search_core::Zero;

/// The inputs of a network: switches that are mostly off, and numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub(crate) flags: usize,
    pub(crate) values: usize,
}

impl Shape {
    /// `flags` one-hot inputs, of which only those that are on cost time, and `values` numbers.
    /// Training takes up to 65,536 inputs in all.
    pub fn new(flags: usize, values: usize) -> Self {
        Self { flags, values }
    }

    pub(crate) fn inputs(self) -> usize {
        self.flags.saturating_add(self.values)
    }
}

/// One state as a network sees it, which [`Features::describe`] fills in.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Input {
    pub(crate) flags: Vec<u32>,
    pub(crate) values: Vec<f32>,
    pub(crate) bound: f32,
    pub(crate) is_goal: bool,
}

impl Input {
    /// Turns on the flag of this number, from 0.
    #[inline]
    pub fn flag(&mut self, flag: usize) {
        self.flags.push(flag.try_into().unwrap_or(u32::MAX));
    }

    /// Gives the next value.
    #[inline]
    pub fn value(&mut self, value: f32) {
        self.values.push(value);
    }

    /// Gives a lower bound on the cost. The network then learns only the excess over it, which is
    /// far easier, and never says less than 0 of that.
    #[inline]
    pub fn bound(&mut self, bound: f32) {
        self.bound = bound;
    }

    /// Marks a goal, whose estimate is 0 whatever the network would say.
    #[inline]
    pub fn goal(&mut self) {
        self.is_goal = true;
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.flags.clear();
        self.values.clear();
        (self.bound, self.is_goal) = (0.0, false);
    }

    #[inline]
    pub(crate) fn fits(&self, shape: Shape) -> bool {
        self.values.len() == shape.values
            && self.flags.iter().fold(true, |fits, &flag| fits & ((flag as usize) < shape.flags))
    }
}

/// Turns states `S` into the inputs of a network.
///
/// `E` is the estimate of a heuristic that [`Learned::over`](crate::Learned::over) carries from
/// parent to child, for inputs that are cheap to update and dear to work out. Most leave it out.
///
/// ```
/// use learning::{Features, Input, Shape};
///
/// /// Which pancake lies where.
/// struct Places(usize);
///
/// impl Features<Vec<usize>> for Places {
///     fn shape(&self) -> Shape {
///         Shape::new(self.0 * self.0, 0)
///     }
///
///     fn describe(&self, stack: &Vec<usize>, _: &search_core::Zero, _: usize, input: &mut Input) {
///         (0..self.0).for_each(|place| input.flag(place * self.0 + stack[place]));
///     }
/// }
/// ```
pub trait Features<S, E = Zero> {
    /// The inputs that every description has.
    fn shape(&self) -> Shape;

    /// In how many ways a state can be described, such as itself and its mirror image. Training
    /// learns from each, and an estimate is the mean over them.
    #[inline]
    fn views(&self) -> usize {
        1
    }

    /// Describes `state` in the `view` of this number, from 0.
    fn describe(&self, state: &S, carried: &E, view: usize, input: &mut Input);
}

impl<S, E, F: Features<S, E>> Features<S, E> for &F {
    fn shape(&self) -> Shape {
        F::shape(self)
    }

    #[inline]
    fn views(&self) -> usize {
        F::views(self)
    }

    #[inline]
    fn describe(&self, state: &S, carried: &E, view: usize, input: &mut Input) {
        F::describe(self, state, carried, view, input);
    }
}
