//! Runs and their statistics.

use experiments::{
    Execution, Finished, Measure, Statistic, Status, Study, StudyError, branching_factor,
};
use search_core::Search;

use crate::{doubling, timeless};

#[test]
fn a_seed_gives_the_same_runs_on_any_number_of_threads() {
    let run = |seed, threads| {
        let mut execution = Execution::new();
        (execution.seed, execution.threads) = (seed, threads);
        timeless(&doubling(&0.into()).run(&execution).unwrap())
    };
    let counts = |seed| run(seed, 1).iter().map(|run| run.generated).collect::<Vec<_>>();
    assert!(run(1, 1).len() == 24 && run(1, 1) == run(1, 4));
    assert_ne!(counts(1), counts(2));
}

#[test]
fn a_run_that_hits_a_limit_is_shown_and_is_in_no_mean_of_effort() {
    let results = doubling(&0.into()).run(&Execution::new()).unwrap();
    let at = results.summary("BFS", 2.0).unwrap();
    assert_eq!((at.runs[2].status, at.runs[2].limit.as_deref()), (Status::Stopped, Some("nodes")));
    let nodes = at.of(Measure::Generated).unwrap();
    assert_eq!((at.unfinished(), nodes.count), (1, 2));
    assert_eq!(2.0 * nodes.mean, (at.runs[0].generated + at.runs[1].generated) as f64);
    assert_eq!(at.of(Measure::Cost).unwrap().mean, 4.5);
    assert_eq!(at.of(Measure::Solved).unwrap().mean.round(), 67.0);
    assert_eq!(at.point(Measure::Generated).unwrap().finished, Finished::Some);
    assert!(results.table(&[Measure::Cost], "size").csv().contains("BFS,2,2 of 3,4.5"));
    assert!(results.plot(Measure::Generated, "size").svg().contains("only the runs that finished"));
    let hard = results.only(|run| run.instance == 6);
    let at = hard.summary("BFS", 2.0).unwrap();
    assert_eq!(at.of(Measure::Generated), None);
    assert_eq!(at.point(Measure::Generated).unwrap().finished, Finished::None);
}

#[test]
fn excess_is_measured_against_the_known_optimum() {
    let steps = |&at: &u32| [(at + 1, 1), (at + 4, 6)];
    let results = Study::new("detour")
        .solved_instances(0, [(4, 4), (1, 1)])
        .contender("BFS", |&goal, _| Search::from_fns(0, steps, move |&at| at == goal).bfs())
        .run(&Execution::new())
        .unwrap();
    let mean = |measure| results.summaries()[0].of(measure).unwrap().mean;
    assert_eq!((mean(Measure::Excess), mean(Measure::Optimal)), (25.0, 50.0));
}

#[test]
fn statistics_agree_with_the_textbooks() {
    // Student's t for 95% at 7 degrees of freedom is 2.365.
    let found = Statistic::of([2.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 9.0]).unwrap();
    let (reach, (low, high)) = (2.365 * (32.0_f64 / 7.0 / 8.0).sqrt(), found.interval.unwrap());
    assert_eq!((found.mean, found.median), (5.0, 4.5));
    assert!((5.0 - reach - low).abs() < 1e-3 && (5.0 + reach - high).abs() < 1e-3);
    assert_eq!((Statistic::of([1.0]).unwrap().interval, Statistic::of([])), (None, None));
    // Russell and Norvig's example.
    assert_eq!(format!("{:.2}", branching_factor(52, 5).unwrap()), "1.92");
    assert!((branching_factor(100_000, 100_000).unwrap() - 1.0).abs() < 1e-9);
}

#[test]
fn an_unsound_study_and_a_failing_contender_are_errors() {
    let search = |cost: i32| Search::from_fns(0, move |&at| [(at + 1, cost)], |&at| at == 3);
    let study = |name| Study::new(name).contender("one", move |&cost, _| search(cost).astar());
    let error = |study: Study<'_, i32, i32>| study.run(&Execution::new()).unwrap_err();
    assert!(matches!(
        error(study("a").instances(0, [1, -1])),
        StudyError::Contender { instance: 2, .. }
    ));
    for unsound in [
        study("empty"),
        study("../up").instances(0, [1]),
        study("a").instances(f64::NAN, [1]),
        study("a").instances(0, [1]).contender("one", move |&cost, _| search(cost).bfs()),
    ] {
        assert!(matches!(error(unsound), StudyError::Unsupported(_)));
    }
}
