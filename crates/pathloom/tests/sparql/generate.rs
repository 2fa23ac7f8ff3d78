//! Small random datasets and queries over a few terms, so that most patterns have solutions.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

const NODES: [&str; 5] = [":a", ":b", ":c", ":d", ":ab"];
const PREDICATES: [&str; 3] = [":p", ":q", ":r"];
const LITERALS: [&str; 6] = ["1", "2", "10", "\"ab\"", "\"abc\"@en", "\"b\""];
const GRAPHS: [&str; 6] = [":g", ":h", ":a", ":i", ":j", ":k"];
const VARIABLES: [&str; 4] = ["?x", "?y", "?z", "?w"];

pub(crate) struct Generator {
    random: TestRng,
    /// The variables that `BIND` and aggregates have made.
    made: usize,
    /// Keep to the part of SPARQL in which spareval follows the standard.
    pub(crate) portable: bool,
}

impl Generator {
    pub(crate) fn new(seed: u8) -> Self {
        Self {
            random: TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]),
            made: 0,
            portable: false,
        }
    }

    fn below(&mut self, end: usize) -> usize {
        self.random.random_range(0..end)
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    /// Statements in the syntax of `INSERT DATA`, which is TriG too, in so many named graphs.
    pub(crate) fn statements(&mut self, count: usize, graphs: usize) -> String {
        let statement = |_| {
            let object = if self.below(3) == 0 { self.pick(&LITERALS) } else { self.pick(&NODES) };
            let triple = format!("{} {} {object} .\n", self.pick(&NODES), self.pick(&PREDICATES));
            match graphs > 0 && self.below(2) == 0 {
                true => format!("GRAPH {} {{ {triple} }}\n", self.pick(&GRAPHS[..graphs])),
                false => triple,
            }
        };
        (0..count).map(statement).collect()
    }

    fn variable(&mut self) -> &'static str {
        self.pick(&VARIABLES)
    }

    fn constant(&mut self) -> &'static str {
        match self.below(8) {
            0 | 1 => self.pick(&LITERALS),
            2 if !self.portable => ":absent",
            _ => self.pick(&NODES),
        }
    }

    fn term(&mut self) -> &'static str {
        if self.below(5) == 0 { self.constant() } else { self.variable() }
    }

    fn path(&mut self, depth: usize) -> String {
        match self.below(if depth == 0 { 1 } else { 9 }) {
            0 | 1 => self.pick(&PREDICATES).into(),
            2 => format!("^({})", self.path(depth - 1)),
            3 => format!("({}/{})", self.path(depth - 1), self.path(depth - 1)),
            4 => format!("({}|{})", self.path(depth - 1), self.path(depth - 1)),
            5 => format!("!({}|^{})", self.pick(&PREDICATES), self.pick(&PREDICATES)),
            _ => format!("({}){}", self.path(depth - 1), self.pick(&["*", "+", "?"])),
        }
    }

    fn triple(&mut self) -> String {
        let verb = match self.below(8) {
            0 => self.variable().into(),
            1 if self.portable => format!("({})+", self.path(2).replace(['*', '?'], "+")),
            1 | 2 if !self.portable => self.path(2),
            _ => self.path(0),
        };
        format!("{} {verb} {} .", self.term(), self.term())
    }

    fn test(&mut self, depth: usize) -> String {
        let variable = self.variable();
        match self.below(if depth == 0 { 8 } else { 13 }) {
            0 => format!("BOUND({variable})"),
            1 | 2 => format!("({variable} {} {})", self.pick(&["=", "!="]), self.term()),
            3 => format!("({variable} < {})", self.pick(&["2", "10", "\"b\""])),
            4 => format!("STRSTARTS({variable}, {})", self.pick(&["'a'", "'ab'@en", "''"])),
            5 => format!("STRSTARTS(STR({variable}), {})", self.pick(&["'1'", "'http://e/a'"])),
            6 => format!("({variable} IN ({}, {}))", self.constant(), self.constant()),
            7 => format!("isIRI({variable})"),
            8 => format!("(!{})", self.test(depth - 1)),
            9 | 10 => format!(
                "({} {} {})",
                self.test(depth - 1),
                self.pick(&["&&", "||"]),
                self.test(depth - 1)
            ),
            _ if self.portable => {
                format!("{} {{ {} }}", self.pick(&["EXISTS", "NOT EXISTS"]), self.triple())
            }
            _ => format!("{} {}", self.pick(&["EXISTS", "NOT EXISTS"]), self.group(depth - 1)),
        }
    }

    fn fresh(&mut self) -> String {
        self.made += 1;
        format!("?v{}", self.made)
    }

    fn values(&mut self) -> String {
        let first = self.below(3);
        let mut cell = || if self.below(4) == 0 { "UNDEF" } else { self.constant() };
        let rows: String = (0..3 + first * 4).map(|_| format!("({} {})", cell(), cell())).collect();
        format!("VALUES ({} {}) {{ {rows} }}", VARIABLES[first], VARIABLES[first + 1])
    }

    fn part(&mut self, depth: usize) -> String {
        match self.below(if depth == 0 { 8 } else { 17 }) {
            0..=5 => self.triple(),
            6 => format!("FILTER({})", self.test(depth.min(2))),
            7 => self.values(),
            8 | 9 => format!("OPTIONAL {}", self.group(depth - 1)),
            10 => format!("{} UNION {}", self.group(depth - 1), self.group(depth - 1)),
            11 => format!("MINUS {}", self.group(depth - 1)),
            12 if self.portable => {
                format!("GRAPH {} {{ {} }}", self.pick(&["?g", ":g"]), self.triple())
            }
            12 => format!(
                "GRAPH {} {}",
                self.pick(&["?g", "?x", ":g", ":absent"]),
                self.group(depth - 1)
            ),
            13 => {
                format!("BIND(COALESCE({}, {}) AS {})", self.variable(), self.term(), self.fresh())
            }
            14 => format!("{{ BIND({} AS {}) }}", self.term(), self.variable()),
            15 => format!("{{ {} }}", self.select(depth - 1, "")),
            _ => self.group(depth - 1),
        }
    }

    fn group(&mut self, depth: usize) -> String {
        let parts: Vec<_> = (0..=self.below(3)).map(|_| self.part(depth)).collect();
        format!("{{ {} }}", parts.join(" "))
    }

    /// Any `LIMIT` follows an order by all columns, so that it has one right result.
    fn select(&mut self, depth: usize, from: &str) -> String {
        let (group, first) = (self.group(depth), self.below(3));
        let [a, b] = [VARIABLES[first], VARIABLES[first + 1]];
        let (distinct, made) = (self.pick(&["", "DISTINCT"]), self.fresh());
        let slice = format!("LIMIT {} OFFSET {}", 1 + self.below(5), self.below(3));
        let aggregate = match self.below(5) {
            0 | 1 => format!("COUNT({distinct} *)"),
            2 => format!("SUM({distinct} IF(isIRI({b}), 1, 2))"),
            _ => format!("COUNT({distinct} {b})"),
        };
        match self.below(7) {
            0 => format!("SELECT * {from} {group}"),
            1 => format!("SELECT {distinct} {a} {from} {group}"),
            2 => format!("SELECT {distinct} {a} {b} {from} {group}"),
            3 if !self.portable => {
                format!("SELECT {distinct} {a} {b} {from} {group} ORDER BY DESC({a}) {b} {slice}")
            }
            4 => format!("SELECT ({aggregate} AS {made}) {from} {group}"),
            _ => format!("SELECT {a} ({aggregate} AS {made}) {from} {group} GROUP BY {a}"),
        }
    }

    pub(crate) fn query(&mut self) -> String {
        let from = match self.below(8) {
            0 if !self.portable => "FROM :g FROM :h FROM NAMED :h FROM NAMED :absent",
            _ => "",
        };
        let depth = self.below(3);
        self.select(depth, from)
    }
}
