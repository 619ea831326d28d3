//! Why a case fails.

use lvdssim_receive::Difference;

/// How a file differs from the rendering.
pub struct Failure {
    pub message: String,
    pub difference: Option<Difference>,
}

impl From<String> for Failure {
    fn from(message: String) -> Failure {
        Failure { message, difference: None }
    }
}

impl From<&str> for Failure {
    fn from(message: &str) -> Failure {
        message.to_owned().into()
    }
}

impl From<Difference> for Failure {
    fn from(difference: Difference) -> Failure {
        Failure { message: difference.to_string(), difference: Some(difference) }
    }
}
