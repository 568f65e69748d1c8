//! Timing contenders under criterion, and setting their times side by side.

use std::{
    fmt::{Debug, Write},
    path::PathBuf,
    time::{Duration, Instant},
};

use criterion::{Criterion, SamplingMode};
use search_core::{Cost, Outcome, SearchError};

/// The crate that ours are raced against.
pub const PEER: &str = "pathfinding";

/// The cost of a search's solution, which is the answer in most races.
pub fn cost<S, A, C: Cost>(outcome: Result<Outcome<S, A, C>, SearchError>) -> Option<C> {
    Some(outcome.ok()?.solution()?.cost())
}

/// One way to do a piece of work. It returns an answer that all its rivals must return too.
pub type Contender<'a, T> = (&'a str, &'a mut dyn FnMut() -> T);

/// A table of each race's median times.
#[derive(Default)]
#[allow(missing_debug_implementations)]
pub struct Scoreboard {
    criterion: Option<Criterion>,
    rows: String,
}

impl Scoreboard {
    /// A scoreboard that also keeps criterion's reports, and takes its arguments, such as a filter.
    pub fn with_criterion() -> Self {
        let criterion = Criterion::default().without_plots().configure_from_args();
        Self { criterion: Some(criterion), rows: String::new() }
    }

    /// Lets criterion time the contenders, and says whether its filter chose any.
    fn is_chosen<T>(&mut self, work: &str, contenders: &mut [Contender<'_, T>]) -> bool {
        let Some(criterion) = &mut self.criterion else { return true };
        let mut group = criterion.benchmark_group(work);
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        group.warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_secs(1));
        let mut is_chosen = false;
        for (name, run) in contenders {
            group.bench_function(*name, |bencher| {
                is_chosen = true;
                bencher.iter(&mut **run);
            });
        }
        group.finish();
        is_chosen
    }

    /// Times the contenders, and lists each against the first, which is the baseline.
    pub fn race<T: PartialEq + Debug>(&mut self, work: &str, contenders: &mut [Contender<'_, T>]) {
        if !self.is_chosen(work, contenders) {
            return;
        }
        // Criterion times one contender after another, and a shared machine drifts meanwhile.
        // So the ratios come from rounds in which all take turns.
        let began = Instant::now();
        let mut times = vec![Vec::new(); contenders.len()];
        while times[0].len() < 5 || began.elapsed() < Duration::from_secs(1) {
            let answers = contenders.iter_mut().zip(&mut times).map(|((_, run), times)| {
                let began = Instant::now();
                let answer = run();
                times.push(began.elapsed().as_secs_f64() * 1e3);
                answer
            });
            let answers: Vec<T> = answers.collect();
            assert!(answers.iter().all(|answer| *answer == answers[0]), "{work}: {answers:?}");
        }
        times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
        for ((name, _), own) in contenders.iter().zip(&times).skip(1) {
            let medians = [&times[0], own].map(|times| times[times.len() / 2]);
            self.note(work, [contenders[0].0, name], medians, "ms");
        }
    }

    /// Lists the figures of a baseline and of a contender, with the first over the second.
    pub fn note(&mut self, work: &str, names: [&str; 2], figures: [f64; 2], unit: &str) {
        let cells = [0, 1].map(|at| format!("{} | {:.2} {unit}", names[at], figures[at]));
        let ratio = figures[0] / figures[1];
        let _ = writeln!(self.rows, "| {work} | {} | {ratio:.2} |", cells.join(" | "));
    }

    /// The races so far, as a Markdown table.
    pub fn table(&self) -> String {
        let head = "| work | baseline | its figure | contender | its figure | ratio |";
        format!("{head}\n|---|---|---|---|---|---|\n{}", self.rows)
    }
}

/// Where criterion's reports are.
pub fn folder() -> std::io::Result<PathBuf> {
    // The program is in `<target>/release/deps`.
    let program = std::env::current_exe()?;
    Ok(program.ancestors().nth(3).map(PathBuf::from).unwrap_or_default().join("criterion"))
}

/// Prints `table`, and saves it under `name` beside criterion's reports.
#[allow(clippy::print_stdout)]
pub fn publish(name: &str, table: &str) -> std::io::Result<()> {
    let folder = folder()?;
    std::fs::create_dir_all(&folder)?;
    std::fs::write(folder.join(name), table)?;
    println!("\n{table}\nThis table is {name}, with criterion's reports in {}.", folder.display());
    Ok(())
}
