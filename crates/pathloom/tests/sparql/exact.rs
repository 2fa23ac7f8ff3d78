//! Generated expressions, against fractions and a calendar that is counted day by day.

use crate::fixture::Fixture;
use num_rational::BigRational as Ratio;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cmp::Ordering;

fn check<S: Strategy>(cases: u32, strategy: S, test: impl Fn(&Fixture, S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(17),
        failure_persistence: None,
        ..Config::default()
    };
    let fixture = Fixture::new("");
    let run = |value| {
        test(&fixture, value);
        Ok(())
    };
    TestRunner::new(config).run(&strategy, run).unwrap();
}

/// The text of an expression's value.
fn value(fixture: &Fixture, expression: &str) -> Option<String> {
    let cell = fixture.rows(&format!("SELECT (STR({expression}) AS ?v) {{}}")).concat();
    (cell != "-").then(|| cell.trim_matches('"').into())
}

fn whole(number: i128) -> Ratio {
    Ratio::from_integer(number.into())
}

fn fraction(text: &str) -> Ratio {
    let (digits, places) = text.split_once('.').unwrap_or((text, ""));
    format!("{digits}{places}/1{}", "0".repeat(places.len())).parse().unwrap()
}

/// The manual's rule for a quotient.
fn quotient(exact: Ratio) -> Ratio {
    let (ten, size) = (whole(10), exact.clone().max(-exact.clone()));
    if (&exact * ten.pow(exact.denom().bits() as i32)).is_integer() {
        return exact;
    }
    let places = (18..).find(|&places| &size * ten.pow(places) >= ten.pow(17)).unwrap();
    (exact * ten.pow(places)).round() / ten.pow(places)
}

fn numeral() -> impl Strategy<Value = String> {
    prop_oneof![
        "-?[0-9]{1,2}(\\.[0-9]{1,2})?",
        "-?[0-9]{1,24}(\\.[0-9]{1,24})?",
        "-?0\\.0{0,20}[0-9]",
        "-?922337203685477580[6-9]",
        "-?9223372036\\.85477580[6-9]",
        "-?[0-9]\\.5",
    ]
}

/// An expression, and its value unless it divides by zero.
fn expression() -> impl Strategy<Value = (String, Option<Ratio>)> {
    let leaf = numeral().prop_map(|text| (format!("({text})"), Some(fraction(&text))));
    leaf.prop_recursive(4, 16, 2, |inner| {
        (0..10_usize, inner.clone(), inner).prop_map(|(operator, (a, x), (b, y))| {
            let both = x.clone().zip(y);
            match operator {
                0 => (format!("({a} + {b})"), both.map(|(x, y)| x + y)),
                1 => (format!("({a} - {b})"), both.map(|(x, y)| x - y)),
                2 => (format!("({a} * {b})"), both.map(|(x, y)| x * y)),
                3 | 4 => (
                    format!("({a} / {b})"),
                    both.filter(|it| it.1 != whole(0)).map(|(x, y)| quotient(x / y)),
                ),
                5 => (format!("ROUND({a})"), x.map(|x| (x + fraction("0.5")).floor())),
                6 => (format!("(-FLOOR(ABS({a})))"), x.map(|x| -x.clone().max(-x).floor())),
                7 => (
                    format!("(CEIL({a}) + xsd:integer({b}))"),
                    both.map(|(x, y)| x.ceil() + y.trunc()),
                ),
                8 => (format!("xsd:decimal(STR({a}))"), x),
                _ => (format!("IF({a} < {b}, {a}, {b})"), both.map(|(x, y)| x.min(y))),
            }
        })
    })
}

#[test]
fn numbers_agree_with_fractions() {
    check(1500, expression(), |fixture, (text, expected)| {
        assert_eq!(value(fixture, &text).as_deref().map(fraction), expected, "{text}");
    });
}

#[test]
fn a_decimal_is_promoted_to_the_nearest_float_or_double() {
    check(400, (numeral(), numeral()), |fixture, (a, b)| {
        let double = value(fixture, &format!("({a}) * ({b}e0)")).unwrap();
        assert_eq!(double.parse(), Ok(a.parse::<f64>().unwrap() * b.parse::<f64>().unwrap()));
        let float = value(fixture, &format!("({a}) - '{b}'^^xsd:float")).unwrap();
        assert_eq!(float.parse(), Ok(a.parse::<f32>().unwrap() - b.parse::<f32>().unwrap()));
    });
}

#[test]
fn sums_and_orders_agree_with_fractions() {
    check(200, prop::collection::vec(numeral(), 1..12), |fixture, numerals| {
        let ask = |select: &str, rest: &str| {
            let rows = fixture.rows(&format!(
                "SELECT (STR({select}) AS ?v) {{ VALUES ?x {{ {} }} }} {rest}",
                numerals.join(" ")
            ));
            Vec::from_iter(rows.iter().map(|cell| fraction(cell.trim_matches('"'))))
        };
        let mut values = Vec::from_iter(numerals.iter().map(|text| fraction(text)));
        values.sort();
        let sum: Ratio = values.iter().sum();
        assert_eq!(ask("?x", "ORDER BY ?x"), values);
        assert_eq!(ask("MAX(?x)", ""), values[values.len() - 1..]);
        assert_eq!(ask("AVG(?x)", ""), [quotient(&sum / whole(values.len() as i128))]);
        assert_eq!(ask("SUM(?x)", ""), [sum]);
        let doubles =
            numerals.iter().map(|text| Ratio::from_float(text.parse::<f64>().unwrap()).unwrap());
        let (exact, found): (Ratio, _) = (doubles.sum(), ask("SUM(xsd:double(?x))", "").remove(0));
        let error = (&found - &exact) * whole(1 << 52);
        assert!(&error * &error <= &exact * &exact, "{found} is not {exact}");
    });
}

const DAY: i128 = 86_400_000;

fn days_in(year: i128, month: i128) -> i128 {
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    [31, 28 + i128::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month as usize]
}

/// A date and time. Months count from 0, the time is in milliseconds, and the zone in minutes.
#[derive(Clone, Copy, Debug)]
struct Moment {
    year: i128,
    month: i128,
    day: i128,
    time: i128,
    zone: i128,
}

fn seconds(milliseconds: i128) -> String {
    let places = format!(".{:03}", milliseconds % 1000);
    format!("{:02}{}", milliseconds / 1000, places.trim_end_matches('0').trim_end_matches('.'))
}

impl Moment {
    fn add(mut self, months: i128, milliseconds: i128) -> Self {
        let month = self.year * 12 + self.month + months;
        (self.year, self.month) = (month.div_euclid(12), month.rem_euclid(12));
        let time = self.time + milliseconds;
        (self.day, self.time) =
            (self.day.min(days_in(self.year, self.month)), time.rem_euclid(DAY));
        for _ in 0..time.div_euclid(DAY).abs() {
            self.day += time.signum();
            if !(1..=days_in(self.year, self.month)).contains(&self.day) {
                self = Self { day: if time > 0 { 1 } else { 31 }, ..self }.add(time.signum(), 0);
            }
        }
        self
    }

    fn instant(self) -> i128 {
        let months = (-500 * 12..self.year * 12 + self.month)
            .map(|it| days_in(it.div_euclid(12), it.rem_euclid(12)));
        (months.sum::<i128>() + self.day) * DAY + self.time - self.zone * 60_000
    }

    fn text(self) -> String {
        let Self { year, month, day, time, zone } = self;
        let offset = format!(
            "{}{:02}:{:02}",
            if zone < 0 { '-' } else { '+' },
            zone.abs() / 60,
            zone.abs() % 60
        );
        let date = format!(
            "{}{:04}-{:02}-{day:02}",
            if year < 0 { "-" } else { "" },
            year.abs(),
            month + 1
        );
        let (hour, minute, zone) =
            (time / 3_600_000, time / 60_000 % 60, if zone == 0 { "Z" } else { &offset });
        format!("{date}T{hour:02}:{minute:02}:{}{zone}", seconds(time % 60_000))
    }

    fn literal(self) -> String {
        format!("'{}'^^xsd:dateTime", self.text())
    }
}

fn moment() -> impl Strategy<Value = Moment> {
    let year = prop_oneof![-401..402_i128, 1899..1901_i128, 1999..2001_i128];
    let time = prop_oneof![0..DAY, Just(0), Just(DAY - 1)];
    (year, 0..12_i128, 1..36_i128, time, -56..=56_i128).prop_map(
        |(year, month, day, time, zone)| Moment {
            year,
            month,
            day: day.min(days_in(year, month)),
            time,
            zone: zone * 15,
        },
    )
}

fn duration(months: i128, milliseconds: i128, datatype: &str) -> String {
    let sign = if months < 0 || milliseconds < 0 { "-" } else { "" };
    let months = if months == 0 { String::new() } else { format!("{}M", months.abs()) };
    let time = match datatype {
        "yearMonthDuration" => if months.is_empty() { "0M" } else { "" }.into(),
        _ => format!("T{}S", seconds(milliseconds.abs())),
    };
    format!("'{sign}P{months}{time}'^^xsd:{datatype}")
}

fn assert_true(fixture: &Fixture, expression: &str) {
    assert_eq!(value(fixture, expression).as_deref(), Some("true"), "{expression}");
}

/// `<`, `=`, `>` and `ORDER BY` all put `a` and `b` in this order.
fn assert_order(fixture: &Fixture, a: &str, b: &str, order: Ordering) {
    assert_true(fixture, &format!("{a} {} {b}", ["<", "=", ">"][(order as i8 + 1) as usize]));
    let first = fixture.rows(&format!(
        "SELECT ?n {{ VALUES (?x ?n) {{ ({a} 0) ({b} 1) }} }} ORDER BY ?x ?n LIMIT 1"
    ));
    assert_eq!(first, [u8::from(order.is_gt()).to_string()], "{a} {b}");
}

#[test]
fn dates_agree_with_a_calendar() {
    let span = prop_oneof![0..1000 * DAY, 0..DAY, Just(0)];
    check(
        300,
        (moment(), moment(), 0..40_i128, span, any::<bool>()),
        |fixture, (a, b, months, time, is_back)| {
            let (x, y, sign) = (a.literal(), b.literal(), if is_back { -1 } else { 1 });
            let (later, length) = (
                a.add(sign * months, sign * time),
                duration(sign * months, sign * time, "duration"),
            );
            assert_eq!(
                value(fixture, &format!("{x} + {length}")),
                Some(later.text()),
                "{x} + {length}"
            );
            let earlier = a.add(-sign * months, -sign * time).text();
            assert_eq!(value(fixture, &format!("{x} - {length}")), Some(earlier), "{x} - {length}");
            let gap = duration(0, a.instant() - b.instant(), "dayTimeDuration");
            assert_true(fixture, &format!("{x} - {y} = {gap} && {gap} + {y} = {x}"));
            assert_true(
                fixture,
                &format!(
                    "YEAR({x}) = {} && DAY({x}) = {} && SECONDS({x}) = {}",
                    a.year,
                    a.day,
                    seconds(a.time % 60_000)
                ),
            );
            let near = Moment { time: b.time, zone: b.zone, ..a };
            for b in [b, near] {
                assert_order(fixture, &x, &b.literal(), a.instant().cmp(&b.instant()));
            }
            let clock =
                |it: Moment| format!("'{}'^^xsd:time", it.text().split_once('T').unwrap().1);
            assert_order(fixture, &clock(a), &clock(near), a.instant().cmp(&near.instant()));
        },
    );
}

#[test]
fn durations_agree_with_their_lengths() {
    let length = || prop_oneof![-100..100_i128, -400 * DAY..400 * DAY];
    check(300, (length(), length(), -40..40_i128), |fixture, (a, b, factor)| {
        let times = |it| duration(0, it, "dayTimeDuration");
        let months = |it: i128| duration(it, 0, "yearMonthDuration");
        assert_order(fixture, &times(a), &duration(0, b, "duration"), a.cmp(&b));
        assert_order(fixture, &months(a % 999), &months(b % 999), (a % 999).cmp(&(b % 999)));
        for spell in [&times as &dyn Fn(i128) -> String, &months] {
            let [x, y, sum, difference, product] = [a, b, a + b, a - b, a * factor].map(spell);
            assert_true(
                fixture,
                &format!(
                    "{x} + {y} = {sum} && {x} - {y} = {difference} && {x} * {factor} = {product}"
                ),
            );
            let ratio = (b != 0).then(|| quotient(whole(a) / whole(b)));
            assert_eq!(value(fixture, &format!("{x} / {y}")).as_deref().map(fraction), ratio);
        }
    });
}
