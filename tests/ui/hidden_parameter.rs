use gopt::objective;

#[objective]
#[allow(non_snake_case, unused_variables)]
fn f(E: f64) -> f64 {
    use std::f64::consts::*;
    E * PI
}

fn main() {
    let _ = gopt::minimize(f::objective(), [0.0..=1.0]);
}
