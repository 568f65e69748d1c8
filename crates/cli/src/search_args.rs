//! The options that choose and limit a search.

use std::{path::Path, time::Duration};

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use search_core::{Algorithm, Duplicates, TieBreak};
use solver::{HeuristicKind, Method, Options};

use crate::terminal;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Name {
    Auto,
    #[value(aliases = ["breadth-first"])]
    Bfs,
    #[value(aliases = ["depth-first"])]
    Dfs,
    #[value(aliases = ["depth-limited"])]
    Dls,
    #[value(aliases = ["iddfs", "iterative-deepening"])]
    Ids,
    #[value(aliases = ["dijkstra", "uniform-cost"])]
    Ucs,
    #[value(aliases = ["gbfs", "best-first"])]
    Greedy,
    #[value(aliases = ["a*", "a-star", "a_star"])]
    Astar,
    #[value(aliases = ["wa*", "weighted-astar", "weighted-a*"])]
    Wastar,
    #[value(aliases = ["ida*", "ida", "ida-star", "ida_star"])]
    Idastar,
    Rbfs,
    Beam,
    Bidirectional,
    Anytime,
    Rules,
}

#[derive(Clone, Copy, ValueEnum)]
enum Detection {
    None,
    Parent,
    Full,
}

#[derive(Clone, Copy, ValueEnum)]
enum Ties {
    Deepest,
    Oldest,
    Newest,
}

#[derive(Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchArguments {
    /// The algorithm.
    #[arg(long, short, default_value = "auto", ignore_case = true)]
    algorithm: Name,
    /// auto, zero, misplaced, manhattan, linear-conflict, walking-distance, pdb, pdb:7-8 and
    /// other partitions, learned, or learned:FILE.
    #[arg(long, default_value = "auto")]
    heuristic: HeuristicKind,
    /// Which repeated states a named algorithm notices.
    #[arg(long, default_value = "full")]
    duplicates: Detection,
    /// The most moves, for dls.
    #[arg(long, value_name = "MOVES")]
    depth_limit: Option<u32>,
    /// The factor on the estimate, for wastar and anytime [default: 2].
    #[arg(long, value_parser = weight)]
    weight: Option<f64>,
    /// The nodes kept in each layer, for beam [default: 1000].
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    width: Option<u32>,
    /// Which of two equally good nodes goes first.
    #[arg(long, default_value = "deepest")]
    ties: Ties,
    /// Whether to expand a state again on finding a shorter way to it.
    #[arg(long, value_name = "BOOL")]
    reopen: Option<bool>,
    /// Expand this many nodes at a time.
    #[arg(long, default_value = "1", value_name = "NODES", value_parser = clap::value_parser!(u16).range(1..))]
    batch: u16,
    /// Visit children in a random order from this seed, in the depth-first searches.
    #[arg(long)]
    seed: Option<u64>,
    /// Count all the shortest solutions by A*, and list up to this many.
    #[arg(long, value_name = "N", conflicts_with = "algorithm")]
    all: Option<u32>,
    /// Keep going until the answer is proven shortest.
    #[arg(long)]
    optimal: bool,
    #[command(flatten)]
    limits: LimitArguments,
}

#[derive(Args)]
#[command(next_help_heading = "Limits, for each board")]
pub(crate) struct LimitArguments {
    /// Generate at most this many nodes, such as 50000, 1e6 or 2M.
    #[arg(long, value_name = "N", value_parser = count)]
    max_nodes: Option<u64>,
    /// Work for at most this long, building tables included.
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Hold at most this much, such as 512M or 2G [default: half of what is free].
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    max_memory: Option<usize>,
    /// The number of threads [default: all cores].
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

pub(crate) fn weight(text: &str) -> Result<f64> {
    match text.parse() {
        Ok(weight @ 0.0..=1e9) => Ok(weight),
        _ => bail!("a weight is a number from 0 up, such as 1.5"),
    }
}

fn count(text: &str) -> Result<u64> {
    let is_grouped = text.split(',').skip(1).all(|group| group.len() == 3);
    let plain =
        text.trim().replace('_', "").replace(if is_grouped { "," } else { "_" }, "").to_lowercase();
    let written_out = plain.replace('k', "e3").replace('m', "e6").replace('g', "e9");
    match (plain.parse(), written_out.parse::<f64>()) {
        (Ok(count), _) => Ok(count),
        (_, Ok(count @ 0.0..=1.8e19)) if count.fract() == 0.0 => Ok(count as u64),
        _ => bail!("a count is a whole number, such as 50000, 1e6 or 2M"),
    }
}

pub(crate) fn seconds(text: &str) -> Result<Duration> {
    match text.trim_end_matches('s').parse().map(Duration::try_from_secs_f64) {
        Ok(Ok(time)) => Ok(time),
        _ => bail!("a time is a number of seconds, such as 2.5"),
    }
}

fn bytes(text: &str) -> Result<usize> {
    let text = text.trim().to_uppercase();
    let text = text.trim_end_matches('B').trim_end_matches('I');
    let power =
        ['K', 'M', 'G', 'T'].iter().position(|&unit| text.ends_with(unit)).map_or(0, |at| at + 1);
    match text[..text.len() - power.min(1)].trim().parse::<f64>() {
        Ok(count @ 0.0..=1e18) => Ok((count * 1024_f64.powi(power as i32)) as usize),
        _ => bail!("a size is a number with K, M or G, such as 512M"),
    }
}

impl LimitArguments {
    /// The options with these limits, which Ctrl-C cancels.
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::new();
        (options.max_nodes, options.timeout) = (self.max_nodes, self.timeout);
        options.timeout_includes_tables = true;
        options.max_memory = self.max_memory.unwrap_or(options.max_memory);
        options.threads = self.threads.map_or(options.threads, usize::from);
        options.cancel = terminal::cancel_on_interrupt();
        terminal::use_threads(options.threads);
        options
    }
}

impl SearchArguments {
    /// Whether the memory limit is the machine's, which boards that run at once have to share.
    pub(crate) fn shares_memory(&self) -> bool {
        self.limits.max_memory.is_none()
    }

    /// The files that the search reads.
    pub(crate) fn files(&self) -> Vec<&Path> {
        match &self.heuristic {
            HeuristicKind::Learned(Some(model)) => vec![model],
            _ => Vec::new(),
        }
    }

    fn method(&self) -> Result<Method> {
        for (option, is_given, users, names) in [
            ("--depth-limit", self.depth_limit.is_some(), &[Name::Dls][..], "dls"),
            (
                "--weight",
                self.weight.is_some(),
                &[Name::Wastar, Name::Anytime],
                "wastar or anytime",
            ),
            ("--width", self.width.is_some(), &[Name::Beam], "beam"),
        ] {
            if is_given && !users.contains(&self.algorithm) {
                bail!("{option} goes with --algorithm {names}");
            }
        }
        if let Some(most) = self.all {
            return Ok(Method::AllOptimal(most as usize));
        }
        let weight = self.weight.unwrap_or(2.0);
        Ok(Method::Search(match (self.algorithm, self.depth_limit) {
            (Name::Auto, _) => return Ok(Method::Auto),
            (Name::Rules, _) => return Ok(Method::Rules),
            (Name::Bidirectional, _) => return Ok(Method::Bidirectional),
            (Name::Bfs, _) => Algorithm::Bfs,
            (Name::Dfs, _) => Algorithm::Dfs,
            (Name::Dls, Some(moves)) => Algorithm::DepthLimited(moves),
            (Name::Dls, None) => bail!("--algorithm dls needs --depth-limit"),
            (Name::Ids, _) => Algorithm::IterativeDeepening,
            (Name::Ucs, _) => Algorithm::UniformCost,
            (Name::Greedy, _) => Algorithm::Greedy,
            (Name::Astar, _) => Algorithm::AStar,
            (Name::Wastar, _) => Algorithm::WeightedAStar(weight),
            (Name::Anytime, _) => Algorithm::AnytimeAStar(weight),
            (Name::Idastar, _) => Algorithm::IdaStar,
            (Name::Rbfs, _) => Algorithm::Rbfs,
            (Name::Beam, _) => Algorithm::Beam(self.width.unwrap_or(1000) as usize),
        }))
    }

    pub(crate) fn options(&self) -> Result<Options> {
        let mut options = self.limits.options();
        (options.method, options.heuristic, options.optimal) =
            (self.method()?, self.heuristic.clone(), self.optimal);
        options.duplicates =
            [Duplicates::None, Duplicates::Parent, Duplicates::Full][self.duplicates as usize];
        options.ties = [TieBreak::Deepest, TieBreak::Oldest, TieBreak::Newest][self.ties as usize];
        (options.reopen, options.batch, options.shuffle) =
            (self.reopen, self.batch.into(), self.seed);
        Ok(options)
    }
}
