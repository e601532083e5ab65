use gopt::objective;

#[objective]
fn f(x: f64) -> f64 {
    (x as f32).sin() as f64
}

fn main() {
    let _ = gopt::minimize(f::objective(), [0.0..=1.0]);
}
