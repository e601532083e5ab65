use gopt::objective;

#[objective]
fn f(x: f64) -> f64 {
    [1.0, 2.0][x as usize]
}

fn main() {
    let _ = gopt::minimize(f::objective(), [0.0..=1.0]);
}
