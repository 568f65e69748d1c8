//! What threads may share, in every crate. The compiler does the checking.

use std::{error::Error, fmt::Debug};

use puzzles::tiles::{Packed16, SlidingTiles};

fn shared<T: Debug + Send + Sync>() {}

fn boxed<E: Error + Send + Sync + 'static>() {}

const _: &[fn()] = &[
    shared::<search_core::Search<SlidingTiles<Packed16>, heuristics::pdb::PatternDatabase>>,
    shared::<search_core::Stepper<SlidingTiles<Packed16>, learning::tiles::ModelHeuristic>>,
    shared::<search_core::Searcher<u32, (), u32, u32>>,
    shared::<search_core::Outcome<u32, (), u32>>,
    shared::<search_core::MoveAutomaton<Packed16>>,
    shared::<puzzles::blocks::BlocksWorld>,
    shared::<heuristics::tiles::WalkingDistance>,
    shared::<(learning::Examples, learning::tiles::Labels, learning::tiles::Model)>,
    shared::<(solver::Solver, solver::Options, solver::Answer, solver::ResultsFile)>,
    shared::<(experiments::Execution, experiments::Results, experiments::Report)>,
    shared::<experiments::Study<'static, u32>>,
    boxed::<search_core::SearchError>,
    boxed::<puzzles::SizeError>,
    boxed::<puzzles::blocks::GridError>,
    boxed::<puzzles::pancakes::StackError>,
    boxed::<puzzles::tiles::BoardError>,
    boxed::<puzzles::tiles::MoveError>,
    boxed::<puzzles::tiles::TextError>,
    boxed::<puzzles::tiles::Unsolvable>,
    boxed::<heuristics::AbstractionError>,
    boxed::<heuristics::check::CheckError>,
    boxed::<heuristics::pdb::PdbError>,
    boxed::<learning::LearnError>,
    boxed::<solver::SolveError>,
    boxed::<solver::play::PlayError>,
    boxed::<experiments::StudyError>,
];
