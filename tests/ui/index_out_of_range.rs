use gopt::objective;

#[objective]
fn f(x: [f64; 1]) -> f64 {
    x[0] * x[1]
}

fn main() {
    let _ = gopt::minimize(f::objective(), [0.0..=1.0]);
}
