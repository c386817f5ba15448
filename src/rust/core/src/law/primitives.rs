//! What a law must be able to say.

pub trait Law {
    /// The least value at which the hazard is reached. At an infinite hazard that is the upper end,
    /// which is finite exactly when the shape is negative.
    fn value(&self, hazard: f64) -> f64;
    fn hazard(&self, value: f64) -> f64;
    /// The integral of the chance of exceeding. `to` may be infinite.
    fn area(&self, from: f64, to: f64) -> f64;
    /// The signed shape `xi` far out: positive for a power tail, and negative for a bounded one.
    fn shape(&self) -> f64;

    fn chance(&self, value: f64) -> f64 {
        (-self.hazard(value)).exp()
    }
}
