/* R looks for this symbol; calling into the Rust archive also makes the linker keep it. */
void R_init_maxspectrum_extendr(void *dll);

/* extendr's wrappers turn a panic into an R error with no help from here. Its optional
   register_extendr_panic_hook() only hides Rust's report of the file and the line. No expected
   failure is a panic in this package, so that report marks a bug, and is kept. */
void R_init_maxspectrum(void *dll) {
  R_init_maxspectrum_extendr(dll);
}
