//! The recorded times of other solvers.

use std::collections::HashMap;

/// For each problem, the least time in which a peer closed it. Empty if `peers.tsv` is not at hand.
///
/// The file's columns are problem, peer, status and seconds, as `tools/compare_with_peers.py --record` writes them.
pub fn fastest() -> HashMap<String, f64> {
    let text = std::fs::read_to_string(gopt_suite::shared_file("peers.tsv")).unwrap_or_default();
    let mut fastest = HashMap::new();
    for line in text.lines() {
        if let [name, _, "closed", seconds, ..] = line.split('\t').collect::<Vec<_>>()[..]
            && let Ok(seconds) = seconds.parse::<f64>()
        {
            let least = fastest.entry(name.to_owned()).or_insert(seconds);
            *least = seconds.min(*least);
        }
    }
    fastest
}
