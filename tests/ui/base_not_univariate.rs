use gopt::objective;

#[objective]
fn two_variables(x: [f64; 2]) -> f64 {
    let t = x[0] + x[1];
    #[base(univariate)]
    let g = t * (-t).exp();
    g.sin()
}

fn main() {}
