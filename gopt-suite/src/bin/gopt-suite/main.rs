//! Runs the problems of the catalogue and prints what they cost.

mod balls;
mod envelopes;
mod options;
mod peers;
mod rule_sets;
mod run;
mod skips;
mod slopes;
mod timing;
mod unrolled;

use options::Options;
use std::error::Error;
use std::process::ExitCode;

const USAGE: &str = "\
usage: gopt-suite COMMAND [REGEX] [OPTIONS]

commands, each for the problems whose names match REGEX:
  run       the answer, the work and the time of each, against the fastest peer in peers.tsv if that is at hand
  show      the whole answer of each
  skips     what each part of the default method buys, by switching it off
  unrolled  the time of the idiomatic form over that of a form without loops, helpers or data
  rule-sets the iterations and times of Stephens' four rule sets, as in Table 6.1 of the thesis
  envelopes Tables 1 to 3 of Breiman and Cutler; --boxes limits the evaluations of Table 3 (40000)
  balls     Tables 2, 3 and 5 of Fowkes, Gould and Farmer, at their absolute gap of 1e-2 or --tolerance
  slopes    Schnurr's tables for Ratz's algorithm and his own, beside his figures

options:
  --seconds S          the time limit of one search (10)
  --boxes N            the box limit
  --memory BYTES       the memory limit
  --tolerance T        the gap (the problem's own)
  --x-tolerance T      also narrow the optimisers this far
  --method M  --split S  --choice C  --instruction-set I
  --skip PART          switch off a part of the default method; may be repeated
  --find-bases B       `true` to find base subexpressions at the start, `false` never to
  --threads T          (1)
  --repeat N           report the best of up to N runs (20); a problem is not run again after 0.2 s
  --cpu-time           time the calling thread and not the clock, on a busy machine
  --no-edge-cases      only the published problems
  --tsv                `run` prints name, status, truth, boxes and seconds for other programs

The exit code is 1 if an answer is false.";

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Whether every answer was true.
fn execute() -> Outcome<bool> {
    let mut arguments = pico_args::Arguments::from_env();
    if arguments.contains(["-h", "--help"]) {
        println!("{USAGE}");
        return Ok(true);
    }
    let command = match arguments.subcommand()?.as_deref() {
        Some("run") => run::table,
        Some("show") => run::show,
        Some("rule-sets") => rule_sets::table,
        Some("skips") => skips::table,
        Some("envelopes") => envelopes::tables,
        Some("balls") => balls::tables,
        Some("slopes") => slopes::tables,
        Some("unrolled") => unrolled::table,
        _ => return Err(USAGE.into()),
    };
    command(&Options::parse(arguments)?)
}

fn main() -> ExitCode {
    match execute() {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}
