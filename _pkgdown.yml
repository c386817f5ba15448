destination: out/site

template:
  bootstrap: 5

reference:
  - title: Fit a tail
    contents: [fit_tail, maxspectrum-data, maxspectrum-time, maxspectrum-clusters, tail_prior, tail_fit-methods, confint.tail_fit, tail_fit_groups-methods]
  - title: Covariates
    contents: [tail_regression, tail_regression-methods, predict.tail_regression, model.frame.tail_regression]
  - title: Use the fit
    contents: [tail_quantile, tail_shape, return_level, tail_total, tail_distribution, tail_distribution-methods, tail_fit-generics, tail_test, compare_tails]
  - title: Several variables
    contents: [joint_tail, joint_tail-methods, tail_dependence]
  - title: Check an answer
    contents: [maxspectrum-classical, threshold_path, plot_return_levels, tail_backtest, prior_sensitivity]
  - title: Examine the fit
    contents: [maxspectrum, scale_path, tail_path, permutation_bootstrap, tail_by_group, maxspectrum-plots]
  - title: Large data and time series
    contents: [update.maxspectrum, maxspectrum_partitions, extremal_index, rolling_tail]
  - title: Data
    contents: [danish_fire, gas_provinces]
  - title: Glossary, warnings and accuracy
    contents: [maxspectrum-package, maxspectrum-glossary, maxspectrum-conditions, maxspectrum-accuracy]

articles:
  - title: Using the package
    navbar: ~
    contents: [maxspectrum, evidence, claims, time-series, records, covariates, distributions, joint, large-data]
  - title: The package's own methods
    navbar: The package's own methods
    contents: [model, articles/adaptive, articles/performance]
  - title: The paper
    navbar: The paper
    contents: [paper, gas-provinces, methods]
