//! Counting nodes, and stopping a search when a limit or an error says so.

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::{Duration, Instant},
};

use crate::{Cancel, Cost, Flow, Halt, Limit, Limits, Observer, SearchError, Stats};

/// The most nodes between two looks at the clock and the cancel flag.
const LARGEST_GRANT: u64 = 4096;

/// Why a search ended before it ran out of nodes.
#[derive(Debug)]
pub(crate) enum End {
    Goal,
    Limit(Limit),
    Error(SearchError),
}

/// What the threads of one search share.
#[derive(Debug)]
struct Team {
    nodes_left: AtomicU64,
    ended: Cancel,
}

/// Nodes are granted in lots, so that the hot path only counts `fuel` down.
#[derive(Debug)]
pub(crate) struct Meter {
    fuel: u64,
    granted: u64,
    grant: u64,
    pub(crate) expanded: u64,
    pub(crate) max_frontier: u64,
    nodes: u64,
    time: Option<Duration>,
    cancel: Option<Cancel>,
    team: Option<Arc<Team>>,
    resumed: Option<Instant>,
    banked: Duration,
    last_look: Duration,
    pub(crate) end: Option<End>,
}

impl Meter {
    #[inline]
    pub(crate) fn start<C>(limits: &Limits<C>) -> Self {
        let nodes = limits.nodes.unwrap_or(u64::MAX);
        let urgent = limits.time.is_some() || limits.cancel.is_some();
        // Where time matters, lots start small and grow while nodes prove cheap.
        let (fuel, grant) = if urgent { (0, 8) } else { (nodes.min(LARGEST_GRANT), LARGEST_GRANT) };
        Self {
            fuel,
            granted: fuel,
            grant,
            expanded: 0,
            max_frontier: 0,
            nodes,
            time: limits.time,
            cancel: limits.cancel.clone(),
            team: None,
            resumed: Some(Instant::now()),
            banked: Duration::ZERO,
            last_look: Duration::ZERO,
            end: None,
        }
    }

    /// Counts one generated node.
    #[inline(always)]
    pub(crate) fn tick<S, A, C>(&mut self, observer: &mut impl Observer<S, A, C>) -> Flow {
        if self.fuel == 0 {
            self.refuel(observer)?;
        }
        self.fuel -= 1;
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn refuel<S, A, C>(&mut self, observer: &mut impl Observer<S, A, C>) -> Flow {
        // A problem that swallows a `Halt` is told again at its next successor.
        if self.end.is_some() {
            return Err(Halt::enough());
        }
        let stats = self.stats();
        observer.progress(&stats);
        self.next_lot(stats.elapsed).map_err(|limit| self.stop(limit))
    }

    fn next_lot(&mut self, elapsed: Duration) -> Result<(), Limit> {
        let flags = [self.cancel.as_ref(), self.team.as_ref().map(|team| &team.ended)];
        if flags.into_iter().flatten().any(Cancel::is_cancelled) {
            return Err(Limit::Cancelled);
        }
        if self.time.is_some_and(|time| elapsed >= time) {
            return Err(Limit::Time);
        }
        let quick = elapsed.saturating_sub(self.last_look) < Duration::from_millis(1);
        self.grant = if quick { self.grant * 2 } else { self.grant / 2 }.clamp(1, LARGEST_GRANT);
        self.last_look = elapsed;
        let left = match &self.team {
            None => self.nodes - self.granted,
            Some(team) => team.nodes_left.update(Ordering::Relaxed, Ordering::Relaxed, |left| {
                left.saturating_sub(self.grant)
            }),
        };
        self.fuel = self.grant.min(left);
        self.granted += self.fuel;
        if self.fuel == 0 { Err(Limit::Nodes) } else { Ok(()) }
    }

    /// Ends the search. The first reason given is the one that counts.
    #[cold]
    pub(crate) fn halt(&mut self, end: End) -> Halt {
        self.return_fuel();
        self.end.get_or_insert(end);
        if let Some(team) = &self.team {
            team.ended.cancel();
        }
        Halt::enough()
    }

    #[cold]
    pub(crate) fn stop(&mut self, limit: Limit) -> Halt {
        self.halt(End::Limit(limit))
    }

    #[cold]
    pub(crate) fn fail(&mut self, error: SearchError) -> Halt {
        self.halt(End::Error(error))
    }

    #[cold]
    pub(crate) fn nan_estimate(&mut self, after: impl Cost) -> Halt {
        self.fail(SearchError::NanEstimate { after: after.to_f64() })
    }

    /// Takes note of a failure of the problem, and says whether the search has ended.
    #[inline]
    pub(crate) fn has_ended(&mut self, flow: Flow) -> bool {
        if let Some(error) = flow.err().and_then(Halt::into_error) {
            self.fail(SearchError::Successors(error));
        }
        self.end.is_some()
    }

    fn return_fuel(&mut self) {
        self.granted -= std::mem::take(&mut self.fuel);
    }

    /// Forgets the nodes since `mark`, which the search is about to visit again.
    pub(crate) fn rewind(&mut self, mark: (u64, u64)) {
        if let Some(team) = &self.team {
            team.nodes_left.fetch_add(self.granted - mark.0, Ordering::Relaxed);
        }
        (self.fuel, self.granted, self.expanded) = (0, mark.0, mark.1);
    }

    pub(crate) fn mark(&self) -> (u64, u64) {
        (self.generated(), self.expanded)
    }

    #[inline]
    pub(crate) fn generated(&self) -> u64 {
        self.granted - self.fuel
    }

    #[inline(always)]
    pub(crate) fn note_frontier(&mut self, size: usize) {
        self.max_frontier = self.max_frontier.max(size as u64);
    }

    #[inline]
    pub(crate) fn stats(&self) -> Stats {
        Stats {
            generated: self.generated(),
            expanded: self.expanded,
            max_frontier: self.max_frontier,
            elapsed: self.banked + self.resumed.map_or(Duration::ZERO, |since| since.elapsed()),
        }
    }

    pub(crate) fn pause(&mut self) {
        self.banked = self.stats().elapsed;
        self.resumed = None;
    }

    pub(crate) fn resume(&mut self) {
        self.resumed.get_or_insert_with(Instant::now);
    }

    /// Meters for threads that share what is left of this one's limits, and end together.
    pub(crate) fn split(&mut self, threads: usize) -> Vec<Self> {
        self.return_fuel();
        let nodes_left = AtomicU64::new(self.nodes - self.granted);
        let team = Arc::new(Team { nodes_left, ended: Cancel::new() });
        let member = |_| Self {
            granted: 0,
            expanded: 0,
            cancel: self.cancel.clone(),
            team: Some(Arc::clone(&team)),
            end: None,
            ..*self
        };
        (0..threads).map(member).collect()
    }

    /// Takes back a meter from [`split`](Self::split).
    pub(crate) fn join(&mut self, member: &mut Self) {
        self.granted += member.generated();
        self.expanded += member.expanded;
        self.max_frontier = self.max_frontier.max(member.max_frontier);
        // A thread that was only told to stop by another has the least to say.
        let weight = |end: &Option<End>| match end {
            None => 0,
            Some(End::Limit(Limit::Cancelled)) => 1,
            Some(End::Limit(_)) => 2,
            Some(End::Goal) => 3,
            Some(End::Error(_)) => 4,
        };
        if weight(&member.end) > weight(&self.end) {
            self.end = member.end.take();
        }
    }
}
