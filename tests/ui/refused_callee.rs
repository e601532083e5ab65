use gopt::objective;

#[objective]
fn f(x: f64) -> f64 {
    g([x; 2])
}

#[objective]
fn g<const N: usize>(x: [f64; N]) -> f64 {
    x[0].trunc()
}

fn main() {
    let _ = gopt::minimize(f::objective(), [0.0..=1.0]);
}
