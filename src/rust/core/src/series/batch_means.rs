//! The standard error of the mean of a dependent, circular series, from sums over batches.

const MOST_BATCHES: usize = 1024;

pub struct BatchMeans {
    pub std_error: f64,
    pub df: f64,
}

impl BatchMeans {
    /// Needs more than three batches, each longer than the range of the dependence. Neighbouring
    /// batches may be correlated.
    pub fn of(mut series: impl ExactSizeIterator<Item = f64>, batches: usize) -> Self {
        let (n, count) = (series.len(), batches.min(MOST_BATCHES));
        let sizes = || (0..count).map(|i| n / count + usize::from(i < n % count));
        let mut sums: Vec<f64> = sizes().map(|size| series.by_ref().take(size).sum()).collect();
        let mean = sums.iter().sum::<f64>() / n as f64;
        sums.iter_mut().zip(sizes()).for_each(|(sum, size)| *sum -= mean * size as f64);
        let own: f64 = sums.iter().map(|sum| sum * sum).sum();
        let next: f64 = sums.iter().zip(sums.iter().cycle().skip(1)).map(|(a, b)| a * b).sum();
        // Three lags enter: centring costs each a batch, and they share the degrees of freedom.
        // The floor keeps a noisy sum positive.
        let variance = (own + 2.0 * next).max(own / 2.0) * count as f64 / (count - 3) as f64;
        Self { std_error: variance.sqrt() / n as f64, df: count as f64 / 3.0 }
    }
}
