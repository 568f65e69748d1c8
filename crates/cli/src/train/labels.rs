//! `tiles train labels` and `tiles train join`.

use std::{
    ops::RangeInclusive,
    path::{Path, PathBuf},
    sync::Mutex,
    time::{Duration, Instant},
};

use anyhow::{Result, bail};
use clap::Args;
use learning::tiles::{Labels, draw};
use puzzles::{
    Size,
    tiles::{Board, Goal},
};
use runner::seconds;
use solver::{HeuristicKind, Options, best_partition};

use super::{Work, check_output};
use crate::{input, report, terminal};

/// Make training data: solve random boards optimally, and save their solutions.
///
/// After an interruption, run the same command again to continue.
#[derive(Args)]
pub(super) struct Gather {
    /// The size of the board as width x height, such as 4x4.
    #[arg(long, short, value_name = "WxH")]
    size: Size,
    /// The goal: last or first (where the blank is), snail (tiles in a spiral), or a board.
    #[arg(long, short, default_value = "last")]
    goal: String,
    /// How many boards to draw.
    #[arg(long, short = 'n', default_value = "1000")]
    count: usize,
    /// Draw by random walks of these lengths, such as 100-10000, and not uniformly.
    #[arg(long, value_name = "MOVES", value_parser = lengths)]
    walk: Option<RangeInclusive<u64>>,
    /// Leave out a board whose proof takes longer than this.
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The file of labels, which is added to if it exists.
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
}

fn lengths(text: &str) -> Result<RangeInclusive<u64>> {
    let (least, most) = text.split_once('-').unwrap_or((text, text));
    match (least.trim().parse(), most.trim().parse()) {
        (Ok(least), Ok(most @ ..=1_000_000)) if least <= most => Ok(least..=most),
        _ => bail!("a walk has up to a million moves, written 50 or 100-10000"),
    }
}

fn summary(labels: &Labels, path: &Path) -> String {
    format!(
        "{} holds {} and {}",
        path.display(),
        report::count(labels.len() as u64, "board"),
        report::count(labels.states() as u64, "label")
    )
}

impl Work {
    /// Proves the lengths of `count` of `boards`, with a progress bar.
    pub(super) fn label(
        &self,
        goal: &Board,
        (boards, count): (impl Iterator<Item = Board>, usize),
        file: Option<&Path>,
        timeout: Option<Duration>,
    ) -> Result<Labels> {
        let mut options = Options::new();
        (options.goal, options.cancel) = (Goal::Given(goal.clone()), self.cancel.clone());
        (options.optimal, options.threads, options.timeout) = (true, 1, timeout);
        // Which shortest path is found turns on the tables, so the paths that are kept must not
        // follow the cache. Beyond 16 cells the best tables cost too much to build unasked.
        if file.is_some() && goal.size().cells() <= 16 {
            options.heuristic = HeuristicKind::Pdb(best_partition(goal));
        }
        let bar =
            terminal::bar("Labelling [{bar:40}] {human_pos} boards, {eta} left", count as u64);
        let failure = Mutex::new(None);
        let solve = |board: &Board| {
            let answer = self.solver.solve(board, &options);
            let answer =
                answer.map_err(|error| failure.lock().map(|mut f| *f = Some(error))).ok()?;
            answer.moves().filter(|_| answer.is_optimal()).map(<[_]>::to_vec)
        };
        let labels = Labels::gather(goal, boards.take(count), file, solve, |done| {
            bar.set_position(done as u64);
            self.go_on()
        })?;
        failure.into_inner().ok().flatten().map_or(Ok(labels), |error| Err(error.into()))
    }
}

impl Gather {
    pub(super) fn run(&self, work: &Work) -> Result<()> {
        let began = Instant::now();
        let goal = input::goal(&self.goal, Some(self.size))?;
        let goal = goal.board(self.size)?;
        if self.size.cells() > 20 && self.walk.is_none() && self.timeout.is_none() {
            bail!(
                "proving one random {} board can take days; give --walk or --timeout, or use `tiles train bootstrap`",
                self.size
            );
        }
        let boards = (draw(&goal, self.walk.clone(), work.seed), self.count);
        let labels = work.label(&goal, boards, Some(&self.output), self.timeout)?;
        let time = report::time(began.elapsed());
        Ok(terminal::print(format_args!("{}, after {time}.", summary(&labels, &self.output)))?)
    }
}

/// Join files of labels, such as those made with different seeds on several machines.
#[derive(Args)]
pub(super) struct Join {
    /// The files of labels.
    #[arg(required = true)]
    labels: Vec<PathBuf>,
    /// The joined file. It may be one of them.
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
}

impl Join {
    pub(super) fn run(&self) -> Result<()> {
        let is_input = |output: &Path| {
            self.labels.iter().any(|input| input.canonicalize().ok() == output.canonicalize().ok())
        };
        check_output(&self.output, "among the files to join", is_input)?;
        let labels = Labels::read(&self.labels)?;
        labels.save(&self.output)?;
        Ok(terminal::print(format_args!("{}.", summary(&labels, &self.output)))?)
    }
}
