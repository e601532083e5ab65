//! Every method, rule and arithmetic on every problem, under a box limit.

use crate::{for_each, limited, true_answer};
use gopt::InstructionSet;
use gopt_suite::{CHOICES, METHODS, SKIPS, SPLITS, Settings};
use std::fmt::Debug;

const BOXES: u64 = 2000;

fn all_true<T: Copy + Debug>(values: &[T], settings: impl Fn(T) -> Settings) {
    for_each(
        |_| true,
        |problem| {
            values.iter().try_for_each(|&value| {
                true_answer(problem, &settings(value)).map(drop).map_err(|fault| format!("with {value:?}: {fault}"))
            })
        },
    );
}

#[test]
fn every_method_is_true() {
    all_true(METHODS, |method| Settings { method: Some(method), ..limited(BOXES) });
}

#[test]
fn every_split_is_true() {
    all_true(SPLITS, |split| Settings { split: Some(split), ..limited(BOXES) });
}

#[test]
fn every_choice_is_true() {
    all_true(CHOICES, |choice| Settings { choice: Some(choice), ..limited(BOXES) });
}

#[test]
fn no_part_of_the_default_method_relies_on_another() {
    all_true(SKIPS, |part| Settings { skipped: vec![part], ..limited(BOXES) });
}

#[test]
fn several_threads_are_true() {
    all_true(&[3], |threads| Settings { threads: Some(threads), ..limited(10 * BOXES) });
}

#[test]
fn little_memory_is_true() {
    all_true(&[0, 20_000], |bytes| Settings { memory_limit: Some(bytes), ..limited(BOXES) });
}

#[test]
fn every_instruction_set_is_true() {
    let sets: Vec<_> = InstructionSet::available().filter(|&set| set != InstructionSet::Inari).collect();
    all_true(&sets, |set| Settings { instruction_set: Some(set), ..limited(BOXES) });
}

/// What closes soon on the lanes closes on the reference arithmetic too, and the two values overlap.
#[cfg(feature = "inari")]
#[test]
fn inari_agrees() {
    for_each(
        |_| true,
        |problem| {
            let native = true_answer(problem, &limited(BOXES))?;
            let boxes = if native.is_closed() { 10 * BOXES } else { BOXES / 10 };
            let inari = Settings { instruction_set: Some(InstructionSet::Inari), ..limited(boxes) };
            let reference = true_answer(problem, &inari)?;
            let apart = problem.optimum.is_some() && native.value.intersect(reference.value).is_empty();
            if apart || native.is_closed() && reference.status != native.status {
                let [native, reference] = [native, reference].map(|answer| (answer.status, answer.value));
                return Err(format!("{native:?} on the lanes, {reference:?} on inari"));
            }
            Ok(())
        },
    );
}
