//! Whether the user has pressed Ctrl-C. Only R's flag is read, so any thread may ask, and R raises
//! the interrupt itself once the core has returned.

use std::ffi::c_int;
use std::ptr::addr_of;

extern "C" {
    #[cfg_attr(windows, link_name = "UserBreak")]
    static mut R_interrupts_pending: c_int;
    static mut R_interrupts_suspended: c_int;
}

pub fn is_pending() -> bool {
    // SAFETY: both are words that live as long as R, and are only read.
    unsafe {
        addr_of!(R_interrupts_pending).read_volatile() != 0
            && addr_of!(R_interrupts_suspended).read_volatile() == 0
    }
}
