//! How WebKitGTK draws on a machine without a GPU, such as a virtual one or a remote desktop.

use std::{env, fs};

const NO_COMPOSITING: &str = "WEBKIT_DISABLE_COMPOSITING_MODE";

/// Without a GPU, WebKit emulates one, which takes several times as long for a frame as plain
/// drawing does. Call this before any thread is started.
pub(crate) fn avoid_an_emulated_gpu() {
    if cfg!(target_os = "linux") && env::var_os(NO_COMPOSITING).is_none() && !has_gpu() {
        // SAFETY: there is no other thread yet to read the environment.
        #[expect(unsafe_code)]
        unsafe {
            env::set_var(NO_COMPOSITING, "1");
        }
    }
}

fn has_gpu() -> bool {
    let mut devices = fs::read_dir("/dev/dri").into_iter().flatten().flatten();
    devices.any(|device| {
        device.file_name().to_string_lossy().starts_with("renderD")
            && fs::File::open(device.path()).is_ok()
    })
}
