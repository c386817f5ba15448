//! A claim on a grid. It is shared between its two neighbouring points, which keeps its mean. The
//! chance that it then passes a point is its mean chance of exceeding over the next cell.

use crate::law::Law;

/// Sharing adds a variance, which matters only for the claims in so many first cells.
const FIRST_CELLS: usize = 16;
/// Their second moment is summed in pieces that shrink by this factor, until what is left is this
/// share of it.
const SHRINKING: f64 = 0.84;
const LEFT_OVER: f64 = 1e-3;
const MOST_PIECES: usize = 200;
/// A run of cells is filled from a parabola that moves no claim by more than this share of a cell.
const TOLERANCE: f64 = 0.1;
/// A chance that falls by less than this share is level.
const LEVEL: f64 = 1e-9;
/// So is one whose fall is lost in rounding, beside the chance that a year has any claim.
const FAINT: f64 = 1e-16;

/// A stretch of the grid, in cells, with the chances at its ends and the mean chance over it.
#[derive(Clone, Copy)]
struct Piece {
    ends: [f64; 2],
    chances: [f64; 2],
    mean: f64,
}

impl Piece {
    fn width(&self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    fn fall(&self) -> f64 {
        self.chances[0] - self.chances[1]
    }

    /// The mean of the parabola that agrees with it, over a share `width` of it round a `place`.
    fn parabola(&self, place: f64, width: f64) -> f64 {
        let bulge = 6.0 * (self.mean - (self.chances[0] + self.chances[1]) / 2.0);
        self.chances[0] - place * self.fall()
            + bulge * (place * (1.0 - place) - width * width / 12.0)
    }
}

pub struct Grid<'a> {
    pub law: &'a dyn Law,
    pub step: f64,
}

impl Grid<'_> {
    fn chance(&self, place: f64) -> f64 {
        self.law.chance(place * self.step)
    }

    fn piece(&self, ends: [f64; 2], chances: [f64; 2]) -> Piece {
        let mean = if chances[0] - chances[1] > LEVEL * chances[0] {
            let area = self.law.area(ends[0] * self.step, ends[1] * self.step);
            (area / self.step / (ends[1] - ends[0])).min(chances[0]).max(chances[1])
        } else {
            chances[1]
        };
        Piece { ends, chances, mean }
    }

    /// The pieces between one of these places and the next.
    fn pieces<'b>(
        &'b self,
        places: impl Iterator<Item = f64> + 'b,
    ) -> impl Iterator<Item = Piece> + 'b {
        let mut last = None;
        places.filter_map(move |place| {
            let own = (place, self.chance(place));
            let other = last.replace(own)?;
            let (low, high) = if other.0 < own.0 { (other, own) } else { (own, other) };
            Some(self.piece([low.0, high.0], [low.1, high.1]))
        })
    }

    /// The mean square of a claim that is held to the first cells.
    fn second_moment(&self) -> f64 {
        let places = std::iter::successors(Some(FIRST_CELLS as f64), |end| Some(end * SHRINKING));
        let (any, mut sum) = (self.chance(0.0), 0.0);
        for piece in self.pieces(places.take(MOST_PIECES)) {
            let (width, [low, high]) = (piece.width(), piece.ends);
            sum += width * ((low + high) * piece.mean - width * piece.fall() / 6.0);
            if low * low * (any - piece.chances[0]) <= LEFT_OVER * sum {
                return sum + low * low * (any + piece.chances[0]) / 2.0;
            }
        }
        sum
    }

    /// The variance that sharing adds to a claim, as far as the claims at the first point can give
    /// it back.
    pub fn added_variance(&self) -> f64 {
        let first: Vec<Piece> = self.pieces((0..=FIRST_CELLS).map(|cell| cell as f64)).collect();
        let shared: f64 = first.iter().map(|cell| (cell.ends[0] + cell.ends[1]) * cell.mean).sum();
        (shared - self.second_moment()).min(first[0].mean - first[1].mean).max(0.0)
    }

    /// Adds the mean chance over each cell, times a `weight`.
    pub fn add_to(&self, cells: &mut [f64], weight: f64) {
        let count = cells.len() as f64;
        let doubling = std::iter::successors(Some(0.0), |&end| {
            (end < count).then(|| f64::max(2.0 * end, 1.0).min(count))
        });
        let faint = FAINT * self.chance(0.0).min(weight.recip());
        self.pieces(doubling).for_each(|piece| self.add_piece(piece, cells, weight, faint));
    }

    fn add_piece(&self, piece: Piece, cells: &mut [f64], weight: f64, faint: f64) {
        let (width, [low, high]) = (piece.width(), piece.ends);
        if width == 1.0 || piece.fall() <= faint.max(LEVEL * piece.chances[0]) {
            return cells[low as usize..high as usize]
                .iter_mut()
                .for_each(|x| *x += weight * piece.mean);
        }
        let middle = low + (width / 2.0).floor();
        let (chance, share) = (self.chance(middle), (middle - low) / width);
        let halves = [
            self.piece([low, middle], [piece.chances[0], chance]),
            self.piece([middle, high], [chance, piece.chances[1]]),
        ];
        let miss = (piece.parabola(share, 0.0) - chance).abs()
            + (piece.parabola(share / 2.0, share) - halves[0].mean).abs();
        for half in halves {
            if miss * width > TOLERANCE * piece.fall() {
                self.add_piece(half, cells, weight, faint);
                continue;
            }
            let (own, share) =
                (&mut cells[half.ends[0] as usize..half.ends[1] as usize], 1.0 / half.width());
            for (cell, place) in own.iter_mut().zip(0..) {
                *cell += weight * half.parabola((f64::from(place) + 0.5) * share, share);
            }
        }
    }
}
