//! Joining the parts of proofs.

use std::{
    collections::BTreeMap,
    fs::File,
    io::{BufRead, BufReader, Read},
    path::Path,
    time::Duration,
};

use puzzles::tiles::{Board, Goal, Notation};
use search_core::Stats;

use crate::{
    Answer, Progress, Record, SolveError, Status, answer::Others, error::unsupported,
    results::record::VERSION,
};

/// The most bytes of one result.
const LONGEST_LINE: u64 = 1 << 28;
/// So many missing parts are named.
const NAMED: usize = 20;

/// What the files say about one board: the last result of each part, with the file that it is from.
type Parts = BTreeMap<Option<u64>, (Record, String)>;

/// Joins the results files of the parts of proofs into a record and an answer for each board.
///
/// An answer is optimal only if every part has ruled out all shorter solutions. Otherwise its
/// explanation names the parts that are missing or unfinished.
pub fn merge(files: &[impl AsRef<Path>]) -> Result<Vec<(Record, Answer)>, SolveError> {
    let mut boards = BTreeMap::new();
    files.iter().try_for_each(|file| read(file.as_ref(), &mut boards))?;
    boards.values().map(join).collect()
}

fn read(path: &Path, boards: &mut BTreeMap<u64, Parts>) -> Result<(), SolveError> {
    let mut file = BufReader::new(File::open(path).map_err(SolveError::io(path))?);
    for number in 1_u64.. {
        let mut line = Vec::new();
        file.by_ref()
            .take(LONGEST_LINE)
            .read_until(b'\n', &mut line)
            .map_err(SolveError::io(path))?;
        let place = format!("{}, line {number}", path.display());
        let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line);
        let record = match serde_json::from_slice::<Record>(text) {
            Ok(record) if record.version <= VERSION => record,
            Ok(_) => return unsupported(format!("{place}: this result needs a newer release")),
            // The end of the file, or a last line that a kill has cut short.
            Err(_) if !line.ends_with(b"\n") && matches!(text.first(), None | Some(b'{' | 0)) => {
                break;
            }
            Err(_) if text.trim_ascii().is_empty() => continue,
            Err(_) => {
                return unsupported(format!("{place}: this is not a result of `tiles solve`"));
            }
        };
        if let Some(error) = &record.error {
            return unsupported(format!("{place}: {error}"));
        }
        let parts = boards.entry(record.index).or_default();
        let split =
            |record: &Record| record.proof.as_ref().map(|proof| (proof.parts, proof.pieces));
        // Those that are kept agree with each other, and the last has a proof if any does.
        if let Some((other, origin)) = parts.values().next_back() {
            if (&other.board, &other.goal) != (&record.board, &record.goal) {
                return unsupported(format!("{place} has another board or goal than {origin}"));
            }
            if split(other).zip(split(&record)).is_some_and(|(one, other)| one != other) {
                return unsupported(format!("{place} is split into other parts than {origin}"));
            }
        }
        let reach = |record: &Record| {
            let proof = record.proof.as_ref();
            let length = proof.and_then(|proof| proof.best.as_ref()).map(String::len);
            (record.optimal, proof.map(|proof| (proof.bound, std::cmp::Reverse(length))))
        };
        let part = record.proof.as_ref().map(|proof| proof.part);
        if parts.get(&part).is_none_or(|(known, _)| reach(known) <= reach(&record)) {
            parts.insert(part, (record, place));
        }
    }
    Ok(())
}

fn join(parts: &Parts) -> Result<(Record, Answer), SolveError> {
    let Some((first, place)) = parts.values().next() else {
        return unsupported("there is no result");
    };
    let board = first.board.as_deref().and_then(|text| text.parse::<Board>().ok());
    let goal = first.goal.as_deref().and_then(|text| text.parse::<Goal>().ok());
    let Some((board, goal)) = board.zip(goal) else {
        return unsupported(format!("{place}: the result does not name its board and goal"));
    };
    let goal = goal.board(board.size())?;
    let answer = match board.can_reach(&goal) {
        Ok(()) => best_of(parts, &board, &goal)?,
        Err(why) => Answer::unsolvable(why.to_string()),
    };
    Ok((Record::new(first.index, first.board.clone(), Ok(&answer)).towards(&goal), answer))
}

fn best_of(parts: &Parts, board: &Board, goal: &Board) -> Result<Answer, SolveError> {
    let mut solutions = Vec::new();
    let mut stats = Stats::default();
    let mut lower_bound = 0;
    for (record, place) in parts.values() {
        let saved = record.proof.as_ref().map_or(Ok(None), |proof| proof.solution(board, goal));
        solutions
            .extend(saved.map_err(|error| SolveError::Unsupported(format!("{place}: {error}")))?);
        let moves = record.moves.as_ref().map(|letters| Notation::Blank.read(board, letters).0);
        solutions.extend(moves.filter(|moves| board.after(moves).is_ok_and(|end| end == *goal)));
        lower_bound = record.lower_bound.unwrap_or(0).max(lower_bound);
        stats.generated = stats.generated.saturating_add(record.generated.unwrap_or(0));
        stats.expanded = stats.expanded.saturating_add(record.expanded.unwrap_or(0));
        stats.max_frontier = stats.max_frontier.max(record.max_frontier.unwrap_or(0));
        let time = Duration::try_from_secs_f64(record.seconds.unwrap_or(0.0)).unwrap_or_default();
        stats.elapsed = stats.elapsed.saturating_add(time);
    }
    let moves = solutions.into_iter().min_by_key(Vec::len);
    let length = moves.as_ref().map_or(u32::MAX, |moves| moves.len() as u32);
    let proofs: Vec<&Progress> = parts.values().flat_map(|(record, _)| &record.proof).collect();
    let count = proofs.first().map_or(0, |proof| proof.parts);
    if proofs.len() as u64 == count {
        lower_bound = proofs.iter().map(|proof| proof.bound).min().unwrap_or(0).max(lower_bound);
    }
    let is_proven = lower_bound >= length;
    let bound_of = |part| Some(parts.get(&Some(part))?.0.proof.as_ref()?.bound);
    let open = (1..=count).filter(|&part| bound_of(part).is_none_or(|bound| bound < length));
    let mut open: Vec<_> = open.take(NAMED + 1).map(|part| format!("{part}/{count}")).collect();
    open.iter_mut().skip(NAMED).for_each(|last| *last = "and more".into());
    let explanation = match (is_proven, count) {
        (true, _) => "IDA*, joined from its parts".into(),
        (false, 0) => "no part of a proof has been saved".into(),
        (false, _) => format!("these parts are missing or unfinished: {}", open.join(", ")),
    };
    Ok(Answer {
        status: if is_proven { Status::Solved } else { Status::Stopped },
        moves,
        lower_bound: lower_bound.min(length),
        limit: None,
        stats,
        explanation,
        others: Others::default(),
    })
}
