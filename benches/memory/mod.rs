//! The most memory that this process has held, on Linux.

pub fn peak_megabytes() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<u64>().ok()
    });
    kilobytes.map_or("unknown".into(), |kilobytes| (kilobytes / 1024).to_string())
}
