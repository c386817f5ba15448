# Lints all the R code, vignettes and scripts included, or only the files that it is given.

# This process prints what its workers find, and needs the method for that.
invisible(loadNamespace("lintr"))
options(lintr.linter_file = normalizePath(".lintr"))

# Counting the paths through an expression takes longer than all the other linters. A word that
# branches adds at most four paths, so an expression with three such words is within the limit.
branching <- "\\b(if|for|while|repeat|break|next|return)\\b|&&|[|][|]"
count_paths <- lintr::cyclocomp_linter()
settings <- read.dcf(".lintr", "linters", keep.white = "linters")
linters <- eval(str2lang(settings), asNamespace("lintr"))
linters$cyclocomp_linter <- lintr::Linter(name = "cyclocomp_linter", function(expression) {
  words <- unlist(gregexpr(branching, expression$content))
  if (sum(words > 0, na.rm = TRUE) > 3) count_paths(expression) else list()
})

folders <- c("R", "tests", "vignettes", "bench", "data-raw", "tools")
files <- list.files(folders, "[.]R(md)?$", recursive = TRUE, full.names = TRUE)
files <- setdiff(files, "R/extendr-wrappers.R")
if (length(commandArgs(TRUE)) > 0) files <- intersect(files, commandArgs(TRUE))
lints <- parallel::mclapply(files, lintr::lint, linters, mc.cores = parallel::detectCores())
for (found in Filter(length, lints)) print(found)
cat(sum(lengths(lints)), "lints in", length(lints), "files\n")

# A second definition silently replaces the first, and lintr sees one file at a time.
code <- unlist(lapply(list.files("R", "[.]R$", full.names = TRUE), function(x) as.list(parse(x))))
code <- Filter(function(x) rlang::is_call(x, "<-"), code)
defined <- vapply(code, function(x) deparse(x[[2]]), "")
twice <- defined[duplicated(defined)]
if (length(twice) > 0) cat("Defined twice:", twice, "\n")
quit(status = any(lengths(lints) > 0) || length(twice) > 0)
