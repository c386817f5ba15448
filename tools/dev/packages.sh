# The Debian packages that each task needs. Sourced by the other scripts.

r() { for name in "$@"; do printf 'r-cran-%s ' "$name"; done; }

build_packages="make r-base-dev xz-utils $(r cli generics rlang)"

# What R CMD check needs: its tools, and everything in Suggests.
check_packages="$build_packages pandoc qpdf tidy devscripts texinfo texlive-latex-base
  texlive-latex-recommended texlive-fonts-recommended
  $(r actuar bit64 callr data.table dbi dbplyr dplyr dtplyr evd fextremes future future.apply ggplot2 \
    haven hms knitr lubridate mgcv posterior progressr readr rmarkdown rmysql rpostgresql rsqlite stabledist \
    survey survival testthat tibble units withr xts zoo)"
