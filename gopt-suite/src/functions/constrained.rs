//! Problems with constraints. Every value of a constraint function must be at most 0.

use gopt::objective;

/// Keeps the two dose effects of the binomial likelihood in order.
#[objective]
pub fn ordered_effects(p: [f64; 3]) -> f64 {
    p[2] - p[1]
}

/// An ellipsoid that is shortest along the diagonal.
#[objective]
pub fn ellipse<const N: usize>(x: [f64; N]) -> f64 {
    (x.iter().map(|xi| xi * xi).sum::<f64>() + x.iter().sum::<f64>().powi(2)) / 4.0 - 1.0
}

/// Leclerc's smiley: 0 on the circle of radius 1/2, and nearly 0 on the unit circle.
#[objective]
pub fn smiley(x: f64, y: f64) -> f64 {
    let square = x * x + y * y;
    ((square - 1.0).abs() + 0.001) * (square - 0.25).abs()
}

/// Outside two rectangles, which leave two eyes and a mouth of the smaller circle.
#[objective]
pub fn smiley_mask(x: f64, y: f64) -> f64 {
    let cheeks = 1.0 - (x.abs() / 0.6).max(y.abs() / 0.25);
    let nose = 1.0 - (x.abs() / 0.25).max((y - 0.4).abs() / 0.3);
    cheeks.max(nose)
}

/// Keane's bump.
#[objective]
pub fn keane<const N: usize>(x: [f64; N]) -> f64 {
    let fourth_powers: f64 = x.iter().map(|xi| xi.cos().powi(4)).sum();
    let squares: f64 = x.iter().map(|xi| xi.cos().powi(2)).product();
    let weighted: f64 = x.iter().enumerate().map(|(i, xi)| (i + 1) as f64 * xi.powi(2)).sum();
    -(fourth_powers - 2.0 * squares).abs() / weighted.sqrt()
}

/// The constraints of [`keane()`] in three variables.
#[objective]
pub fn keane_limits(x: [f64; 3]) -> [f64; 2] {
    [0.75 - x.iter().product::<f64>(), x.iter().sum::<f64>() - 22.5]
}

/// Himmelblau's process model, G04 of CEC 2006.
#[objective]
pub fn g04(x: [f64; 5]) -> f64 {
    5.3578547 * x[2].powi(2) + 0.8356891 * x[0] * x[4] + 37.293239 * x[0] - 40792.141
}

/// The constraints of [`g04()`].
#[objective]
pub fn g04_limits(x: [f64; 5]) -> [f64; 6] {
    let u = 85.334407 + 0.0056858 * x[1] * x[4] + 0.0006262 * x[0] * x[3] - 0.0022053 * x[2] * x[4];
    let v = 80.51249 + 0.0071317 * x[1] * x[4] + 0.0029955 * x[0] * x[1] + 0.0021813 * x[2].powi(2);
    let w = 9.300961 + 0.0047026 * x[2] * x[4] + 0.0012547 * x[0] * x[2] + 0.0019085 * x[2] * x[3];
    [u - 92.0, -u, v - 110.0, 90.0 - v, w - 25.0, 20.0 - w]
}

/// G06 of CEC 2006.
#[objective]
pub fn g06(x: f64, y: f64) -> f64 {
    (x - 10.0).powi(3) + (y - 20.0).powi(3)
}

/// The constraints of [`g06()`]: a thin crescent.
#[objective]
pub fn g06_limits(x: f64, y: f64) -> [f64; 2] {
    [100.0 - (x - 5.0).powi(2) - (y - 5.0).powi(2), (x - 6.0).powi(2) + (y - 5.0).powi(2) - 82.81]
}

/// G09 of CEC 2006.
#[objective]
pub fn g09(x: [f64; 7]) -> f64 {
    let [a, b, c, d, e, f, g] = x;
    let first = (a - 10.0).powi(2) + 5.0 * (b - 12.0).powi(2) + c.powi(4) + 3.0 * (d - 11.0).powi(2);
    first + 10.0 * e.powi(6) + 7.0 * f.powi(2) + g.powi(4) - 4.0 * f * g - 10.0 * f - 8.0 * g
}

/// The constraints of [`g09()`].
#[objective]
pub fn g09_limits(x: [f64; 7]) -> [f64; 4] {
    let [a, b, c, d, e, f, g] = x;
    [
        2.0 * a.powi(2) + 3.0 * b.powi(4) + c + 4.0 * d.powi(2) + 5.0 * e - 127.0,
        7.0 * a + 3.0 * b + 10.0 * c.powi(2) + d - e - 282.0,
        23.0 * a + b.powi(2) + 6.0 * f.powi(2) - 8.0 * g - 196.0,
        4.0 * a.powi(2) + b.powi(2) - 3.0 * a * b + 2.0 * c.powi(2) + 5.0 * f - 11.0 * g,
    ]
}

/// The weight of a coil spring, from the diameters of its wire and its coil.
#[objective]
pub fn spring(wire: f64, coil: f64, turns: f64) -> f64 {
    (turns + 2.0) * coil * wire.powi(2)
}

/// The limits on the deflection, shear stress, surge frequency and diameter of the [`spring()`].
#[objective]
pub fn spring_limits(wire: f64, coil: f64, turns: f64) -> [f64; 4] {
    let stress = (4.0 * coil.powi(2) - wire * coil) / (12566.0 * (coil * wire.powi(3) - wire.powi(4)));
    [
        1.0 - coil.powi(3) * turns / (71785.0 * wire.powi(4)),
        stress + 1.0 / (5108.0 * wire.powi(2)) - 1.0,
        1.0 - 140.45 * wire / (coil.powi(2) * turns),
        (wire + coil) / 1.5 - 1.0,
    ]
}

/// The weight of Golinski's gearbox.
#[objective]
#[allow(clippy::approx_constant, reason = "the published problem has 0.7854")]
pub fn speed_reducer(x: [f64; 7]) -> f64 {
    let [face, module, teeth, length_1, length_2, shaft_1, shaft_2] = x;
    0.7854 * face * module.powi(2) * (3.3333 * teeth.powi(2) + 14.9334 * teeth - 43.0934)
        - 1.508 * face * (shaft_1.powi(2) + shaft_2.powi(2))
        + 7.4777 * (shaft_1.powi(3) + shaft_2.powi(3))
        + 0.7854 * (length_1 * shaft_1.powi(2) + length_2 * shaft_2.powi(2))
}

/// The limits on the stresses, deflections and proportions of the [`speed_reducer()`].
#[objective]
pub fn speed_reducer_limits(x: [f64; 7]) -> [f64; 11] {
    let [face, module, teeth, length_1, length_2, shaft_1, shaft_2] = x;
    let pitch = module * teeth;
    [
        27.0 / (face * module.powi(2) * teeth) - 1.0,
        397.5 / (face * module.powi(2) * teeth.powi(2)) - 1.0,
        1.93 * length_1.powi(3) / (pitch * shaft_1.powi(4)) - 1.0,
        1.93 * length_2.powi(3) / (pitch * shaft_2.powi(4)) - 1.0,
        ((745.0 * length_1 / pitch).powi(2) + 16.9e6).sqrt() / (110.0 * shaft_1.powi(3)) - 1.0,
        ((745.0 * length_2 / pitch).powi(2) + 157.5e6).sqrt() / (85.0 * shaft_2.powi(3)) - 1.0,
        pitch / 40.0 - 1.0,
        5.0 * module / face - 1.0,
        face / (12.0 * module) - 1.0,
        (1.5 * shaft_1 + 1.9) / length_1 - 1.0,
        (1.1 * shaft_2 + 1.9) / length_2 - 1.0,
    ]
}
