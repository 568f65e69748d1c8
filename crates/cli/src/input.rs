//! Where boards come from, and what they are solved towards.

use std::{
    fs::File,
    io::{self, Cursor, IsTerminal, Read},
    path::{Path, PathBuf},
};

use anyhow::{Result, anyhow, bail};
use clap::{Args, ValueEnum};
use puzzles::{
    Size,
    tiles::{Board, BoardReader, Goal, Notation, TextError},
};

use crate::terminal;

#[derive(Args)]
pub(crate) struct BoardArguments {
    /// The board, such as '1 2 3/4 0 6/7 5 8'. Without it or --file, standard input is read.
    #[arg(conflicts_with = "file")]
    board: Vec<String>,
    /// A file of one or more boards; - for standard input.
    #[arg(long, short)]
    file: Option<PathBuf>,
    /// last, first, snail, or a board.
    #[arg(long, short, default_value = "last")]
    goal: String,
    /// Width x height, for texts that do not show it.
    #[arg(long, short, value_name = "WxH")]
    size: Option<Size>,
}

/// What the text of a move names.
#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum MoveStyle {
    /// The way that the blank goes.
    Blank,
    /// The way that the tile goes.
    Tile,
    /// The number of the tile that slides.
    Number,
}

impl From<MoveStyle> for Notation {
    fn from(style: MoveStyle) -> Self {
        [Self::Blank, Self::Tile, Self::Number][style as usize]
    }
}

fn advice(error: &TextError) -> &'static str {
    if error.needs_size() { "; say which with --size" } else { "" }
}

pub(crate) fn goal(text: &str, size: Option<Size>) -> Result<Goal> {
    let given = |_| BoardReader::new(text.as_bytes()).size(size).only().map(Goal::Given);
    text.parse().or_else(given).map_err(|error| {
        if text.contains(|sign: char| sign.is_ascii_digit()) {
            return anyhow!("--goal: {}{}", error.cause(), advice(&error));
        }
        anyhow!("--goal is last, first, snail or a board, not {text:?}")
    })
}

pub(crate) fn open(path: &Path) -> Result<Box<dyn Read + Send>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    if path.is_dir() {
        bail!("{} is a folder, not a file", path.display());
    }
    Ok(Box::new(File::open(path).map_err(|error| anyhow!("{}: {error}", path.display()))?))
}

impl BoardArguments {
    pub(crate) fn goal(&self) -> Result<Goal> {
        goal(&self.goal, self.size)
    }

    pub(crate) fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The boards, or for each that is faulty a message with its place.
    pub(crate) fn boards(
        &self,
    ) -> Result<impl Iterator<Item = Result<Board, String>> + Send + use<>> {
        let text = self.board.join(" ");
        let (name, source): (String, Box<dyn Read + Send>) = match &self.file {
            Some(path) if path != Path::new("-") => (path.display().to_string(), open(path)?),
            None if text.parse::<Board>().is_err() && Path::new(&text).is_file() => {
                (text.clone(), open(text.as_ref())?)
            }
            None if !self.board.is_empty() && text != "-" => {
                (String::new(), Box::new(Cursor::new(text)))
            }
            _ => {
                if io::stdin().is_terminal() {
                    terminal::note("Paste a board, then press Ctrl-D on a line of its own.");
                }
                ("standard input".into(), Box::new(io::stdin()))
            }
        };
        let describe = move |error: TextError| match name.as_str() {
            "" => format!("{}{}", error.cause(), advice(&error)),
            name => format!("{name}, {error}{}", advice(&error)),
        };
        Ok(BoardReader::new(source).size(self.size).map(move |board| board.map_err(&describe)))
    }
}
