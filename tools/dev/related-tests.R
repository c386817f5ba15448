# Prints the arguments of test.R for the changed files that it is given. A test file is sure to run
# if it changed, has the name of a changed file, or matches FILTER. Without a FILTER the others
# follow as time allows, led by those that use the rarest of the changed files' words and functions.

changed <- commandArgs(TRUE)
files <- list.files("tests/testthat", "^test-.*[.]R$", full.names = TRUE)
topic_of <- function(path) sub("^test-", "", tools::file_path_sans_ext(basename(path)))
topics <- topic_of(files)

filter <- Sys.getenv("FILTER")
if (nzchar(filter)) {
  if (!any(grepl(filter, topics))) stop("No test file matches ", filter, ".", call. = FALSE)
  cat(grep(filter, topics, value = TRUE))
  quit()
}

changed <- grep("^(R|src|data|inst|tests)/|^(NAMESPACE|DESCRIPTION)$", changed, value = TRUE)
changed <- grep("^src/rust/core/(tests|examples)/", changed, value = TRUE, invert = TRUE)
sure <- intersect(topics, topic_of(changed))
code <- grep("^tests/testthat/(test-|_snaps/)", changed, value = TRUE, invert = TRUE)

words_of <- function(text) unique(tolower(unlist(strsplit(text, "[^[:alnum:]_.]+"))))

terms_of <- function(path) {
  lines <- if (file.exists(path) && endsWith(path, ".R")) readLines(path)
  defined <- sub(" <- .*", "", grep("^[[:alnum:]_.]+ <- ", lines, value = TRUE))
  name <- sub("^(R|tests/testthat|src/rust(/core)?/src)/", "", tools::file_path_sans_ext(path))
  words_of(c(chartr("_", "-", name), defined))
}

# A term is worth less the more files have it.
score <- function(terms, vocabularies) {
  has <- matrix(unlist(lapply(vocabularies, is.element, el = terms)), length(terms))
  colSums(has / pmax(rowSums(has), 1))
}

others <- NULL
if (length(code) > 0) {
  terms <- unique(unlist(lapply(code, terms_of)))
  singular <- function(words) sub("s$", "", words)
  in_name <- score(singular(terms), lapply(strsplit(topics, "-"), singular))
  in_text <- score(terms, lapply(files, function(file) words_of(readLines(file))))
  others <- c("--if-time", setdiff(topics[order(-3 * in_name - in_text)], sure))
}
cat(sure, others)
