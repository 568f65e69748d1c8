//! `tiles verify`.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use clap::Args;
use puzzles::{
    Lines,
    tiles::{MoveError, Notation},
};

use crate::{
    input::{self, BoardArguments, MoveStyle},
    report,
    terminal::{self, Exit},
};

/// Replay moves on a board, and say where they go wrong. Exits with 1 if they do.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  tiles verify 120453786 --solution DD\n  tiles verify 120453786 --solution '3 6'"
)]
pub(crate) struct Arguments {
    #[command(flatten)]
    input: BoardArguments,
    /// The moves: letters, words, or the numbers of the tiles.
    #[arg(
        long,
        value_name = "MOVES",
        required_unless_present = "solution_file",
        conflicts_with = "solution_file"
    )]
    solution: Option<String>,
    /// A file of the moves.
    #[arg(long, value_name = "FILE")]
    solution_file: Option<PathBuf>,
    /// What a direction in the solution names.
    #[arg(long, default_value = "blank", value_name = "STYLE")]
    moves: MoveStyle,
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<Exit> {
        let mut boards = self.input.boards()?;
        let (Some(board), None) = (boards.next(), boards.next()) else {
            bail!("verify takes exactly one board")
        };
        let board = board.map_err(|error| anyhow!(error))?;
        let goal = self.input.goal()?.board(board.size())?;
        let text = match &self.solution_file {
            Some(path) => {
                let lines = Lines::new(input::open(path)?).collect::<Result<Vec<_>, _>>();
                lines.map_err(|error| anyhow!("{}: {error}", path.display()))?.join("\n")
            }
            None => self.solution.clone().unwrap_or_default(),
        };
        let notation = Notation::from(self.moves);
        let (moves, fault) = notation.read(&board, &text);
        let (reached, count) = (board.after(&moves)?, report::count(moves.len() as u64, "move"));
        match fault {
            Some(fault @ MoveError::Unknown { .. }) => bail!(fault),
            Some(fault) => {
                terminal::print(format_args!("Wrong: {fault}. The board before it:\n{reached:#}"))?
            }
            None if reached != goal => terminal::print(format_args!(
                "Wrong: after {count}, the board is not the goal:\n{reached:#}"
            ))?,
            None => {
                terminal::print(format_args!("Right: the goal is reached in {count}."))?;
                return Ok(Exit::Success);
            }
        }
        let (other, name) = if notation == Notation::Tile {
            (Notation::Blank, "blank")
        } else {
            (Notation::Tile, "tile")
        };
        if matches!(other.read(&board, &text), (moves, None) if board.after(&moves).as_ref() == Ok(&goal))
        {
            terminal::print(format_args!(
                "They are right as the way that the {name} goes: add --moves {name}."
            ))?;
        }
        Ok(Exit::Negative)
    }
}
