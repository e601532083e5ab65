use gopt::objective;

#[objective]
fn unknown_kind(x: f64) -> f64 {
    #[base(quadratic)]
    let g = x * x - x;
    g.sin()
}

#[objective]
fn not_one_number(x: f64) -> f64 {
    #[base(linear)]
    let (a, b) = (x + x, x - x);
    a * b
}

fn main() {}
