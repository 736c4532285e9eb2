use tauri_build::{AppManifest, Attributes};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The folder is embedded. An empty one lets the Rust side be checked before the UI is built.
    std::fs::create_dir_all("ui/dist")?;
    for folder in ["ui/dist", "src-tauri/capabilities", "src-tauri/permissions"] {
        println!("cargo::rerun-if-changed={folder}");
    }
    let attributes = Attributes::new()
        .capabilities_path_pattern("src-tauri/capabilities/*.json")
        .app_manifest(AppManifest::new().permissions_path_pattern("src-tauri/permissions/*.json"));
    Ok(tauri_build::try_build(attributes)?)
}
