//! The planner changes how fast a query runs, and never what it finds.

use crate::fixture::Fixture;
use crate::generate::Generator;
use crate::model::Model;

const QUERIES: usize = 1200;

fn compare_on_and_off(seed: u8, graphs: usize, edited: bool) {
    let mut generator = Generator::new(seed);
    let data = generator.statements(if graphs > 0 { 50 } else { 25 }, graphs);
    // Some terms come only with the edits, and so lie outside the base's order.
    let base = if edited { data.replace(":ab", ":a").replace("\"ab\"", "2") } else { data };
    let mut fixture = Fixture::new(&base);
    if edited {
        let (remove, add) = (generator.statements(40, graphs), generator.statements(20, graphs));
        fixture.update(&format!("DELETE DATA {{ {remove} }}; INSERT DATA {{ {add} }}"));
        assert!(fixture.store.snapshot().unwrap().stats().unwrap().pending > 0);
    }
    let mut with_rows = 0;
    for round in 0..QUERIES {
        let query = generator.query();
        fixture.options.union_default_graph = round % 3 == 0;
        let [on, off] = [true, false].map(|planner| {
            fixture.options.planner = planner;
            fixture.sorted(&query)
        });
        fixture.options.planner = true;
        assert_eq!(on, off, "{query}\n{}", fixture.plan(&query));
        with_rows += usize::from(on.len() > 1);
    }
    assert!(with_rows > QUERIES / 5, "only {with_rows} queries had several rows");
}

#[test]
fn on_and_off_agree() {
    compare_on_and_off(1, 0, false);
}

#[test]
fn on_and_off_agree_with_pending_edits() {
    compare_on_and_off(2, 0, true);
}

#[test]
fn on_and_off_agree_with_named_graphs() {
    compare_on_and_off(3, 3, false);
}

#[test]
fn on_and_off_agree_with_many_named_graphs_and_pending_edits() {
    compare_on_and_off(4, 6, true);
}

/// Both settings share the evaluator, so another engine checks that.
#[test]
fn spareval_agrees() {
    let mut generator = Generator::new(5);
    generator.portable = true;
    let data = generator.statements(50, 3);
    let (fixture, model) = (Fixture::new(&data), Model::new(&data));
    for _ in 0..2 * QUERIES {
        let query = generator.query();
        let columns = fixture.parse(&query).unwrap().variables().to_vec();
        let (found, expected) = (fixture.sorted(&query), model.sorted(&query, &columns, false));
        assert_eq!(found, expected, "{query}\n{}", fixture.plan(&query));
    }
}

fn library() -> Fixture {
    let book = |n: u32| {
        format!(
            ":b{n} a :Book ; :title 'Title {n}' ; :shelf :s{} ; :year {} .\n",
            n % 7,
            n * 37 % 900
        )
    };
    Fixture::new(&((0..3000).map(book).collect::<String>() + ":b77 :prize :gold ."))
}

#[test]
fn the_written_order_does_not_change_the_plan() {
    let fixture = library();
    let mut patterns =
        ["?b a :Book", "?b :title ?t", "?b :shelf ?s", "?o :shelf ?s", "?b :prize ?p"];
    let first = fixture.plan(&format!("SELECT * {{ {} }}", patterns.join(" . ")));
    assert!(first.lines().nth(1).unwrap().contains("prize"), "{first}");
    for round in 0..20 {
        patterns.swap(round % 5, round * 3 % 4);
        assert_eq!(fixture.plan(&format!("SELECT * {{ {} }}", patterns.join(" . "))), first);
    }
}

#[test]
fn unions_over_all_graphs_are_joined_from_the_rare_end() {
    let books: String = (0..500).map(|n| format!(":b{n} a :Book . ")).collect();
    let fixture = Fixture::new(&format!("GRAPH :g {{ {books} :b7 :prize :gold }}"));
    let query = "SELECT ?b { { ?b a :Book } UNION { GRAPH ?g { ?b a :Book } } \
                 { ?b :prize :gold } UNION { GRAPH ?h { ?b :prize :gold } } }";
    let plan = fixture.plan(query);
    assert!(plan.find("prize") < plan.find("Book") && !plan.contains("table"), "{plan}");
    assert_eq!(fixture.rows(query), [":b7"]);
}

#[test]
fn a_prefix_filter_starts_from_its_range_of_ids() {
    let (fixture, query) =
        (library(), "SELECT ?b { ?b a :Book ; :title ?t FILTER STRSTARTS(?t, 'Title 299') }");
    let plan = fixture.plan(query);
    assert_eq!(plan.lines().nth(1), Some("  prefix range for ?t  (terms: 11)"), "{plan}");
    assert_eq!(fixture.rows(query).len(), 11);
}

#[test]
fn a_sort_under_a_limit_is_the_start_of_the_whole_sort() {
    let fixture = library();
    for order in ["?y ?t", "DESC(?y) ?b", "?s DESC(?t)", "DESC(STRLEN(?t)) (-?y) ?t"] {
        let query = format!("SELECT ?b {{ ?b :year ?y ; :title ?t ; :shelf ?s }} ORDER BY {order}");
        let all = fixture.rows(&query);
        for (offset, limit) in [(0, 1), (5, 20), (400, 300), (2990, 50)] {
            let page = fixture.rows(&format!("{query} LIMIT {limit} OFFSET {offset}"));
            assert_eq!(page, all[offset..all.len().min(offset + limit)], "{order}");
        }
    }
}

#[test]
fn many_groups_are_counted() {
    let mut fixture = library();
    let query = "SELECT ?y (COUNT(*) AS ?n) { ?b :year ?y } GROUP BY ?y";
    let batched = fixture.sorted(query);
    fixture.options.planner = false;
    assert_eq!((batched.len(), &batched), (900, &fixture.sorted(query)));
}

#[test]
fn a_long_sort_is_in_order() {
    let query = "SELECT ?n { ?a :year ?y . ?b :shelf :s1 ; :year ?z FILTER(?y < 60) \
                 BIND(?y * 1000 - ?z AS ?n) } ORDER BY DESC(?n)";
    let numbers: Vec<i64> = library().rows(query).iter().map(|n| n.parse().unwrap()).collect();
    assert!(numbers.len() > 70_000 && numbers.is_sorted_by(|a, b| a >= b));
}
