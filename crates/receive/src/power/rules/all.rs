//! The rules on what the signals did, in the order of the report.

use super::{
    clock_runs, interval, no_step, pwm, quiet, rail, supply_level, supply_sag, unknown_level,
    vled_on,
};
use crate::finding::Finding;
use crate::power::measure::facts::Facts;
use crate::power::report::Row;

pub(in crate::power) fn judge(facts: &Facts) -> (Vec<Row>, Vec<Finding>) {
    let mut findings = unknown_level::judge(facts);
    let mut rows = interval::judge(facts, &mut findings);
    rows.extend(pwm::judge(facts, &mut findings));
    let of_rail = rail::judge(facts, &mut findings);
    findings.extend(no_step::judge(facts, &rows, &of_rail));
    rows.extend(of_rail);
    rows.extend(quiet::judge(facts, &mut findings));
    findings.extend(clock_runs::judge(facts));
    findings.extend(supply_level::judge(facts));
    findings.extend(supply_sag::judge(facts));
    findings.extend(vled_on::judge(facts));
    (rows, findings)
}
