//! The table cache.

use std::{
    fs,
    path::Path,
    sync::{Arc, Mutex},
};

use heuristics::pdb::Partition;
use puzzles::{Random, tiles::Goal};
use search_core::Cancel;
use solver::{Notice, Options, Solver, TableCache};

use crate::goal;

/// A cache, and a log of what it built and warned of.
fn logged(folder: &Path) -> (TableCache, Arc<Mutex<Vec<String>>>) {
    let log = Arc::new(Mutex::new(Vec::new()));
    let kept = Arc::clone(&log);
    let cache = TableCache::in_folder(folder).on_notice(move |notice| {
        kept.lock().unwrap().extend(match notice {
            Notice::Building(_, 0.0) => Some("build".into()),
            Notice::Rebuilding(error) => Some(format!("damaged {error}")),
            Notice::NotSaved(_) => Some("not saved".into()),
            _ => None,
        });
    });
    (cache, log)
}

fn fetch(folder: &Path, kind: &Goal) -> Vec<String> {
    let (cache, log) = logged(folder);
    cache
        .database(
            &Partition::parse("5-5-5", &goal(kind, "4x4")).unwrap().with_reflections(),
            &Cancel::new(),
        )
        .unwrap();
    log.lock().unwrap().clone()
}

#[test]
fn tables_are_built_once_and_a_damaged_one_is_named_and_rebuilt() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(fetch(folder.path(), &Goal::BlankLast), ["build"; 2]);
    assert_eq!(fetch(folder.path(), &Goal::BlankFirst), [""; 0]);
    let files = logged(folder.path()).0.files().unwrap();
    fs::copy(&files[0].0, &files[1].0).unwrap();
    let log = fetch(folder.path(), &Goal::BlankLast);
    assert!(
        log.len() == 2 && log[0].contains(files[1].0.to_str().unwrap()) && log[1] == "build",
        "{log:?}"
    );
    assert_eq!(fetch(folder.path(), &Goal::BlankLast), [""; 0]);
}

#[test]
fn a_folder_that_cannot_be_written_costs_a_warning() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert!(
        fetch(&file.path().join("below a file"), &Goal::BlankLast).contains(&"not saved".into())
    );
}

#[test]
fn builders_at_once_and_dead_ones_leave_nothing_broken() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("dead.pdb.partial"), "TILESPDB").unwrap();
    fs::write(folder.path().join("protein.pdb"), "somebody's own file").unwrap();
    std::thread::scope(|scope| {
        (0..4).for_each(|_| drop(scope.spawn(|| fetch(folder.path(), &Goal::BlankLast))))
    });
    assert_eq!(fetch(folder.path(), &Goal::BlankLast), [""; 0]);
    assert_eq!(logged(folder.path()).0.files().unwrap().len(), 2);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn a_partition_beyond_any_machine_is_refused_with_its_size() {
    let partition = Partition::parse("9-9-6", &goal(&Goal::BlankLast, "5x5")).unwrap();
    let error = TableCache::new().database(&partition, &Cancel::new()).unwrap_err();
    assert!(
        matches!(error, heuristics::pdb::PdbError::TooLarge { bytes: 100_000_000_000.., .. }),
        "{error}"
    );
}

#[test]
fn tables_are_built_only_once_the_work_has_paid_for_them() {
    let (folder, goal, mut random) =
        (tempfile::tempdir().unwrap(), goal(&Goal::BlankLast, "4x4"), Random::new(1));
    let solver = Solver::with_cache(TableCache::in_folder(folder.path()));
    assert!(solver.solve(&random.scramble(&goal, 20), &Options::new()).unwrap().is_optimal());
    assert!(solver.cache().files().unwrap().is_empty());
    assert!(
        (0..5).all(|_| solver.solve(&random.board(&goal), &Options::new()).unwrap().is_optimal())
    );
    assert_eq!(solver.cache().files().unwrap().iter().map(|file| file.1.tiles()).max(), Some(6));
    let later = Solver::with_cache(TableCache::in_folder(folder.path()));
    assert_eq!(
        later.solve(&random.board(&goal), &Options::new()).unwrap().explanation(),
        "IDA* with pdb:6-6-3"
    );
}

#[test]
fn many_threads_of_one_pool_share_an_empty_cache() {
    use rayon::prelude::*;
    let goal = puzzles::tiles::Goal::BlankLast.board("4x3".parse().unwrap()).unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(16).build().unwrap();
    for seed in 0..8 {
        let built = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
        let log = built.clone();
        let solver =
            solver::Solver::with_cache(solver::TableCache::new().on_notice(move |notice| {
                if let solver::Notice::Building(pattern, 0.0) = notice {
                    log.lock().unwrap().push(pattern.to_string());
                }
            }));
        let mut random = puzzles::Random::new(seed);
        let boards: Vec<_> = (0..64).map(|_| random.board(&goal)).collect();
        let mut options = solver::Options::new();
        options.threads = 1;
        let is_proven = |board| solver.solve(board, &options).unwrap().is_optimal();
        assert!(pool.install(|| boards.par_iter().with_max_len(1).all(is_proven)));
        let built = built.lock().unwrap();
        let different: std::collections::HashSet<_> = built.iter().collect();
        assert!(!built.is_empty() && different.len() == built.len(), "{built:?}");
    }
}
