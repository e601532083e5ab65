//! The densest known ways to put equal balls around one, from the lattices in Conway and Sloane's book.
//!
//! A ball is replaced by one of a third of its radius and those that touch that one. This leaves holes.

use crate::numbers::dot;
use std::f64::consts::FRAC_PI_3;

pub const MOST_VARIABLES: usize = 9;

/// The last level at which a ball is wider than the spacing of `f64`.
pub const DEEPEST: u32 = 33;

pub struct Lattice {
    dimension: usize,
    /// Unit vectors to the touching balls.
    pub directions: Vec<Vec<f64>>,
}

impl Lattice {
    pub fn new(dimension: usize) -> Self {
        let mut directions = match dimension {
            1 => vec![vec![1.0], vec![-1.0]],
            2 => (0..6).map(|k| f64::from(k) * FRAC_PI_3).map(|angle| vec![angle.cos(), angle.sin()]).collect(),
            6 | 7 => e8().into_iter().filter_map(|root| with_equal_tail(root, dimension)).collect(),
            8 => e8(),
            // The laminated lattice: the layer E8 and the layers on both sides of it.
            9 => e8()
                .into_iter()
                .map(|root| [root, vec![0.0]].concat())
                .chain(pairs(9).filter(|v| v[8] != 0.0))
                .collect(),
            _ => pairs(dimension).collect(),
        };
        for direction in &mut directions {
            let length = dot(direction, direction).sqrt();
            direction.iter_mut().for_each(|x| *x /= length);
        }
        Self { dimension, directions }
    }

    /// The first ball passes through the corners of `[-1, 1]^n`.
    pub fn radius(&self, level: u32) -> f64 {
        (self.dimension as f64).sqrt() / 3.0_f64.powi(level as i32)
    }

    /// The centres of the children that reach into `[-1, 1]^n`.
    pub fn children(&self, centre: &[f64], level: u32) -> Vec<Vec<f64>> {
        let radius = self.radius(level + 1);
        let around = |direction: &Vec<f64>| centre.iter().zip(direction).map(|(x, d)| x + 2.0 * radius * d).collect();
        let outside = |centre: &[f64]| centre.iter().map(|x| (x.abs() - 1.0).max(0.0).powi(2)).sum::<f64>().sqrt();
        let all = self.directions.iter().map(around).chain([centre.to_vec()]);
        all.filter(|centre| outside(centre) < radius).collect()
    }
}

/// The roots of `D_n`: two entries are 1 or -1.
fn pairs(n: usize) -> impl Iterator<Item = Vec<f64>> {
    (0..n).flat_map(move |i| {
        (0..i).flat_map(move |j| {
            [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)].map(|signs| {
                let mut root = vec![0.0; n];
                (root[i], root[j]) = signs;
                root
            })
        })
    })
}

/// The roots of `E_8`: those of `D_8`, and halves with an even number of minus signs.
fn e8() -> Vec<Vec<f64>> {
    let even = (0..256_u32).filter(|signs| signs.count_ones() % 2 == 0);
    pairs(8).chain(even.map(|signs| (0..8).map(|i| 0.5 - f64::from(signs >> i & 1)).collect())).collect()
}

/// `E_7` and `E_6` are the roots of `E_8` whose last two or three entries are equal. Those make one coordinate.
fn with_equal_tail(mut root: Vec<f64>, dimension: usize) -> Option<Vec<f64>> {
    let tail = root.split_off(dimension - 1);
    root.push(tail[0] * (tail.len() as f64).sqrt());
    tail.iter().all(|&x| x == tail[0]).then_some(root)
}
