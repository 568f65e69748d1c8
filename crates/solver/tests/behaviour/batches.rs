//! Ordered work, shards and files of results.

use std::{
    fs,
    ops::ControlFlow,
    sync::atomic::{AtomicUsize, Ordering},
};

use solver::{Options, Record, ResultsFile, Shard, Solver, Status, in_order};

const STORED: &str = include_str!("../stored/version-1.jsonl");

#[test]
fn results_keep_their_order_and_an_endless_input_is_not_swallowed() {
    let (taken, mut next) = (AtomicUsize::new(0), 0);
    let jobs = (0..).inspect(|_| {
        taken.fetch_add(1, Ordering::Relaxed);
    });
    let work = |n: usize| {
        // Now and then a job is slow, so that later ones finish first.
        (0..2000).filter(|_| n.is_multiple_of(1000)).for_each(|_| std::thread::yield_now());
        n
    };
    in_order(jobs, 3, work, |n| {
        assert!(n == next && taken.load(Ordering::Relaxed) < next + 1000);
        next += 1;
        if next < 20_000 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    assert_eq!(next, 20_000);
}

#[test]
fn shards_cover_every_index_once() {
    let shards = ["1/3", "2/3", "3/3"].map(|text| text.parse::<Shard>().unwrap());
    assert!((1..20).all(|index| shards.iter().position(|shard| shard.contains(index))
        == Some((index as usize - 1) % 3)));
    assert!(["0/3", "4/3", "1/0", "3"].iter().all(|text| text.parse::<Shard>().is_err()));
}

#[test]
fn results_of_format_version_1_open_whole() {
    for line in STORED.lines() {
        assert_eq!(serde_json::from_str::<Record>(line).unwrap().to_string(), line);
    }
}

#[test]
fn a_file_cut_anywhere_resumes_after_its_last_whole_line() {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    let answer = Solver::new().solve(&"120/453/786".parse().unwrap(), &Options::new()).unwrap();
    for cut in 0..=STORED.len() {
        fs::write(&path, &STORED[..cut]).unwrap();
        let (file, whole) =
            (ResultsFile::open(&path, true).unwrap(), STORED[..cut].matches('}').count());
        assert_eq!(file.holds(2, || None).unwrap(), whole >= 2);
        assert_eq!(file.count(Status::Solved), u64::from(whole >= 1));
        file.append(&Record::new(9, None, Ok(&answer))).unwrap();
        let text = fs::read_to_string(&path).unwrap();
        assert_eq!(
            text.lines().filter(|line| serde_json::from_str::<Record>(line).is_ok()).count(),
            whole + 1
        );
        assert_eq!(text.lines().count(), whole + 1);
    }
}

#[test]
fn other_files_and_other_inputs_are_refused_and_left_alone() {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    for (text, resume) in [(STORED, false), ("my notes", true), ("1 2 3 0\n", true)] {
        fs::write(&path, text).unwrap();
        assert!(ResultsFile::open(&path, resume).is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
    fs::write(&path, STORED).unwrap();
    let file = ResultsFile::open(&path, true).unwrap();
    assert!(file.holds(1, || Some("1 2/3 0".into())).is_err());
    assert!(ResultsFile::open(&path, true).unwrap_err().to_string().contains("another process"));
}
