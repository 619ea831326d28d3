//! What a front end supplies to a job: the machine to use, and where its remarks go.

use std::fmt::{self, Display};
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, PoisonError};

use lvdssim_link::{Backend, OptionSyntax};

use crate::terminal_text::message_text;

/// Something that a job reports beside its result. The command prints it to standard error.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Remark {
    /// Something that was guessed or assumed.
    Note(String),
    /// Something that is probably a mistake, such as a mode that the panel does not accept.
    Warning(String),
}

/// Takes the amount of work that is done. The progress bar disappears when this is dropped.
pub type Progress = Box<dyn Fn(u64) + Send + Sync>;
pub type Listener = Arc<dyn Fn(&Remark) + Send + Sync>;

#[derive(Clone)]
pub struct Context {
    /// Neither the threads nor the back end change any output.
    pub threads: usize,
    pub backend: Backend,
    pub syntax: OptionSyntax,
    /// Gets each remark as soon as it is made.
    pub listener: Listener,
    /// Starts a progress bar, from its label and the total amount of work if that is known.
    pub start_progress: fn(&str, Option<u64>) -> Progress,
    /// The remarks of the current run.
    remarks: Arc<Mutex<Vec<Remark>>>,
}

impl Default for Context {
    fn default() -> Context {
        Context {
            threads: std::thread::available_parallelism().map_or(1, NonZeroUsize::get),
            backend: Backend::default(),
            syntax: OptionSyntax::default(),
            listener: Arc::new(|_| {}),
            start_progress: |_, _| Box::new(|_| {}),
            remarks: Arc::default(),
        }
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Context");
        fields.field("threads", &self.threads).field("backend", &self.backend);
        fields.finish_non_exhaustive()
    }
}

impl Context {
    /// A copy that starts with no remarks.
    pub fn for_new_run(&self) -> Context {
        Context { remarks: Arc::default(), ..self.clone() }
    }

    pub fn remarks(&self) -> Vec<Remark> {
        self.remarks.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn note(&self, message: impl Display) {
        self.remark(Remark::Note(message_text(message)));
    }

    pub fn warning(&self, message: impl Display) {
        self.remark(Remark::Warning(message_text(message)));
    }

    pub fn notes(&self, messages: impl IntoIterator<Item: Display>) {
        for message in messages {
            self.note(message);
        }
    }

    pub fn warnings(&self, messages: impl IntoIterator<Item: Display>) {
        for message in messages {
            self.warning(message);
        }
    }

    fn remark(&self, remark: Remark) {
        (self.listener)(&remark);
        self.remarks.lock().unwrap_or_else(PoisonError::into_inner).push(remark);
    }

    /// The option called `name`, as the user of this front end writes it.
    pub fn option(&self, name: &str) -> String {
        self.syntax.option(name)
    }
}
