# The Debian packages that each task needs. Sourced by the other scripts.

r() { for name in "$@"; do printf 'r-cran-%s ' "$name"; done; }

build_packages="make r-base-dev xz-utils $(r cli generics rlang)"

# What R CMD check needs: its tools, and everything in Suggests.
check_packages="$build_packages pandoc qpdf tidy devscripts texinfo texlive-latex-base
  texlive-latex-recommended texlive-fonts-recommended
  $(r bit64 callr data.table dbi dbplyr dplyr evd fextremes future future.apply ggplot2 haven \
    knitr progressr readr rmarkdown rpostgresql rsqlite stabledist survival testthat tibble withr \
    xts zoo)"
