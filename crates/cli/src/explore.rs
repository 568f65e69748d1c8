//! `tiles explore`.

use anyhow::Result;
use clap::Args;
use indicatif::HumanCount;
use puzzles::Size;
use search_core::Limit;
use solver::Layers;

use crate::{
    input, report,
    search_args::limited,
    terminal::{self, Exit},
};

/// Count the boards at each distance from the goal.
#[derive(Args)]
#[command(after_help = "Example:\n  tiles explore --size 3x3")]
pub(crate) struct Arguments {
    /// The size of the board as width x height, such as 4x4.
    #[arg(long, short, value_name = "WxH")]
    size: Size,
    /// The goal: last or first (where the blank is), snail (tiles in a spiral), or a board.
    #[arg(long, short, default_value = "last")]
    goal: String,
    /// Go no further than this many moves.
    #[arg(long, value_name = "MOVES")]
    depth_limit: Option<u32>,
    /// Print one JSON object, with the list `layers`.
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: runner::LimitOptions,
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<Exit> {
        let mut options = limited(&self.limits);
        options.goal = input::goal(&self.goal, Some(self.size))?;
        let layers = Layers::count(self.size, self.depth_limit, &options)?;
        let states: u64 = layers.counts.iter().sum();
        if self.json {
            let mut object = serde_json::json!({ "layers": layers.counts, "states": states, "complete": layers.limit.is_none() });
            layers.limit.inspect(|limit| object["limit"] = limit.to_string().into());
            terminal::print(object)?;
        } else {
            terminal::print("moves         boards")?;
            for (depth, &count) in layers.counts.iter().enumerate() {
                terminal::print(format_args!("{depth:5} {:>14}", HumanCount(count).to_string()))?;
            }
            terminal::print(format_args!(
                "{} in {}.",
                report::count(states, "board"),
                report::time(layers.stats.elapsed)
            ))?;
        }
        let Some(limit) = layers.limit.filter(|&limit| limit != Limit::Depth) else {
            return Ok(Exit::Success);
        };
        terminal::note(format_args!(
            "{}; these layers are complete. --depth-limit stops sooner.",
            report::stop(limit)
        ));
        Ok(Exit::Stopped)
    }
}
