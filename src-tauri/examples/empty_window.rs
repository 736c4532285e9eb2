//! The app's window with nothing in it, beside which `make bench` measures the app's launch.

use std::error::Error;

use tauri::WebviewUrl;

#[path = "../src/drawing.rs"]
mod drawing;

fn main() -> Result<(), Box<dyn Error>> {
    drawing::avoid_an_emulated_gpu();
    let mut context = tauri::generate_context!();
    for window in &mut context.config_mut().app.windows {
        window.url = WebviewUrl::External("about:blank".parse()?);
    }
    Ok(tauri::Builder::default().run(context)?)
}
