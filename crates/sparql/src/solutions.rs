//! The whole way of one pattern: translated, planned and run.

use crate::algebra::Translator;
use crate::context::Context;
use crate::eval::{Halt, Row, finished};
use crate::plan::{self, Demand, Node};
use crate::slots::UNBOUND;
use pathloom_store::Result;
use spargebra::algebra::GraphPattern;
use std::ops::ControlFlow;

pub(crate) struct Solutions<'a> {
    context: &'a Context<'a>,
    node: Node,
    names: Vec<String>,
}

impl<'a> Solutions<'a> {
    /// The translator has already given slots to the variables that `demand` names.
    pub(crate) fn plan(
        mut translator: Translator<'a>,
        pattern: &GraphPattern,
        demand: &Demand,
    ) -> Result<Self> {
        let (pattern, context) = (translator.pattern(pattern)?, translator.context);
        Ok(Self { context, node: plan::plan(context, &pattern, demand)?, names: translator.names })
    }

    pub(crate) fn explain(&self) -> Result<String> {
        plan::explain(self.context, &self.names, &self.node)
    }

    pub(crate) fn exist(&self) -> Result<bool> {
        self.context.exists(&self.node, &mut vec![UNBOUND; self.names.len()])
    }

    /// Calls `visit` with each solution, until it has enough.
    pub(crate) fn each_until(
        &self,
        mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let mut row = vec![UNBOUND; self.names.len()];
        let mut sink =
            |row: &mut Row, _| if visit(row)?.is_break() { Err(Halt::Enough) } else { Ok(()) };
        finished(self.context.run(&self.node, &mut row, 1, &mut sink))
    }

    /// Calls `visit` with each solution and the number of times that it occurs.
    pub(crate) fn each(&self, mut visit: impl FnMut(&Row, u64) -> Result<()>) -> Result<()> {
        let mut row = vec![UNBOUND; self.names.len()];
        finished(
            self.context.run(&self.node, &mut row, 1, &mut |row, weight| Ok(visit(row, weight)?)),
        )
    }
}
