//! A learned heuristic for a new domain: stacks of 16 pancakes.

use std::{error::Error, ops::ControlFlow};

use heuristics::Gap;
use learning::{Evaluation, Examples, Features, Input, Learned, Recipe, Shape};
use puzzles::{
    Random,
    pancakes::{Pancakes, Stack},
};
use search_core::{Heuristic, Search, Zero};

const COUNT: usize = 16;

/// Where sizes follow each other, which is on top, and how many flips would close a gap.
struct Neighbours;

impl Features<Stack> for Neighbours {
    fn shape(&self) -> Shape {
        Shape::new(2 * COUNT, 1)
    }

    fn describe(&self, stack: &Stack, _: &Zero, _: usize, input: &mut Input) {
        let sizes = stack.sizes();
        let gaps = Gap.estimate(stack) as f32;
        let joins = |at: usize| sizes.get(at + 1).is_some_and(|&s| s.abs_diff(sizes[at]) == 1);
        (0..COUNT).filter(|&at| joins(at)).for_each(|at| input.flag(at));
        input.flag(COUNT + usize::from(sizes[0]) - 1);
        let closes = |at: usize| !joins(at - 1) && sizes[at].abs_diff(sizes[0]) == 1;
        input.value((2..COUNT).filter(|&at| closes(at)).count() as f32);
        input.bound(gaps);
        if gaps == 0.0 {
            input.goal();
        }
    }
}

#[allow(clippy::print_stdout)]
fn main() -> Result<(), Box<dyn Error>> {
    let puzzle = Pancakes::new(COUNT as u8);
    let mut random = Random::new(1);
    let mut solve = || -> Result<_, Box<dyn Error>> {
        let outcome = Search::new(puzzle, random.stack(&puzzle)).heuristic(Gap).astar()?;
        Ok(outcome.solution().ok_or("every stack can be sorted")?.states().to_vec())
    };
    let mut examples = Examples::new();
    for path in 0..1000 {
        for (cost, stack) in solve()?.iter().rev().enumerate() {
            examples.add(&Neighbours, (stack, &Zero), cost as f64, path)?;
        }
    }
    let trained = Recipe::new(&[32]).train(&examples, |_| ControlFlow::Continue(()))?;
    let learned = Learned::new(trained.network, Neighbours);

    let fresh = (0..200).map(|_| solve().map(|path| (path[0].clone(), path.len() as u32 - 1)));
    let fresh = fresh.collect::<Result<Vec<_>, _>>()?;
    let gap = Evaluation::of(&puzzle, &Gap, fresh.clone(), |search| search.astar())?;
    let ours = Evaluation::of(&puzzle, &learned, fresh, |search| search.astar())?;
    for (name, found) in [("gaps", gap), ("learned", ours)] {
        let Evaluation { mean_error, expanded, optimal, .. } = found;
        println!(
            "{name}: error {mean_error:.2}, {expanded:.0} expanded, {:.0}% optimal",
            100.0 * optimal
        );
    }
    Ok(())
}
