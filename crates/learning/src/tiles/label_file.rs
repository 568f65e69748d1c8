//! Labels on disk, as lines of JSON. The format is described in `docs/formats.md`.

use std::{
    io::{BufWriter, Write},
    path::{Path, PathBuf},
};

use puzzles::{
    Direction, Size, letters,
    tiles::{Board, BoardReader},
};
use serde::Deserialize;
use storage::{Journal, Refusal};

use super::Labels;
use crate::LearnError;

const VERSION: u32 = 1;
const OPENINGS: [&str; 2] = ["{\"labels\":", "{\"board\":"];

/// A heading or a label.
#[derive(Deserialize)]
struct Line {
    labels: Option<u32>,
    size: Option<String>,
    goal: Option<String>,
    board: Option<String>,
    moves: Option<String>,
}

fn heading(goal: &Board) -> String {
    format!(r#"{{"labels":{VERSION},"size":"{}","goal":"{goal}"}}"#, goal.size())
}

fn entry(board: &Board, moves: &[Direction]) -> String {
    format!(r#"{{"board":"{board}","moves":"{}"}}"#, letters(moves))
}

pub(super) fn board(text: &str, size: Size) -> Result<Board, String> {
    // The form that we write is read directly, as the full reader would take most of the time.
    let numbers: Result<Vec<usize>, _> = text.split([' ', '/']).map(str::parse).collect();
    match numbers.ok().and_then(|tiles| Board::new(size, tiles).ok()) {
        Some(board) => Ok(board),
        None => BoardReader::new(text.as_bytes())
            .size(Some(size))
            .only()
            .map_err(|e| e.cause().to_string()),
    }
}

/// Takes in one line. `has_heading` is whether its file has had one.
fn accept(text: &str, labels: &mut Option<Labels>, has_heading: &mut bool) -> Result<(), Refusal> {
    let strange = || Refusal::of(text, &OPENINGS, "this is no line of a file of labels");
    match (serde_json::from_str(text).map_err(|_| strange())?, labels) {
        (Line { labels: Some(version), .. }, _) if version > VERSION => {
            Err(format!("labels of version {version} need a newer release").into())
        }
        (Line { labels: Some(VERSION), size: Some(size), goal: Some(goal), .. }, labels) => {
            let goal = board(&goal, size.parse().map_err(|error| format!("{error}"))?)?;
            let known =
                &labels.get_or_insert(Labels { goal: goal.clone(), paths: Vec::new() }).goal;
            *has_heading = true;
            match *known == goal {
                true => Ok(()),
                false => Err(format!("these labels are for the goal {goal}, not {known}").into()),
            }
        }
        (Line { board: Some(text), moves: Some(moves), .. }, Some(labels)) if *has_heading => {
            let board = board(&text, labels.goal.size())?;
            let direction =
                |letter| Direction::ALL.into_iter().find(|direction| direction.letter() == letter);
            let moves = moves.chars().map(direction).collect::<Option<Vec<_>>>();
            let moves = moves.filter(|moves| board.after(moves).as_ref() == Ok(&labels.goal));
            labels.paths.push((board, moves.ok_or("it is damaged: the moves miss the goal")?));
            Ok(())
        }
        _ if *has_heading => Err("this is no label".into()),
        _ => Err("a file of labels begins with its version, size and goal".into()),
    }
}

pub(super) fn read(path: &Path, labels: &mut Option<Labels>) -> Result<(), LearnError> {
    let mut has_heading = false;
    storage::read_lines(path, |text| accept(text, labels, &mut has_heading))
        .map_err(|fault| LearnError::at(path, fault))?;
    if has_heading { Ok(()) } else { Err(LearnError::file(path, "it holds no labels")) }
}

pub(super) fn save(path: &Path, labels: &Labels) -> Result<(), LearnError> {
    storage::write_whole(path, ".partial", |file| {
        let mut file = BufWriter::new(file);
        writeln!(file, "{}", heading(&labels.goal))?;
        labels.iter().try_for_each(|(board, moves)| writeln!(file, "{}", entry(board, moves)))?;
        file.flush()
    })
    .map_err(|error| LearnError::at(path, error))
}

pub(super) struct Writer(PathBuf, Journal);

impl Writer {
    /// Opens `path` for more labels, and adds those that it has to `labels`.
    pub(super) fn open(path: &Path, labels: &mut Labels) -> Result<Self, LearnError> {
        let mut held = Some(labels.clone());
        let mut has_heading = false;
        let journal = Journal::open(path, |text| accept(text, &mut held, &mut has_heading))
            .map_err(|fault| LearnError::at(path, fault))?;
        if !has_heading {
            journal.append(&heading(&labels.goal)).map_err(|error| LearnError::at(path, error))?;
        }
        labels.paths = held.map(|held| held.paths).unwrap_or_default();
        labels.drop_repeats();
        Ok(Self(path.into(), journal))
    }

    pub(super) fn append(&self, board: &Board, moves: &[Direction]) -> Result<(), LearnError> {
        self.1.append(&entry(board, moves)).map_err(|error| LearnError::at(&self.0, error))
    }
}
