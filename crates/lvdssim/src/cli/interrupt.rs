//! Cleaning up when a signal ends the command.

use std::sync::Once;

use super::child;
use crate::output;

/// Makes SIGINT, SIGTERM and SIGHUP remove the temporary files and end the child processes. The
/// command also works without the handlers, so a failure to install them is ignored.
pub fn catch_signals() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let _ = ctrlc::set_handler(|| {
            // The list stays locked until the exit, so that no new file can be started.
            let unfinished = output::unfinished();
            for path in unfinished.iter() {
                let _ = std::fs::remove_file(path);
            }
            child::end_all_and_exit(130);
        });
        // With a handler, a write past `ulimit -f` fails as on a full disk, and does not kill us.
        #[cfg(unix)]
        let _ =
            signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    });
}
