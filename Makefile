# Everything that these targets make goes into out/.

export R_LIBS := $(CURDIR)/out/library$(if $(R_LIBS),:$(R_LIBS))
export CARGO_TARGET_DIR ?= $(CURDIR)/out/target
export PATH := $(PATH):$(HOME)/.cargo/bin

cargo = --manifest-path src/rust/Cargo.toml
tarball = out/maxspectrum_$(shell sed -n 's/^Version: //p' DESCRIPTION).tar.gz
# R CMD build and R CMD check share one compilation of the Rust code.
once = PATH="$(CURDIR)/tools/dev/once:$$PATH" MAXSPECTRUM_BUILT="$(CURDIR)/out/built"

.PHONY: demo test test-change install setup test-rust test-r lint lint-rust lint-r check check-all \
	install-quick test-topics lint-changed check-current test-oldest test-aarch64 test-engines \
	dist document site bench results peer-results torture clean
.NOTPARALLEL:

demo: install
	Rscript tools/dev/demo.R

test: setup
	@sh tools/dev/stages.sh "dist check-all" lint-rust test-rust lint-r
	@grep '^R tests:' out/maxspectrum.Rcheck/tests/testthat.Rout

test-change: setup
	@sh tools/dev/test-change.sh

install:
	sh tools/dev/setup.sh build
	mkdir -p out/library
	R CMD INSTALL --library=out/library .

setup:
	sh tools/dev/setup.sh test

test-rust: setup
	cargo test $(cargo) --locked -p maxspectrum-core

test-r: setup install
	Rscript tools/dev/test.R

lint: lint-rust lint-r

lint-rust: setup
	cargo fmt $(cargo) --all --check
	cargo clippy $(cargo) --locked --workspace --all-targets -- -D warnings
	rustfmt --edition 2021 --config-path src/rust --check bench/bare_read.rs
	clippy-driver --edition 2021 --crate-type cdylib --emit metadata --out-dir out -D warnings \
		bench/bare_read.rs

lint-r: setup
	Rscript tools/dev/lint.R

# These three are stages of test-change.
install-quick:
	mkdir -p out/quick-library
	R CMD INSTALL --no-byte-compile --no-docs --library=out/quick-library .

test-topics: install-quick
	@R_LIBS="$(CURDIR)/out/quick-library:$$R_LIBS" Rscript tools/dev/test.R $$MAXSPECTRUM_TOPICS

lint-changed:
	Rscript tools/dev/lint.R $$MAXSPECTRUM_CHANGED

dist: setup
	$(once) sh tools/dev/dist.sh

check: dist
	$(once) sh tools/dev/check.sh $(tarball)

check-all: dist
	$(once) MAXSPECTRUM_TEST_RUNNER="$(CURDIR)/tools/dev/test.R" sh tools/dev/check.sh $(tarball)

# These three need root, for a Debian chroot that they keep in $MAXSPECTRUM_ROOTS or /var/tmp.
check-current: dist
	sh tools/dev/check-current.sh $(tarball)

test-oldest test-aarch64:
	sh tools/dev/test-toolchain.sh $(@:test-%=%)

document: setup
	Rscript tools/dev/document.R
	Rscript tools/dev/credit-crates.R

site: setup install
	sh tools/dev/setup.sh site
	Rscript tools/dev/site.R

# Timings. Both this and `results` rewrite tables in inst/results, which the articles show.
bench: setup install out/venv
	for script in speed database peers scaling stream; do Rscript bench/$$script.R || exit; done
	Rscript bench/regression.R time
	Rscript bench/totals.R time
	Rscript bench/joint.R time
	Rscript bench/backtest.R time

results: setup install
	sh tools/dev/setup.sh bench
	for script in accuracy incomplete calibration random-cases risk spliced stations power-tail \
		prior compare regression contrasts random-laws group-shapes warnings codes time-series years \
		clusters records totals joint classical backtest simulations paper-figures; \
		do Rscript bench/$$script.R || exit; done
	Rscript tools/dev/readme-figure.R

# Other packages' accuracy, which changes only with their versions.
peer-results: setup install out/venv
	Rscript vignettes/articles/peer-accuracy.R

out/venv:
	sh tools/dev/setup.sh bench
	python3 -m venv $@
	$@/bin/pip install --quiet tailestim==0.7.0 unibm==0.3.1 || { rm -r $@; exit 1; }

test-engines: setup install
	sh tools/dev/setup.sh engines
	python3 -m venv out/engines
	out/engines/bin/pip install --quiet duckdb pyspark sqlglot
	Rscript tools/dev/dialects.R out/engines/bin/python
	Rscript tools/dev/engines.R out/engines/bin/python

torture: install
	sh tools/dev/setup.sh torture
	Rscript tools/dev/torture.R gctorture
	R -d "valgrind --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=definite \
		--show-leak-kinds=definite" --no-echo -f tools/dev/torture.R

clean:
	rm -rf out src/*.o src/*.so
