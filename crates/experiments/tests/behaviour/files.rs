//! Files of runs: resuming, shards and spreadsheets.

use std::{
    fs,
    sync::atomic::{AtomicUsize, Ordering},
};

use experiments::{Execution, Results, Status, StudyError};

use crate::{doubling, timeless};

#[test]
fn a_file_cut_anywhere_resumes_and_makes_only_the_runs_that_it_lacks() {
    let folder = tempfile::tempdir().unwrap();
    let (path, execution) =
        (folder.path().join("doubling.csv"), Execution::in_folder(folder.path()));
    let whole = doubling(&0.into()).run(&execution).unwrap();
    let text = fs::read_to_string(&path).unwrap();
    assert_eq!(Results::read(&path).unwrap(), whole);
    for cut in (0..400).chain([text.len()]) {
        fs::write(&path, &text[..cut]).unwrap();
        let made = AtomicUsize::new(0);
        assert_eq!(timeless(&doubling(&made).run(&execution).unwrap()), timeless(&whole));
        let lines = text[..text.len().min(cut + 1)].matches('\n').count();
        assert_eq!(made.into_inner(), 24 - lines.saturating_sub(1), "cut at {cut}");
        assert_eq!(timeless(&Results::read(&path).unwrap()), timeless(&whole));
    }
}

#[test]
fn a_cancelled_study_keeps_no_run_that_the_cancel_cut_short() {
    let (folder, made) = (tempfile::tempdir().unwrap(), AtomicUsize::new(0));
    let mut execution = Execution::in_folder(folder.path());
    execution.threads = 1;
    execution.cancel.cancel();
    assert!(matches!(doubling(&made).run(&execution), Err(StudyError::Stopped)));
    assert!(Results::read(folder.path().join("doubling.csv")).unwrap().runs().is_empty());
}

#[test]
fn shards_join_into_the_whole_without_another_run() {
    let (folder, made) = (tempfile::tempdir().unwrap(), AtomicUsize::new(0));
    let mut execution = Execution::in_folder(folder.path());
    for shard in ["3/3", "1/3", "2/3"] {
        execution.shard = shard.parse().unwrap();
        assert_eq!(doubling(&made).run(&execution).unwrap().runs().len(), 8);
    }
    let joined = doubling(&made).run(&Execution::in_folder(folder.path())).unwrap();
    assert_eq!(made.load(Ordering::Relaxed), 24);
    assert_eq!(timeless(&joined), timeless(&doubling(&made).run(&Execution::new()).unwrap()));
    assert_eq!(Results::read(folder.path().join("doubling.csv")).unwrap(), joined);
}

#[test]
fn a_file_as_a_spreadsheet_saves_it_resumes() {
    let (folder, made) = (tempfile::tempdir().unwrap(), AtomicUsize::new(0));
    let (path, execution) =
        (folder.path().join("doubling.csv"), Execution::in_folder(folder.path()));
    let whole = doubling(&0.into()).run(&execution).unwrap();
    let text = fs::read_to_string(&path).unwrap();
    let semicolons = text.replace(',', ";").replace('.', ",").replace('\n', "\r\n");
    let retyped = text.replace("solved", "Solved").replace(",1\n", ",1.0\n");
    for theirs in
        [format!("\u{feff}sep=;\r\n{semicolons};;;\r\n"), text.replace('\n', "\r"), retyped]
    {
        fs::write(&path, theirs).unwrap();
        assert_eq!(doubling(&made).run(&execution).unwrap(), whole);
    }
    assert_eq!(made.into_inner(), 0);
}

#[test]
fn the_files_of_other_studies_are_refused_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut execution) =
        (folder.path().join("doubling.csv"), Execution::in_folder(folder.path()));
    doubling(&0.into()).run(&execution).unwrap();
    let good = fs::read_to_string(&path).unwrap();
    for (text, seed, words) in [
        (good.clone(), 2, "run 2 is of a study with other"),
        (good.replace(",1\n", ",2\n"), 1, "line 2: runs of version 2"),
        (good.replacen("solved", "lost", 1), 1, "line 2"),
        ("name,age\n".into(), 1, "line 1: this is not the heading"),
    ] {
        fs::write(&path, &text).unwrap();
        execution.seed = seed;
        let error = doubling(&0.into()).run(&execution).unwrap_err().to_string();
        assert!(error.contains(words) && error.contains("doubling.csv"), "{error}");
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

#[test]
fn runs_of_format_version_1_open_whole() {
    let stored = Results::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/version-1.csv"));
    let [solved, stopped] = <[_; 2]>::try_from(stored.unwrap().runs().to_vec()).unwrap();
    assert_eq!(
        (solved.description.as_str(), solved.cost, solved.steps),
        ("-1, 2", Some(3.5), Some(3))
    );
    assert_eq!((solved.generated, solved.expanded, solved.max_frontier), (9, 5, 4));
    assert_eq!((stopped.status, stopped.seed, stopped.seconds), (Status::Stopped, Some(77), 0.25));
}
