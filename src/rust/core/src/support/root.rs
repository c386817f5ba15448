//! Where a rising function passes zero.

/// The point between the `ends` at which `rising` is zero, or the end that it is nearest to. This is
/// the Illinois method, with a bisection whenever two steps have not halved the bracket.
pub fn crossing(rising: impl Fn(f64) -> f64, [mut low, mut high]: [f64; 2]) -> f64 {
    const PRECISION: f64 = 1e-13;
    let mut above = rising(high);
    if above <= 0.0 {
        return high;
    }
    let mut below = rising(low);
    if below >= 0.0 {
        return low;
    }
    let (mut last_side, mut widths) = (0.0, [f64::INFINITY; 3]);
    while high - low > PRECISION * high.abs().max(low.abs()) {
        let secant = low + (high - low) * below / (below - above);
        let is_useful = low < secant && secant < high && high - low < widths[0] / 2.0;
        let point = if is_useful { secant } else { (low + high) / 2.0 };
        widths = [widths[1], widths[2], high - low];
        let found = rising(point);
        if found.abs() < PRECISION || found.is_nan() {
            return point;
        }
        let damping = if found * last_side > 0.0 { 0.5 } else { 1.0 };
        if found < 0.0 {
            (low, below, above) = (point, found, damping * above);
        } else {
            (high, above, below) = (point, found, damping * below);
        }
        last_side = found;
    }
    (low + high) / 2.0
}

#[cfg(test)]
mod tests {
    use super::crossing;

    #[test]
    fn it_finds_a_root_a_jump_or_an_end() {
        assert!((crossing(|x| x.powi(9) - 512.0, [0.0, 50.0]) - 2.0).abs() < 1e-12);
        assert!((crossing(|x| if x < 0.3 { -1e-3 } else { 9.0 }, [0.0, 1.0]) - 0.3).abs() < 1e-12);
        assert_eq!(crossing(|x| x - 5.0, [0.0, 1.0]), 1.0);
        assert_eq!(crossing(|x| x + 5.0, [0.0, 1.0]), 0.0);
    }
}
