//! What this machine has to give. For the crates of this workspace, and no part of their interface.

use std::{num::NonZero, sync::LazyLock};

use sysinfo::{CGroupLimits, ProcessRefreshKind, ProcessesToUpdate, System};

/// The bytes of memory that are free now, within the cgroup's limit if there is one.
pub fn free_memory() -> u64 {
    let mut system = System::new();
    system.refresh_memory();
    // Asking panics if the total is unknown, as it is without /proc.
    let limits = if system.total_memory() > 0 { cgroup_limits(&mut system) } else { [None, None] };
    // A cgroup's "used" counts the file cache, which gives way; its resident set does not.
    let allowed = limits
        .into_iter()
        .flatten()
        .map(|limits| limits.total_memory.saturating_sub(limits.rss).max(1));
    allowed
        .chain(Some(system.available_memory()).filter(|&bytes| bytes > 0))
        .min()
        .unwrap_or(4 << 30)
}

/// The limits of the root cgroup, which Docker sets, and of this process's own, which Slurm sets.
fn cgroup_limits(system: &mut System) -> [Option<CGroupLimits>; 2] {
    let own = sysinfo::get_current_pid().ok().and_then(|pid| {
        let nothing = ProcessRefreshKind::nothing().without_tasks();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, nothing);
        system.process(pid)?.cgroup_limits()
    });
    [system.cgroup_limits(), own]
}

/// Half of what was free when first asked.
pub fn search_memory() -> usize {
    static BYTES: LazyLock<u64> = LazyLock::new(|| free_memory() / 2);
    usize::try_from(*BYTES).unwrap_or(usize::MAX / 2)
}

/// The standard library heeds the cgroup's quota and the affinity mask.
pub fn cores() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get));
    *CORES
}
