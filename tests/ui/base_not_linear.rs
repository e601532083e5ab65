use gopt::objective;

#[objective]
fn product(x: f64, y: f64) -> f64 {
    #[base(linear)]
    let g = x + x * y;
    g.sin()
}

#[objective]
fn in_a_loop(x: [f64; 2], #[data] t: &[f64]) -> f64 {
    #[base(linear)]
    let g: f64 = t.iter().map(|t| x[0] * (x[1] * t).exp()).sum();
    g * g
}

fn main() {}
