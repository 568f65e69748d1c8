//! What each setting of a recipe does.

use std::{ops::ControlFlow, sync::LazyLock};

use heuristics::pdb::PatternDatabase;
use learning::{
    Examples, Keep, LearnError, Optimiser, Recipe, Trained,
    tiles::{Design, Model},
};
use search_core::Limits;

use crate::{GO_ON, labels, train};

static EXAMPLES: LazyLock<Examples> = LazyLock::new(|| {
    let design = Design::new("3x3".parse().unwrap());
    design.examples(&labels(30, 1), PatternDatabase::build).unwrap()
});

fn trained(change: impl FnOnce(&mut Recipe)) -> Result<Trained, LearnError> {
    let mut recipe = Recipe::new(&[24]);
    change(&mut recipe);
    recipe.train(&EXAMPLES, |_| GO_ON)
}

#[test]
fn a_seed_gives_one_network_on_any_number_of_threads() {
    let on = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            trained(|r| {
                (r.seed, r.epochs, r.dropout, r.optimiser) = (seed, 2, 0.1, Optimiser::Adam(2048))
            })
        })
    };
    assert_eq!(on(1, 1).unwrap(), on(3, 1).unwrap());
    assert_ne!(on(1, 1).unwrap(), on(1, 2).unwrap());
}

#[test]
fn the_best_epoch_is_kept_and_a_refit_trains_as_long_on_everything() {
    let with = |keep, epochs, validation| {
        trained(|r| {
            (r.keep, r.epochs, r.validation, r.anneal, r.rate) =
                (keep, epochs, validation, false, 0.02)
        })
        .unwrap()
    };
    let best = with(Keep::Best, 15, 0.3);
    let losses: Vec<_> = best.epochs.iter().map(|epoch| epoch.validation.unwrap()).collect();
    assert!(
        best.kept < 15 && losses.iter().all(|&loss| loss >= losses[best.kept - 1]),
        "{losses:?}"
    );
    assert_eq!(best.network, with(Keep::Last, best.kept, 0.3).network);
    assert_eq!(with(Keep::Refit, 15, 0.3).network, with(Keep::Last, best.kept, 0.0).network);
}

#[test]
fn dropout_and_l2_hold_back_the_fit() {
    let loss = |trained: Result<Trained, _>| trained.unwrap().epochs[9].training;
    let free = loss(trained(|_| {}));
    assert!(loss(trained(|r| r.dropout = 0.5)) > 1.2 * free);
    assert!(loss(trained(|r| r.l2 = 0.1)) > 1.2 * free);
}

#[test]
fn an_asymmetric_loss_overestimates_less() {
    let (taught, fresh) = (labels(100, 1), labels(100, 2));
    let overestimates = |asymmetry| {
        let mut design = Design::new(taught.goal().size());
        (design.recipe.asymmetry, design.recipe.epochs) = (asymmetry, 3);
        let found =
            train(&design, &taught).evaluate(&fresh, 1.0, &Limits::new(), PatternDatabase::build);
        found.unwrap().overestimates
    };
    assert!(2.0 * overestimates(0.8) < overestimates(0.0));
}

#[test]
fn divergence_bad_settings_and_a_stop_are_errors() {
    let error =
        trained(|r| (r.optimiser, r.rate) = (Optimiser::GradientDescent, 10.0)).unwrap_err();
    assert!(matches!(error, LearnError::Diverged { .. }), "{error}");
    let faults: [fn(&mut Recipe); 5] = [
        |r| r.dropout = 1.0,
        |r| r.rate = f64::NAN,
        |r| r.hidden = vec![0],
        |r| r.hidden = vec![usize::MAX],
        |r| r.epochs = 0,
    ];
    assert!(
        faults.into_iter().all(|fault| matches!(trained(fault), Err(LearnError::Unsupported(_))))
    );
    assert!(Recipe::new(&[2]).train(&Examples::new(), |_| GO_ON).is_err());
    let stopped = Recipe::new(&[2]).train(&EXAMPLES, |_| ControlFlow::Break(()));
    assert!(matches!(stopped, Err(LearnError::Stopped)));
}

#[test]
fn the_suggested_rate_trains_and_the_grid_ranks_by_validation() {
    let mut recipe = Recipe::new(&[24]);
    recipe.epochs = 3;
    let suggestion = recipe.rate_test(&EXAMPLES, 80, |_| GO_ON).unwrap().suggestion;
    let loss = |rate| trained(|r| r.rate = rate).unwrap().epochs[9].training;
    assert!(3.0 * loss(suggestion) < loss(1e-6), "{suggestion}");
    let trials =
        recipe.grid_search(&EXAMPLES, &[vec![1], vec![24]], &[0.9, 0.0], |_| GO_ON).unwrap();
    assert!(trials.len() == 4 && trials.is_sorted_by_key(|trial| trial.loss));
    assert_eq!(trials[0].recipe.dropout, 0.0);
}

#[test]
fn the_presets_have_the_published_sizes_and_learn() {
    let taught = labels(30, 1);
    let sizes = ["1-4-4-1", "2-4-4-1", "81-1024-1024-512-128-64-1", "81-2752-1", "3-8-1"];
    for (name, sizes) in Design::PRESETS.iter().zip(sizes) {
        let mut design: Design = name.parse().unwrap();
        design.inputs.tables = design.inputs.tables.map(|_| "4-4".into());
        design.recipe.epochs = if design.inputs.cells { 2 } else { 100 };
        let examples = design.examples(&taught, PatternDatabase::build).unwrap();
        let Trained { network, epochs, .. } = design.recipe.train(&examples, |_| GO_ON).unwrap();
        assert!(design.inputs.cells || epochs[99].training < epochs[0].training / 2.0, "{name}");
        assert_eq!(
            Model::new(taught.goal(), &design.inputs, network).unwrap().network().to_string(),
            sizes
        );
    }
}
