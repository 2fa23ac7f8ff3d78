//! Writes aggregates so that neither a join nor a missing value changes them.

use super::expression;
use super::pattern::Pattern;
use crate::mention::Aggregate;
use crate::reading::Measure;

/// The nodes that tell a part's rows apart: a thing, and its value if it may have several.
type Unit = (Option<usize>, Option<usize>);

impl Pattern<'_, '_> {
    /// The variable that a measure aggregates.
    fn operand(&self, Measure { node, aggregate }: Measure) -> String {
        if aggregate == Some(Aggregate::Count) {
            self.variables[node].clone()
        } else {
            self.key(node)
        }
    }

    /// The variables whose distinct rows the aggregates are taken over, if anything is added up.
    /// A value counts once for each thing that has it, however many ways lead to that thing. So
    /// what such a thing may have several of gets rows of its own.
    pub(super) fn parts(&self, measures: &[Measure]) -> Vec<Vec<String>> {
        let adds =
            |own: &Measure| matches!(own.aggregate, Some(Aggregate::Sum | Aggregate::Average));
        if !measures.iter().any(adds) {
            return Vec::new();
        }
        let mut parts: Vec<(Unit, Vec<String>)> = Vec::new();
        for &own in
            measures.iter().filter(|own| adds(own)).chain(measures.iter().filter(|own| !adds(own)))
        {
            let owner = self.reading.owner(own.node);
            let is_single = owner.is_some_and(|(_, link)| {
                self.context.outline[link].edges <= self.context.outline[link].subjects
            });
            let unit = (owner.map(|owner| owner.0), (!is_single).then_some(own.node));
            let is_home = |known: Unit| known == unit || !adds(&own) && known.0 == Some(own.node);
            let at = parts.iter().position(|part| is_home(part.0)).unwrap_or_else(|| {
                let thing = unit.0.filter(|&thing| self.constant(thing).is_none());
                parts
                    .push((unit, Vec::from_iter(thing.map(|thing| self.variables[thing].clone()))));
                parts.len() - 1
            });
            let operand = self.operand(own);
            if !parts[at].1.contains(&operand) {
                parts[at].1.push(operand);
            }
        }
        parts.into_iter().map(|part| part.1).collect()
    }

    /// SPARQL's aggregates fail on a row without the value, and give 0 for a sum of nothing. Here
    /// such rows are passed over, and a group of only such rows has no value, as 1 / 0 has none.
    pub(super) fn aggregated(
        &self,
        measure: Measure,
        is_in_parts: bool,
        may_be_empty: bool,
    ) -> String {
        let (key, node) = (self.operand(measure), measure.node);
        let may_lack = is_in_parts
            || self.reading.may_be_none.is_some()
            || self.reading.owner(node).is_some_and(|(owner, _)| self.is_optional(owner, node));
        let or = |neutral: &str| {
            if may_lack { format!("COALESCE({key}, {neutral})") } else { key.clone() }
        };
        let value = match measure.aggregate {
            Some(Aggregate::Sum) => format!("SUM({})", or("0")),
            Some(Aggregate::Average) => return format!("SUM({}) / COUNT({key})", or("0")),
            Some(Aggregate::Least) => {
                format!("MIN({})", or(expression::above_all(self.order_of(node))))
            }
            Some(Aggregate::Greatest) => format!("MAX({})", or(expression::BELOW_ALL)),
            _ => return format!("COUNT(DISTINCT {key})"),
        };
        match may_lack || may_be_empty && measure.aggregate == Some(Aggregate::Sum) {
            true => format!("IF(COUNT({key}) > 0, {value}, 1 / 0)"),
            false => value,
        }
    }
}
