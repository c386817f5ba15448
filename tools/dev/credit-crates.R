# Writes inst/COPYRIGHTS from the crates that the package is built with, and fails if one has no
# licence notice. Run by `make document`. With the argument "check" it only compares.

cargo <- function(...) {
  system2("cargo", c(..., "--locked", "--manifest-path", "src/rust/Cargo.toml"), stdout = TRUE)
}

tree <- cargo("tree", "--edges", "no-dev", "--target", "all", "--prefix", "none")
crates <- jsonlite::fromJSON(cargo("metadata", "--format-version", "1"))$packages
used <- paste0(crates$name, " v", crates$version) %in% sub(" \\(.*", "", tree)
crates <- crates[used & !is.na(crates$source), ]

# A crate that ships no notice needs its project's, as tools/dev/notices/<project>.txt.
bare <- lengths(lapply(dirname(crates$manifest_path), list.files, "^(LICEN[CS]E|COPYING)")) == 0
projects <- sub("-.*", "", crates$name[bare])
notices <- file.path("tools/dev/notices", paste0(projects, ".txt"))
if (!all(file.exists(notices))) {
  stop("No licence notice for ", toString(crates$name[bare][!file.exists(notices)]), call. = FALSE)
}
supplied <- lapply(unique(notices), function(notice) {
  c("", paste0("The notice of ", toString(crates$name[bare][notices == notice]), ":"), "",
    readLines(notice))
})

authors <- vapply(crates$authors, function(names) toString(trimws(sub("<.*>", "", names))), "")
authors[authors == ""] <- paste("The authors of", crates$name[authors == ""])
lines <- c(
  "The Danish fire losses come from the R package fitdistrplus (GPL >= 2). The gas",
  "provinces are the work of the U.S. Geological Survey and in the public domain.",
  "",
  "The source tarball bundles these Rust crates in src/rust/vendor.tar.xz, unchanged",
  "and with the licence files that their authors ship. A notice that a crate lacks",
  "is added to it, and stands at the end of this file.",
  sprintf("\n%s %s (%s)\n  %s", crates$name, crates$version, crates$license, authors),
  unlist(supplied)
)
if (!"check" %in% commandArgs(TRUE)) {
  writeLines(lines, "inst/COPYRIGHTS")
} else if (paste(lines, collapse = "\n") != paste(readLines("inst/COPYRIGHTS"), collapse = "\n")) {
  stop("inst/COPYRIGHTS is out of date: run `make document`.", call. = FALSE)
}
