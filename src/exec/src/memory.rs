//! The memory limit of a process's control group, as Slurm, systemd and containers set it on Linux.

use std::fs::read_to_string;
use std::path::Path;

/// The lowest limit on this process's group or on a group above it, in bytes.
pub fn cgroup_memory() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    lowest_limit(&groups, &read_to_string("/proc/self/mountinfo").ok()?)
}

/// `groups` and `mounts` have the formats of `cgroup` and `mountinfo` in proc(5).
fn lowest_limit(groups: &str, mounts: &str) -> Option<u64> {
    let has_memory = |list: &str| list.split(',').any(|name| name == "memory");
    let of_mount = |line: &str| {
        let (place, kind) = line.split_once(" - ")?;
        let (mut place, kind) = (place.split(' ').skip(3), kind.split(' ').collect::<Vec<_>>());
        let (root, point) = (place.next()?, Path::new(place.next()?));
        let (file, is_unified) = match kind[..] {
            ["cgroup2", ..] => ("memory.max", true),
            ["cgroup", _, options] if has_memory(options) => ("memory.limit_in_bytes", false),
            _ => return None,
        };
        let own = groups.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            (if is_unified { controllers.is_empty() } else { has_memory(controllers) })
                .then_some(Path::new(path))
        })?;
        // A container sees its own group as the root of the mount.
        let own = point.join(own.strip_prefix(root).unwrap_or(Path::new("")));
        let groups = own.ancestors().take_while(|group| group.starts_with(point));
        // A group without a limit says "max", or has no such file.
        let limits =
            groups.filter_map(|group| read_to_string(group.join(file)).ok()?.trim().parse().ok());
        limits.chain(hierarchical_limit(&own)).min()
    };
    mounts.lines().filter_map(of_mount).min()
}

/// With version 1, the lowest limit of all groups above `group`, even of those that are not mounted.
fn hierarchical_limit(group: &Path) -> Option<u64> {
    let statistics = read_to_string(group.join("memory.stat")).ok()?;
    statistics
        .lines()
        .find_map(|line| line.strip_prefix("hierarchical_memory_limit ")?.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_from_the_own_group_upwards_counts() {
        let top = std::env::temp_dir().join(format!("gpe-cgroup-{}", std::process::id()));
        let limits = [
            ("two/slurm/memory.max", "5000\n"),
            ("two/slurm/job/memory.max", "max\n"),
            ("two/slurm/small/memory.max", "700\n"),
            ("one/memory.limit_in_bytes", "9223372036854771712\n"),
            ("one/job/memory.limit_in_bytes", "300\n"),
            ("one/pod/memory.limit_in_bytes", "9223372036854771712\n"),
            ("one/pod/memory.stat", "cache 1\nhierarchical_memory_limit 900\n"),
        ];
        for (file, limit) in limits {
            std::fs::create_dir_all(top.join(file).parent().unwrap()).unwrap();
            std::fs::write(top.join(file), limit).unwrap();
        }
        let mount = |root: &str, point: &str, kind: &str| {
            format!("36 32 0:33 {root} {}/{point} rw shared:9 - {kind}\n", top.display())
        };
        let two = mount("/", "two", "cgroup2 cgroup2 rw");
        let both = two.clone() + &mount("/", "one", "cgroup cgroup rw,memory");
        let contained = mount("/docker/abc", "one/job", "cgroup cgroup rw,memory");
        assert_eq!(lowest_limit("0::/slurm/job\n", &two), Some(5000));
        assert_eq!(lowest_limit("0::/slurm/small\n", &two), Some(700));
        assert_eq!(lowest_limit("0::/\n", &two), None);
        assert_eq!(lowest_limit("5:cpu:/other\n4:memory:/job\n0::/\n", &both), Some(300));
        assert_eq!(lowest_limit("4:memory:/docker/abc\n", &contained), Some(300));
        let below_a_hidden_limit = mount("/pods/abc", "one/pod", "cgroup cgroup rw,memory");
        assert_eq!(lowest_limit("4:memory:/pods/abc\n", &below_a_hidden_limit), Some(900));
        std::fs::remove_dir_all(top).unwrap();
    }
}
