//! Problems and heuristics made of closures.

use std::{error::Error, fmt, marker::PhantomData};

use crate::{Cost, Flow, Halt, Heuristic, Problem, Promise, Reversible};

/// What a successor closure may yield: `(state, cost)`, `(action, state, cost)`, or a `Result` of
/// either.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a successor of the state `{S}`",
    note = "yield `(state, cost)` or `(action, state, cost)`, or a `Result` of either"
)]
pub trait Successor<S> {
    /// The name of the step; `()` for a pair.
    type Action: Clone;
    /// The cost of the step.
    type Cost: Cost;

    /// The action, the next state and the cost.
    fn into_step(self) -> Result<(Self::Action, S, Self::Cost), Halt>;
}

impl<S, C: Cost> Successor<S> for (S, C) {
    type Action = ();
    type Cost = C;

    #[inline(always)]
    fn into_step(self) -> Result<((), S, C), Halt> {
        Ok(((), self.0, self.1))
    }
}

impl<A: Clone, S, C: Cost> Successor<S> for (A, S, C) {
    type Action = A;
    type Cost = C;

    #[inline(always)]
    fn into_step(self) -> Result<(A, S, C), Halt> {
        Ok(self)
    }
}

impl<S, T: Successor<S>, E: Into<Box<dyn Error + Send + Sync>>> Successor<S> for Result<T, E> {
    type Action = T::Action;
    type Cost = T::Cost;

    #[inline]
    fn into_step(self) -> Result<(T::Action, S, T::Cost), Halt> {
        self?.into_step()
    }
}

#[inline(always)]
fn visit_all<S, T: Successor<S>>(
    steps: impl IntoIterator<Item = T>,
    mut visit: impl FnMut(T::Action, S, T::Cost) -> Flow,
) -> Flow {
    for step in steps {
        let (action, state, cost) = step.into_step()?;
        visit(action, state, cost)?;
    }
    Ok(())
}

/// The problem behind [`Search::from_fns`](crate::Search::from_fns).
pub struct FnProblem<S, F, G, B = ()> {
    pub(crate) successors: F,
    pub(crate) is_goal: G,
    pub(crate) predecessors: B,
    pub(crate) state: PhantomData<fn(&S) -> S>,
}

impl<S, F, G, B, I> Problem for FnProblem<S, F, G, B>
where
    S: Clone + PartialEq,
    F: Fn(&S) -> I,
    G: Fn(&S) -> bool,
    I: IntoIterator<Item: Successor<S>>,
{
    type State = S;
    type Action = <I::Item as Successor<S>>::Action;
    type Cost = <I::Item as Successor<S>>::Cost;

    #[inline(always)]
    fn is_goal(&self, state: &S) -> bool {
        (self.is_goal)(state)
    }

    #[inline(always)]
    fn successors(
        &self,
        state: &S,
        visit: impl FnMut(Self::Action, S, Self::Cost) -> Flow,
    ) -> Flow {
        visit_all((self.successors)(state), visit)
    }
}

// Without predecessors, the compiler would complain that `()` is no closure.
#[diagnostic::do_not_recommend]
impl<S, F, G, B, I> Reversible for FnProblem<S, F, G, B>
where
    Self: Problem<State = S>,
    B: Fn(&S) -> I,
    I: IntoIterator<Item: Successor<S, Action = Self::Action, Cost = Self::Cost>>,
{
    fn predecessors(
        &self,
        state: &S,
        visit: impl FnMut(Self::Action, S, Self::Cost) -> Flow,
    ) -> Flow {
        visit_all((self.predecessors)(state), visit)
    }
}

impl<S, F, G, B> fmt::Debug for FnProblem<S, F, G, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FnProblem").finish_non_exhaustive()
    }
}

/// A closure as a heuristic. [`Search::estimate`](crate::Search::estimate) makes one in passing.
#[derive(Clone, Copy)]
pub struct FnHeuristic<F> {
    promise: Promise,
    estimate: F,
}

impl<F> FnHeuristic<F> {
    /// A heuristic that calls `estimate`, and claims `promise` for it.
    pub fn new<S, E>(promise: Promise, estimate: F) -> Self
    where
        F: Fn(&S) -> E,
    {
        Self { promise, estimate }
    }
}

impl<S, A, C: Cost, E: crate::Estimate<C>, F: Fn(&S) -> E> Heuristic<S, A, C> for FnHeuristic<F> {
    type Estimate = E;

    #[inline(always)]
    fn estimate(&self, state: &S) -> E {
        (self.estimate)(state)
    }

    #[inline]
    fn promise(&self) -> Promise {
        self.promise
    }
}

impl<F> fmt::Debug for FnHeuristic<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FnHeuristic").field("promise", &self.promise).finish_non_exhaustive()
    }
}
