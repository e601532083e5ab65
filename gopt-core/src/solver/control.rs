//! Steering a search from outside: where it starts, and when it stops.

use super::{Error, Solver};
use crate::steps::Cancel;

impl<const N: usize> Solver<'_, N> {
    /// Stops with [`Status::Cancelled`](crate::search::Status::Cancelled), and what is proved so far, once `cancel`
    /// is thrown.
    pub fn cancel_on(mut self, cancel: &Cancel) -> Self {
        self.settings.cancel = Some(cancel.clone());
        self
    }

    /// Starts from a point that is believed to be good. It must lie in the box; call this once for each point.
    ///
    /// The point is verified like any other, so one that is poor or not admissible does no harm.
    pub fn start_from(mut self, point: [f64; N]) -> Self {
        match (0..N).find(|&variable| !self.domain[variable].contains(point[variable])) {
            Some(variable) => self.settings.fail(Error::Start { variable, value: point[variable] }),
            None => self.settings.starts.push(point.to_vec()),
        }
        self
    }
}
