//! Checksums of the source and the data of a function, by which a saved search recognises it.
//!
//! Saves hold these numbers, so **the way they are computed must never change**. They depend on which functions run
//! and which data are read, but not on how often or in what order, which the macro is free to change.

#[derive(Clone, Debug, Default)]
pub(crate) struct Digest {
    sources: Vec<u64>,
    readings: Vec<u64>,
    /// The numbers of the reading in progress, if it has any.
    reading: Option<u64>,
}

/// The finaliser of SplitMix64, on the state and the next word.
fn mix(state: u64, word: u64) -> u64 {
    let mut x = (state ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
    x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}

impl Digest {
    /// Notes that a function runs whose tokens have this checksum.
    pub fn source(&mut self, checksum: u64) {
        if !self.sources.contains(&checksum) {
            self.sources.push(checksum);
        }
    }

    /// Notes the bits of the next number of a reading.
    pub fn number(&mut self, bits: u64) {
        self.reading = Some(mix(self.reading.unwrap_or(0), bits));
    }

    /// Ends the reading of one argument, constant, field or element, which stands at these indices.
    pub fn end_reading(&mut self, indices: impl Iterator<Item = u64>) {
        let reading = self.reading.take().map(|numbers| indices.fold(numbers, mix));
        self.readings.extend(reading.filter(|reading| self.readings.last() != Some(reading)));
    }

    /// The checksum of the source and that of the data.
    pub fn finish(&self) -> [u64; 2] {
        [&self.sources, &self.readings].map(|words| {
            let mut words = words.clone();
            words.sort_unstable();
            words.dedup();
            words.into_iter().fold(0, mix)
        })
    }
}
