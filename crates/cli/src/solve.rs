//! `tiles solve`.

use std::{
    collections::HashMap,
    ops::ControlFlow,
    path::PathBuf,
    time::{Duration, Instant},
};

use anyhow::{Result, bail};
use clap::Args;
use indicatif::HumanCount;
use puzzles::tiles::{Board, Notation};
use search_core::Limit;
use solver::{Animation, Answer, Method, Options, Record, ResultsFile, Shard, Solver, Status};

use crate::{
    input::{BoardArguments, MoveStyle},
    report::{self, OutputArguments},
    search_args::SearchArguments,
    terminal::{self, Exit},
};

const EXAMPLES: &str = "\
Examples:
  tiles solve 871602543
  tiles solve '4 1 2/5 0 3' --show --moves number
  tiles solve --file big.txt --timeout 30 --svg solution.svg
  tiles solve --file many.txt --shard 2/8 --output part-2.jsonl --resume";

/// Solve sliding-tile boards: optimally within 4x4, and as well as time allows beyond.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    input: BoardArguments,
    #[command(flatten)]
    search: SearchArguments,
    #[command(flatten)]
    output: OutputArguments,
    /// What a printed move names. JSON always has the blank's way.
    #[arg(long, default_value = "blank", value_name = "STYLE")]
    moves: MoveStyle,
    /// Solve only boards K, K + N, K + 2N, … of the input.
    #[arg(long, value_name = "K/N", default_value = "1/1", help_heading = "Batches")]
    shard: Shard,
    /// Write the JSON lines to this file as they finish.
    #[arg(long = "output", short = 'o', value_name = "FILE", help_heading = "Batches")]
    results: Option<PathBuf>,
    /// Skip the boards that the output file already holds.
    #[arg(long, requires = "results", help_heading = "Batches")]
    resume: bool,
}

struct Done {
    index: u64,
    board: Option<Board>,
    result: Result<Answer, String>,
}

#[derive(Default)]
struct Tally {
    statuses: HashMap<Status, u64>,
    skipped: u64,
    proven: u64,
    moves: u64,
    generated: u64,
}

impl Tally {
    fn add(&mut self, record: &Record) {
        *self.statuses.entry(record.status).or_default() += 1;
        self.proven += u64::from(record.optimal == Some(true));
        self.moves += record.length.unwrap_or(0);
        self.generated += record.generated.unwrap_or(0);
    }

    fn summary(&self, time: Duration) -> String {
        let of = |status| self.statuses.get(&status).copied().unwrap_or(0);
        let mut text = format!(
            "{} in {}: ",
            report::count(self.statuses.values().sum(), "board"),
            report::time(time)
        );
        text += &format!("{} solved", HumanCount(of(Status::Solved)));
        if of(Status::Solved) > 0 {
            let mean = self.moves as f64 / of(Status::Solved) as f64;
            text += &format!(
                " ({} proven shortest, {mean:.2} moves on average)",
                HumanCount(self.proven)
            );
        }
        for (count, what) in [
            (of(Status::Unsolvable), "unsolvable"),
            (of(Status::Stopped), "stopped"),
            (of(Status::GaveUp), "given up"),
            (of(Status::Invalid), "invalid"),
            (self.skipped, "more done earlier"),
        ] {
            text.extend((count > 0).then(|| format!(", {} {what}", HumanCount(count))));
        }
        format!("{text}. {} generated.", report::count(self.generated, "node"))
    }
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<Exit> {
        let (began, goal) = (Instant::now(), self.input.goal()?);
        let mut jobs =
            (1..).zip(self.input.boards()?).filter(|&(index, _)| self.shard.contains(index));
        // Read before Ctrl-C is taken over, so that it still ends a wait for typing.
        let first: Vec<_> = jobs.by_ref().take(2).collect();
        let is_batch = first.len() != 1 || self.shard != Shard::default();
        if first.len() > 1 && self.output.svg.is_some() {
            bail!("--svg draws one board, but there are several");
        }
        let mut options = self.search.options()?;
        options.goal = goal;
        let workers = if first.len() > 1 { self.workers(&first[0].1, &mut options) } else { 1 };
        let file =
            self.results.as_ref().map(|path| ResultsFile::open(path, self.resume)).transpose()?;

        let (solver, mut tally) = (terminal::solver(), Tally::default());
        let (mut skipped, mut refused, mut failed) = (0, Ok(()), Ok(()));
        let jobs = first.into_iter().chain(jobs).take_while(|_| !options.cancel.is_cancelled());
        let jobs = jobs.map_while(|(index, board)| {
            let text = || board.as_ref().ok().map(Board::to_string);
            let is_held = file.as_ref().map_or(Ok(false), |file| file.holds(index, text));
            let is_held = is_held.map_err(|error| refused = Err(error)).ok()?;
            skipped += u64::from(is_held);
            Some((!is_held).then_some((index, board)))
        });
        let progress = terminal::bar(
            if is_batch { "{spinner} {pos} boards, {elapsed}" } else { "{spinner} {elapsed}" },
            0,
        );
        if !self.output.trace {
            progress.enable_steady_tick(Duration::from_millis(200));
        }
        let work = |(index, board)| self.solve(&solver, &options, index, board);
        solver::in_order(jobs.flatten(), workers, work, |done| {
            progress.inc(1);
            failed = self.emit(&done, is_batch, file.as_ref(), &mut tally);
            if failed.is_ok() {
                return ControlFlow::Continue(());
            }
            options.cancel.cancel();
            ControlFlow::Break(())
        });
        progress.finish_and_clear();
        refused?;
        failed?;

        tally.skipped = skipped;
        if is_batch && self.output.json {
            terminal::note(tally.summary(began.elapsed()));
        } else if is_batch || skipped > 0 {
            terminal::print(tally.summary(began.elapsed()))?;
        }
        let statuses =
            [Status::Unsolvable, Status::Stopped, Status::GaveUp, Status::Invalid].into_iter();
        let met = |status: &Status| {
            tally.statuses.contains_key(status)
                || file.as_ref().is_some_and(|f| f.count(*status) > 0)
        };
        let is_cut_short = is_batch && options.cancel.is_cancelled();
        Ok(statuses
            .filter(met)
            .map(Exit::from)
            .fold(if is_cut_short { Exit::Stopped } else { Exit::Success }, Exit::max))
    }

    /// Shares the threads out, and says how many boards to solve at once. The proofs of large
    /// boards differ a thousandfold in time, so each of those gets all the threads in turn.
    fn workers(&self, sample: &Result<Board, String>, options: &mut Options) -> usize {
        let is_large = sample.as_ref().is_ok_and(|board| board.size().cells() > 16);
        if self.output.trace || is_large && options.optimal && options.method == Method::Auto {
            return 1;
        }
        if self.search.shares_memory() {
            options.max_memory /= options.threads;
        }
        std::mem::replace(&mut options.threads, 1)
    }

    fn solve(
        &self,
        solver: &Solver,
        options: &Options,
        index: u64,
        board: Result<Board, String>,
    ) -> Done {
        let result = board.as_ref().map_err(String::clone).and_then(|board| {
            let result = match self.output.trace {
                true => solver.trace(board, options, self.output.tracer(&options.cancel)),
                false => solver.solve(board, options),
            };
            let place =
                self.input.file().map(|file| format!("{}, board {index}: ", file.display()));
            result.map_err(|error| format!("{}{error}", place.unwrap_or_default()))
        });
        Done { index, board: board.ok(), result }
    }

    fn emit(
        &self,
        done: &Done,
        is_batch: bool,
        file: Option<&ResultsFile>,
        tally: &mut Tally,
    ) -> Result<()> {
        let text = done.board.as_ref().map(Board::to_string);
        let record = Record::new(done.index, text, done.result.as_ref().map_err(String::as_str));
        tally.add(&record);
        // An interrupted board is not done: resuming must take it up again.
        if !done.result.as_ref().is_ok_and(|answer| answer.limit() == Some(Limit::Cancelled)) {
            file.map_or(Ok(()), |file| file.append(&record))?;
        }
        if self.output.json {
            terminal::print(&record)?;
        }
        let (board, answer) = match (&done.board, &done.result) {
            (Some(board), Ok(answer)) => (board, answer),
            (_, result) => {
                result.as_ref().err().inspect(|error| terminal::complain(error));
                if is_batch && !self.output.json && file.is_none() {
                    terminal::print(format_args!("{}: Invalid.", done.index))?;
                }
                return Ok(());
            }
        };
        let moves = || Notation::from(self.moves).write(board, answer.moves().unwrap_or_default());
        let mut shown = board.clone();
        let after = |way| {
            shown.slide(way);
            format!("{shown:#}")
        };
        if self.output.json || is_batch {
            report::memory_advice(answer).inspect(|advice| terminal::note(advice));
            if !self.output.json && file.is_none() {
                terminal::print(
                    format!("{}: {} {}", done.index, report::verdict(answer), moves()?).trim_end(),
                )?;
            }
            self.output.show_moves(answer, after)?;
        } else {
            terminal::print(format_args!("{board:#}"))?;
            self.output.show_moves(answer, after)?;
            let heading =
                ["Move the blank", "Slide a tile", "Slide the tiles"][self.moves as usize];
            terminal::print(format_args!("\n{}", report::in_full(answer, heading, &moves()?)))?;
        }
        self.output.draw(answer, |moves| Animation::of_tiles(board, moves))
    }
}
