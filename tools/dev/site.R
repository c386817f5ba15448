# Builds the website in out/site without the network. Run by `make site`.
# It knits vignettes/articles, which R CMD build leaves out, and fails if one of them does.

# pkgdown would otherwise look the package up on CRAN and fetch fonts.
options(pkgdown.internet = FALSE)
pkgdown::build_site(preview = FALSE, install = FALSE, new_process = FALSE)
