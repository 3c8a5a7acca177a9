//! How much memory the process can still take: the least of what the machine, its control groups and
//! `ulimit` leave.

/// In bytes, unless the system does not say.
pub(crate) fn available_memory() -> Option<u64> {
    #[cfg(target_os = "linux")]
    let known = {
        let root = std::path::Path::new("/");
        [linux::machine(root), linux::control_groups(root), addresses_left()]
    };
    #[cfg(not(target_os = "linux"))]
    let known = {
        let mut system = sysinfo::System::new();
        system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
        [Some(system.available_memory()).filter(|&bytes| bytes > 0)]
    };
    known.into_iter().flatten().min()
}

/// What `ulimit -v` and `ulimit -d` leave, if either is set. In Python, much may be taken already.
pub(super) fn addresses_left() -> Option<u64> {
    #[cfg(target_os = "linux")]
    return linux::addresses();
    #[cfg(not(target_os = "linux"))]
    return None;
}

/// The files that proc(5) and cgroups(7) describe. Any of them may be missing, as in a chroot.
#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::path::Path;

    fn read(path: impl AsRef<Path>) -> String {
        String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned()
    }

    /// The number after `key`, in a file with a key and a number on each line.
    fn value(text: &str, key: &str) -> Option<u64> {
        let mut lines = text.lines().map(str::split_whitespace);
        lines.find_map(|mut words| (words.next()? == key).then(|| words.next()?.parse().ok())?)
    }

    pub(super) fn machine(root: &Path) -> Option<u64> {
        let counts = read(root.join("proc/meminfo"));
        let kibibytes = value(&counts, "MemAvailable:").or_else(|| value(&counts, "MemFree:"));
        kibibytes.map(|count| count.saturating_mul(1024))
    }

    pub(super) fn addresses() -> Option<u64> {
        use rustix::process::{Resource, getrlimit};
        let left = |(resource, key)| {
            let limit = getrlimit(resource).current?;
            Some(limit.saturating_sub(value(&read("/proc/self/status"), key).unwrap_or(0) << 10))
        };
        [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")].into_iter().filter_map(left).min()
    }

    /// What the tightest limit leaves, of the process's own group and of every group above it.
    pub(super) fn control_groups(root: &Path) -> Option<u64> {
        let (groups, mounts) = (read(root.join("proc/self/cgroup")), read(root.join("proc/self/mountinfo")));
        let left_under = |mount: &str| {
            let (place, kind) = mount.split_once(" - ")?;
            let is_v2 = kind.starts_with("cgroup2 ");
            let has_memory = |names: &str| names.split([',', ' ']).any(|name| name == "memory");
            if !(is_v2 || kind.starts_with("cgroup ") && has_memory(kind)) {
                return None;
            }
            let own = groups.lines().find_map(|line| {
                let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
                (if is_v2 { controllers.is_empty() } else { has_memory(controllers) })
                    .then_some(Path::new(path))
            })?;
            let mut fields =
                place.split(' ').skip(3).map(|it| it.replace("\\040", " ").replace("\\134", "\\"));
            let (mounted_group, mount_point) = (fields.next()?, fields.next()?);
            // A container often has only its own part of the tree mounted.
            let below = own.strip_prefix(mounted_group).unwrap_or(Path::new(""));
            let top = root.join(mount_point.trim_start_matches('/'));
            below.ancestors().filter_map(|group| left_in(&top.join(group))).min()
        };
        mounts.lines().filter_map(left_under).min()
    }

    /// The page cache does not count as used, since the group can have it back.
    fn left_in(group: &Path) -> Option<u64> {
        let counts = read(group.join("memory.stat"));
        // Version 2 writes "max" for no limit. Version 1 also gives the limit of the groups out of sight.
        let limits = ["memory.max", "memory.high", "memory.limit_in_bytes"]
            .map(|name| read(group.join(name)).trim().parse::<u64>().ok());
        let limit = limits.into_iter().flatten().chain(value(&counts, "hierarchical_memory_limit")).min()?;
        Some(
            limit.saturating_sub(value(&counts, "anon").or_else(|| value(&counts, "total_rss")).unwrap_or(0)),
        )
    }

    #[cfg(test)]
    mod tests {
        use super::*;

        fn left(files: &[(&str, &str)]) -> (Option<u64>, Option<u64>) {
            let root = tempfile::tempdir().unwrap();
            for (path, text) in files {
                let path = root.path().join(path);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, text).unwrap();
            }
            (machine(root.path()), control_groups(root.path()))
        }

        #[test]
        fn the_tightest_group_above_the_process_counts() {
            let version_2 = [
                ("proc/meminfo", "MemFree: 1 kB\nMemAvailable:   8 kB\n"),
                ("proc/self/cgroup", "0::/jobs/7/step\n"),
                ("proc/self/mountinfo", "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"),
                ("sys/fs/cgroup/jobs/memory.max", "9000\n"),
                ("sys/fs/cgroup/jobs/7/memory.max", "5000\n"),
                ("sys/fs/cgroup/jobs/7/memory.stat", "anon_thp 7\nanon 1000\nfile 3000\n"),
                ("sys/fs/cgroup/jobs/7/step/memory.max", "max\n"),
            ];
            assert_eq!(left(&version_2), (Some(8192), Some(4000)));
            let version_1 = [
                ("proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/ab/job\n0::/\n"),
                (
                    "proc/self/mountinfo",
                    "3 2 0:9 /docker/ab /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n",
                ),
                ("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
                ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "3000\n"),
                ("sys/fs/cgroup/memory/job/memory.stat", "rss 1\ntotal_rss 500\n"),
            ];
            assert_eq!(left(&version_1), (None, Some(2500)));
            assert_eq!(left(&[]), (None, None));
        }
    }
}
