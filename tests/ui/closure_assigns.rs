use gopt::objective;

#[objective]
fn f(x: f64) -> f64 {
    let mut total = 0.0;
    let mut add = |v| total += v;
    add(x);
    total
}

fn main() {
    let _ = gopt::minimize(f::objective(), [0.0..=1.0]);
}
