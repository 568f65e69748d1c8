//! Files of results that survive a kill, and what they say has been done.

use std::{
    collections::HashMap,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    path::{Path, PathBuf},
};

use puzzles::tiles::{Board, Notation};
use storage::{Fault, Journal, Refusal};

use crate::{
    Progress, Record, SolveError, Status,
    error::unsupported,
    results::record::{VERSION, goal_name},
};

/// How every line begins.
const OPENING: &str = "{\"index\":";
/// So many different goals are remembered by name, for messages.
const NAMED_GOALS: usize = 64;

fn fingerprint(text: &str) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(text)
}

/// What is remembered of a result.
#[derive(Clone, Copy, Debug)]
struct Held {
    board: Option<u64>,
    goal: Option<u64>,
    status: Status,
    is_proven: bool,
}

/// The goal of a record. One that does not name it shows it by its moves.
fn goal_of(record: &Record) -> Option<String> {
    record.goal.clone().or_else(|| {
        let board: Board = record.board.as_ref()?.parse().ok()?;
        let (moves, _) = Notation::Blank.read(&board, record.moves.as_ref()?);
        board.after(&moves).ok().as_ref().map(goal_name)
    })
}

/// A file of [`Record`]s that grows a whole line at a time, and is locked against other writers.
///
/// ```
/// use solver::{Options, Record, ResultsFile, Solver, Status};
///
/// let (folder, board) = (tempfile::tempdir()?, "120/453/786".parse()?);
/// let (path, answer) = (folder.path().join("results"), Solver::new().solve(&board, &Options::new())?);
/// ResultsFile::open(&path, false)?.append(&Record::new(1, Some(board.to_string()), Ok(&answer)))?;
/// assert_eq!(ResultsFile::open(&path, true)?.count(Status::Solved), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct ResultsFile {
    path: PathBuf,
    journal: Journal,
    /// The last result at each index, when it was opened.
    held: HashMap<u64, Held>,
    goal_names: HashMap<u64, String>,
    proofs: HashMap<u64, Progress>,
    /// The index of its first result that has a board.
    first: Option<u64>,
}

impl ResultsFile {
    /// Opens `path`. A file that is not empty is refused unless `resume` is set; then a last line
    /// that a kill cut short is dropped. A file of anything else is never changed.
    pub fn open(path: impl AsRef<Path>, resume: bool) -> Result<Self, SolveError> {
        let (path, name) = (path.as_ref(), path.as_ref().display());
        if !resume && path.metadata().is_ok_and(|file| file.len() > 0) {
            return unsupported(format!(
                "{name} is not empty; add --resume to go on with it, or remove it first"
            ));
        }
        let mut held = HashMap::new();
        let mut first = None;
        let mut goal_names = HashMap::new();
        let mut proofs = HashMap::new();
        let journal = Journal::open(path, |line| {
            let strange = "this is not a result, so the file is left alone";
            let record: Record =
                serde_json::from_str(line).map_err(|_| Refusal::of(line, &[OPENING], strange))?;
            if record.version > VERSION {
                return Err("this result needs a newer release".into());
            }
            let goal = goal_of(&record);
            let result = Held {
                board: record.board.as_deref().map(fingerprint),
                goal: goal.as_deref().map(fingerprint),
                status: record.status,
                is_proven: record.optimal == Some(true) || record.status == Status::Unsolvable,
            };
            first = first.or(result.board.map(|_| record.index));
            held.insert(record.index, result);
            match record.proof {
                Some(proof) => proofs.extend([(record.index, proof)]),
                None if result.is_proven => drop(proofs.remove(&record.index)),
                None => {}
            }
            if goal_names.len() < NAMED_GOALS {
                goal_names.extend(result.goal.zip(goal));
            }
            Ok(())
        });
        match journal {
            Ok(journal) => Ok(Self { path: path.into(), journal, held, goal_names, proofs, first }),
            Err(Fault::Io(error)) => Err(SolveError::io(path)(error)),
            Err(Fault::Line(line, cause)) => unsupported(format!("{name}, line {line}: {cause}")),
        }
    }

    /// Whether it held a result at `index` when it was opened. It is an error if that is its first
    /// result and is not for `board`: the file then belongs to another input. [`done`](Self::done)
    /// checks every result, and its goal too.
    pub fn holds(
        &self,
        index: u64,
        board: impl FnOnce() -> Option<String>,
    ) -> Result<bool, SolveError> {
        if self.first == Some(index) {
            self.check_board(index, board())?;
        }
        Ok(self.held.contains_key(&index))
    }

    fn check_board(&self, index: u64, board: Option<String>) -> Result<(), SolveError> {
        match self.held.get(&index).and_then(|held| held.board) {
            Some(held) if Some(held) != board.as_deref().map(fingerprint) => self.refuse(format!(
                "holds results for other boards than these, from board {index} on"
            )),
            _ => Ok(()),
        }
    }

    /// How the task at `index` ended, if the file shows it to be done. `task` is its start and its
    /// goal, or `None` if it cannot be read. With `needs_proof`, an unproven answer is not done.
    ///
    /// It is an error if the file has the result of another task there.
    pub fn done(
        &self,
        index: u64,
        task: Option<[&Board; 2]>,
        needs_proof: bool,
    ) -> Result<Option<Status>, SolveError> {
        let Some(held) = self.held.get(&index) else { return Ok(None) };
        self.check_board(index, task.map(|[start, _]| start.to_string()))?;
        let Some([start, goal]) = task else { return Ok(Some(held.status)) };
        if held.status == Status::Invalid {
            return Ok(None);
        }
        let wanted = goal_name(goal);
        let was_unsolvable = held.status == Status::Unsolvable;
        let is_other = held.goal.map_or_else(
            || was_unsolvable == start.can_reach(goal).is_ok(),
            |goal| goal != fingerprint(&wanted),
        );
        if is_other {
            let known = held.goal.and_then(|goal| self.goal_names.get(&goal));
            let had = known.map_or("another goal".into(), |name| format!("the goal {name:?}"));
            return self
                .refuse(format!("has board {index} with {had}, but the goal is now {wanted:?}"));
        }
        Ok((held.is_proven || !needs_proof).then_some(held.status))
    }

    /// The unfinished proof that it held at `index` when it was opened.
    pub fn progress(&self, index: u64) -> Option<&Progress> {
        self.proofs.get(&index)
    }

    fn refuse<T>(&self, why: String) -> Result<T, SolveError> {
        unsupported(format!(
            "{} {why}; repeat the earlier command, or name another output file",
            self.path.display()
        ))
    }

    /// How many of its indices had a last result of `status` when it was opened.
    pub fn count(&self, status: Status) -> u64 {
        self.held.values().filter(|held| held.status == status).count() as u64
    }

    /// Adds a line.
    pub fn append(&self, record: &Record) -> Result<(), SolveError> {
        self.journal.append(&record.to_string()).map_err(SolveError::io(&self.path))
    }
}
