# Lints all the R code, vignettes and scripts included, or only the files that it is given.

# This process prints what its workers find, and needs the method for that.
invisible(loadNamespace("lintr"))
options(lintr.linter_file = normalizePath(".lintr"))
folders <- c("R", "tests", "vignettes", "bench", "data-raw", "tools")
files <- list.files(folders, "[.]R(md)?$", recursive = TRUE, full.names = TRUE)
files <- setdiff(files, "R/extendr-wrappers.R")
if (length(commandArgs(TRUE)) > 0) files <- intersect(files, commandArgs(TRUE))
lints <- parallel::mclapply(files, lintr::lint, mc.cores = parallel::detectCores())
for (found in Filter(length, lints)) print(found)
cat(sum(lengths(lints)), "lints in", length(lints), "files\n")

# A second definition silently replaces the first, and lintr sees one file at a time.
code <- unlist(lapply(list.files("R", "[.]R$", full.names = TRUE), function(x) as.list(parse(x))))
code <- Filter(function(x) rlang::is_call(x, "<-"), code)
defined <- vapply(code, function(x) deparse(x[[2]]), "")
twice <- defined[duplicated(defined)]
if (length(twice) > 0) cat("Defined twice:", twice, "\n")
quit(status = any(lengths(lints) > 0) || length(twice) > 0)
