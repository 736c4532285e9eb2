//! Finding the engine's library, and fetching it into the user's cache.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fmt};

use base64::Engine as _;
use base64::prelude::BASE64_STANDARD;
use sha2::{Digest, Sha512};

use crate::error::{Error, ErrorKind, Result};

const VERSION: &str = "26.7.3-stable.1";
const LIBRARY: &str = "libchdb.so";
const OVERRIDE: &str = "TENON_LIBCHDB";

struct Package {
    name: &'static str,
    /// As npm writes it, without `sha512-`.
    hash: &'static str,
}

/// The package for this platform, where its hash has been checked.
const PACKAGE: Option<Package> = if cfg!(all(
    target_os = "linux",
    target_arch = "x86_64",
    target_env = "gnu"
)) {
    Some(Package {
        name: "@chdb/lib-linux-x64-gnu",
        hash: "XP97mMqnc5tZpKQywR8N7cLTsHNiTmHr30pC5mzo3jWmukjKn2IBa60c2B/gWUNcuFjOMjWoorQICCqBVj5wpw==",
    })
} else {
    None
};

/// What [`install`] is about to do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstallStep {
    /// Wait for another process that is installing the engine.
    Waiting,
    /// Fetch the package.
    Downloading,
    /// Compare it with the pinned hash.
    Verifying,
    /// Unpack the library into the user's cache folder.
    Unpacking,
}

impl fmt::Display for InstallStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Waiting => "Waiting for another installation of the engine",
            Self::Downloading => "Downloading the engine",
            Self::Verifying => "Checking the download",
            Self::Unpacking => "Unpacking the engine",
        })
    }
}

/// The engine's library: the file that `TENON_LIBCHDB` names, the one that was packaged with this
/// program, or the installed one.
pub fn library() -> Result<PathBuf> {
    let missing = |message| Error::new(ErrorKind::EngineMissing, message);
    if cfg!(windows) {
        let message =
            "The embedded engine does not exist for Windows. Connect to a ClickHouse server.";
        return Err(missing(message.to_owned()));
    }
    if let Some(path) = named_library() {
        let message = format!(
            "{OVERRIDE} names {}, which is not a file. Correct it, or unset it and run \
             `tenon engine install`.",
            path.display()
        );
        return path.is_file().then_some(path).ok_or_else(|| missing(message));
    }
    if let Some(path) = packaged_library() {
        return Ok(path);
    }
    let path = package().and_then(|_| cache())?.join(LIBRARY);
    let message = "The embedded engine is not installed. Run `tenon engine install`, or connect to \
                   a ClickHouse server.";
    path.is_file().then_some(path).ok_or_else(|| missing(message.to_owned()))
}

/// Fetches the library with `npm` unless [`library`] finds it, and returns its path. It blocks.
///
/// Several processes may call this at once, and one that is interrupted leaves no half of a library.
pub fn install(on_step: impl FnMut(InstallStep)) -> Result<PathBuf> {
    match library() {
        Err(_) if !cfg!(windows) && named_library().is_none() => {
            let (package, cache) = (package()?, cache()?);
            let download = |into: &Path| npm_pack(package.name, into);
            install_into(&cache, package.hash, download, on_step).map_err(|cause| {
                let message = format!(
                    "The engine was not installed in {}: {cause}. It needs npm, access to npm's \
                     registry and 1 GB of room; or set {OVERRIDE} to a {LIBRARY} that you have.",
                    cache.display()
                );
                Error::new(ErrorKind::EngineInstall, message)
            })
        }
        found => found,
    }
}

fn named_library() -> Option<PathBuf> {
    env::var_os(OVERRIDE).filter(|path| !path.is_empty()).map(PathBuf::from)
}

/// Where the bundler puts resources: `/usr/lib/Tenon` beside `/usr/bin`, or an .app's `Resources`.
fn packaged_library() -> Option<PathBuf> {
    let program = env::current_exe().ok()?;
    // macOS gives the path of a link to the program, and not its own.
    let program = program.canonicalize().unwrap_or(program);
    let resources = if cfg!(target_os = "macos") { "Resources" } else { "lib/Tenon" };
    Some(program.parent()?.parent()?.join(resources).join(LIBRARY)).filter(|path| path.is_file())
}

fn package() -> Result<Package> {
    PACKAGE.ok_or_else(|| {
        let message = format!(
            "Tenon cannot install the embedded engine on {} {}. Connect to a ClickHouse server, or \
             set {OVERRIDE} to chDB's library for this platform.",
            env::consts::OS,
            env::consts::ARCH
        );
        Error::new(ErrorKind::EngineMissing, message)
    })
}

fn cache() -> Result<PathBuf> {
    let cache = dirs::cache_dir().ok_or_else(|| {
        let message = format!("There is no cache folder for the engine. Set HOME or {OVERRIDE}.");
        Error::new(ErrorKind::EngineMissing, message)
    })?;
    Ok(cache.join("tenon").join("engine").join(VERSION))
}

fn install_into(
    cache: &Path,
    hash: &str,
    download: impl FnOnce(&Path) -> io::Result<PathBuf>,
    mut on_step: impl FnMut(InstallStep),
) -> io::Result<PathBuf> {
    fs::create_dir_all(cache)?;
    let lock = File::create(cache.join("install.lock"))?;
    if let Err(TryLockError::WouldBlock) = lock.try_lock() {
        on_step(InstallStep::Waiting);
        lock.lock()?;
    }
    let installed = cache.join(LIBRARY);
    if installed.is_file() {
        return Ok(installed);
    }
    // Under the lock, whatever is in here was left by an installation that was interrupted.
    let staging = cache.join("staging");
    let _ = fs::remove_dir_all(&staging);
    fs::create_dir_all(&staging)?;
    let work = tempfile::tempdir_in(&staging)?;

    on_step(InstallStep::Downloading);
    let archive = download(work.path())?;
    on_step(InstallStep::Verifying);
    if sha512(&archive)? != hash {
        return Err(io::Error::other("the download does not have the expected hash"));
    }
    on_step(InstallStep::Unpacking);
    let unpacked = work.path().join(LIBRARY);
    unpack(&archive, &unpacked)?;
    fs::rename(unpacked, &installed)?;
    Ok(installed)
}

/// `npm pack` fetches a package's archive and runs none of its scripts.
fn npm_pack(name: &str, into: &Path) -> io::Result<PathBuf> {
    let output = Command::new("npm")
        .args(["pack", "--ignore-scripts", "--loglevel=error", &format!("{name}@{VERSION}")])
        .current_dir(into)
        .stdin(Stdio::null())
        .output()
        .map_err(|cause| io::Error::other(format!("npm cannot be run ({cause})")))?;
    let printed = String::from_utf8_lossy(&output.stdout);
    match printed.lines().last() {
        Some(archive) if output.status.success() => Ok(into.join(archive.trim())),
        _ => {
            let complaint = String::from_utf8_lossy(&output.stderr);
            let complaint: Vec<_> = complaint.lines().take(4).collect();
            Err(io::Error::other(format!("npm failed ({})", complaint.join("; "))))
        }
    }
}

fn sha512(path: &Path) -> io::Result<String> {
    let mut hasher = Sha512::new();
    io::copy(&mut BufReader::with_capacity(1 << 20, File::open(path)?), &mut hasher)?;
    Ok(BASE64_STANDARD.encode(hasher.finalize()))
}

fn unpack(archive: &Path, destination: &Path) -> io::Result<()> {
    let mut archive = tar::Archive::new(flate2::read::GzDecoder::new(File::open(archive)?));
    for entry in archive.entries()? {
        let mut entry = entry?;
        if entry.path()?.ends_with(LIBRARY) {
            let mut file = File::create(destination)?;
            io::copy(&mut BufReader::with_capacity(1 << 20, &mut entry), &mut file)?;
            return file.sync_all();
        }
    }
    Err(io::Error::other(format!("the download has no {LIBRARY}")))
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    fn pack(into: &Path) -> io::Result<PathBuf> {
        let path = into.join("package.tgz");
        let gzip = flate2::write::GzEncoder::new(File::create(&path)?, flate2::Compression::fast());
        let mut archive = tar::Builder::new(gzip);
        let mut header = tar::Header::new_gnu();
        header.set_size(6);
        archive.append_data(&mut header, "package/libchdb.so", &b"engine"[..])?;
        archive.into_inner()?.finish().map(|_| path)
    }

    #[test]
    fn concurrent_installs_download_once_and_clear_leftovers() {
        let (scratch, cache) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let hash = sha512(&pack(scratch.path()).unwrap()).unwrap();
        let leftover = cache.path().join("staging/half");
        fs::create_dir_all(&leftover).unwrap();
        let downloads = AtomicUsize::new(0);
        let download = |into: &Path| {
            downloads.fetch_add(1, Ordering::Relaxed);
            pack(into)
        };
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| {
                    let library = install_into(cache.path(), &hash, download, |_| {}).unwrap();
                    assert_eq!(fs::read(library).unwrap(), b"engine");
                });
            }
        });
        assert_eq!(downloads.into_inner(), 1);
        assert!(!leftover.exists());
    }

    #[test]
    fn a_download_with_another_hash_installs_nothing() {
        let cache = tempfile::tempdir().unwrap();
        let error = install_into(cache.path(), "other", pack, |_| {}).unwrap_err();
        assert!(error.to_string().contains("expected hash"));
        assert!(!cache.path().join(LIBRARY).exists());
        assert_eq!(fs::read_dir(cache.path().join("staging")).unwrap().count(), 0);
    }
}
