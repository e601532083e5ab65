//! The command line.

use crate::Outcome;
use crate::timing::Timer;
use gopt::InstructionSet;
use gopt_suite::{CHOICES, METHODS, Problem, SKIPS, SPLITS, Settings, Source, problems};
use pico_args::Arguments;
use regex_lite::Regex;
use std::fmt::Debug;
use std::time::Duration;

pub struct Options {
    pub problems: Vec<&'static Problem>,
    pub settings: Settings,
    pub timer: Timer,
    pub tsv: bool,
}

/// The value whose `Debug` text is `name`, in any case and with any hyphens.
fn named<T: Copy + Debug>(values: &[T], name: &str) -> Result<T, String> {
    let found = values.iter().find(|value| format!("{value:?}").eq_ignore_ascii_case(&name.replace(['-', '_'], "")));
    found.copied().ok_or_else(|| format!("`{name}` is not one of {values:?}"))
}

fn one_of<T: Copy + Debug>(arguments: &mut Arguments, key: &'static str, values: &[T]) -> Outcome<Option<T>> {
    let name: Option<String> = arguments.opt_value_from_str(key)?;
    Ok(name.map(|name| named(values, &name)).transpose()?)
}

fn settings(arguments: &mut Arguments) -> Outcome<Settings> {
    let skipped: Vec<String> = arguments.values_from_str("--skip")?;
    Ok(Settings {
        time_limit: Some(Duration::try_from_secs_f64(arguments.opt_value_from_str("--seconds")?.unwrap_or(10.0))?),
        box_limit: arguments.opt_value_from_str("--boxes")?,
        memory_limit: arguments.opt_value_from_str("--memory")?,
        tolerance: arguments.opt_value_from_str("--tolerance")?,
        x_tolerance: arguments.opt_value_from_str("--x-tolerance")?,
        find_bases: arguments.opt_value_from_str("--find-bases")?,
        threads: arguments.opt_value_from_str("--threads")?,
        method: one_of(arguments, "--method", METHODS)?,
        split: one_of(arguments, "--split", SPLITS)?,
        choice: one_of(arguments, "--choice", CHOICES)?,
        instruction_set: one_of(arguments, "--instruction-set", &Vec::from_iter(InstructionSet::available()))?,
        skipped: skipped.iter().map(|name| named(SKIPS, name)).collect::<Result<_, _>>()?,
        ..Settings::default()
    })
}

impl Options {
    pub fn parse(mut arguments: Arguments) -> Outcome<Self> {
        let settings = settings(&mut arguments)?;
        let timer = Timer {
            repeat: arguments.opt_value_from_str("--repeat")?.unwrap_or(20),
            cpu_time: arguments.contains("--cpu-time"),
        };
        if timer.cpu_time && settings.threads.is_some_and(|threads| threads > 1) {
            return Err("--cpu-time counts one thread, so it cannot time several".into());
        }
        let (tsv, edge_cases) = (arguments.contains("--tsv"), !arguments.contains("--no-edge-cases"));
        let pattern: String = arguments.opt_free_from_str()?.unwrap_or_default();
        if pattern.starts_with("--") {
            return Err(format!("unknown option {pattern}; try --help").into());
        }
        if let Some(extra) = arguments.finish().first() {
            return Err(format!("unexpected argument {}; try --help", extra.display()).into());
        }

        let regex = Regex::new(&pattern)?;
        let mut problems: Vec<_> = problems().iter().collect();
        problems.retain(|problem| regex.is_match(&problem.name) && (edge_cases || problem.source != Source::EdgeCases));
        if problems.is_empty() {
            return Err(format!("no problem's name matches `{pattern}`").into());
        }
        problems.retain(|problem| {
            problem.missing.as_ref().inspect(|cause| eprintln!("skipping {}: {cause}", problem.name)).is_none()
        });
        Ok(Self { problems, settings, timer, tsv })
    }
}
