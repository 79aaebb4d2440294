//! The programs that a command has started and left running.

use super::process::end_group;
use std::time::{Duration, Instant};

/// The variable in the environment of all that a simulation starts. It holds the simulation's folder.
pub const MARK: &str = "EGRO_SIMULATION";
/// For a solver to give back its licence, and for `srun` to end its step.
const GRACE: Duration = Duration::from_secs(3);
const POLL: Duration = Duration::from_millis(20);

/// The processes of a simulation, which began with the leader of a process group.
pub struct Processes {
    pub leader: u32,
    /// Only Linux shows the environment of another process.
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    pub mark: std::ffi::OsString,
}

impl Processes {
    /// The groups that have a living process. One that has left the leader's counts while it works in the
    /// simulation's folder: a daemon that serves other simulations too has moved out.
    #[cfg(target_os = "linux")]
    fn groups(&self) -> Vec<u32> {
        use std::fs::{read, read_link, read_to_string};
        let (mark, here) = (
            [MARK.as_bytes(), b"=", self.mark.as_encoded_bytes()].concat(),
            std::env::current_dir(),
        );
        let group = |process: std::path::PathBuf| {
            let status = read_to_string(process.join("stat")).ok()?;
            let fields = Vec::from_iter(status.rsplit_once(") ")?.1.split(' ').take(3));
            let group: u32 = fields.get(2).filter(|_| fields[0] != "Z")?.parse().ok()?;
            let has_strayed = || {
                let is_here = read_link(process.join("cwd")).ok()?.starts_with(here.as_ref().ok()?);
                let variables = is_here.then(|| read(process.join("environ")))?.ok()?;
                Some(variables.split(|&byte| byte == 0).any(|variable| variable == mark))
            };
            (group == self.leader || has_strayed()?).then_some(group)
        };
        let processes = std::fs::read_dir("/proc").into_iter().flatten().flatten();
        processes.filter_map(|entry| group(entry.path())).filter(|&group| group > 1).collect()
    }

    #[cfg(all(unix, not(target_os = "linux")))]
    fn groups(&self) -> Vec<u32> {
        let group = nix::unistd::Pid::from_raw(self.leader as i32);
        Vec::from_iter(nix::sys::signal::killpg(group, None).is_ok().then_some(self.leader))
    }

    /// Windows forgets whose children they were once the leader has ended.
    #[cfg(windows)]
    fn groups(&self) -> Vec<u32> {
        Vec::new()
    }

    /// Whether all have ended within some time.
    pub fn end_within(&self, time: Duration) -> bool {
        let start = Instant::now();
        while !self.groups().is_empty() {
            if start.elapsed() >= time {
                return false;
            }
            std::thread::sleep(POLL);
        }
        true
    }

    /// Asks them to end, and kills those that do not.
    pub fn end(&self) {
        let signal = |is_forced| {
            let groups = std::collections::BTreeSet::from_iter(
                self.groups().into_iter().chain([self.leader]),
            );
            groups.into_iter().for_each(|group| end_group(group, is_forced));
        };
        signal(false);
        if !self.end_within(GRACE) {
            signal(true);
            self.end_within(GRACE);
        }
    }
}
