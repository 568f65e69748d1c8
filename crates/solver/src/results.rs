//! Results as lines of JSON, and files of them that survive a kill.

use std::{
    collections::{BTreeMap, HashMap},
    fmt,
    path::{Path, PathBuf},
};

use puzzles::letters;
use serde::{Deserialize, Serialize};
use storage::{Fault, Journal, Refusal};

use crate::{Answer, SolveError, Status, error::unsupported};

const VERSION: u32 = 1;
/// How every line begins.
const OPENING: &str = "{\"index\":";

/// One result. It prints as one line of JSON, without the fields that do not apply.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// The board's place in the whole input, from 1.
    pub index: u64,
    /// How the work ended.
    pub status: Status,
    /// The board, on one line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub board: Option<String>,
    /// The letters of the solution.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moves: Option<String>,
    /// Their number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<u64>,
    /// Whether it is proven shortest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimal: Option<bool>,
    /// The largest length that is proven necessary.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<u32>,
    /// The limit that ended the work.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<String>,
    /// [`Answer::count`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<u128>,
    /// [`Answer::solutions`], as letters.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solutions: Option<Vec<String>>,
    /// [`Answer::improvements`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub improvements: Option<Vec<(u32, u32)>>,
    /// The nodes generated, over all searches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub generated: Option<u64>,
    /// The nodes expanded.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expanded: Option<u64>,
    /// The most nodes that waited at once.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_frontier: Option<u64>,
    /// The search time, without building or loading tables.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
    /// Why the board is unsolvable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Why it is invalid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// The version of this format.
    pub version: u32,
}

impl Record {
    /// The record of `board`, at `index` in its input: its answer, or the error that it met.
    pub fn new(index: u64, board: Option<String>, result: Result<&Answer, &str>) -> Self {
        let answer = result.ok();
        let (status, stats) =
            (answer.map_or(Status::Invalid, Answer::status), answer.map(Answer::stats));
        let solved = answer.filter(|_| status == Status::Solved);
        let is_unsolvable = status == Status::Unsolvable;
        Self {
            index,
            status,
            board,
            moves: solved.and_then(Answer::moves).map(letters),
            length: solved.and_then(Answer::moves).map(|moves| moves.len() as u64),
            optimal: solved.map(Answer::is_optimal),
            lower_bound: answer.filter(|_| !is_unsolvable).map(Answer::lower_bound),
            limit: answer.and_then(Answer::limit).map(|limit| limit.to_string()),
            count: solved.and_then(Answer::count),
            solutions: solved
                .filter(|answer| answer.count().is_some())
                .map(|answer| answer.solutions().iter().map(|moves| letters(moves)).collect()),
            improvements: solved
                .map(|answer| answer.improvements().to_vec())
                .filter(|all| !all.is_empty()),
            generated: stats.map(|stats| stats.generated),
            expanded: stats.map(|stats| stats.expanded),
            max_frontier: stats.map(|stats| stats.max_frontier),
            seconds: stats.map(|stats| stats.elapsed.as_micros() as f64 / 1e6),
            reason: answer.filter(|_| is_unsolvable).map(|answer| answer.explanation().into()),
            error: result.err().map(String::from),
            version: VERSION,
        }
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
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
    /// A bit for each index that it held when it was opened.
    held: BTreeMap<u64, u128>,
    tally: HashMap<Status, u64>,
    first: Option<Record>,
}

impl ResultsFile {
    /// Opens `path`. A file that is not empty is refused unless `resume` is set; then a last line
    /// that a kill cut short is dropped. A file of anything else is never changed.
    pub fn open(path: impl AsRef<Path>, resume: bool) -> Result<Self, SolveError> {
        let (path, name) = (path.as_ref(), path.as_ref().display());
        if !resume && path.metadata().is_ok_and(|file| file.len() > 0) {
            return unsupported(format!("{name} is not empty; resume it, or remove it first"));
        }
        let (mut held, mut tally, mut first) = (BTreeMap::new(), HashMap::new(), None);
        let journal = Journal::open(path, |line| {
            let strange = "this is not a result, so the file is left alone";
            let record: Record =
                serde_json::from_str(line).map_err(|_| Refusal::of(line, &[OPENING], strange))?;
            if record.version > VERSION {
                return Err("this result needs a newer release".into());
            }
            *held.entry(record.index / 128).or_default() |= 1 << (record.index % 128);
            *tally.entry(record.status).or_default() += 1;
            first = first.take().or(Some(record).filter(|record| record.board.is_some()));
            Ok(())
        });
        match journal {
            Ok(journal) => Ok(Self { path: path.into(), journal, held, tally, first }),
            Err(Fault::Io(error)) => Err(SolveError::io(path)(error)),
            Err(Fault::Line(line, cause)) => unsupported(format!("{name}, line {line}: {cause}")),
        }
    }

    /// Whether it held the result at `index` when it was opened. It is an error if that is its
    /// first result and is not for `board`: the file then belongs to another input.
    pub fn holds(
        &self,
        index: u64,
        board: impl FnOnce() -> Option<String>,
    ) -> Result<bool, SolveError> {
        if self.first.as_ref().is_some_and(|first| first.index == index && first.board != board()) {
            return unsupported(format!(
                "{} holds results for other boards than these",
                self.path.display()
            ));
        }
        Ok(self.held.get(&(index / 128)).is_some_and(|bits| bits >> (index % 128) & 1 == 1))
    }

    /// How many results of `status` it held when it was opened.
    pub fn count(&self, status: Status) -> u64 {
        self.tally.get(&status).copied().unwrap_or(0)
    }

    /// Adds a line.
    pub fn append(&self, record: &Record) -> Result<(), SolveError> {
        self.journal.append(&record.to_string()).map_err(SolveError::io(&self.path))
    }
}
