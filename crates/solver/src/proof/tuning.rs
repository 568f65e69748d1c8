//! Choosing the tables and the direction for one hard board, by trying them on small bounds.
//!
//! Which partitions prune best depends on the board. And the way from the goal to the board is as long as
//! the way there, but its search tree may be ten times smaller or larger. Both show in small iterations.

use heuristics::pdb::Partition;
use puzzles::tiles::{Board, TileState};

use super::prover::Prover;
use crate::{SolveError, catalogue, effort::Effort, job::Job};

/// A database has room for four partitions. Each is tried at this much below the bound of the trials,
/// since fewer partitions make larger trees.
const BELOW: [u32; 4] = [4, 2, 2, 0];
/// Loading a byte of table takes about as long as searching this many nodes.
const NODES_A_LOADED_BYTE: f64 = 0.005;
/// The second direction is given up where its trials take this many times the nodes of the first's.
const HOPELESS: u64 = 4;

/// The best prover at `bound` among those whose tables are cached. `None` if there is no choice, or if
/// loading the tables would take longer than the `nodes` that are to come.
pub(super) fn tuned<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
    bound: u32,
    nodes: u64,
    may_reverse: bool,
) -> Result<Option<Prover<S>>, SolveError> {
    let cache = &job.store.cache;
    let mut partitions = Vec::new();
    let mut directions = Vec::new();
    for goal in [job.goal, job.board].into_iter().take(1 + usize::from(may_reverse)) {
        let mut splits = Vec::new();
        for split in catalogue::splits(goal) {
            let partition = Partition::parse(&split, goal)?;
            if cache.missing(&partition).is_empty() {
                partitions.push(partition);
                splits.push(split);
            }
        }
        directions.push((goal, splits));
    }
    // The usual tables alone hold a few of the splits, and those are in use already.
    directions.retain(|(_, splits)| splits.len() > 2 * BELOW.len());
    let unloaded = cache.unloaded_bytes(&partitions);
    if directions.is_empty()
        || unloaded as f64 * NODES_A_LOADED_BYTE > nodes as f64
        || unloaded > runner::machine::free_memory() / 2
    {
        return Ok(None);
    }
    let mut best: Option<Choice<S>> = None;
    for (goal, splits) in directions {
        let most =
            best.as_ref().map_or([u64::MAX; 4], |best| best.nodes.map(|nodes| HOPELESS * nodes));
        let choice = choose(job, effort, (goal, splits), bound, most)?;
        best = best.into_iter().chain(choice).min_by_key(|choice| choice.nodes[BELOW.len() - 1]);
    }
    Ok(best.map(|best| best.prover))
}

struct Choice<S> {
    prover: Prover<S>,
    /// The nodes of its trial after each partition was added.
    nodes: [u64; BELOW.len()],
}

/// Adds, four times, the split that leaves the fewest nodes. `None` if none leaves fewer than `most`.
fn choose<S: TileState>(
    job: &Job<'_, S>,
    effort: &mut Effort<'_>,
    (goal, mut splits): (&Board, Vec<String>),
    bound: u32,
    mut most: [u64; BELOW.len()],
) -> Result<Option<Choice<S>>, SolveError> {
    let mut chosen = String::new();
    let mut prover = None;
    for (below, fewest) in BELOW.into_iter().zip(&mut most) {
        let bound = bound.saturating_sub(below);
        let mut winner = None;
        for (place, split) in splits.iter().enumerate() {
            let partition = Partition::parse(&format!("{chosen}{split}"), goal)?;
            let database = job.store.cache.database_unless(&partition, &|| effort.is_interrupted());
            let (Ok(database), None) = (database, effort.spent()) else { return Ok(None) };
            let candidate = Prover::with_tables(job, effort, database)?;
            let Some(trial) = candidate.search(&[], bound..=bound, effort.limits(*fewest), 1)?
            else {
                continue;
            };
            effort.stats += trial.stats();
            if trial.stats().generated < *fewest {
                *fewest = trial.stats().generated;
                winner = Some(place);
                prover = Some(candidate);
            }
        }
        let Some(place) = winner else { return Ok(None) };
        chosen += &format!("{}+", splits.remove(place));
    }
    Ok(prover.map(|prover| Choice { prover, nodes: most }))
}
