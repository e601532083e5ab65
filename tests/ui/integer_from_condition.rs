use gopt::objective;

#[objective]
fn f(x: f64) -> f64 {
    let power = if x > 0.5 { 2 } else { 3 };
    x.powi(power)
}

fn main() {
    let _ = gopt::minimize(f::objective(), [0.0..=1.0]);
}
