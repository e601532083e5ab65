use gopt::objective;

#[objective]
fn f(x: f64, t: &[f64]) -> f64 {
    x * t[0]
}

fn main() {
    let _ = gopt::minimize(f::objective(&[1.0]), [0.0..=1.0]);
}
