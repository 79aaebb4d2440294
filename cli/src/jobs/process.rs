//! Processes and signals, as each system has them.

use super::folder::{Folder, Job};
use anyhow::{Context, Result};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};

/// Found once, since the file may be replaced while a study runs.
pub static THIS_PROGRAM: LazyLock<PathBuf> =
    LazyLock::new(|| std::env::current_exe().unwrap_or("egro".into()));

/// It is raised by Ctrl-C or a request to terminate. A second Ctrl-C ends the process at once.
pub fn interrupt_flag() -> Result<Arc<AtomicBool>> {
    let raised = Arc::new(AtomicBool::new(false));
    flag::register_conditional_shutdown(SIGINT, 130, raised.clone())?;
    for signal in [SIGINT, SIGTERM] {
        flag::register(signal, raised.clone())?;
    }
    Ok(raised)
}

/// In a group of its own, a process does not get the terminal's signals, and can be ended with
/// all that it has started.
pub fn spawn_as_group(command: &mut Command) -> std::io::Result<Child> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    #[cfg(windows)]
    {
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        // A hidden console of its own, since closing the user's would end all that is attached to it.
        const CREATE_NO_WINDOW: u32 = 0x800_0000;
        let flags = CREATE_NEW_PROCESS_GROUP | CREATE_NO_WINDOW;
        std::os::windows::process::CommandExt::creation_flags(command, flags);
    }
    command.spawn()
}

/// Asks a group to end, or with `is_forced` kills it.
#[cfg(unix)]
pub fn end_group(leader: u32, is_forced: bool) {
    use nix::sys::signal::{Signal, killpg};
    let signal = if is_forced { Signal::SIGKILL } else { Signal::SIGTERM };
    let _ = killpg(nix::unistd::Pid::from_raw(leader as i32), signal);
}

/// Windows cannot ask a console program to end.
#[cfg(windows)]
pub fn end_group(leader: u32, _: bool) {
    let _ = Command::new("taskkill").args(["/F", "/T", "/PID", &leader.to_string()]).output();
}

/// The file that Windows means by a program's name, given `PATH` and `PATHEXT`. Rust tries only `.exe`,
/// and many solvers are batch files, such as `abaqus.bat`.
pub fn with_extension(program: &Path, folders: &[PathBuf], extensions: &str) -> Option<PathBuf> {
    let is_bare = program.components().count() == 1;
    let folders = if is_bare { folders } else { &[PathBuf::new()] };
    let extended = |(folder, extension): (&PathBuf, &str)| {
        let mut name = folder.join(program).into_os_string();
        name.push(extension.to_lowercase());
        Some(PathBuf::from(name)).filter(|path| path.is_file())
    };
    // Other kinds of file need a shell.
    let is_runnable = |own: &&str| [".com", ".exe", ".bat", ".cmd"].contains(&&*own.to_lowercase());
    let endings = || extensions.split(';').filter(is_runnable);
    folders.iter().flat_map(|folder| endings().map(move |own| (folder, own))).find_map(extended)
}

/// Starts the supervisor of a job.
pub fn start(folder: &Folder, job: &Job) -> Result<Child> {
    folder.set_job(job)?;
    let mut command = Command::new(&*THIS_PROGRAM);
    command.arg("supervise").current_dir(&folder.0);
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    spawn_as_group(&mut command)
        .with_context(|| format!("{} cannot be started", THIS_PROGRAM.display()))
}

#[test]
fn a_batch_file_is_found_by_its_bare_name() {
    let folders = [0, 1].map(|_| tempfile::tempdir().unwrap());
    let path = folders.each_ref().map(|folder| folder.path().to_owned());
    for file in [path[0].join("abaqus.js"), path[0].join("abaqus.bat"), path[1].join("abaqus.exe")]
    {
        std::fs::write(file, "").unwrap();
    }
    let find = |program: &Path| with_extension(program, &path, ".JS;.EXE;.BAT");
    assert_eq!(find("abaqus".as_ref()), Some(path[0].join("abaqus.bat")));
    assert_eq!(find(&path[1].join("abaqus")), Some(path[1].join("abaqus.exe")));
    assert_eq!(find("nastran".as_ref()), None);
}
