//! The engine's process: how it is started, and what it does.

use std::error::Error as StdError;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::fs::File;
use std::io::{self, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::process::{self, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{env, thread};

use super::config::{self, Account};
use super::folder::{Address, Folder};
use super::{EngineOptions, POLL_INTERVAL, install};
use crate::error::{Error, ErrorKind, Result};

/// The first argument of an engine's process. The folder, library and accounts follow.
const MARKER: &str = "--serve-embedded-clickhouse";
/// How long queries that nobody is waiting for can hold up the exit.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(5);

static CAN_HOST: AtomicBool = AtomicBool::new(false);

/// Call this first in `main`. In a process that was started to be the engine it never returns.
pub fn host_if_asked() {
    CAN_HOST.store(true, Ordering::Relaxed);
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    if let [marker, folder, library, accounts] = arguments.as_slice()
        && marker == MARKER
    {
        let accounts = serde_json::from_slice::<Vec<Account>>(accounts.as_encoded_bytes());
        let folder = Folder::at(folder.as_ref());
        if let Err(cause) = serve(&folder, library.as_ref(), &accounts.unwrap_or_default()) {
            let _ = writeln!(io::stderr(), "{cause}");
            exit(1);
        }
        exit(0);
    }
}

/// An engine process that this one started. Dropping it leaves the engine running.
pub(super) struct Child(thread::JoinHandle<()>);

impl Child {
    pub(super) fn has_exited(&self) -> bool {
        self.0.is_finished()
    }
}

pub(super) fn spawn(folder: &Folder, options: &EngineOptions) -> Result<Child> {
    if !CAN_HOST.load(Ordering::Relaxed) {
        let message = "This program cannot start the embedded engine. Call \
                       tenon_clickhouse::embedded::host_if_asked() at the top of its main function.";
        return Err(Error::new(ErrorKind::EngineFailed, message));
    }
    let library = options.library.clone().map_or_else(install::library, Ok)?;
    let spawn = || {
        let mut command = Command::new(own_program()?);
        command.arg(MARKER).arg(&folder.path).arg(std::path::absolute(&library)?);
        command.arg(serde_json::to_string(&options.accounts)?);
        command.current_dir(&folder.path).env("TZ", "UTC");
        // It may outlive us, so it must not keep our pipes open or get our terminal's Ctrl+C.
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(folder.log()?);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn()?;
        thread::Builder::new().spawn(move || drop(child.wait())).map(Child)
    };
    spawn().map_err(|cause| folder.unusable(cause))
}

fn own_program() -> io::Result<PathBuf> {
    // Linux can still run a program that an upgrade has replaced on disk.
    env::current_exe().map(|path| if path.exists() { path } else { "/proc/self/exe".into() })
}

fn serve(folder: &Folder, library: &Path, accounts: &[Account]) -> Result<(), Box<dyn StdError>> {
    let Some(lock) = claim(folder)? else { return Ok(()) };
    // It must be held until the process is gone.
    std::mem::forget(lock);
    folder.forget_last_engine()?;

    let (lifeline, lifeline_writer) = io::pipe()?;
    let watched = folder.clone();
    thread::spawn(move || {
        let _keeps_users_waiting = watched.wait_until_unused();
        drop(lifeline_writer);
        thread::sleep(SHUTDOWN_GRACE);
        exit(0);
    });

    let path = folder.path.to_str().ok_or("the folder's name is not valid Unicode; rename it.")?;
    let password = uuid::Uuid::new_v4().simple().to_string();
    let config_path = format!("{path}/config.xml");
    folder.write("config.xml", &config::xml(&config_path, &password, accounts))?;
    let library = Library::load(library)?;
    let port = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port();
    folder.publish(&Address { port, password, pid: process::id() })?;
    // The query reads the pipe until it is closed, and the engine then shuts down in good order.
    // The port closes first, while the query still holds the only session of `default`.
    library.run(&[
        "clickhouse".to_owned(),
        format!("--path={path}/data"),
        format!("--config-file={config_path}"),
        "--listen_host=127.0.0.1".to_owned(),
        format!("--http_port={port}"),
        format!(
            "--query=CREATE DATABASE IF NOT EXISTS default; SYSTEM START LISTEN HTTP; \
             SELECT count() FROM file('{}', 'LineAsString'); SYSTEM STOP LISTEN HTTP",
            path_of(&lifeline)
        ),
    ])
}

/// The engine's lock, or `None` if another engine has it. Users take it for a moment to look.
fn claim(folder: &Folder) -> io::Result<Option<File>> {
    for _ in 0..20 {
        match folder.claim()? {
            None => thread::sleep(POLL_INTERVAL),
            lock => return Ok(lock),
        }
    }
    Ok(None)
}

#[cfg(unix)]
fn path_of(pipe: &io::PipeReader) -> String {
    format!("/dev/fd/{}", std::os::fd::AsRawFd::as_raw_fd(pipe))
}

/// The library exists only for Unix, so loading it has already failed.
#[cfg(not(unix))]
fn path_of(_: &io::PipeReader) -> String {
    String::new()
}

struct Library {
    query_cmdline: unsafe extern "C" fn(c_int, *mut *mut c_char) -> *mut c_void,
    result_error: unsafe extern "C" fn(*mut c_void) -> *const c_char,
}

#[allow(unsafe_code)]
impl Library {
    fn load(path: &Path) -> Result<Self, String> {
        // SAFETY: the signatures are those of `chdb.h`, and the library is never unloaded.
        let load = || unsafe {
            let library = Box::leak(Box::new(libloading::Library::new(path)?));
            let query_cmdline = *library.get("chdb_query_cmdline")?;
            Ok(Self { query_cmdline, result_error: *library.get("chdb_result_error")? })
        };
        load().map_err(|error: libloading::Error| {
            let cause = error.source().map_or_else(|| error.to_string(), ToString::to_string);
            format!(
                "its library cannot be loaded ({cause}). Delete {} and run `tenon engine install`, \
                 or correct TENON_LIBCHDB.",
                path.display()
            )
        })
    }

    /// Blocks until the command line's query has ended.
    fn run(&self, arguments: &[String]) -> Result<(), Box<dyn StdError>> {
        let pointer = |argument: &String| CString::new(argument.as_str()).map(CString::into_raw);
        let mut pointers = arguments.iter().map(pointer).collect::<Result<Vec<_>, _>>()?;
        let count = c_int::try_from(pointers.len())?;
        pointers.push(std::ptr::null_mut());
        // SAFETY: the arguments are C strings that are never freed, and null is checked for.
        unsafe {
            let result = (self.query_cmdline)(count, pointers.as_mut_ptr());
            let error =
                if result.is_null() { std::ptr::null() } else { (self.result_error)(result) };
            if error.is_null() {
                Ok(())
            } else {
                Err(CStr::from_ptr(error).to_string_lossy().into())
            }
        }
    }
}

/// Skips the library's exit handlers, which wait for threads that may still be at work.
#[allow(unsafe_code)]
fn exit(status: c_int) -> ! {
    unsafe extern "C" {
        safe fn _exit(status: c_int) -> !;
    }
    _exit(status)
}
