//! JUnit XML, which CI services show as test results.

use std::io;
use std::path::Path;

use lvdssim_receive::{Assumption, Finding, passes};
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use crate::context::Context;
use crate::error::Result;
use crate::output;

/// One test case.
pub struct Case {
    pub name: String,
    pub outcome: Outcome,
}

pub enum Outcome {
    /// The case passed, perhaps with a message.
    Pass(Option<String>),
    Fail(String),
    /// The case could not be judged.
    Skip(String),
}

impl Case {
    /// A case for each finding. If no finding fails, a passing case called `name` comes first.
    pub fn of_findings(name: &str, findings: &[Finding], strict: bool) -> Vec<Case> {
        let text = |finding: &Finding| {
            let time = finding.time.map(|time| format!(" (at {time})")).unwrap_or_default();
            format!("{}[{}]: {}{time}", finding.severity, finding.code, finding.message)
        };
        let case = |finding: &Finding| Case {
            name: format!("{name}: {}", finding.code),
            outcome: if finding.fails(strict) {
                Outcome::Fail(text(finding))
            } else {
                Outcome::Pass(Some(text(finding)))
            },
        };
        let clean = passes(findings, strict);
        let pass = clean.then(|| Case { name: name.to_owned(), outcome: Outcome::Pass(None) });
        pass.into_iter().chain(findings.iter().map(case)).collect()
    }

    /// A skipped case for each rule that was not checked because it depends on an assumption.
    pub fn of_assumptions(name: &str, assumptions: &[Assumption], context: &Context) -> Vec<Case> {
        let case = |assumption: &Assumption| {
            let why = format!(
                "not checked: {assumption}; state it with {}",
                context.option(assumption.option)
            );
            let name = format!("{name}: {} (not checked)", assumption.rule()?);
            Some(Case { name, outcome: Outcome::Skip(why) })
        };
        assumptions.iter().filter_map(case).collect()
    }
}

/// Writes `cases` as one suite.
pub fn write(path: &Path, suite: &str, cases: &[Case], inputs: &[impl AsRef<Path>]) -> Result<()> {
    output::write_encoded(path, encode(suite, cases), inputs)
}

fn encode(suite: &str, cases: &[Case]) -> io::Result<Vec<u8>> {
    let count = |is: fn(&Outcome) -> bool| cases.iter().filter(|case| is(&case.outcome)).count();
    let totals = [
        ("tests", cases.len()),
        ("failures", count(|outcome| matches!(outcome, Outcome::Fail(_)))),
        ("errors", 0),
        ("skipped", count(|outcome| matches!(outcome, Outcome::Skip(_)))),
    ]
    .map(|(key, count)| (key, count.to_string()));
    let suite = legal(suite);
    let attributes = totals.iter().map(|(key, count)| (*key, count.as_str()));
    let attributes = attributes.chain([("name", suite.as_str())]);

    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    xml.create_element("testsuites").write_inner_content(|xml| {
        xml.create_element("testsuite").with_attributes(attributes).write_inner_content(|xml| {
            cases.iter().try_for_each(|case| write_case(xml, &suite, case))
        })?;
        Ok(())
    })?;
    Ok([xml.into_inner(), b"\n".to_vec()].concat())
}

fn write_case(xml: &mut Writer<Vec<u8>>, suite: &str, case: &Case) -> io::Result<()> {
    let name = legal(&case.name);
    let element = xml.create_element("testcase");
    let element = element.with_attributes([("classname", suite), ("name", &name)]);
    let (tag, text) = match &case.outcome {
        Outcome::Pass(None) => return element.write_empty().map(drop),
        Outcome::Pass(Some(text)) => ("system-out", legal(text)),
        Outcome::Fail(text) => ("failure", legal(text)),
        Outcome::Skip(text) => ("skipped", legal(text)),
    };
    element.write_inner_content(|xml| {
        let message = (tag != "system-out").then_some(("message", text.as_str()));
        let inner = xml.create_element(tag).with_attributes(message);
        inner.write_text_content(BytesText::new(&text)).map(drop)
    })?;
    Ok(())
}

/// XML cannot hold control characters, even escaped.
fn legal(text: &str) -> String {
    let illegal = |c: char| c.is_control() && c != '\n' || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(illegal, "\u{fffd}")
}
