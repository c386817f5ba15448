# Other packages' automatic fits, on the cells of bench/accuracy.R. Run it with
# `make peer-results`. It rewrites the rows of poweRlaw, tailestim and unibm in
# peer-accuracy.csv. Those of extremefit, tea and evt0, which Debian does not have, stay.
# MAXSPECTRUM_PYTHON may name another Python that has tailestim and unibm.

source("bench/common.R")
source("bench/laws.R")

table_file <- "vignettes/articles/peer-accuracy.csv"
python <- Sys.getenv("MAXSPECTRUM_PYTHON", "out/venv/bin/python")

# Each peer takes a matrix with a sample in each column, and gives rows of H and its limits.
in_python <- function(peer) {
  function(samples) {
    file <- tempfile()
    on.exit(unlink(file))
    writeBin(c(samples), file)
    arguments <- c("vignettes/articles/peer-accuracy.py", peer, file, nrow(samples))
    as.matrix(read.table(text = system2(python, arguments, stdout = TRUE, stderr = FALSE)))
  }
}

by_powerlaw <- function(x) {
  thresholds <- quantile(x, seq(0, 0.99, length.out = 40), type = 1, names = FALSE)
  fit <- poweRlaw::estimate_xmin(poweRlaw::conpl$new(x), thresholds, xmax = Inf)
  (1 + c(0, -1.96, 1.96) / sqrt(fit$ntail)) / (fit$pars - 1)
}

peers <- list(
  "poweRlaw::estimate_xmin" = function(samples) t(apply(samples, 2, by_powerlaw)),
  tailestim = in_python("tailestim"),
  unibm = in_python("unibm")
)

grid <- crossing(law = names(benchmark_laws), n = c(500, 2000, 8192), method = names(peers))
cells <- over_grid(grid, 70000, function(cell) {
  law <- benchmark_laws[[cell$law]]
  is_slow <- cell$method == "tailestim" || (cell$method != "unibm" && cell$n > 2000)
  found <- na.omit(peers[[cell$method]](replicate(if (is_slow) 30 else 100, law$sample(cell$n))))
  ratios <- found / law$H
  scores <- data.frame(
    reps = nrow(ratios), relative_rmse = rms(ratios[, 1] - 1),
    coverage = mean(ratios[, 2] <= 1 & ratios[, 3] >= 1),
    relative_width = median(ratios[, 3] - ratios[, 2])
  )
  round(scores, 4)
})

kept <- read.csv(table_file)
cells <- rbind(kept[!kept$method %in% names(peers), ], cells)
write.csv(with(cells, cells[order(law, method, n), ]), table_file, quote = FALSE, row.names = FALSE)
