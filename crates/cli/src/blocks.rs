//! `tiles blocks`.

use anyhow::{Result, anyhow};
use clap::Args;
use puzzles::{
    blocks::{BlocksWorld, Grid},
    letters,
};
use search_core::Problem;
use solver::{Animation, Record, Solver};

use crate::{
    report::{self, OutputArguments},
    search_args::SearchArguments,
    terminal::{self, Exit},
};

/// Solve a blocks world.
///
/// In a grid, rows are split by / or new lines; . is a white tile, @ the agent, # a wall and a
/// letter a block. A goal without an agent lets it end anywhere.
#[derive(Args)]
#[command(after_help = "Example:\n  tiles blocks --start 'A.#/B.@' --goal '..#/AB.' --show")]
pub(crate) struct Arguments {
    /// The start.
    #[arg(long, value_name = "GRID", default_value = BlocksWorld::CLASSIC_START, allow_hyphen_values = true)]
    start: String,
    /// The goal.
    #[arg(long, value_name = "GRID", default_value = BlocksWorld::CLASSIC_GOAL, allow_hyphen_values = true)]
    goal: String,
    #[command(flatten)]
    search: SearchArguments,
    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<Exit> {
        self.solve().inspect_err(|error| {
            if self.output.json {
                let _ = terminal::print(Record::new(1, None, Err(&error.to_string())));
            }
        })
    }

    fn solve(&self) -> Result<Exit> {
        let grid =
            |option, text: &str| text.parse::<Grid>().map_err(|error| anyhow!("{option}: {error}"));
        let start = grid("--start", &self.start)?;
        let (world, options) =
            (BlocksWorld::new(&start, &grid("--goal", &self.goal)?)?, self.search.options()?);
        let answer = match self.output.trace {
            true => {
                Solver::new().trace_blocks(&world, &options, self.output.tracer(&options.cancel))
            }
            false => Solver::new().solve_blocks(&world, &options),
        }?;
        if self.output.json {
            terminal::print(Record::new(1, Some(start.to_string()), Ok(&answer)))?;
            report::memory_advice(&answer).inspect(|advice| terminal::note(advice));
        } else {
            terminal::print(format_args!("{start:#}"))?;
        }
        let mut state = world.start().clone();
        self.output.show_moves(&answer, |way| {
            let _ = world.successors(&state.clone(), |taken, next, _| {
                if taken == way {
                    state = next;
                }
                Ok(())
            });
            format!("{:#}", world.grid(&state))
        })?;
        if !self.output.json {
            let moves = letters(answer.moves().unwrap_or_default());
            terminal::print(format_args!(
                "\n{}",
                report::in_full(&answer, "Move the agent", &moves)
            ))?;
        }
        self.output.draw(&answer, |moves| Animation::of_blocks(&start, moves))?;
        Ok(answer.status().into())
    }
}
