"""Prints H and its 95% limits by a Python peer, for each sample in a file. Run by peer-accuracy.R."""

import contextlib
import sys

import numpy as np
from tailestim import HillEstimator
from unibm.evi.spectrum import estimate_max_spectrum_evi


def tailestim(x: np.ndarray) -> tuple[float, float, float]:
    estimator = HillEstimator(base_seed=1)
    estimator.fit(x)
    result = estimator.get_result()
    margin = 1.96 / np.sqrt(result.k_star_)
    return result.xi_star_, result.xi_star_ * (1 - margin), result.xi_star_ * (1 + margin)


def unibm(x: np.ndarray) -> tuple[float, float, float]:
    result = estimate_max_spectrum_evi(x)
    return (result.xi_hat, *result.confidence_interval)


if __name__ == "__main__":
    peer = {"tailestim": tailestim, "unibm": unibm}[sys.argv[1]]
    for sample in np.fromfile(sys.argv[2]).reshape(-1, int(sys.argv[3])):
        try:
            with contextlib.redirect_stdout(sys.stderr):
                found = peer(sample)
        except (ValueError, RuntimeError):
            found = ("NA",) * 3
        print(*found)
