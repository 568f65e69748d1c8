//! The blocks world and pancakes.

use heuristics::{
    Abstraction, Gap,
    blocks::{Manhattan, Misplaced},
    check,
};
use puzzles::{
    blocks::{BlocksWorld, Placement},
    pancakes::{Pancakes, Stack},
};
use search_core::{Heuristic, Limits, Max, Problem, Search, TieBreak, TreeSearch};

fn world(start: &str, goal: &str) -> BlocksWorld {
    BlocksWorld::new(&start.parse().unwrap(), &goal.parse().unwrap()).unwrap()
}

fn holds_everywhere<P>(
    problem: &P,
    start: P::State,
    heuristic: &impl Heuristic<P::State, P::Action, u32>,
) where
    P: Problem<State: std::fmt::Debug + std::hash::Hash + Eq, Cost = u32>,
{
    let truth = check::true_costs(problem, [start], Limits::new()).unwrap();
    assert!(truth.len() > 100);
    check::admissible(problem, heuristic, &truth).unwrap();
    check::consistent(problem, heuristic, truth.iter().map(|known| &known.0)).unwrap();
}

#[test]
fn admissible_in_every_state_of_a_blocks_world() {
    for world in [
        world(BlocksWorld::CLASSIC_START, BlocksWorld::CLASSIC_GOAL),
        world("A..#/.B../C..@", "@..#/CBA./...."),
    ] {
        let table = |first: usize| {
            let view =
                move |state: &Placement| (state.agent(), state.blocks()[first..first + 2].to_vec());
            Abstraction::build(&world, world.goals(), view, Limits::new()).unwrap()
        };
        let (tables, start) = (Max(table(0), table(1)), world.start());
        holds_everywhere(&world, start.clone(), &Misplaced::new(&world));
        holds_everywhere(&world, start.clone(), &Manhattan::new(&world));
        holds_everywhere(&world, start.clone(), &tables);
        let search = || Search::new(&world, start.clone());
        let plain = search().heuristic(Manhattan::new(&world)).astar().unwrap().stats().expanded;
        assert!(search().heuristic(&tables).astar().unwrap().stats().expanded < plain / 2);
    }
}

#[test]
fn admissible_for_every_stack_of_seven() {
    let puzzle = Pancakes::new(7);
    let view = |stack: &Stack| stack.sizes().iter().map(|&size| size.max(3)).collect::<Vec<_>>();
    holds_everywhere(&puzzle, puzzle.goal(), &Gap);
    holds_everywhere(
        &puzzle,
        puzzle.goal(),
        &Abstraction::build(&puzzle, [puzzle.goal()], view, Limits::new()).unwrap(),
    );
    assert!(Abstraction::build(&puzzle, [puzzle.goal()], view, Limits::new().nodes(100)).is_err());
}

#[test]
fn tree_astar_in_the_blocks_world_has_its_published_counts() {
    let generated = |world: &BlocksWorld, start: &Placement| {
        let search =
            Search::new(world, start.clone()).duplicates(TreeSearch).ties(TieBreak::Oldest);
        search.heuristic(Manhattan::new(world)).astar().unwrap().stats().generated
    };
    let classic = world(BlocksWorld::CLASSIC_START, BlocksWorld::CLASSIC_GOAL);
    let path =
        Search::new(&classic, classic.start().clone()).bfs().unwrap().into_solution().unwrap();
    let counts: Vec<_> =
        path.states()[..14].iter().rev().map(|state| generated(&classic, state)).collect();
    assert_eq!(counts, [5, 9, 23, 59, 99, 157, 401, 889, 1487, 5743, 15311, 35764, 62869, 84242]);
    let three = world(".A../.B../.C../.@..", BlocksWorld::CLASSIC_GOAL);
    assert_eq!(generated(&three, three.start()), 12);
}
