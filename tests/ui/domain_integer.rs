use gopt::objective;

#[objective(domain = [-1..=1.0])]
fn f(x: f64) -> f64 {
    x * x
}

fn main() {
    let _ = gopt::minimize(f::objective(), f::DOMAIN);
}
