//! Pruning duplicate move sequences without storing states (Taylor and Korf 1993).

use std::{fmt, hash::Hash};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{DuplicatePolicy, Duplicates, Problem, SearchError, duplicates::sealed::Sealed};

const REJECT: u32 = u32::MAX;
const MOST_ACTIONS: usize = 1024;

type Situation<S> = Box<dyn Fn(&S) -> usize + Send + Sync>;

/// Rejects every sequence of actions that has the effect of a shorter one, or of an equally long
/// one that comes first. Pass `&automaton` to [`Search::duplicates`](crate::Search::duplicates).
/// Depth-first searches keep their guarantees; the others take it as [`Duplicates::Parent`].
///
/// It suits puzzles in which all steps cost the same, and the legal sequences and their effects
/// depend only on a small *situation*: the cell of the blank, or nothing at all for pancakes.
///
/// ```
/// use search_core::{Flow, MoveAutomaton, Problem, Search};
///
/// struct Lattice;
///
/// impl Problem for Lattice {
///     type State = (u32, u32);
///     type Action = usize;
///     type Cost = u32;
///
///     fn is_goal(&self, &at: &(u32, u32)) -> bool {
///         at == (30, 30)
///     }
///
///     fn successors(&self, &(x, y): &(u32, u32), mut visit: impl FnMut(usize, (u32, u32), u32) -> Flow) -> Flow {
///         visit(0, (x + 1, y), 1)?;
///         visit(1, (x, y + 1), 1)
///     }
/// }
///
/// let automaton = MoveAutomaton::learn(&Lattice, [(0, 0)], |_| 0, 2)?;
/// let outcome = Search::new(Lattice, (0, 0)).duplicates(&automaton).idastar()?;
/// assert!(outcome.stats().generated < 50_000); // in place of 2⁶⁰
/// # Ok::<(), search_core::SearchError>(())
/// ```
pub struct MoveAutomaton<S> {
    /// A row for each state, holding the offset of the row that each action leads to.
    next: Vec<u32>,
    actions: usize,
    first: Vec<u32>,
    situation: Situation<S>,
}

/// The allowed sequences, by length. A node's *suffix* is its sequence less the first action.
struct Trie {
    actions: usize,
    next: Vec<u32>,
    suffix: Vec<u32>,
    parent: Vec<u32>,
    /// Whether a node begins some rejected sequence; any other behaves as its suffix does.
    needed: Vec<bool>,
}

impl<S: Clone + Hash + Eq> MoveAutomaton<S> {
    /// Learns from all sequences of up to `length` actions. `samples` holds one state for each
    /// situation, in order, and `situation` gives the number of any state's. In a sample, two
    /// sequences may lead to the same state only if they do so from every state of its situation.
    /// Time and memory grow exponentially with `length`.
    ///
    /// # Errors
    /// If steps differ in cost, an action's number is 1,024 or more, a situation has no sample,
    /// or the problem fails.
    pub fn learn<P>(
        problem: &P,
        samples: impl IntoIterator<Item = S>,
        situation: impl Fn(&S) -> usize + Send + Sync + 'static,
        length: u32,
    ) -> Result<Self, SearchError>
    where
        P: Problem<State = S, Action: Into<usize>>,
    {
        let samples: Vec<S> = samples.into_iter().collect();
        let invalid = |why: &str| SearchError::Unsupported(format!("no automaton: {why}"));
        let mut cost = None;
        let mut steps = Vec::new();
        let mut expand = |state: &S, steps: &mut Vec<(usize, S)>| {
            let mut even = true;
            let flow = problem.successors(state, |action, child, step| {
                even &= *cost.get_or_insert(step) == step;
                steps.push((action.into(), child));
                Ok(())
            });
            match flow.err().and_then(|halt| halt.into_error()) {
                Some(error) => Err(SearchError::Successors(error)),
                None if even => Ok(()),
                None => Err(invalid("the steps differ in cost")),
            }
        };
        samples.iter().try_for_each(|sample| expand(sample, &mut steps))?;
        let actions =
            steps.drain(..).map(|(action, _)| action.saturating_add(1)).max().unwrap_or(1);
        if actions > MOST_ACTIONS || !samples.iter().map(&situation).eq(0..samples.len()) {
            return Err(invalid(
                "an action's number is too large, or the samples are out of order",
            ));
        }

        let mut trie =
            Trie { actions, next: vec![], suffix: vec![], parent: vec![], needed: vec![] };
        let mut seen: Vec<FxHashSet<S>> =
            samples.iter().map(|sample| [sample.clone()].into_iter().collect()).collect();
        let mut layer: Vec<_> = samples.into_iter().enumerate().collect();
        let roots = layer.len();
        (0..roots).for_each(|_| trie.add(REJECT, REJECT));
        for depth in 0..length.max(1) {
            let first = trie.suffix.len() - layer.len();
            for (node, (origin, state)) in (first..).zip(std::mem::take(&mut layer)) {
                expand(&state, &mut steps)?;
                steps.sort_by_key(|step| step.0);
                for (action, child) in steps.drain(..) {
                    if action >= actions || situation(&child) >= roots {
                        return Err(invalid("a situation has no sample"));
                    }
                    let suffix = match depth {
                        0 => situation(&child) as u32,
                        _ => trie.next[trie.suffix[node] as usize * actions + action],
                    };
                    if suffix == REJECT {
                        continue;
                    }
                    if !seen[origin].insert(child.clone()) {
                        trie.needed[node] = true;
                    } else if depth + 1 >= length {
                        trie.next[node * actions + action] = suffix;
                    } else {
                        trie.next[node * actions + action] = trie.suffix.len() as u32;
                        trie.add(node as u32, suffix);
                        layer.push((origin, child));
                    }
                }
            }
        }
        drop(seen);
        let (next, first) = minimised(&trie.pruned(), actions, roots);
        Ok(Self { next, actions, first, situation: Box::new(situation) })
    }
}

impl Trie {
    fn add(&mut self, parent: u32, suffix: u32) {
        self.next.extend(std::iter::repeat_n(REJECT, self.actions));
        self.suffix.push(suffix);
        self.parent.push(parent);
        self.needed.push(parent == REJECT);
    }

    /// The table of the needed nodes alone. The roots keep their numbers.
    fn pruned(mut self) -> Vec<u32> {
        for node in (0..self.needed.len()).rev() {
            if self.needed[node] && self.parent[node] != REJECT {
                self.needed[self.parent[node] as usize] = true;
            }
        }
        let mut number = Vec::new();
        let mut count = 0;
        for (&needed, &suffix) in self.needed.iter().zip(&self.suffix) {
            number.push(if needed { count } else { number[suffix as usize] });
            count += u32::from(needed);
        }
        let rows = self.next.chunks(self.actions).zip(&self.needed).filter(|row| *row.1);
        rows.flat_map(|row| row.0).map(|&to| *number.get(to as usize).unwrap_or(&REJECT)).collect()
    }
}

/// Merges states that reject the same futures (Moore 1956), so that the table stays in the cache.
/// Returns it with offsets in place of state numbers, and the offsets of the first `roots` states.
fn minimised(next: &[u32], actions: usize, roots: usize) -> (Vec<u32>, Vec<u32>) {
    let mut class = vec![0; next.len() / actions];
    let mut classes = 0;
    loop {
        let rows: Vec<u32> =
            next.iter().map(|&to| *class.get(to as usize).unwrap_or(&REJECT)).collect();
        let mut numbers = FxHashMap::<&[u32], u32>::default();
        let mut table = Vec::new();
        for (class, row) in class.iter_mut().zip(rows.chunks(actions)) {
            *class = *numbers.entry(row).or_insert_with(|| {
                table.extend_from_slice(row);
                (table.len() - actions) as u32
            });
        }
        if std::mem::replace(&mut classes, numbers.len()) == numbers.len() {
            return (table, class[..roots].to_vec());
        }
    }
}

impl<S> Sealed for &MoveAutomaton<S> {}

impl<S, A: Clone + Into<usize>> DuplicatePolicy<S, A> for &MoveAutomaton<S> {
    const IS_AUTOMATON: bool = true;

    #[inline(always)]
    fn level(self) -> Duplicates {
        Duplicates::Parent
    }

    fn first_history(self, state: &S) -> u32 {
        self.first.get((self.situation)(state)).copied().unwrap_or(REJECT)
    }

    #[inline(always)]
    fn prefetch_history(self, history: u32) {
        crate::hints::prefetch(&self.next, history as usize);
    }

    /// Nothing is pruned below a start whose situation had no sample.
    #[inline(always)]
    fn next_history(self, history: u32, action: &A) -> Option<u32> {
        match self.next.get((history as usize).saturating_add(action.clone().into())) {
            Some(&next) => (next != REJECT).then_some(next),
            None => Some(REJECT),
        }
    }
}

/// A [`MoveAutomaton`] that has read the actions of a path. A search from the end of that path takes it
/// in the automaton's place, and then prunes what a search from the path's start would.
#[derive(Debug)]
pub struct Pruning<'a, S> {
    automaton: &'a MoveAutomaton<S>,
    history: u32,
}

impl<S> MoveAutomaton<S> {
    /// The automaton at `start`, before any action.
    pub fn at(&self, start: &S) -> Pruning<'_, S> {
        Pruning {
            automaton: self,
            history: DuplicatePolicy::<S, usize>::first_history(self, start),
        }
    }
}

impl<S> Pruning<'_, S> {
    /// The same after one more action; `None` if that completes a sequence that is pruned.
    pub fn after(self, action: impl Into<usize>) -> Option<Self> {
        Some(Self { history: self.automaton.next_history(self.history, &action.into())?, ..self })
    }
}

impl<S> Clone for Pruning<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Pruning<'_, S> {}

impl<S> Sealed for Pruning<'_, S> {}

impl<S, A: Clone + Into<usize>> DuplicatePolicy<S, A> for Pruning<'_, S> {
    const IS_AUTOMATON: bool = true;

    #[inline(always)]
    fn level(self) -> Duplicates {
        Duplicates::Parent
    }

    fn first_history(self, _: &S) -> u32 {
        self.history
    }

    #[inline(always)]
    fn prefetch_history(self, history: u32) {
        DuplicatePolicy::<S, A>::prefetch_history(self.automaton, history);
    }

    #[inline(always)]
    fn next_history(self, history: u32, action: &A) -> Option<u32> {
        self.automaton.next_history(history, action)
    }
}

impl<S> fmt::Debug for MoveAutomaton<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = self.next.len() / self.actions;
        f.debug_struct("MoveAutomaton").field("states", &states).finish_non_exhaustive()
    }
}
