//! `tiles train fit`, and the searches for its settings, `rates` and `grid`.

use std::{ops::ControlFlow, path::PathBuf, time::Instant};

use anyhow::{Context, Result, bail};
use clap::Args;
use learning::{
    Examples, Progress,
    tiles::{Design, Labels, Model},
};
use puzzles::tiles::Board;

use super::{
    Work, check_model_output,
    design::{DesignArguments, Sizes, sizes},
};
use crate::{report, terminal};

#[derive(Args)]
struct Data {
    /// One or more files of labels.
    #[arg(required = true)]
    labels: Vec<PathBuf>,
    #[command(flatten)]
    design: DesignArguments,
}

impl Data {
    fn read(&self, start: Option<&Model>, work: &Work) -> Result<(Board, Design, Examples)> {
        let labels = Labels::read(&self.labels)?;
        let design = self.design.design(Design::new(labels.goal().size()), start, work.seed)?;
        if let Some(start) = start.filter(|start| start.goal() != labels.goal()) {
            bail!(
                "the model is for the goal {}, and the labels for {}",
                start.goal(),
                labels.goal()
            );
        }
        let examples = design.examples(&labels, |partition| work.tables(partition))?;
        terminal::note(format_args!(
            "{} from {}.",
            report::count(examples.len() as u64, "example"),
            report::count(labels.len() as u64, "board")
        ));
        Ok((labels.goal().clone(), design, examples))
    }
}

/// Shows a bar, and a line for every `period`th epoch.
fn watcher(work: &Work, period: usize) -> impl FnMut(Progress<'_>) -> ControlFlow<()> {
    let bar = terminal::bar("Training [{bar:40}] {percent}%, {eta} left", 1000);
    let mut told = 0;
    move |progress| {
        bar.set_position((progress.share * 1000.0) as u64);
        let number = progress.epochs.len();
        if let Some(epoch) =
            progress.epochs.last().filter(|_| number != told && number % period == 0)
        {
            let held = epoch.validation.map(|loss| format!(", {loss:.4} in validation"));
            terminal::note(format_args!(
                "Epoch {number}: loss {:.4}{}.",
                epoch.training,
                held.unwrap_or_default()
            ));
        }
        told = number;
        work.go_on()
    }
}

/// Train a model on labels. Ctrl-C keeps the best of the finished epochs.
#[derive(Args)]
pub(super) struct Fit {
    /// The model file.
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// Continue training this model, with its inputs and layers.
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    /// A factor on its estimates, kept in the model. Above 1, A* is faster and less often optimal.
    #[arg(long, default_value = "1", value_parser = model_weight)]
    weight: f64,
    #[command(flatten)]
    data: Data,
}

/// Refuses before training what the network would refuse after it.
fn model_weight(text: &str) -> Result<f64> {
    let weight = text.parse().ok().filter(|weight| (0.01..=100.0).contains(weight));
    weight.context("a model's weight is a number from 0.01 to 100")
}

impl Fit {
    pub(super) fn run(&self, work: &Work) -> Result<()> {
        check_model_output(&self.output, self.from.as_deref())?;
        let began = Instant::now();
        let start = self.from.as_ref().map(Model::load).transpose()?;
        let (goal, design, examples) = self.data.read(start.as_ref(), work)?;
        let period = design.recipe.epochs.div_ceil(20).max(1);
        let trained = match &start {
            Some(start) => design.recipe.retrain(start.network(), &examples, watcher(work, period)),
            None => design.recipe.train(&examples, watcher(work, period)),
        }?;
        let model = Model::new(&goal, &design.inputs, trained.network.weighted(self.weight)?)?;
        model.save(&self.output)?;
        Ok(terminal::print(format_args!(
            "{} holds a {} network, trained for {} in {}.",
            self.output.display(),
            model.network(),
            report::count(trained.kept as u64, "epoch"),
            report::time(began.elapsed())
        ))?)
    }
}

/// Suggest a learning rate, by raising it from step to step and watching the loss.
#[derive(Args)]
pub(super) struct Rates {
    /// The number of steps from a rate of 0.000001 to one of 10.
    #[arg(long, default_value = "141", value_name = "N")]
    steps: usize,
    #[command(flatten)]
    data: Data,
}

impl Rates {
    pub(super) fn run(&self, work: &Work) -> Result<()> {
        let (_, design, examples) = self.data.read(None, work)?;
        let test = design.recipe.rate_test(&examples, self.steps, watcher(work, 1))?;
        terminal::print("     rate        loss")?;
        for (rate, loss) in test.losses.iter().step_by(self.steps.div_ceil(30)) {
            terminal::print(format_args!("{rate:9.1e} {loss:11.4}"))?;
        }
        Ok(terminal::print(format_args!("Try --rate {:.1e}.", test.suggestion))?)
    }
}

/// Train with each choice of layers and of dropout, and rank them by validation loss.
#[derive(Args)]
pub(super) struct Grid {
    /// The choices of layers, such as 64,64-32,128-64.
    #[arg(long, required = true, value_delimiter = ',', value_parser = sizes)]
    sizes: Vec<Sizes>,
    /// The choices of dropout.
    #[arg(long, default_value = "0,0.1,0.2", value_delimiter = ',', value_name = "SHARES")]
    dropouts: Vec<f64>,
    #[command(flatten)]
    data: Data,
}

impl Grid {
    pub(super) fn run(&self, work: &Work) -> Result<()> {
        let (_, design, examples) = self.data.read(None, work)?;
        let sizes: Vec<_> = self.sizes.iter().map(|sizes| sizes.0.clone()).collect();
        let watcher = watcher(work, usize::MAX);
        let trials = design.recipe.grid_search(&examples, &sizes, &self.dropouts, watcher)?;
        terminal::print("      loss  dropout  hidden")?;
        for trial in trials {
            let loss = trial.loss.map_or("diverged".into(), |loss| format!("{loss:.4}"));
            let hidden: Vec<_> = trial.recipe.hidden.iter().map(usize::to_string).collect();
            terminal::print(format_args!(
                "{loss:>10} {:8}  {}",
                trial.recipe.dropout,
                hidden.join("-")
            ))?;
        }
        Ok(())
    }
}
