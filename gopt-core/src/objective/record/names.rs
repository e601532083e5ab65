//! Checks that a name means to Rust what the macro took it for.

use super::Recorder;

/// The argument of a function that stands in for a parameter, with its name.
#[derive(Debug)]
pub struct StandIn;

/// A function that stands in for a parameter.
#[diagnostic::on_unimplemented(
    message = "an item or import in the body hides this parameter",
    label = "the body never reads this",
    note = "rename the parameter"
)]
pub trait NotHidden {}

#[diagnostic::do_not_recommend]
impl<F: Fn(StandIn)> NotHidden for F {}

/// Compiles only if the name of a parameter still means its stand-in.
pub const fn not_hidden<F: NotHidden>(_: &F) {}

impl Recorder<'_> {
    /// Stops the recording unless the function that is called by `name` is annotated.
    pub fn callee(&mut self, is_annotated: bool, name: &str) -> Option<()> {
        if is_annotated {
            return Some(());
        }
        let fault = self.invalid(format!(
            "the function calls a `{name}` that has no `#[objective]` and shadows one that has; annotate it"
        ));
        self.stop(fault)
    }
}
