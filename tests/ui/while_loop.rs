use gopt::objective;

#[objective]
fn f(mut x: f64) -> f64 {
    while x > 1.0 {
        x /= 2.0;
    }
    x
}

fn main() {
    let _ = gopt::minimize(f::objective(), [0.0..=1.0]);
}
