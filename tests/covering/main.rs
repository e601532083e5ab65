//! The envelopes, the balls and the surrogates, as a user calls them.

mod balls;
mod envelope;
mod functions;
mod surrogate;
mod third;
