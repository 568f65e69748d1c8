//! An algorithm of one's own, with the library's limits, counts and proofs.

#![allow(clippy::print_stdout)]

use search_core::{Budget, Flow, Limit, Limits, Path, Problem, SearchResult};

/// Always takes the step to the lowest estimate, and stops where none is lower than the present one.
/// The estimate must be admissible.
fn hill_climbing<P: Problem<Cost = u32>>(
    problem: &P,
    start: P::State,
    estimate: impl Fn(&P::State) -> u32,
    limits: Limits<u32>,
) -> SearchResult<P> {
    let mut budget = Budget::new(limits);
    let mut path = Path::at(start);
    let mut climb = || -> Result<bool, Limit> {
        budget.generate()?;
        while !problem.is_goal(path.end()) {
            budget.expand(1)?;
            let mut steps = Vec::new();
            let _ = problem.successors(path.end(), |action, state, cost| {
                steps.push((action, state, cost));
                Ok(())
            });
            steps.sort_by_key(|step| estimate(&step.1));
            let mut taken = None;
            for (action, state, cost) in steps {
                budget.generate()?;
                let is_better = taken.is_none() && estimate(&state) < estimate(path.end());
                if is_better && budget.admits(path.len() + 1, path.cost() + cost) {
                    taken = Some((action, state, cost));
                } else {
                    budget.abandon(path.cost() + cost + estimate(&state));
                }
            }
            let Some((action, state, cost)) = taken else { return Ok(false) };
            path.push(action, state, cost);
        }
        Ok(true)
    };
    match climb() {
        Ok(is_solved) => budget.conclude(is_solved.then_some(path), u32::MAX),
        Err(_) => budget.conclude(None, path.cost()),
    }
}

/// Paying a sum in coins of 1, 5 and 8.
struct Change;

impl Problem for Change {
    type State = u32;
    type Action = u32;
    type Cost = u32;

    fn is_goal(&self, &owed: &u32) -> bool {
        owed == 0
    }

    fn successors(&self, &owed: &u32, mut visit: impl FnMut(u32, u32, u32) -> Flow) -> Flow {
        [8, 5, 1]
            .into_iter()
            .filter(|&coin| coin <= owed)
            .try_for_each(|coin| visit(coin, owed - coin, 1))
    }
}

fn main() -> Result<(), search_core::SearchError> {
    for owed in [21, 10, 8000] {
        let outcome =
            hill_climbing(&Change, owed, |owed| owed.div_ceil(8), Limits::new().nodes(100))?;
        let coins = outcome.solution().map(Path::actions);
        println!(
            "{owed}: {:?} with {coins:?}; at least {} coins",
            outcome.status(),
            outcome.lower_bound()
        );
        assert_eq!(outcome.is_optimal(), owed == 21);
    }
    Ok(())
}
