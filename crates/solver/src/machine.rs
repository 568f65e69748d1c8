//! What this machine has to give.

use std::{num::NonZero, sync::LazyLock};

/// The bytes of memory that are free now, within the container's limit if there is one.
pub(crate) fn free_memory() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    // Asking panics if the total is unknown, as it is without /proc.
    let limits = (system.total_memory() > 0).then(|| system.cgroup_limits()).flatten();
    // A container's "used" counts the file cache, which gives way; its resident set does not.
    let allowed = limits.map(|limits| limits.total_memory.saturating_sub(limits.rss));
    let known = [Some(system.available_memory()), allowed].into_iter().flatten();
    known.filter(|&bytes| bytes > 0).min().unwrap_or(4 << 30)
}

/// Half of what was free when first asked.
pub(crate) fn search_memory() -> usize {
    static BYTES: LazyLock<u64> = LazyLock::new(|| free_memory() / 2);
    usize::try_from(*BYTES).unwrap_or(usize::MAX / 2)
}

pub(crate) fn cores() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get));
    *CORES
}
