//! The R binding: conversions and threads, and no statistics.
//!
//! Nothing here raises an R error. extendr passes a message to `Rf_error` as a format, where a
//! `%` can crash R, so a failure goes back as data and R words it. So does Ctrl-C.

mod backtest;
mod classical;
mod clusters;
mod codes;
mod columns;
mod convert;
mod disjoint;
mod distribution;
mod figures;
mod fit;
mod groups;
mod interrupt;
mod joint;
mod pool;
mod progress;
mod record;
mod regression;
mod reorder;
mod resample;
mod series;
mod tally;
mod value;

use extendr_api::prelude::*;

extendr_module! {
    mod maxspectrum;
    use backtest;
    use classical;
    use clusters;
    use codes;
    use disjoint;
    use figures;
    use fit;
    use groups;
    use joint;
    use record;
    use regression;
    use reorder;
    use resample;
    use series;
    use tally;
}
