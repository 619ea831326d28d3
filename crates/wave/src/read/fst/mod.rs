//! FST, through the `fst-reader` crate, which trusts its input more than we can.

mod blocks;

use std::cell::Cell;
use std::fs::File;
use std::io::BufReader;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use fst_reader::{
    FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, FstVarType,
    ReadSignalsError,
};

use self::blocks::damaged;
pub(super) use self::blocks::starts;
use super::collect::Collector;
use super::signal::Declarations;
use super::time::{End, TOO_LATE, Timescale};
use super::{Kind, Net, ReadError, Signal};

/// Changes in a batch.
const BATCH: usize = 1 << 14;

pub(super) struct Reader {
    file: FstReader<BufReader<File>>,
    pub timescale: Timescale,
    /// For each net, whether its values are of use.
    has_values: Vec<bool>,
    switches: Vec<blocks::Switch>,
}

impl Reader {
    pub fn open(file: File) -> Result<(Reader, Vec<Signal>), ReadError> {
        let (file, switches) = blocks::vetted(file)?;
        let mut file = guarded(|| FstReader::open(BufReader::new(file)))?.map_err(|_| damaged())?;
        let timescale = Timescale::new(1, file.get_header().timescale_exponent.into());
        let (mut declarations, mut has_values) = (Declarations::default(), Vec::new());
        let mut outcome = Ok(());
        let mut entry = |entry| match entry {
            FstHierarchyEntry::Scope { name, .. } => declarations.enter(&name),
            FstHierarchyEntry::UpScope => {
                declarations.leave();
                Ok(())
            }
            FstHierarchyEntry::Var { tpe, name, length, handle, is_alias, .. } => {
                let kind = match tpe {
                    FstVarType::GenericString | FstVarType::Event | FstVarType::Port => Kind::Other,
                    _ if tpe.is_real() => Kind::Real,
                    _ => Kind::Bits,
                };
                has_values.extend((!is_alias).then_some(kind != Kind::Other));
                if handle.get_index() >= has_values.len() {
                    return Err(damaged().to_string());
                }
                declarations.declare(&name, length.into(), kind, Net(handle.get_index() as u32))
            }
            _ => Ok(()),
        };
        guarded(|| {
            file.read_hierarchy(|next| {
                if outcome.is_ok() {
                    outcome = entry(next);
                }
            })
        })?
        .map_err(|_| damaged())?;
        outcome.map_err(ReadError::Unusable)?;
        let reader =
            Reader { file, timescale: timescale.ok_or_else(damaged)?, has_values, switches };
        Ok((reader, declarations.signals))
    }

    pub fn pass<C: Collector>(
        &mut self,
        plan: &C::Plan,
        nets: &[Net],
        mut sink: impl FnMut(&mut C) -> ControlFlow<()>,
    ) -> Result<Option<End>, ReadError> {
        let wanted = nets.iter().filter(|net| self.has_values.get(net.index()) == Some(&true));
        let handles = wanted.map(|net| FstSignalHandle::from_index(net.index())).collect();
        let filter = FstFilter::filter_signals(handles);
        let (timescale, last_tick) = (self.timescale, self.file.get_header().end_time);
        let picoseconds = |ticks| {
            timescale.picoseconds(ticks).ok_or_else(|| ReadError::Unusable(TOO_LATE.into()))
        };
        let (mut values, mut count, mut now) = (C::default(), 0, 0);
        let mut switches = self.switches.iter().peekable();

        // An error of `None` is the sink's wish to stop.
        let change = |ticks: u64, handle: FstSignalHandle, value: FstSignalValue| {
            if ticks < now {
                return Err(Some(damaged()));
            } else if ticks > now {
                values.time(picoseconds(ticks)?);
                now = ticks;
            }
            // Every value is dumped at a switch, so none is missed here.
            while let Some(switch) = switches.next_if(|switch| switch.ticks <= ticks) {
                values.switch(plan, switch.is_off);
            }
            let net = handle.get_index() as u32;
            match value {
                FstSignalValue::String(digits) => values.vector(plan, net, digits),
                FstSignalValue::Real(value) => values.real(plan, net, value),
            }
            count += 1;
            if count % BATCH == 0 {
                QUIET.set(false);
                sink(&mut values).continue_value().ok_or(None)?;
                QUIET.set(true);
                values.clear();
            }
            Ok(())
        };
        match guarded(|| self.file.read_signals(&filter, change))? {
            Ok(()) => {}
            Err(ReadSignalsError::CallbackError(error)) => return error.map_or(Ok(None), Err),
            Err(_) => return Err(damaged()),
        }
        let end = End { time: picoseconds(last_tick.max(now))?, cut_off: false };
        Ok(sink(&mut values).is_continue().then_some(end))
    }
}

thread_local! {
    /// Whether this thread is running `fst-reader`'s code.
    static QUIET: Cell<bool> = const { Cell::new(false) };
}

/// Runs `read`, and turns a panic in `fst-reader` into an error that prints nothing. Any other
/// panic reaches the hook that was there before, and goes on.
fn guarded<T>(read: impl FnOnce() -> T) -> Result<T, ReadError> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !QUIET.get() {
                earlier(info);
            }
        }));
    });
    QUIET.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    let in_reader = QUIET.replace(false);
    outcome.map_err(|payload| if in_reader { damaged() } else { panic::resume_unwind(payload) })
}
