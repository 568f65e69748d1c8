//! What a search has left out, and so what its outcome may claim.

use crate::{
    Cost, Halt, Limit, Observer, Outcome, Path, Promise, SearchError, Status,
    cost::{greater, lesser, saturating_sum},
    meter::{End, Meter},
};

/// Tracks the paths that a search dropped without following them.
#[derive(Clone, Debug)]
pub(crate) struct Proof<C> {
    pub(crate) admissible: bool,
    /// No solution through a dropped path costs less.
    pub(crate) dropped: C,
    /// No solution at all costs less, by the estimates of the starts.
    pub(crate) at_start: C,
    cut_by: Option<Limit>,
    pub(crate) overflowed: bool,
    pub(crate) gave_up: bool,
}

impl<C: Cost> Proof<C> {
    pub(crate) fn new(promise: Promise) -> Self {
        Self {
            admissible: promise >= Promise::Admissible,
            dropped: C::MAX,
            at_start: C::MAX,
            cut_by: None,
            overflowed: false,
            gave_up: false,
        }
    }

    /// The least that a solution through a node can cost.
    #[inline(always)]
    pub(crate) fn least(&self, g: C, h: C) -> C {
        if self.admissible { saturating_sum(g, h) } else { g }
    }

    #[inline]
    pub(crate) fn note_start(&mut self, h: C) {
        self.at_start = lesser(self.at_start, self.least(C::ZERO, h));
    }

    /// Notes a node that is not followed.
    #[inline]
    pub(crate) fn skip(&mut self, g: C, h: C) {
        self.dropped = lesser(self.dropped, self.least(g, h));
    }

    /// Notes a node that lies beyond a limit of depth or cost.
    #[inline]
    pub(crate) fn cut(&mut self, limit: Limit, g: C, h: C) {
        self.cut_by.get_or_insert(limit);
        self.skip(g, h);
    }

    /// The cost of a path one step longer; `None` if there is no such cost.
    #[inline(always)]
    pub(crate) fn extend(&mut self, g: C, step: C, meter: &mut Meter) -> Result<Option<C>, Halt> {
        if step >= C::ZERO
            && let Some(sum) = g.checked_add(step)
        {
            return Ok(Some(sum));
        }
        self.refuse(g, step, meter).map(|()| None)
    }

    #[cold]
    fn refuse(&mut self, g: C, step: C, meter: &mut Meter) -> Result<(), Halt> {
        let (cost, after) = (step.to_f64(), g.to_f64());
        if cost.is_nan() {
            return Err(meter.fail(SearchError::NanCost { after }));
        }
        if step < C::ZERO {
            return Err(meter.fail(SearchError::NegativeCost { cost, after }));
        }
        self.overflowed |= cost.is_finite();
        Ok(())
    }

    /// g + h; `None` for a node that leads to no solution whose cost can be held.
    #[inline(always)]
    pub(crate) fn total(&mut self, g: C, h: C) -> Option<C> {
        g.checked_add(h).or_else(|| self.beyond_reach(h))
    }

    #[cold]
    fn beyond_reach(&mut self, h: C) -> Option<C> {
        if h < C::MAX && !self.admissible {
            return Some(C::MAX);
        }
        self.overflowed |= h < C::MAX;
        self.gave_up |= !self.admissible;
        if !self.admissible {
            self.dropped = C::ZERO;
        }
        None
    }

    /// Adds what another part of the same search dropped.
    pub(crate) fn merge(&mut self, other: &Self) {
        self.dropped = lesser(self.dropped, other.dropped);
        self.cut_by = self.cut_by.or(other.cut_by);
        self.overflowed |= other.overflowed;
        self.gave_up |= other.gave_up;
    }

    /// The lower bound, given that no solution through a node still waiting is below `waiting`.
    pub(crate) fn lower_bound(&self, waiting: C) -> C {
        let at_start = if self.at_start < C::MAX { self.at_start } else { C::ZERO };
        greater(at_start, lesser(waiting, self.dropped))
    }

    /// The outcome of a search that has ended with `best`, and the observer's last word.
    pub(crate) fn conclude<S, A>(
        &self,
        meter: &mut Meter,
        best: Best<S, A, C>,
        waiting: C,
        observer: &mut impl Observer<S, A, C>,
    ) -> Result<Outcome<S, A, C>, SearchError> {
        let mut lower_bound = self.lower_bound(waiting);
        let (limit, just_found) = match meter.end.take() {
            Some(End::Error(error)) => return Err(error),
            Some(End::Limit(limit)) => (Some(limit), false),
            Some(End::Goal) => (None, true),
            None => (None, false),
        };
        let stats = meter.stats();
        let (status, limit, path) = match best {
            Best::Solution(path) => {
                lower_bound = lesser(lower_bound, path.cost);
                if just_found {
                    observer.solution(&path, lower_bound);
                }
                (Status::Solved, limit, Some(path))
            }
            Best::Closest(path) => match limit.or(self.cut_by) {
                Some(limit) => (Status::Stopped(limit), Some(limit), path),
                None if self.overflowed => return Err(SearchError::Overflow),
                None if self.gave_up => (Status::GaveUp, None, path),
                None => {
                    lower_bound = C::MAX;
                    (Status::Exhausted, None, path)
                }
            },
        };
        Ok(Outcome { status, limit, path, lower_bound, stats })
    }
}

/// The best path that a search has.
pub(crate) enum Best<S, A, C> {
    Solution(Path<S, A, C>),
    Closest(Option<Path<S, A, C>>),
}

impl<S, A, C> Best<S, A, C> {
    pub(crate) fn new(path: Option<Path<S, A, C>>, solved: bool) -> Self {
        match path {
            Some(path) if solved => Self::Solution(path),
            path => Self::Closest(path),
        }
    }
}
