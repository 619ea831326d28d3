//! FST. The `fst-reader` crate reads the hierarchy, and trusts its input more than we can. Values are
//! read here, since it would unpack each section whole and merge all signals, on one thread.

mod blocks;
mod list;
mod lz;
mod packed;
mod pass;
mod section;
mod stream;

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::BufReader;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use fst_reader::{FstHierarchyEntry, FstReader, FstVarType};

pub(super) use self::blocks::starts;
use self::blocks::{Contents, Width, damaged};
use self::pass::Pass;
use super::collect::Collector;
use super::signal::Declarations;
use super::time::{End, TOO_LATE, Timescale};
use super::{Kind, Net, ReadError, Signal};
use crate::ordered;

pub(super) struct Reader {
    file: File,
    pub timescale: Timescale,
    /// For each net, whether its values are of use.
    has_values: Vec<bool>,
    contents: Contents,
}

impl Reader {
    pub fn open(file: File) -> Result<(Reader, Vec<Signal>), ReadError> {
        let (file, contents) = blocks::vetted(file)?;
        let mut reader =
            guarded(|| FstReader::open(BufReader::new(&file)))?.map_err(|_| damaged())?;
        let timescale = Timescale::new(1, reader.get_header().timescale_exponent.into());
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
            reader.read_hierarchy(|next| {
                if outcome.is_ok() {
                    outcome = entry(next);
                }
            })
        })?
        .map_err(|_| damaged())?;
        outcome.map_err(ReadError::Unusable)?;
        let reader =
            Reader { file, timescale: timescale.ok_or_else(damaged)?, has_values, contents };
        Ok((reader, declarations.signals))
    }

    pub fn pass<C: Collector>(
        &mut self,
        plan: &C::Plan,
        nets: &[Net],
        threads: usize,
        mut sink: impl FnMut(&mut C) -> ControlFlow<()> + Send,
    ) -> Result<Option<End>, ReadError> {
        let (contents, timescale) = (&self.contents, self.timescale);
        let with_width = |net: &Net| match (
            self.has_values.get(net.index())?,
            *contents.widths.get(net.index())?,
        ) {
            (false, _) | (_, Width::Any) => None,
            (_, Width::Real) if C::taps(plan).is_some() => None,
            (_, width) => Some((net.0, width)),
        };
        let wanted = BTreeSet::from_iter(nets.iter().filter_map(with_width)).into_iter().collect();
        let mut pass = Pass::<C>::new((&self.file, contents), timescale, plan, wanted);
        let mut flow = ControlFlow::Continue(());
        ordered(
            threads,
            |batch| pass.next(batch),
            |batch| batch.complete(timescale),
            |batch| {
                flow = sink(&mut batch.values);
                Ok(flow)
            },
        )?;
        let time =
            timescale.picoseconds(contents.end).ok_or_else(|| ReadError::Unusable(TOO_LATE.into()));
        flow.is_continue().then(|| Ok(End { time: time?, cut_off: false })).transpose()
    }
}

thread_local! {
    /// Whether this thread is running `fst-reader`'s code.
    static QUIET: Cell<bool> = const { Cell::new(false) };
}

/// Runs `read`, and turns a panic in `fst-reader` into an error that prints nothing. Any other
/// panic reaches the hook that was there before.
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
    QUIET.set(false);
    outcome.map_err(|_| damaged())
}
