use gopt::objective;

#[objective(domain = [LIMIT..=-LIMIT])]
fn f(x: f64) -> f64 {
    x * x
}

const LIMIT: f64 = 2.0;

fn main() {
    let _ = gopt::minimize(f::objective(), f::DOMAIN);
}
