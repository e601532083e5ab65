//! Which functions make up each problem of the catalogue.

use crate::Problem;
use crate::functions::{constrained::*, edge_cases::*, fits::*, nonsmooth::*, polynomials::*, waves::*, wells::*};
use crate::stated::Stated;
use gopt::Objective;
use std::ops::RangeInclusive;

/// Code that is generic over the objective.
///
/// Every kernel that it calls is compiled again for every problem. Where a [`gopt::Solver`] will do, prefer
/// [`WithSolver`](crate::WithSolver); for a few problems, call their [`functions`](crate::functions).
pub trait Visitor {
    /// What it gives.
    type Output;

    /// Gets the objective, without the constraints, and the box.
    fn visit<const N: usize>(
        self,
        objective: impl Objective<N> + 'static,
        domain: [RangeInclusive<f64>; N],
    ) -> Self::Output;
}

/// Each row is `names => objective, constraints;`, and `$problem` names the problem in them.
macro_rules! registry {
    (|$problem:ident| $($($name:literal)|+ => $objective:expr $(, $constraints:expr)?;)*) => {
        impl Problem {
            /// Builds the objective and hands it to `visitor`.
            ///
            /// # Panics
            /// If the data are [`missing`](Self::missing).
            pub fn visit<V: Visitor>(&self, visitor: V) -> V::Output {
                let $problem = self;
                match self.name.as_str() {
                    $($($name)|+ => visitor.visit($objective, self.domain()),)*
                    other => panic!("no function is registered for {other}"),
                }
            }

            pub(crate) fn stated(&self) -> Stated {
                let $problem = self;
                match self.name.as_str() {
                    $($($name)|+ => self.solver_for($objective)$(.subject_to($constraints, ..=0.0))?.into(),)*
                    other => panic!("no function is registered for {other}"),
                }
            }
        }
    };
}

fn hartman_of<const N: usize>(p: &Problem) -> impl Objective<N> + use<N> {
    hartman::<N>::objective(p.data("c"), p.rows("a"), p.rows("p"))
}

fn spline_of<const N: usize>(p: &Problem) -> impl Objective<N> + use<N> {
    cubic_spline::<N>::objective(p.data("linear"), p.data("weight"), p.rows("centre"))
}

registry! { |p|
    "rosenbrock-2" => rosenbrock::<2>::objective();
    "rosenbrock-5" => rosenbrock::<5>::objective();
    "goldstein-price" | "goldstein-price-wide" => goldstein_price::objective();
    "schwefel-3.2" => schwefel::objective();
    "camel-6" => camel_6::objective();
    "camel-3" => camel_3::objective();
    "levy1" => levy1::objective();
    "quadratic-50" => quadratic::<50>::objective();
    "beale" => beale::objective();
    "booth" => booth::objective();
    "powell" => powell::objective();
    "matyas" => matyas::objective();
    "tenth-powers-30" => tenth_powers::<30>::objective();
    "phylogeny" => phylogeny::objective();
    "colville-4" => colville::objective();
    "trid-6" => trid::<6>::objective();

    "branin" => branin::objective();
    "griewank-7" => griewank::<7>::objective();
    "griewank-2" => griewank_2::objective();
    "shubert" => shubert::objective();
    "shubert-variant" => shubert_variant::objective();
    "henriksen-madsen-2" => henriksen_madsen::<2>::objective();
    "henriksen-madsen-3" => henriksen_madsen::<3>::objective();
    "levy3" => levy3::objective();
    "levy5" => levy5::objective();
    "levy5-3d" => levy5_3d::objective();
    "levy8" => levy8::<3>::objective();
    "levy10" => levy8::<5>::objective();
    "levy12" => levy8::<10>::objective();
    "levy13" => levy13::<2>::objective();
    "levy18" => levy13::<7>::objective();
    "ratz4" => ratz4::objective();
    "siam-2" => siam_2::objective();
    "siam-3" => siam_3::objective();
    "cosine-mixture-2" => cosine_mixture::<2>::objective();
    "cosine-mixture-4" => cosine_mixture::<4>::objective();
    "michalewicz-10" => michalewicz::<10>::objective();
    "sine-envelope-2" => sine_envelope::objective();
    "ackley-5" => ackley::<5>::objective();

    "levy-abs-2" => levy_abs_2::objective();
    "levy-abs-9" => levy_abs::<9>::objective();
    "sine-recip-abs" => sine_recip_abs::objective();
    "powell-abs" => powell_abs::objective();
    "needle-min" => needle::objective();
    "blip" => blip::objective();
    "eggholder-2" => eggholder::objective();
    "rana-3" => rana::<3>::objective();

    "exponential-2" => exponential::<2>::objective();
    "exponential-4" => exponential::<4>::objective();
    "shekel-5" | "shekel-7" | "shekel-10" => shekel::objective(p.rows("a"), p.data("c"));
    "hartman-3" => hartman_of::<3>(p);
    "hartman-6" => hartman_of::<6>(p);
    "rbf-sines-2" => spline_of::<2>(p);
    "rbf-sines-3" => spline_of::<3>(p);
    "rbf-sines-4" => spline_of::<4>(p);
    "rbf-sines-5" => spline_of::<5>(p);
    "peaks" => peaks::objective();

    "wingo-a" | "wingo-b" | "wingo-c" => wingo::objective(p.data("y"));
    "pulse-train" => pulse_train::objective(p.data("n"));
    "kowalik" | "kowalik-poles" => kowalik::objective(p.data("a"), p.data("r"));
    "photoelectron" => photoelectron::objective();
    "box-3d" => box_3d::objective();
    "biggs-exp4" => biggs::objective(p.data("t"));
    "nist-misra1a" => misra::objective(p.data("t"), p.data("y"));
    "nist-rat42" => ratkowsky::objective(p.data("t"), p.data("y"));
    "nist-mgh10" => meyer::objective(p.data("t"), p.data("y"));
    "nist-chwirut2" => chwirut::objective(p.data("t"), p.data("y"));

    "binomial-likelihood" =>
        binomial_likelihood::objective(p.data("t"), p.data("d"), p.data("n"), p.data("v")), ordered_effects::objective();
    "rbf-sines-ellipse-2" => spline_of::<2>(p), ellipse::<2>::objective();
    "rbf-sines-ellipse-3" => spline_of::<3>(p), ellipse::<3>::objective();
    "rbf-sines-ellipse-4" => spline_of::<4>(p), ellipse::<4>::objective();
    "smiley" => smiley::objective(), smiley_mask::objective();
    "keane-3" => keane::<3>::objective(), keane_limits::objective();
    "g04" => g04::objective(), g04_limits::objective();
    "g06" => g06::objective(), g06_limits::objective();
    "g09" => g09::objective(), g09_limits::objective();
    "spring" => spring::objective(), spring_limits::objective();
    "speed-reducer" => speed_reducer::objective(), speed_reducer_limits::objective();

    "linear-corner" => linear_corner::objective(), half_plane::objective();
    "cusp" => abscissa::objective(), cusp::objective();
    "hidden-equality" => squared_length::objective(), hidden_equality::objective();
    "disjoint-discs" => coordinate_sum::objective(), disjoint_discs::objective();
    "infinite-slope" => infinite_slope::objective();
    "decimal-literals" => decimal_literals::objective();
    "jump-attained" => jump_attained::objective();
    "jump-not-attained" => jump_not_attained::objective();
    "concave-kink" => concave_kink::objective();
    "tangent-poles" => tangent_poles::objective();
    "zero-times-undefined" => zero_times_undefined::objective();
    "domain-edge" => domain_edge::objective();
    "underflow" => underflow::objective();
    "overflow-power" => overflow_power::objective();
    "whole-float-power" => whole_float_power::objective();
    "centre-tie" => centre_tie::objective();
    "constant" => constant::objective();
    "on-bisection-planes" => on_bisection_planes::objective();
    "whole-line" => whole_line::objective();
    "large-offset" => large_offset::objective();
    "irrational-pair" => irrational_pair::objective();
    "printed-bounds" => printed_bounds::objective();
    "concave-corner" => concave_corner::objective();
}
