use gopt::objective;

#[objective]
fn repeated(x: [f64; 3]) -> f64 {
    #[base(multilinear)]
    let g = (x[0] + x[1]) * (x[1] + x[2]);
    g.sin()
}

#[objective]
fn quotient(x: f64, y: f64) -> f64 {
    #[base(multilinear)]
    let g = x / y + x;
    g.sin()
}

fn main() {}
