//! Running the one algorithm and the one heuristic that the options name.

use std::{cell::RefCell, hash::Hash, sync::Arc};

use heuristics::{
    pdb::{Partition, PdbError},
    tiles::WalkingDistance,
};
use learning::tiles::ModelHeuristic;
use puzzles::{Direction, tiles::TileState};
use runner::Settings;
use search_core::{
    Algorithm, DuplicatePolicy, Duplicates, Heuristic, Problem, PruneParent, Reversible, Search,
    SearchResult,
};

use crate::{
    HeuristicKind, Method, Options, SolveError,
    answer::Others,
    effort::Effort,
    error::unsupported,
    job::Job,
    table_choice::{Level, Need, SMALL, affordable},
    tile_heuristics::{Classic, Tabled},
    watch::{Tracer, Watch},
};

/// The length of the move sequences that IDA* prunes under full duplicate detection.
const PRUNED: u32 = 12;

pub(crate) fn is_blind(method: Method) -> bool {
    matches!(method, Method::Search(algorithm) if !algorithm.is_informed())
}

pub(crate) fn describe(method: Method, kind: &HeuristicKind) -> String {
    let name = match method {
        Method::Search(algorithm) => algorithm.to_string(),
        Method::Bidirectional => "bidirectional search".into(),
        Method::Rules => return "rules".into(),
        Method::Auto | Method::AllOptimal(_) => Algorithm::AStar.to_string(),
    };
    if is_blind(method) { name } else { format!("{name} with {kind}") }
}

/// A search with all that the options say but the algorithm.
pub(crate) fn configured<P: Problem<Cost = u32>>(
    problem: P,
    start: P::State,
    effort: &Effort<'_>,
) -> Search<P> {
    let mut settings = Settings::default();
    Options {
        duplicates: settings.duplicates,
        ties: settings.ties,
        reopen: settings.reopen,
        batch: settings.batch,
        shuffle: settings.shuffle,
        ..
    } = *effort.options;
    settings.apply(Search::new(problem, start)).limits(effort.limits(u64::MAX))
}

/// Runs the method that `options` name. Bidirectional search needs `goals` and `backward`.
pub(crate) fn run<P, H, B>(
    search: Search<P, H, Duplicates, Watch<'_, P::State>>,
    options: &Options,
    others: &RefCell<Others>,
    goals: impl IntoIterator<Item = P::State>,
    backward: impl FnOnce() -> B,
) -> SearchResult<P>
where
    P: Reversible<State: Hash + Eq + Send + Sync, Action = Direction, Cost = u32> + Sync,
    H: Heuristic<P::State, Direction, u32, Estimate: Send + Sync> + Sync,
    B: Heuristic<P::State, Direction, u32>,
{
    match options.method {
        Method::AllOptimal(most) => search.all_optimal().map(|all| {
            let listed = all.paths().take(most).map(|path| path.actions().to_vec()).collect();
            others.replace(Others { count: all.count(), listed, ..Others::default() });
            all.outcome().clone()
        }),
        Method::Bidirectional => search.bidirectional(goals, backward()),
        Method::Search(Algorithm::IdaStar) => search.parallel_idastar(options.threads),
        Method::Search(algorithm) => search.run(algorithm),
        Method::Auto | Method::Rules => search.astar(),
    }
}

/// What a heuristic needs that takes time to make or to read.
pub(crate) enum Loaded {
    Nothing,
    Tables(Tabled),
    Model(Arc<ModelHeuristic>),
}

/// What the heuristic of the options needs, and its exact name; `None` after an interruption.
pub(crate) fn load<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
) -> Result<Option<(Loaded, HeuristicKind)>, SolveError> {
    match load_unless_cancelled(job, effort) {
        Err(SolveError::Tables(PdbError::Stopped)) => {
            effort.note_interruption();
            effort.method =
                "the tables were not ready; `tiles tables build` makes them beforehand".into();
            Ok(None)
        }
        found => found.map(Some),
    }
}

fn load_unless_cancelled<S: TileState>(
    job: &Job<'_, S>,
    effort: &Effort<'_>,
) -> Result<(Loaded, HeuristicKind), SolveError> {
    let Options { heuristic: kind, method, .. } = effort.options;
    let should_stop = &|| effort.gives_up_on_tables();
    let cache = &job.store.cache;
    let loaded = match kind {
        HeuristicKind::Auto if is_blind(*method) => {
            return Ok((Loaded::Nothing, HeuristicKind::Zero));
        }
        HeuristicKind::Auto if job.goal.size().cells() <= 9 => {
            return Ok((Loaded::Nothing, HeuristicKind::LinearConflict));
        }
        HeuristicKind::Auto | HeuristicKind::Pdb(None) => {
            let is_hurried = *kind == HeuristicKind::Auto && effort.options.timeout_includes_tables;
            let most = if is_hurried { affordable(effort).min(SMALL) } else { SMALL };
            return match job.table_choice()?.choose(cache, Need::Any, most, should_stop)?.0 {
                Some(Level { database, name, .. }) => {
                    Ok((Loaded::Tables(Tabled::Database(database)), HeuristicKind::Pdb(Some(name))))
                }
                None if *kind == HeuristicKind::Auto => {
                    Ok((Loaded::Nothing, HeuristicKind::LinearConflict))
                }
                None => unsupported(format!(
                    "there are no pattern databases for {} boards",
                    job.goal.size()
                )),
            };
        }
        HeuristicKind::Pdb(Some(name)) => {
            Loaded::Tables(Tabled::Database(job.keep(name, || {
                Ok(cache.database_unless(
                    &Partition::parse(name, job.goal)?.with_reflections(),
                    should_stop,
                )?)
            })?))
        }
        HeuristicKind::WalkingDistance => {
            Loaded::Tables(Tabled::Walking(job.keep("", || Ok(WalkingDistance::new(job.goal)?))?))
        }
        HeuristicKind::Learned(file) => Loaded::Model(job.model(file.as_deref(), effort)?),
        _ => Loaded::Nothing,
    };
    Ok((loaded, kind.clone()))
}

pub(crate) fn run_named<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
    tracer: Tracer<'_>,
) -> Result<(), SolveError> {
    let options = effort.options;
    let Some((loaded, kind)) = load(job, effort)? else { return Ok(()) };
    let is_idastar = options.method == Method::Search(Algorithm::IdaStar);
    let prunes = is_idastar && options.duplicates == Duplicates::Full && S::MOST_CELLS <= 25;
    let automaton = prunes.then(|| job.automaton(PRUNED)).transpose()?;
    let show = |state: &S| job.puzzle.board(state).to_string();
    let classic = Classic::new(&kind, job.goal);
    let others = &RefCell::default();
    effort.restart_clock();
    let search = configured(&job.puzzle, job.start.clone(), effort).observer(Watch {
        tracer,
        show: &show,
        method: options.method,
        others,
    });
    let outcome = match (automaton, &loaded) {
        (Some(automaton), _) => {
            idastar(search.duplicates(&*automaton), &classic, &loaded, options.threads)
        }
        _ if is_idastar && options.duplicates == Duplicates::Parent && S::MOST_CELLS <= 25 => {
            idastar(search.duplicates(PruneParent), &classic, &loaded, options.threads)
        }
        (None, loaded) => {
            let goal = [job.puzzle.goal().clone()];
            let backward = || Classic::new(&kind, job.board);
            match loaded {
                Loaded::Tables(_) if const { S::MOST_CELLS > 25 } => {
                    unsupported("tables are for up to 25 cells")?
                }
                Loaded::Tables(tables) => {
                    run(search.heuristic(tables), options, others, goal, backward)
                }
                Loaded::Model(model) => {
                    run(search.heuristic(&**model), options, others, goal, backward)
                }
                Loaded::Nothing => run(search.heuristic(&classic), options, others, goal, backward),
            }
        }
    };
    effort.absorb(&outcome?, &describe(options.method, &kind));
    effort.others = others.take();
    Ok(())
}

/// IDA*, compiled apart for Manhattan distance, where a run-time choice would cost the most.
fn idastar<S: TileState, P, D>(
    search: Search<P, search_core::Zero, D, Watch<'_, S>>,
    classic: &Classic,
    loaded: &Loaded,
    threads: usize,
) -> SearchResult<P>
where
    P: Problem<State = S, Action = Direction, Cost = u32> + Sync,
    D: DuplicatePolicy<S, Direction> + Send,
{
    match (loaded, classic) {
        _ if const { S::MOST_CELLS > 25 } => unreachable!("only packed states come here"),
        (Loaded::Tables(tables), _) => search.heuristic(tables).parallel_idastar(threads),
        (Loaded::Model(model), _) => search.heuristic(&**model).parallel_idastar(threads),
        (Loaded::Nothing, Classic::Manhattan(manhattan)) => {
            search.heuristic(manhattan).parallel_idastar(threads)
        }
        (Loaded::Nothing, classic) => search.heuristic(classic).parallel_idastar(threads),
    }
}
