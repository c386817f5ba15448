//! The parts of a regression against plain arithmetic.

use maxspectrum_core::regression::design::{Block, Design};
use maxspectrum_core::regression::{pair_of, Scored};
use maxspectrum_core::support::workers::Serial;
use nalgebra::{DMatrix, DVector};

#[test]
fn a_design_of_distinct_rows_is_its_whole_matrix() {
    let n = 700;
    let values: Vec<f64> = (0..14).map(|i| f64::from(i).sin()).collect();
    let index: Vec<i32> = (0..n).map(|row| row * row % 7 + 1).collect();
    let design = Design::new(vec![Block::new(&values, 2, &index).unwrap()], n as usize).unwrap();
    let whole = DMatrix::from_fn(n as usize, 3, |row, j| match j {
        0 => 1.0,
        _ => values[7 * (j - 1) + index[row] as usize - 1],
    });
    let number = |row: i32, j: usize| (f64::from(row) + j as f64).cos();
    let score = |row| Scored {
        gradient: std::array::from_fn(|j| number(row, j)),
        information: std::array::from_fn(|j| number(row, 3 + j)),
    };
    let scores: Vec<Scored> = (0..n).map(score).collect();
    let column = |j: usize| DVector::from_fn(n as usize, |row, _| number(row as i32, j));
    let (gradient, information) =
        (design.gradient(&scores), design.information(&scores, &Serial).unwrap());
    for (i, j) in (0..9).map(|pair| (pair / 3, pair % 3)) {
        let products = whole.tr_mul(&DMatrix::from_diagonal(&column(3 + pair_of(i, j)))) * &whole;
        assert!((information.view((3 * i, 3 * j), (3, 3)) - products).norm() < 1e-9);
        assert!((gradient.rows(3 * i, 3) - whole.tr_mul(&column(i))).norm() < 1e-9);
    }
}

#[test]
fn an_index_outside_its_block_is_refused() {
    assert!(Block::new(&[1.0, 2.0], 1, &[1, 3]).is_err());
    assert!(Block::new(&[1.0, 2.0], 1, &[0]).is_err());
}
