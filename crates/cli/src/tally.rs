//! The sum of a batch's results.

use std::{collections::HashMap, time::Duration};

use indicatif::HumanCount;
use solver::{Record, Status};

use crate::{report, terminal::Exit};

#[derive(Default)]
pub(crate) struct Tally {
    statuses: HashMap<Status, u64>,
    /// How the boards ended that an earlier run has done.
    pub(crate) earlier: HashMap<Status, u64>,
    proven: u64,
    moves: u64,
    generated: u64,
}

impl Tally {
    pub(crate) fn add(&mut self, record: &Record) {
        *self.statuses.entry(record.status).or_default() += 1;
        self.proven += u64::from(record.optimal == Some(true));
        self.moves += record.length.unwrap_or(0);
        self.generated += record.generated.unwrap_or(0);
    }

    /// The exit status for all of them.
    pub(crate) fn exit(&self) -> Exit {
        let statuses = self.statuses.keys().chain(self.earlier.keys());
        statuses.map(|&status| Exit::from(status)).fold(Exit::Success, Exit::max)
    }

    pub(crate) fn summary(&self, time: Duration) -> String {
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
            (self.earlier.values().sum(), "more done earlier"),
        ] {
            text.extend((count > 0).then(|| format!(", {} {what}", HumanCount(count))));
        }
        format!("{text}. {} generated.", report::count(self.generated, "node"))
    }
}
