//! Timing contenders under criterion, and setting their times side by side.

use std::{
    fmt::{Debug, Write},
    path::PathBuf,
    time::{Duration, Instant},
};

use criterion::{Criterion, SamplingMode};

/// One way to do a piece of work. It returns an answer that all its rivals must return too.
pub type Contender<'a, T> = (&'a str, &'a mut dyn FnMut() -> T);

/// A table of each race's median times.
#[derive(Debug, Default)]
pub struct Scoreboard {
    rows: String,
}

impl Scoreboard {
    /// Times the contenders, and lists each against the first, which is ours.
    pub fn race<T: PartialEq + Debug>(
        &mut self,
        criterion: &mut Criterion,
        work: &str,
        contenders: &mut [Contender<'_, T>],
    ) {
        let mut group = criterion.benchmark_group(work);
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        group.warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_secs(1));
        let mut is_chosen = false;
        for (name, run) in &mut *contenders {
            group.bench_function(*name, |bencher| {
                is_chosen = true;
                bencher.iter(&mut **run);
            });
        }
        group.finish();
        if !is_chosen {
            return;
        }
        // Criterion times one contender after another, and a shared machine drifts meanwhile.
        // So the ratios come from rounds in which all take turns.
        let (began, mut times) = (Instant::now(), vec![Vec::new(); contenders.len()]);
        while times[0].len() < 5 || began.elapsed() < Duration::from_secs(2) {
            let answers = contenders.iter_mut().zip(&mut times).map(|((_, run), times)| {
                let (began, answer) = (Instant::now(), run());
                times.push(began.elapsed().as_secs_f64() * 1e3);
                answer
            });
            let answers: Vec<T> = answers.collect();
            assert!(answers.iter().all(|answer| *answer == answers[0]), "{work}: {answers:?}");
        }
        times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
        for ((name, _), theirs) in contenders.iter().zip(&times).skip(1) {
            self.note(work, name, [&times[0], theirs].map(|times| times[times.len() / 2]), "ms");
        }
    }

    /// Lists our figure and a rival's.
    pub fn note(&mut self, work: &str, rival: &str, [ours, theirs]: [f64; 2], unit: &str) {
        let ratio = theirs / ours;
        let _ = writeln!(
            self.rows,
            "| {work} | {ours:.2} {unit} | {rival} | {theirs:.2} {unit} | {ratio:.2} |"
        );
    }

    /// The races so far, as a Markdown table.
    pub fn table(&self) -> String {
        format!("| work | ours | rival | rival's | ratio |\n|---|---|---|---|---|\n{}", self.rows)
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
