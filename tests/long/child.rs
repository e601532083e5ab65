//! Running an ignored test of this program as a process of its own.

use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// A process that takes this long hangs.
pub const PATIENCE: Duration = Duration::from_secs(300);

/// Runs `test` on the main thread of each process. With `ranks`, it is an MPI job on this machine's loopback.
pub fn command(test: &str, ranks: Option<usize>) -> Command {
    let program = std::env::current_exe().unwrap();
    let mut command = Command::new(if ranks.is_some() { "mpirun".into() } else { program.clone() });
    if let Some(ranks) = ranks {
        // Open MPI reads these, and other implementations ignore them.
        command.envs([
            ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
            ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
            ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
            ("OMPI_MCA_hwloc_base_binding_policy", "none"),
            ("OMPI_MCA_mpi_yield_when_idle", "1"),
            ("OMPI_MCA_pml", "ob1"),
            ("OMPI_MCA_btl", "self,vader"),
            ("OMPI_MCA_oob_tcp_if_include", "lo"),
        ]);
        // Jobs that start at once must not race to make one directory.
        command.env("OMPI_MCA_orte_tmpdir_base", scratch(&format!("{}-{ranks}", test.replace(':', ""))));
        command.env("MPIEXEC_TIMEOUT", PATIENCE.as_secs().to_string()).args(["-n", &ranks.to_string()]).arg(program);
    }
    command.args([test, "--exact", "--include-ignored", "--test-threads=1", "--nocapture"]);
    command.stdin(Stdio::null()).stdout(Stdio::null());
    command
}

pub fn wait(child: &mut Child) -> ExitStatus {
    let started = Instant::now();
    while started.elapsed() < 2 * PATIENCE {
        match child.try_wait().unwrap() {
            Some(status) => return status,
            None => std::thread::sleep(Duration::from_millis(10)),
        }
    }
    child.kill().unwrap();
    panic!("the process hangs");
}

/// Runs `test` in a process of its own, or in an MPI job, and checks that it ran and passed.
pub fn assert_passes(test: &str, ranks: Option<usize>) {
    let mut child = command(test, ranks).stdout(Stdio::piped()).spawn().unwrap();
    assert!(wait(&mut child).success(), "{test} failed on {ranks:?} ranks");
    let report = std::io::read_to_string(child.stdout.unwrap()).unwrap();
    assert!(report.contains("1 passed"), "{report}");
}

/// An empty directory.
pub fn scratch(name: &str) -> PathBuf {
    let directory = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("long").join(name);
    std::fs::remove_dir_all(&directory).unwrap_or_default();
    std::fs::create_dir_all(&directory).unwrap();
    directory
}
