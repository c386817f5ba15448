//! The R binding: conversions and threads, and no statistics.
//!
//! Nothing here raises an R error. extendr passes a message to `Rf_error` as a format, where a
//! `%` can crash R, so a failure goes back as data and R words it. No call polls for Ctrl-C
//! either: R asks for long jobs in short batches and sees the interrupt between them.

mod convert;
mod disjoint;
mod fit;
mod pool;
mod resample;
mod risk;
mod series;
mod tally;
mod value;

use extendr_api::prelude::*;

extendr_module! {
    mod maxspectrum;
    use disjoint;
    use fit;
    use resample;
    use risk;
    use series;
    use tally;
}
