//! Reading the catalogue: everything about a problem but its functions.
//!
//! The files are compiled in, so a fault in one is a bug and panics.

use crate::Decimal;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use toml::{Table, Value};

/// The file that a problem comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The papers behind gopt's methods.
    Papers,
    /// Other published problems.
    Outside,
    /// Small problems that have broken other optimisers.
    EdgeCases,
}

/// What the default method is to achieve, besides a true answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expect {
    /// The gap closes.
    Closed,
    /// The search may stop at a limit.
    Valid,
    /// It proves that no point is admissible.
    Infeasible,
}

/// A problem with its reference answer.
#[derive(Clone, Debug)]
pub struct Problem {
    /// Its name in the catalogue.
    pub name: String,
    /// The file that it comes from.
    pub source: Source,
    /// Whether the optimum is a maximum.
    pub maximum: bool,
    /// The range of each variable.
    pub bounds: Vec<RangeInclusive<f64>>,
    /// Whether it has constraints.
    pub constrained: bool,
    /// The gap to ask for.
    pub tolerance: f64,
    /// What the default method is to achieve.
    pub expect: Expect,
    /// The optimal value, unless no point is admissible.
    pub optimum: Option<Decimal>,
    /// Global optimisers, to 17 digits.
    pub optimisers: Vec<Vec<Decimal>>,
    /// Whether those are all of them.
    pub optimisers_complete: bool,
    /// An admissible point and the value of the objective there, to 30 digits.
    pub sample: Option<(Vec<f64>, Decimal)>,
    /// Whether rounding the data or the bounds to `f64` may have moved the optimum.
    pub rounded: bool,
    /// The other solvers that close it in 10 s.
    pub closed_by: Vec<String>,
    /// The counts and settings that its paper reports.
    pub paper_figures: Table,
    /// Why it cannot run here, if its data are not at hand.
    pub missing: Option<String>,
    data: BTreeMap<String, Vec<f64>>,
}

/// Every problem, in the order of the catalogue. Mind [`Problem::missing`].
pub fn problems() -> &'static [Problem] {
    static PROBLEMS: LazyLock<Vec<Problem>> = LazyLock::new(|| {
        let files = [
            (Source::Papers, include_str!("../data/papers.toml")),
            (Source::Outside, include_str!("../data/outside.toml")),
            (Source::EdgeCases, include_str!("../data/edge-cases.toml")),
        ];
        let mut problems = Vec::new();
        for (source, text) in files {
            let file: Table = text.parse().expect("the catalogue is TOML");
            problems.extend(list(file.get("problem")).iter().map(|entry| Problem::read(source, entry)));
        }
        problems
    });
    &PROBLEMS
}

/// The problem of this name.
///
/// # Panics
/// If there is none.
pub fn problem(name: &str) -> &'static Problem {
    problems().iter().find(|problem| problem.name == name).unwrap_or_else(|| panic!("no problem is named {name}"))
}

/// Where a file that the project does not hold would be: under `$GOPT_SHARED`, or `../shared` beside the checkout.
pub fn shared_file(name: &str) -> PathBuf {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared");
    std::env::var_os("GOPT_SHARED").map_or_else(beside, PathBuf::from).join("problems").join(name)
}

fn list(value: Option<&Value>) -> &[Value] {
    value.and_then(Value::as_array).map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("expected text, found {value:?}"))
}

fn float(value: &Value) -> f64 {
    text(value).parse().unwrap_or_else(|_| panic!("expected a number, found {value:?}"))
}

fn decimal(value: &Value) -> Decimal {
    text(value).parse().unwrap_or_else(|_| panic!("expected a decimal, found {value:?}"))
}

/// The data of a problem whose measurements the project does not hold.
fn data_elsewhere(name: &str) -> Result<Table, String> {
    let path = shared_file("outside.toml");
    let fault = |cause: String| format!("NIST's data are not in {} ({cause}); set GOPT_SHARED", path.display());
    let content = std::fs::read_to_string(&path).map_err(|error| fault(error.to_string()))?;
    let file = content.parse::<Table>().map_err(|error| fault(error.message().to_owned()))?;
    let entry = list(file.get("problem")).iter().find(|entry| entry.get("name").and_then(Value::as_str) == Some(name));
    entry.and_then(|entry| entry.get("data")?.as_table().cloned()).ok_or_else(|| fault("no such problem".into()))
}

impl Problem {
    fn read(source: Source, entry: &Value) -> Self {
        let name = text(&entry["name"]).to_owned();
        let table = |key| entry.get(key).and_then(Value::as_table).cloned().unwrap_or_default();
        let flag = |key| entry.get(key).and_then(Value::as_bool) == Some(true);
        let data = if flag("data_elsewhere") { data_elsewhere(&name) } else { Ok(table("data")) };
        let (missing, data) = (data.as_ref().err().cloned(), data.unwrap_or_default());

        let sides = list(entry.get("box"));
        let optimisers: Vec<Vec<_>> =
            list(entry.get("optimisers")).iter().map(|point| list(Some(point)).iter().map(decimal).collect()).collect();
        let on_rounded_bound = |(x, side): (&Decimal, &Value)| {
            !x.is_float() && list(Some(side)).iter().any(|bound| float(bound) == x.nearest())
        };
        let rounded = optimisers.iter().any(|point| point.iter().zip(sides).any(on_rounded_bound))
            || data.values().flat_map(|values| list(Some(values))).any(|value| !decimal(value).is_float());

        Self {
            source,
            maximum: text(&entry["sense"]) == "max",
            bounds: sides.iter().map(|side| float(&side[0])..=float(&side[1])).collect(),
            constrained: entry.get("constraints").is_some(),
            tolerance: entry.get("tolerance").map_or(1e-8, float),
            expect: match entry.get("expect").map(text) {
                None => Expect::Closed,
                Some("valid") => Expect::Valid,
                Some("infeasible") => Expect::Infeasible,
                Some(other) => panic!("{name} has the unknown expectation {other}"),
            },
            optimum: entry.get("optimum").map(decimal),
            optimisers,
            optimisers_complete: flag("optimisers_complete"),
            sample: entry.get("sample").map(|sample| {
                (list(sample.get("point")).iter().filter_map(Value::as_float).collect(), decimal(&sample["value"]))
            }),
            rounded,
            closed_by: list(entry.get("closed_by")).iter().map(|peer| text(peer).to_owned()).collect(),
            paper_figures: table("paper_figures"),
            missing,
            data: data
                .iter()
                .map(|(key, values)| (key.clone(), list(Some(values)).iter().map(float).collect()))
                .collect(),
            name,
        }
    }

    /// The box, for [`gopt::minimize`].
    ///
    /// # Panics
    /// Unless the problem has `N` variables.
    pub fn domain<const N: usize>(&self) -> [RangeInclusive<f64>; N] {
        assert_eq!(self.bounds.len(), N, "the number of variables of {}", self.name);
        std::array::from_fn(|i| self.bounds[i].clone())
    }

    /// One of the problem's arrays of data.
    ///
    /// # Panics
    /// If it has no such array, or its data are [`missing`](Self::missing).
    pub fn data(&self, key: &str) -> &[f64] {
        let cause = self.missing.as_deref().unwrap_or("the catalogue lists none");
        self.data.get(key).unwrap_or_else(|| panic!("{} has no data `{key}`: {cause}", self.name))
    }

    /// [`data`](Self::data) in rows of `N`.
    pub fn rows<const N: usize>(&self, key: &str) -> &[[f64; N]] {
        self.data(key).as_chunks().0
    }
}
