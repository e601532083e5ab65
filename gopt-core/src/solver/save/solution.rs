//! Saving a solution.

use super::frames::{Reader, VERSION, Writer, check_version};
use super::values::Exact;
use super::{FileFault, Kind, disk};
use crate::interval::Interval;
use crate::search::{Outcome, Solution, Status};
use crate::solver::Error;
use crate::steps::Stats;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::path::Path;

/// Version 1 of a solution. It must never change.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Solution")]
pub(in crate::solver) struct Record {
    version: u32,
    variables: usize,
    maximum: bool,
    status: Status,
    value: Interval,
    point: Option<Vec<Exact>>,
    feasible_box: Option<Vec<Interval>>,
    regions: Vec<Region>,
    stats: Stats,
    save_failure: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Region {
    bounds: Vec<Interval>,
    unique: bool,
}

impl Record {
    pub fn new(outcome: Outcome, variables: usize, maximum: bool) -> Self {
        Self {
            version: VERSION,
            variables,
            maximum,
            status: outcome.status,
            value: if maximum { -outcome.value } else { outcome.value },
            point: outcome.point.map(|point| point.into_iter().map(Exact).collect()),
            feasible_box: outcome.feasible_box,
            regions: outcome.regions.into_iter().map(|(bounds, unique)| Region { bounds, unique }).collect(),
            stats: outcome.stats,
            save_failure: outcome.save_failure,
        }
    }

    pub fn outcome(self) -> Outcome {
        Outcome {
            status: self.status,
            value: if self.maximum { -self.value } else { self.value },
            point: self.point.map(|point| point.into_iter().map(|x| x.0).collect()),
            feasible_box: self.feasible_box,
            regions: self.regions.into_iter().map(|region| (region.bounds, region.unique)).collect(),
            stats: self.stats,
            save_failure: self.save_failure,
        }
    }

    fn solution<const N: usize>(self) -> Result<Solution<N>, FileFault> {
        check_version(self.version)?;
        if self.variables != N {
            return Err(FileFault::Dimension { found: self.variables, expected: N });
        }
        let boxes = self.regions.iter().map(|region| &region.bounds).chain(&self.feasible_box);
        if boxes.map(Vec::len).chain(self.point.as_ref().map(Vec::len)).any(|length| length != N) {
            return Err(FileFault::Corrupt);
        }
        let maximum = self.maximum;
        Ok(Solution::new(self.outcome(), maximum))
    }
}

impl<const N: usize> Solution<N> {
    /// Writes the solution with exact bits. The file is replaced atomically.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        disk::replace(path.as_ref(), &mut |sink| {
            let mut writer = Writer::new(sink)?;
            writer.write(&Kind::Solution)?;
            writer.write(self)
        })
    }

    /// Reads what [`save`](Self::save) wrote. The proof is not repeated.
    ///
    /// # Errors
    /// If the file cannot be read, is damaged or of a newer version, or holds something else.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        disk::read(path.as_ref(), |source| {
            let mut reader = Reader::new(source)?;
            Kind::Solution.expect(&mut reader)?;
            let record: Record = reader.read()?;
            reader.finish()?;
            record.solution()
        })
    }
}

/// A structure with a format version. Text formats get its numbers as strings, which read back to the same bits.
impl<const N: usize> Serialize for Solution<N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (outcome, maximum) = self.parts();
        Record::new(outcome, N, maximum).serialize(serializer)
    }
}

impl<'de, const N: usize> Deserialize<'de> for Solution<N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Record::deserialize(deserializer)?.solution().map_err(super::refusal)
    }
}
