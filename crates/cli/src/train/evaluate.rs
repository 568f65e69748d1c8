//! `tiles train evaluate`.

use std::{path::PathBuf, time::Duration};

use anyhow::{Result, bail};
use clap::Args;
use learning::{
    Evaluation,
    tiles::{Labels, Model},
};
use puzzles::{Random, Size};
use runner::weight;
use search_core::Limits;

use super::Work;
use crate::{report, terminal};

/// Test a model on boards that it never saw: how far off its estimates are, and how A* does with it.
#[derive(Args)]
pub(super) struct Arguments {
    /// The model file.
    #[arg(required_unless_present = "shipped")]
    model: Option<PathBuf>,
    /// Test the built-in model for this size, in place of a file.
    #[arg(long, value_name = "WxH", conflicts_with = "model")]
    shipped: Option<Size>,
    /// The number of test boards. They are those of `tiles random` with the same seed, which training never draws.
    #[arg(long, short = 'n', default_value = "1000")]
    count: usize,
    /// Take the boards and their true lengths from these labels instead.
    #[arg(long, value_name = "FILE", conflicts_with = "count")]
    labels: Vec<PathBuf>,
    /// Leave out boards that lie on a path of these labels. On small sizes some do by chance.
    #[arg(long, value_name = "FILE")]
    exclude: Vec<PathBuf>,
    /// Factors on the estimate, such as 1,0.95. Below 1, A* is slower and more often optimal.
    #[arg(long, default_value = "1", value_delimiter = ',', value_parser = weight)]
    weight: Vec<f64>,
    /// Give a board up after generating this many nodes.
    #[arg(long, value_name = "N", default_value = "1000000")]
    max_nodes: u64,
}

impl Arguments {
    fn boards(&self, model: &Model, work: &Work) -> Result<Labels> {
        let goal = model.goal();
        let mut random = Random::new(work.seed);
        let labels = if !self.labels.is_empty() {
            Labels::read(&self.labels)?
        } else if goal.size().cells() > 20 {
            bail!("random {} boards take too long to prove; give --labels", goal.size());
        } else {
            work.label(
                goal,
                (std::iter::repeat_with(|| random.board(goal)), self.count),
                None,
                None,
            )?
        };
        Ok(if self.exclude.is_empty() {
            labels
        } else {
            labels.without(&Labels::read(&self.exclude)?)
        })
    }

    pub(super) fn run(&self, work: &Work) -> Result<()> {
        let model = match (&self.model, self.shipped) {
            (Some(path), _) => Model::load(path)?,
            (None, Some(size)) => Model::shipped(size)?,
            (None, None) => bail!("name a model file, or a built-in model with --shipped"),
        };
        let labels = self.boards(&model, work)?;
        if labels.is_empty() {
            bail!("no board is left to test the model on");
        }
        let limits = Limits::new().nodes(self.max_nodes).cancel(&work.cancel);
        for (row, &weight) in self.weight.iter().enumerate() {
            let found =
                model.evaluate(&labels, weight, &limits, |partition| work.tables(partition))?;
            if work.cancel.is_cancelled() {
                break;
            }
            if row == 0 {
                terminal::print(errors(&found))?;
                terminal::print(
                    "weight  solved    expanded   generated        time  optimal  excess",
                )?;
            }
            terminal::print(format_args!("{weight:6} {:7} {}", found.solved, searches(&found)))?;
        }
        Ok(())
    }
}

fn errors(found: &Evaluation) -> String {
    format!(
        "On {}, the error has mean {:.2} and deviation {:.2}; {:.1}% are overestimated.",
        report::count(found.starts as u64, "board"),
        found.mean_error,
        found.error_deviation,
        100.0 * found.overestimates
    )
}

fn searches(found: &Evaluation) -> String {
    let Ok(time) = Duration::try_from_secs_f64(found.seconds) else { return String::new() };
    format!(
        "{:11.0} {:11.0} {:>11} {:7.1}% {:6.2}%",
        found.expanded,
        found.generated,
        report::time(time),
        100.0 * found.optimal,
        100.0 * found.excess
    )
}
