//! What a command said of a capture.

use serde_json::Value;

use crate::common::Folder;

pub struct Judged(pub Value);

impl Judged {
    /// Runs a command that does its job, with `--json`.
    #[track_caller]
    pub fn of(folder: &Folder, arguments: &str) -> Judged {
        let run = folder.run(&format!("{arguments} --json"));
        let json = run.json();
        run.exits(i32::from(json["verdict"] == "fail"));
        Judged(json)
    }

    /// Asserts that its errors and warnings are these, in order, as in `error[swing]`.
    #[track_caller]
    pub fn finds(self, wanted: &[&str]) -> Judged {
        let label = |finding: &Value| {
            format!(
                "{}[{}]",
                finding["severity"].as_str().unwrap(),
                finding["code"].as_str().unwrap()
            )
        };
        let mut found: Vec<String> =
            self.0["findings"].as_array().unwrap().iter().map(label).collect();
        found.retain(|label| !label.starts_with("note"));
        assert_eq!(found, wanted, "{}", self.0);
        assert_eq!(
            self.0["verdict"] == "fail",
            wanted.iter().any(|label| label.starts_with("error"))
        );
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Judged {
        assert!(self.0.to_string().contains(text), "no {text:?} in {}", self.0);
        self
    }

    /// Asserts that the figure at a JSON pointer is `wanted`, give or take `slack`.
    #[track_caller]
    pub fn has(self, pointer: &str, wanted: f64, slack: f64) -> Judged {
        let got = self.0.pointer(pointer).and_then(Value::as_f64);
        assert!(
            got.is_some_and(|got| (got - wanted).abs() <= slack),
            "{pointer} is {got:?}, not {wanted}: {}",
            self.0
        );
        self
    }

    #[track_caller]
    pub fn lacks(self, pointer: &str) -> Judged {
        assert_eq!(self.0.pointer(pointer), Some(&Value::Null), "{pointer}");
        self
    }
}
