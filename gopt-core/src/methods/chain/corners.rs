//! Lower bounds at the corners of a box, such that the multilinear function through them lies under the terms.
//!
//! That holds for the values at the corners of any function under the terms that is concave along each variable.

use super::table::{CORNERS, Row, Table, WIDTH};
use crate::interval::{Floats, Interval, LANES, Lanes, Mask, Regularity, Sets};
use crate::kernels::{Function, Hessian};
use crate::steps::{Problem, vectorized};

/// The boxes of some rows, one in each lane, and the best numbers found for them.
struct Boxes<A: Lanes> {
    width: usize,
    sides: [A; WIDTH],
    centre: [A; WIDTH],
    /// From the centre to each end of each side. They mean nothing where a side is unbounded.
    offsets: [[A; 2]; WIDTH],
    numbers: [A::Floats; CORNERS],
    /// The mean of the numbers, and that plus their least, by which they are chosen.
    mean: A::Floats,
    merit: A::Floats,
    /// An estimate from above of the mean of the terms at the corners.
    top: A::Floats,
}

impl<A: Lanes> Boxes<A> {
    /// Takes the lower ends of these `values` at the corners in the `lanes` where they are better, and returns those.
    #[inline(always)]
    fn propose(&mut self, lanes: Mask, values: &[A; CORNERS]) -> Mask {
        let (values, share) = (&values[..1 << self.width], A::Floats::splat(1.0 / f64::from(1 << self.width)));
        let (mut mean, mut top, mut least) = (A::Floats::splat(0.0), A::Floats::splat(0.0), values[0].inf());
        for value in values {
            (mean, top) = (value.inf().mul_add(share, mean), value.sup().mul_add(share, top));
            least = least.lesser(value.inf());
        }
        let taken = lanes & self.merit.at_most(mean + least);
        for (number, value) in self.numbers.iter_mut().zip(values) {
            *number = A::Floats::select(taken, value.inf(), *number);
        }
        self.mean = A::Floats::select(taken, mean, self.mean);
        self.merit = A::Floats::select(taken, mean + least, self.merit);
        self.top = A::Floats::select(lanes, top.lesser(self.top), self.top);
        taken
    }

    /// Encloses `value + slopes d` at the corners. Its lower end is concave along each variable.
    #[inline(always)]
    fn linear(&self, value: A, slopes: &[A]) -> [A; CORNERS] {
        let mut values = [value; CORNERS];
        for (place, (&slope, [low, high])) in slopes.iter().zip(&self.offsets).enumerate() {
            let (low, high) = (slope * *low, slope * *high);
            for corner in 0..1 << place {
                (values[corner], values[corner | 1 << place]) = (values[corner] + low, values[corner] + high);
            }
        }
        values
    }

    /// Adds `d H d / 2`, with the diagonal widened to hold 0. The lower end then stays concave along each variable.
    #[inline(always)]
    fn add_curvature(&self, values: &mut [A; CORNERS], hessian: &Hessian<A>) {
        for i in 0..self.width {
            for j in 0..=i {
                let entry = if i == j { hessian[(i, i)].hull(A::exact(0.0)) * 0.5 } else { hessian[(i, j)] };
                let ([a, b], [c, d]) = (self.offsets[i], self.offsets[j]);
                let terms = [[entry * a * c, entry * a * d], [entry * b * c, entry * b * d]];
                for (corner, value) in values[..1 << self.width].iter_mut().enumerate() {
                    *value = *value + terms[corner >> i & 1][corner >> j & 1];
                }
            }
        }
    }
}

impl Table {
    /// Adds up to one row for each lane, but none where the terms are nowhere defined.
    ///
    /// Each gets the best of the numbers that it has `inherited`, the natural inclusion, the mean-value form (needs:
    /// continuous and bounded) and Taylor's form of the second order (needs: smooth and bounded).
    pub fn add<A: Lanes>(
        &mut self,
        rows: &[Row],
        inherited: &[f64],
        cells: &[Vec<Interval>],
        hessian: &mut Hessian<A>,
        problem: &Problem<'_, A>,
    ) {
        let (width, corners, domain) = (self.variables.len(), self.corners(), problem.domain);
        vectorized!(A, {
            let (zero, high) = (A::Floats::splat(0.0), A::Floats::splat(f64::INFINITY));
            let (mut boxes, bounded) = self.load::<A>(rows, cells);
            let mut values = [A::exact(0.0); CORNERS];
            for (corner, value) in values[..corners].iter_mut().enumerate() {
                let mut lanes = [0.0; LANES];
                for (lane, numbers) in lanes.iter_mut().zip(inherited.chunks_exact(corners)) {
                    *lane = numbers[corner];
                }
                *value = A::starting_at(A::Floats::from_array(lanes));
            }
            boxes.propose(Mask::ALL, &values);

            let [mut gradient, mut at_centre] = [[A::exact(0.0); WIDTH]; 2];
            let range =
                self.plan.hessian(&boxes.sides[..width], &mut gradient[..width], hessian).unwrap_or(A::entire());
            let value = self.plan.value_and_gradient(&boxes.centre[..width], &mut at_centre[..width]);
            let (continuous, smooth) =
                (bounded & range.is(Regularity::Continuous), bounded & range.is(Regularity::Smooth));
            values = boxes.linear(value, &gradient[..width]);
            boxes.propose(continuous, &values);
            if smooth.any() {
                values = boxes.linear(value, &at_centre[..width]);
                boxes.add_curvature(&mut values, hessian);
                boxes.propose(smooth, &values);
            }
            // Beside a pole the middle says more about the loss than the upper end of the range does.
            let is_known = boxes.top.finite();
            let level = boxes.propose(Mask::ALL, &[range; CORNERS]);
            let guess = A::Floats::select(
                value.is(Regularity::Defined) & !is_known,
                value.inf() + value.inf() - boxes.mean,
                high,
            );
            let loss = guess.lesser(boxes.top) - boxes.mean;
            let is_noise = loss.at_most(value.wid() * A::Floats::splat(4.0)) & is_known;
            let loss = A::Floats::select(is_noise, zero, loss).to_array();

            let (mut most, mut blamed) = (A::Floats::splat(-1.0), zero);
            for place in (0..width).filter(|&place| self.reads[place]) {
                let (side, whole) = (boxes.sides[place], A::Floats::splat(domain[self.variables[place]].wid()));
                let share = side.wid() / A::Floats::select(whole.finite(), whole, side.mig() + A::Floats::splat(1.0));
                let slope = A::Floats::select(level, gradient[place].mag(), gradient[place].wid());
                let score = A::Floats::select(is_known, slope * side.wid(), share);
                blamed = most.if_below(score, A::Floats::splat(place as f64), blamed);
                most = score.greater(most);
            }

            let (mut numbers, blamed) = ([[0.0; LANES]; CORNERS], blamed.to_array());
            for (lanes, number) in numbers.iter_mut().zip(&boxes.numbers[..corners]) {
                *lanes = number.lesser(A::Floats::splat(Self::GREATEST)).to_array();
            }
            for lane in (Mask::first(rows.len()) & !range.empty()).lanes() {
                self.rows.push(Row { loss: loss[lane], blamed: blamed[lane] as u8, ..rows[lane] });
                self.numbers.extend(numbers[..corners].iter().map(|lanes| lanes[lane]));
            }
        });
    }

    /// The boxes of some rows, with nothing known, and the lanes where they are bounded.
    #[inline(always)]
    fn load<A: Lanes>(&self, rows: &[Row], cells: &[Vec<Interval>]) -> (Boxes<A>, Mask) {
        let (zero, low, mut bounded) = (A::exact(0.0), A::Floats::splat(f64::NEG_INFINITY), Mask::ALL);
        let (mut sides, mut centre, mut offsets) = ([zero; WIDTH], [zero; WIDTH], [[zero; 2]; WIDTH]);
        for (place, &variable) in self.variables.iter().enumerate() {
            let (mut inf, mut sup) = ([0.0; LANES], [0.0; LANES]);
            for lane in 0..LANES {
                let cell = cells[variable][usize::from(rows[lane.min(rows.len() - 1)].cells[place])];
                (inf[lane], sup[lane]) = (cell.inf(), cell.sup());
            }
            let side = A::between(A::Floats::from_array(inf), A::Floats::from_array(sup));
            (sides[place], centre[place]) = (side, A::at(side.mid()));
            offsets[place] = [A::proposed(side.inf()) - centre[place], A::proposed(side.sup()) - centre[place]];
            bounded &= side.mag().finite();
        }
        let width = self.variables.len();
        (Boxes { width, sides, centre, offsets, numbers: [low; CORNERS], mean: low, merit: low, top: -low }, bounded)
    }
}
