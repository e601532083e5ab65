use gopt::objective;

#[objective]
fn f(x: f64) -> f64 {
    x.expm1() + 1.0
}

fn main() {
    let _ = gopt::minimize(f::objective(), [0.0..=1.0]);
}
