//! Tests of what a heuristic promises, for any domain.
//!
//! Each check takes whatever states you give it, so it serves for a whole space, for samples, or
//! for the one state of a `proptest` case. A [`Counterexample`] is an error, so `?` fails a test.
//!
//! ```
//! use heuristics::check;
//! use puzzles::pancakes::{Pancakes, Stack};
//! use search_core::{FnHeuristic, Limits, Promise};
//!
//! let puzzle = Pancakes::new(5);
//! let truth = check::true_costs(&puzzle, [puzzle.goal()], Limits::new())?;
//! check::admissible(&puzzle, &heuristics::Gap, &truth)?;
//!
//! let top = FnHeuristic::new(Promise::Admissible, |stack: &Stack| u32::from(stack.sizes()[0]) - 1);
//! let fault = check::admissible(&puzzle, &top, &truth).unwrap_err();
//! assert_eq!(fault.state().sizes(), [3, 2, 1, 4, 5]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::{cmp::Reverse, collections::BinaryHeap, fmt::Debug, hash::Hash};

use rustc_hash::FxHashMap;
use search_core::{Cost, Estimate, Heuristic, Limit, Limits, Path, Problem, Search, SearchError};

/// A state at which a heuristic breaks its word.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("at {state:?}: {fault}")]
pub struct Counterexample<S: Debug> {
    state: S,
    fault: String,
}

impl<S: Debug> Counterexample<S> {
    /// The state.
    pub fn state(&self) -> &S {
        &self.state
    }
}

/// Why the true costs are not known.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The space is larger than the limits allow.
    #[error("the state space exceeds the limit on {0}; check a sample of its states instead")]
    TooLarge(Limit),
    /// The problem failed.
    #[error(transparent)]
    Search(#[from] SearchError),
}

/// Every state that `starts` can reach and that can reach a goal, with its cheapest cost to one,
/// cheapest first. It uses no heuristic. `limits` bound the exploration.
#[allow(clippy::type_complexity)]
pub fn true_costs<P: Problem<State: Hash + Eq>>(
    problem: &P,
    starts: impl IntoIterator<Item = P::State>,
    limits: Limits<P::Cost>,
) -> Result<Vec<(P::State, P::Cost)>, CheckError> {
    let mut starts = starts.into_iter();
    let Some(first) = starts.next() else { return Ok(Vec::new()) };
    let reached = Search::new(problem, first).also_from(starts).limits(limits).explore()?;
    if let Some(limit) = reached.limit() {
        return Err(CheckError::TooLarge(limit));
    }
    let states = reached.states();
    let numbers: FxHashMap<_, u32> = states.iter().zip(0..).collect();
    let mut steps = Vec::new();
    for (state, from) in states.iter().zip(0..) {
        for (_, child, cost) in children(problem, state).map_err(SearchError::Successors)? {
            steps.extend(numbers.get(&child).map(|&to| (to, from, cost)));
        }
    }
    steps.sort_unstable_by_key(|step| step.0);

    // A Dijkstra of its own, so that the judge shares no code with the searches that it judges.
    let mut costs: Vec<_> =
        states.iter().map(|s| problem.is_goal(s).then_some(P::Cost::ZERO)).collect();
    let goals = costs.iter().zip(0_u32..).filter(|(cost, _)| cost.is_some());
    let mut waiting: BinaryHeap<_> = goals.map(|(_, goal)| Reverse((0, goal))).collect();
    let mut truth = Vec::new();
    while let Some(Reverse((key, to))) = waiting.pop() {
        let Some(cost) = costs[to as usize].filter(|cost| cost.key() == key) else { continue };
        truth.push((states[to as usize].clone(), cost));
        let into = steps[steps.partition_point(|step| step.0 < to)..].iter();
        for &(_, from, step) in into.take_while(|step| step.0 == to) {
            let sum = cost.checked_add(step).ok_or(SearchError::Overflow)?;
            if step < Cost::ZERO || step.to_f64().is_nan() {
                return Err(SearchError::Unsupported(format!("a step costs {step:?}")).into());
            }
            if costs[from as usize].is_none_or(|known| sum < known) {
                costs[from as usize] = Some(sum);
                waiting.push(Reverse((sum.key(), from)));
            }
        }
    }
    Ok(truth)
}

/// Each state of an optimal `path` with the cost that remains: true costs for a space that is too
/// large for [`true_costs`].
pub fn costs_along<P: Problem>(
    problem: &P,
    path: &Path<P::State, P::Action, P::Cost>,
) -> Vec<(P::State, P::Cost)> {
    let mut truth = vec![(path.end().clone(), P::Cost::ZERO)];
    for state in path.states().iter().rev().skip(1) {
        let (next, rest) = &truth[truth.len() - 1];
        let steps = children(problem, state).unwrap_or_default().into_iter();
        let sums = steps.filter(|step| step.1 == *next).filter_map(|step| rest.checked_add(step.2));
        let Some(cost) = sums.min_by_key(|cost| cost.key()) else { break };
        truth.push((state.clone(), cost));
    }
    truth
}

#[allow(clippy::type_complexity)]
fn children<P: Problem>(
    problem: &P,
    state: &P::State,
) -> Result<Vec<(P::Action, P::State, P::Cost)>, Box<dyn std::error::Error + Send + Sync>> {
    let mut children = Vec::new();
    let flow = problem.successors(state, |action, child, cost| {
        children.push((action, child, cost));
        Ok(())
    });
    flow.err().and_then(|halt| halt.into_error()).map_or(Ok(children), Err)
}

/// Whether `a <= b`, but for the rounding of real numbers. NaN is at most nothing.
fn at_most<C: Cost>(a: f64, b: f64) -> bool {
    a <= b || a <= b + b.abs() * if size_of::<C>() <= 4 && !C::WHOLE { 1e-5 } else { 1e-11 }
}

fn demand<S: Debug + Clone>(
    holds: bool,
    state: &S,
    fault: impl FnOnce() -> String,
) -> Result<(), Counterexample<S>> {
    if holds { Ok(()) } else { Err(Counterexample { state: state.clone(), fault: fault() }) }
}

/// Checks that no estimate exceeds the true cost that `truth` gives for its state.
pub fn admissible<'a, P: Problem<State: Debug + 'a, Cost: 'a>>(
    _problem: &P,
    heuristic: &impl Heuristic<P::State, P::Action, P::Cost>,
    truth: impl IntoIterator<Item = &'a (P::State, P::Cost)>,
) -> Result<(), Counterexample<P::State>> {
    truth.into_iter().try_for_each(|(state, cost)| {
        let h = heuristic.estimate(state).real();
        let holds = at_most::<P::Cost>(h, cost.to_f64());
        demand(holds, state, || format!("the estimate is {h}, but the true cost is {cost:?}"))
    })
}

/// Checks that goals among `states` are estimated at 0, that no step from any of them lowers the
/// estimate by more than it costs, and that updated estimates equal those made from scratch.
pub fn consistent<'a, P: Problem<State: Debug + 'a>>(
    problem: &P,
    heuristic: &impl Heuristic<P::State, P::Action, P::Cost>,
    states: impl IntoIterator<Item = &'a P::State>,
) -> Result<(), Counterexample<P::State>> {
    for state in states {
        let before = heuristic.estimate(state);
        let h = before.real();
        demand(h <= 0.0 || !problem.is_goal(state), state, || {
            format!("a goal is estimated at {h}")
        })?;
        let failed = |error| Counterexample { state: state.clone(), fault: format!("{error}") };
        for (action, child, cost) in children(problem, state).map_err(failed)? {
            let mut updated = heuristic.update(state, &before, &action, &child);
            heuristic.finish(&mut (&child, &mut updated));
            let updated = updated.real();
            let after = heuristic.estimate(&child).real();
            let agree = at_most::<P::Cost>(updated, after) && at_most::<P::Cost>(after, updated);
            demand(agree, state, || {
                format!("{child:?} is updated to {updated}, but estimated at {after}")
            })?;
            demand(at_most::<P::Cost>(h, after + cost.to_f64()), state, || {
                format!(
                    "the estimate falls from {h} to {after} on a step of cost {cost:?} to {child:?}"
                )
            })?;
        }
    }
    Ok(())
}

/// Checks that `stronger` is nowhere below `weaker` on `states`.
pub fn dominates<'a, P: Problem<State: Debug + 'a>>(
    _problem: &P,
    stronger: &impl Heuristic<P::State, P::Action, P::Cost>,
    weaker: &impl Heuristic<P::State, P::Action, P::Cost>,
    states: impl IntoIterator<Item = &'a P::State>,
) -> Result<(), Counterexample<P::State>> {
    states.into_iter().try_for_each(|state| {
        let (high, low) = (stronger.estimate(state).real(), weaker.estimate(state).real());
        demand(at_most::<P::Cost>(low, high), state, || {
            format!("{high} is below the other's {low}")
        })
    })
}
