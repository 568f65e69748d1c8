//! `tiles play`.

use std::{
    io::{self, IsTerminal},
    path::PathBuf,
};

use ::play::{Game, HELP, PlayError};
use anyhow::Result;
use clap::Args;
use rustyline::{DefaultEditor, error::ReadlineError};

use crate::{
    random::any_seed,
    terminal::{self, Exit},
};

/// Play with the 8-puzzle in a small command language, from a file or at a prompt.
#[derive(Args)]
#[command(after_help = format!("Commands:\n{HELP}"))]
pub(crate) struct Arguments {
    /// A file of commands. Without it, they are read from standard input.
    file: Option<PathBuf>,
    /// The seed of randomizeState.
    #[arg(long)]
    seed: Option<u64>,
}

fn prompt(game: &mut Game) -> Result<()> {
    let mut editor = DefaultEditor::new()?;
    terminal::note("Type help for the commands, and quit or Ctrl-D to leave.");
    loop {
        let line = match editor.readline("tiles> ") {
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            line => line?,
        };
        if ["quit", "exit"].contains(&line.trim().to_lowercase().as_str()) {
            return Ok(());
        }
        editor.add_history_entry(&line)?;
        game.run(&line, &mut io::stdout()).unwrap_or_else(terminal::complain);
    }
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<Exit> {
        let mut game = Game::new(self.seed.unwrap_or_else(any_seed));
        let result = match &self.file {
            Some(file) => game.run_file(file, &mut io::stdout()),
            None if io::stdin().is_terminal() => return prompt(&mut game).map(|()| Exit::Success),
            None => game.run_from(io::stdin(), "standard input", &mut io::stdout()),
        };
        match result {
            Ok(()) => Ok(game.status().into()),
            Err(PlayError::Output(error)) => Err(error.into()),
            Err(error) => Err(error.into()),
        }
    }
}
