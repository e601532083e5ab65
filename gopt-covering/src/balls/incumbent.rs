//! The problem that the balls minimise, and the best admissible point so far.

use crate::function::{Order, ThirdOrder};
use crate::numbers::{at_most, clamp, dot};
use crate::settings::Settings;
use gopt_core::interval::{Floats, Interval};
use gopt_core::steps::Descent;

/// A constraint `function <= bound`.
pub struct Limit<'a> {
    pub function: Box<dyn ThirdOrder + 'a>,
    pub bound: f64,
}

pub struct Problem<'a> {
    pub objective: Box<dyn ThirdOrder + 'a>,
    pub constraints: Vec<Limit<'a>>,
}

pub struct Incumbent<'a> {
    problem: &'a Problem<'a>,
    settings: &'a Settings,
    /// Half the width of each side, rounded up: the middle plus or minus this covers the side.
    pub scales: Vec<f64>,
    /// The objective is proved to be at most this at `point`.
    pub value: f64,
    pub point: Option<Vec<f64>>,
}

impl<'a> Incumbent<'a> {
    pub fn new(problem: &'a Problem<'a>, settings: &'a Settings) -> Self {
        let scale = |side: &Interval| side.sup().add_up(-side.mid()).max(side.mid().add_up(-side.inf()));
        Self {
            problem,
            settings,
            scales: settings.domain.iter().map(scale).collect(),
            value: f64::INFINITY,
            point: None,
        }
    }

    /// Records a point that is proved admissible, with an enclosure of the objective there.
    pub fn record(&mut self, point: &[f64], value: Interval) {
        if at_most(value) < self.value {
            (self.value, self.point) = (at_most(value), Some(point.to_vec()));
        }
    }

    /// Moves any point into the feasible set, and records it if it is then proved admissible and better.
    pub fn offer(&mut self, mut point: Vec<f64>) {
        let (Problem { objective, constraints }, mut gradient) = (self.problem, point.clone());
        point.iter_mut().zip(&self.settings.domain).for_each(|(x, &side)| *x = clamp(*x, side));
        self.project(&mut point, &mut gradient);
        let holds =
            |limit: &Limit<'_>| at_most(limit.function.enclose_at(&point, Order::Value).defined_value()) <= limit.bound;
        if objective.estimate(&point, &mut gradient).is_none_or(|value| value < self.value)
            && constraints.iter().all(holds)
        {
            self.record(&point, objective.enclose_at(&point, Order::Value).defined_value());
        }
    }

    /// Projects onto the tangent plane of each broken constraint in turn. Convex constraints are so approached from
    /// outside: hence a margin, and longer steps once the first rounds have failed.
    fn project(&self, point: &mut [f64], gradient: &mut [f64]) {
        let domain = &self.settings.domain;
        for round in 0..40 {
            let mut moved = false;
            for Limit { function, bound } in &self.problem.constraints {
                let Some(value) = function.estimate(point, gradient) else { continue };
                let size = point.iter().zip(&*gradient).map(|(x, slope)| (x * slope).abs()).sum::<f64>() + bound.abs();
                let margin = 64.0 * f64::EPSILON * size;
                if value + margin <= *bound {
                    continue;
                }
                for (i, slope) in gradient.iter_mut().enumerate() {
                    let held = point[i] == if *slope > 0.0 { domain[i].inf() } else { domain[i].sup() };
                    *slope = if held { 0.0 } else { *slope * self.scales[i] };
                }
                let stretch = if round < 6 { 1.0 } else { 1.5 };
                let length = stretch * (value + 2.0 * margin - bound) / dot(gradient, gradient);
                for i in (0..point.len()).filter(|_| length.is_finite()) {
                    point[i] = clamp(point[i] - length * gradient[i] * self.scales[i], domain[i]);
                    moved = true;
                }
            }
            if !moved {
                break;
            }
        }
    }

    /// A local search from the best point: a descent within the box, then projected steps along the constraints.
    pub fn polish(&mut self) {
        let Some(point) = &self.point else { return };
        let (objective, mut gradient) = (&self.problem.objective, point.clone());
        let mut descent = Descent::new(point.len());
        descent.x.clone_from(point);
        descent.run(&mut |x, gradient| objective.estimate(x, gradient), &self.settings.domain, |_| 0.0);
        self.offer(descent.x);
        let mut length = 0.1;
        for _ in 0..if self.problem.constraints.is_empty() { 0 } else { 200 } {
            let (mut point, before) = (self.point.clone().unwrap_or_default(), self.value);
            if objective.estimate(&point, &mut gradient).is_none() {
                break;
            }
            gradient.iter_mut().zip(&self.scales).for_each(|(slope, scale)| *slope *= scale);
            let size = dot(&gradient, &gradient).sqrt();
            (0..point.len()).for_each(|i| point[i] -= length * gradient[i] / size * self.scales[i]);
            self.offer(point);
            length *= if self.value < before { 1.2 } else { 0.5 };
        }
    }
}
