use gopt::objective;

#[objective]
fn f(x: f32) -> f32 {
    x * x
}

fn main() {
    let _ = gopt::minimize(f::objective(), [0.0..=1.0]);
}
