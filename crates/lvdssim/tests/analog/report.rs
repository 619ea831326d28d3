//! Assertions on the JSON report of a command.

use serde_json::Value;

use crate::common::Folder;

pub struct JsonReport(pub Value);

impl JsonReport {
    /// Runs a command with `--json`, and asserts that the exit status matches the verdict.
    #[track_caller]
    pub fn of(folder: &Folder, arguments: &str) -> JsonReport {
        let run = folder.run(&format!("{arguments} --json"));
        let json = run.json();
        run.exits(i32::from(json["verdict"] == "fail"));
        JsonReport(json)
    }

    /// Asserts the errors and warnings, in order. Each is written as in `error[swing]`.
    #[track_caller]
    pub fn finds(self, wanted: &[&str]) -> JsonReport {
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
    pub fn says(self, text: &str) -> JsonReport {
        assert!(self.0.to_string().contains(text), "no {text:?} in {}", self.0);
        self
    }

    /// Asserts that the number at a JSON pointer is within `tolerance` of `wanted`.
    #[track_caller]
    pub fn has(self, pointer: &str, wanted: f64, tolerance: f64) -> JsonReport {
        let got = self.0.pointer(pointer).and_then(Value::as_f64);
        assert!(
            got.is_some_and(|got| (got - wanted).abs() <= tolerance),
            "{pointer} is {got:?}, not {wanted}: {}",
            self.0
        );
        self
    }

    #[track_caller]
    pub fn lacks(self, pointer: &str) -> JsonReport {
        assert_eq!(self.0.pointer(pointer), Some(&Value::Null), "{pointer}");
        self
    }
}
