# MAXSPECTRUM_FORMULA_SEEDS=1:1000 tries more formulas.
skip_on_cran()

n <- 600
rows <- withr::with_seed(1, cbind(formula_rows(n + 8), outside = runif(n + 8)))
fresh <- rows[-seq_len(n), ]
outside <- rows$outside[seq_len(n)]
rows <- rows[seq_len(n), names(rows) != "outside"]
degree <- 2

test_that("linear terms give the model frame and matrix of lm(), in old rows and new", {
  for (seed in formula_seeds("1:20")) {
    set.seed(seed)
    formula <- eval(call("~", quote(y), random_terms(sample(3, 1))))
    label <- paste(seed, deparse1(formula))
    kept <- if (seed %% 3 == 0) -(1:50) else TRUE
    coding <- c(sample(c("contr.treatment", "contr.SAS", "contr.helmert"), 1), "contr.poly")
    withr::with_options(list(contrasts = coding), {
      theirs <- lm(formula, rows, subset = kept)
      # A fit needs ten rows for each coefficient.
      ours <- if (theirs$rank <= 50) quietly(tail_regression(formula, rows, subset = kept))
    })
    if (is.null(ours)) next
    expect_equal(model.matrix(ours), model.matrix(theirs), ignore_attr = "contrasts", label = label)
    columns <- lapply(model.frame(ours), as.vector)
    expect_equal(columns, lapply(model.frame(theirs), as.vector)[names(columns)], label = label)
    expect_core_effects(ours, label)

    terms <- delete.response(terms(theirs))
    # R warns that it sets the contrasts of the new rows aside.
    frame <- suppressWarnings(model.frame(terms, fresh, xlev = theirs$xlevels))
    wanted <- model.matrix(terms, frame, theirs$contrasts)
    for (newdata in list(fresh, restated_rows(fresh))) {
      found <- expect_silent(new_model_matrix(ours, newdata))
      expect_equal(c(found), c(wanted), label = label)
    }
  }
})

test_that("smooths span the columns of gam(), in old rows and new", {
  skip_if_not_installed("mgcv")
  # gam() cannot take names that need quotes.
  plain <- function(rows) cbind(rows, my_x = rows$`my x`)
  for (seed in formula_seeds("1:18")) {
    set.seed(seed)
    smooth <- smooth_terms[[1 + seed %% length(smooth_terms)]]
    others <- sample(expression(1, text, g, grade * flag, s(outside, bs = "cr", k = 4)), 1)[[1]]
    formula <- eval(bquote(y ~ .(others) + .(smooth)))
    label <- paste(seed, deparse1(formula))
    ours <- quietly(tail_regression(formula, rows))
    expect_core_effects(ours, label)

    renamed <- eval(do.call(substitute, list(formula[1:3], list(`my x` = quote(my_x)))))
    theirs <- mgcv::gam(renamed, data = plain(cbind(rows, outside)))
    expect_same_span(
      rbind(model.matrix(ours), new_model_matrix(ours, restated_rows(fresh))),
      rbind(model.matrix(theirs), suppressWarnings(predict(theirs, plain(fresh), "lpmatrix"))),
      label
    )
  }
})
