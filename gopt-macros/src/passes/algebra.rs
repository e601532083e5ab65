//! Building derivative expressions with their zeros and ones removed.
//!
//! Only derivatives are built here. They count only where the value is defined, so `0 * a` may forget `a`.

use crate::graph::{Binary, Constant, Graph, Id, Node, Unary};

/// Whole numbers below this add and multiply exactly.
const SMALL: f64 = (1 << 26) as f64;

pub struct Algebra<'a>(pub &'a mut Graph);

impl Algebra<'_> {
    pub fn exact(&mut self, value: f64) -> Id {
        self.0.insert(Node::Constant(Constant::exact(value)))
    }

    pub fn near(&mut self, value: f64) -> Id {
        self.0.insert(Node::Constant(Constant::near(value)))
    }

    pub fn value(&self, id: Id) -> Option<f64> {
        match self.0[id] {
            Node::Constant(constant) => constant.value(),
            _ => None,
        }
    }

    /// The value of a small multiple of 1/16. Sums and products of two of them are exact in `f64`.
    fn small(&self, id: Id) -> Option<f64> {
        self.value(id).filter(|value| (value * 16.0).fract() == 0.0 && value.abs() * 16.0 < SMALL)
    }

    pub fn is_zero(&self, id: Id) -> bool {
        self.value(id) == Some(0.0)
    }

    pub fn unary(&mut self, function: Unary, a: Id) -> Id {
        self.0.insert(Node::Unary(function, a))
    }

    pub fn binary(&mut self, function: Binary, a: Id, b: Id) -> Id {
        self.0.insert(Node::Binary(function, a, b))
    }

    pub fn neg(&mut self, a: Id) -> Id {
        match self.0[a] {
            Node::Constant(c) => self.0.insert(Node::Constant(Constant::between(-c.sup(), -c.inf()))),
            Node::Unary(Unary::Neg, inner) => inner,
            _ => self.unary(Unary::Neg, a),
        }
    }

    pub fn add(&mut self, a: Id, b: Id) -> Id {
        match (self.small(a), self.small(b), self.0[a], self.0[b]) {
            (Some(a), Some(b), ..) => self.exact(a + b),
            (Some(0.0), ..) => b,
            (_, Some(0.0), ..) => a,
            (.., Node::Unary(Unary::Neg, b)) => self.binary(Binary::Sub, a, b),
            (_, _, Node::Unary(Unary::Neg, a), _) => self.binary(Binary::Sub, b, a),
            _ => self.binary(Binary::Add, a.min(b), a.max(b)),
        }
    }

    pub fn sub(&mut self, a: Id, b: Id) -> Id {
        let negated = self.neg(b);
        self.add(a, negated)
    }

    pub fn mul(&mut self, a: Id, b: Id) -> Id {
        for (a, b) in [(a, b), (b, a)] {
            match (self.small(a), self.0[a], self.0[b]) {
                (Some(0.0), ..) => return a,
                (Some(1.0), ..) => return b,
                (Some(-1.0), ..) => return self.neg(b),
                (_, Node::Unary(Unary::Neg, a), _) => {
                    let product = self.mul(a, b);
                    return self.neg(product);
                }
                (Some(factor), _, Node::Binary(Binary::Mul, left, right)) => {
                    for (inner, rest) in [(left, right), (right, left)] {
                        if let Some(inner) = self.small(inner) {
                            return self.times(factor * inner, rest);
                        }
                    }
                }
                _ => {}
            }
        }
        match (self.small(a), self.small(b)) {
            (Some(a), Some(b)) => self.exact(a * b),
            _ => self.binary(Binary::Mul, a.min(b), a.max(b)),
        }
    }

    pub fn times(&mut self, factor: f64, a: Id) -> Id {
        let factor = self.exact(factor);
        self.mul(factor, a)
    }

    pub fn plus(&mut self, term: f64, a: Id) -> Id {
        let term = self.exact(term);
        self.add(term, a)
    }

    pub fn sqr(&mut self, a: Id) -> Id {
        match self.0[a] {
            Node::Constant(_) => self.mul(a, a),
            Node::Unary(Unary::Neg, inner) => self.sqr(inner),
            _ => self.unary(Unary::Sqr, a),
        }
    }

    pub fn recip(&mut self, a: Id) -> Id {
        match self.value(a) {
            // A power of two has an exact inverse.
            Some(value) if value.to_bits() << 12 == 0 && value.is_normal() && value.recip().is_normal() => {
                self.exact(value.recip())
            }
            // A correctly rounded quotient is next to the true one.
            Some(value) if value.recip().is_normal() => self.near(value.recip()),
            _ => self.unary(Unary::Recip, a),
        }
    }

    pub fn powi(&mut self, a: Id, exponent: i64) -> Id {
        match (exponent, i32::try_from(exponent)) {
            (0, _) => self.exact(1.0),
            (1, _) => a,
            (2, _) => self.sqr(a),
            (_, Ok(exponent)) => self.0.insert(Node::Powi(a, exponent)),
            (_, Err(_)) => {
                let exponent = self.exact(exponent as f64);
                self.binary(Binary::Powf, a, exponent)
            }
        }
    }

    pub fn less(&mut self, a: Id, b: Id) -> Id {
        self.0.insert(Node::Less(a, b))
    }

    pub fn blend(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        if then == otherwise { then } else { self.0.insert(Node::Blend(condition, then, otherwise)) }
    }
}
