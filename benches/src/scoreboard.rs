//! Timing contenders under criterion, and setting their times side by side.

use std::{
    fmt::{Debug, Write},
    path::PathBuf,
    time::{Duration, Instant},
};

use criterion::{Criterion, SamplingMode};

/// The folder of criterion's reports, beside which ours go.
pub fn folder() -> PathBuf {
    let program = std::env::current_exe().unwrap_or_default();
    // The program is in `<target>/release/deps`.
    program.ancestors().nth(3).map(PathBuf::from).unwrap_or_default().join("criterion")
}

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
        group.warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_secs(2));
        let (mut agreed, mut medians) = (None, Vec::new());
        for (name, run) in contenders {
            let mut times = Vec::new();
            group.bench_function(*name, |bencher| {
                bencher.iter_custom(|rounds| {
                    let began = Instant::now();
                    for _ in 0..rounds {
                        let answer = run();
                        assert_eq!(agreed.as_ref().unwrap_or(&answer), &answer, "{name} disagrees");
                        agreed = Some(answer);
                    }
                    times.push(began.elapsed().as_secs_f64() / rounds as f64);
                    began.elapsed()
                });
            });
            times.sort_by(f64::total_cmp);
            medians.extend(times.get(times.len() / 2).map(|&median| (*name, median * 1e3)));
        }
        group.finish();
        for &(name, time) in medians.iter().skip(1) {
            self.note(work, name, [medians[0].1, time], "ms");
        }
    }

    /// Lists our figure and a rival's.
    pub fn note(&mut self, work: &str, rival: &str, [ours, theirs]: [f64; 2], unit: &str) {
        let ratio = theirs / ours;
        let _ = writeln!(
            self.rows,
            "| {work} | {ours:.1} {unit} | {rival} | {theirs:.1} {unit} | {ratio:.2} |"
        );
    }

    /// Prints the table, and saves it under `name`.
    #[allow(clippy::print_stdout)]
    pub fn publish(self, name: &str) -> std::io::Result<()> {
        let table = format!(
            "| work | ours | rival | rival's | ratio |\n|---|---|---|---|---|\n{}",
            self.rows
        );
        let path = folder().join(name);
        std::fs::create_dir_all(folder())?;
        std::fs::write(&path, &table)?;
        println!(
            "\n{table}\nThis table is in {}, and criterion's report in report/index.html beside it.",
            path.display()
        );
        Ok(())
    }
}
