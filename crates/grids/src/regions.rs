//! The connected regions of a map, which tell at once that a goal is out of reach.
//!
//! A diagonal step needs an open cell beside it, so the regions are the same for every movement.

/// For each cell of a padded array, the number of its region; 0 for a wall.
#[derive(Clone, Debug)]
pub(crate) struct Regions {
    labels: Vec<u32>,
    stride: usize,
}

impl Regions {
    /// The regions of `cells`, in which neighbours of one kind are joined unless that is `wall`.
    pub(crate) fn of<T: Copy + PartialEq>(cells: &[T], stride: usize, wall: T) -> Self {
        let mut labels = vec![0; cells.len()];
        let mut seeds = Vec::new();
        for first in 0..cells.len() {
            let kind = cells[first];
            if kind == wall || labels[first] != 0 {
                continue;
            }
            seeds.push(first);
            // Fill a whole run of a row at a time, and seed each run above and below it.
            while let Some(seed) = seeds.pop() {
                if labels[seed] != 0 {
                    continue;
                }
                let left =
                    seed - cells[..seed].iter().rev().take_while(|&&cell| cell == kind).count();
                let right = seed + cells[seed..].iter().take_while(|&&cell| cell == kind).count();
                labels[left..right].fill(first as u32);
                for run in [left - stride..right - stride, left + stride..right + stride] {
                    let begins_run = |&at: &usize| {
                        cells[at] == kind && (at == run.start || cells[at - 1] != kind)
                    };
                    seeds.extend(run.clone().filter(begins_run).filter(|&at| labels[at] == 0));
                }
            }
        }
        Self { labels, stride }
    }

    pub(crate) fn are_joined(&self, a: usize, b: usize) -> bool {
        self.labels[a] != 0 && self.labels[a] == self.labels[b]
    }

    /// Follows a change of the cell `at`, which was a `wall` or has become one, to what `cells` has.
    /// Returns `false` if regions may have split or merged, and must be labelled again.
    pub(crate) fn follow<T: Copy + PartialEq>(&mut self, cells: &[T], at: usize, wall: T) -> bool {
        let above = at - self.stride;
        let below = at + self.stride;
        if cells[at] == wall {
            // Nothing is cut off if the cell's region takes one unbroken stretch of the ring around it.
            let ring = [above, above + 1, at + 1, below + 1, below, below - 1, at - 1, above - 1];
            let label = std::mem::take(&mut self.labels[at]);
            let is_in = |place: usize| self.labels[ring[place % 8]] == label;
            return (0..8).filter(|&place| is_in(place) && !is_in(place + 1)).count() <= 1;
        }
        let beside =
            [above, at - 1, at + 1, below].into_iter().filter(|&next| cells[next] == cells[at]);
        let labels: Vec<_> = beside.map(|next| self.labels[next]).collect();
        let joins_one = self.labels[at] == 0
            && !labels.is_empty()
            && labels.iter().all(|&label| label == labels[0]);
        if joins_one {
            self.labels[at] = labels[0];
        }
        joins_one
    }
}
