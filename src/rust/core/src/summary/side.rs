//! Which tail of the data is studied.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Right,
    Left,
    Both,
}

const SIGN: u64 = 1 << 63;

impl Side {
    /// Masks `(keep, flip)` with which `(bits & keep) ^ flip` is `x`, `-x` or `|x|`.
    pub fn masks(self) -> (u64, u64) {
        match self {
            Side::Right => (!0, 0),
            Side::Left => (!0, SIGN),
            Side::Both => (!SIGN, 0),
        }
    }

    /// Turns a value so that the tail of interest is on the right.
    #[inline]
    pub fn orient(self, x: f64) -> f64 {
        let (keep, flip) = self.masks();
        f64::from_bits((x.to_bits() & keep) ^ flip)
    }
}
