# A file uses only its own layer and those before it, and no files use each other in a circle.

layers <- c(
  "maxspectrum", "data", "extendr", "support", "time", "sql", "input", "summary", "flag", "method",
  "spectrum", "fit", "resample", "path", "check", "regression", "series", "distribution", "joint",
  "risk", "compare", "backtest", "generics", "plot"
)

layer_of <- function(file) match(sub("[-.].*", "", file), layers)

# The names that some code takes from outside, in its cli templates too.
outside_names <- function(code) {
  lines <- deparse(code)
  fields <- unlist(regmatches(lines, gregexpr("\\{[^.?{}][^{}]*\\}", lines)))
  in_templates <- setdiff(unlist(strsplit(fields, "[^[:alnum:]_.$]+")), all.names(code))
  c(codetools::findGlobals(as.function(list(code))), in_templates)
}

# A row for each name that a file takes `from` another.
uses_between <- function(paths) {
  code <- lapply(paths, function(path) as.call(c(quote(`{`), parse(path, keep.source = FALSE))))
  defined <- lapply(code, codetools::findLocals)
  home <- stats::setNames(rep(basename(paths), lengths(defined)), unlist(defined))
  expect_identical(names(home)[duplicated(names(home))], character())
  used <- Map(setdiff, lapply(lapply(code, outside_names), intersect, names(home)), defined)
  name <- unlist(used)
  data.frame(file = rep(basename(paths), lengths(used)), name, from = unname(home[name]))
}

# A use is in no circle if nothing uses its file, or if the file that it takes from uses nothing.
in_circles <- function(uses) {
  is_inner <- uses$file %in% uses$from & uses$from %in% uses$file
  if (all(is_inner)) uses else in_circles(uses[is_inner, ])
}

test_that("the R files form layers", {
  folders <- test_path("..", "..", c("R", "00_pkg_src/maxspectrum/R"))
  paths <- list.files(folders, "[.]R$", full.names = TRUE)
  skip_if(length(paths) == 0, "The sources are not at hand.")
  expect_identical(basename(paths)[is.na(layer_of(basename(paths)))], character())

  uses <- uses_between(paths)
  expect_none <- function(uses, rule) {
    lines <- sprintf("%s uses `%s` from %s", uses$file, uses$name, uses$from)
    expect(nrow(uses) == 0, paste(c(rule, lines), collapse = "\n"))
  }
  rise <- layer_of(uses$from) - layer_of(uses$file)
  expect_none(uses[which(rise > 0), ], "These reach into a later layer:")
  expect_none(in_circles(uses[which(rise == 0), ]), "These form a circle:")
  kinds <- paste0("is_", c("line", "classical", "grouped", "regression", "rolling"))
  is_asking <- startsWith(uses$file, "risk") & uses$name %in% c(kinds, "method_of")
  expect_none(uses[is_asking, ], "These ask for the kind of a fit:")
})
