use gopt::objective;

#[objective]
fn f(x: f64) -> f64 {
    helper(x) + helper(2.0 * x)
}

fn helper(x: f64) -> f64 {
    x * x
}

fn main() {
    let _ = gopt::minimize(f::objective(), [0.0..=1.0]);
}
