use gopt::objective;

#[objective]
fn f(x: f64) -> f64 {
    if x > 1.0 { g(x / 2.0) } else { x }
}

#[objective]
fn g(x: f64) -> f64 {
    f(x)
}

fn main() {
    let _ = gopt::minimize(f::objective(), [0.0..=1.0]);
}
