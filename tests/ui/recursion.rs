use gopt::objective;

#[objective]
fn f(x: f64) -> f64 {
    if x > 1.0 { f(x / 2.0) } else { x }
}

fn main() {
    let _ = gopt::minimize(f::objective(), [0.0..=1.0]);
}
