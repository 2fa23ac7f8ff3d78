//! Entities, example searches, and the language of labels.

use crate::fixture::{Fixture, add_edge, all, delete_edge, page, short};
use pathloom::{Direction, EntityOptions, Keep};

#[test]
fn the_pages_of_a_group_join_up_across_edits() {
    let data: String = (100..300).map(|n| format!(":hub :p :n{n} . :n{n} :p :hub . ")).collect();
    let fixture = Fixture::new(&format!("{data} :n150a :q :hub . :hub :q :n150a ."));
    let mut edits = Vec::new();
    for (change, node) in
        [(delete_edge as fn(_, _, _) -> _, ":n107"), (add_edge, ":n150a"), (add_edge, ":new")]
    {
        edits.extend([change(":hub", ":p", node), change(node, ":p", ":hub")]);
    }
    fixture.store.edit(&edits).unwrap();
    let mut expected: Vec<_> = (100..300).filter(|&n| n != 107).map(|n| format!("n{n}")).collect();
    expected.insert(50, "n150a".into());
    expected.push("new".into());

    for direction in [Direction::Outgoing, Direction::Incoming] {
        let (mut options, mut seen) = (EntityOptions::default(), Vec::new());
        (options.direction, options.predicate) = (Some(direction), Some(":p".into()));
        options.page = page(7, None);
        loop {
            let entity = fixture.now().entity(":hub", &options).unwrap();
            let group = [entity.outgoing, entity.incoming].concat().remove(0);
            seen.extend(group.terms);
            options.page.after = group.next;
            if options.page.after.is_none() {
                break;
            }
        }
        assert_eq!(short(&seen), expected.join(" "));
    }
}

#[test]
fn every_result_is_labelled_in_the_snapshot_s_language() {
    let fixture = Fixture::new(":a rdfs:label 'wren'@en, 'Zaunkönig'@de ; :eats :b .");
    for (birds, label) in
        [(fixture.now().with_language("de"), "Zaunkönig"), (fixture.now(), "wren")]
    {
        let list = birds.paths(None, &all()).unwrap();
        let id = &list.paths[0].id;
        let labels = [
            birds.path(id).unwrap().labels,
            birds.intersect(id, id).unwrap().labels,
            birds.cut(id, ":a", Keep::After, false).unwrap().labels,
            birds.entity(":a", &Default::default()).unwrap().labels,
            birds.routes_between(":a", ":b", &Default::default()).unwrap().labels,
            birds.search("wren", &Default::default()).unwrap().answers.remove(0).labels,
            list.labels.clone(),
        ];
        assert_eq!(labels.map(|labels| labels["<http://e/a>"].clone()), [label; 7]);
    }
}

#[test]
fn the_first_example_joins_two_well_known_things_and_none_is_about_a_tag() {
    let mut data = String::new();
    let players = ["Ada Quill", "Bo Marsh", "Cy Fenn", "Di Thorn", "Ed Rook"];
    for (n, name) in players.iter().enumerate() {
        data += &format!(":p{n} a :Player ; rdfs:label '{name}' . ");
    }
    // Ada and Bo play on many records together; every record has the same tag.
    for (n, title) in ('A'..='L').enumerate() {
        let band = if n < 9 { ":p0, :p1".into() } else { format!(":p0, :p{}", n - 7) };
        data += &format!(":r{n} a :Record ; rdfs:label 'Opus {title}{title}' ; :player {band} . ");
        data += &format!(":r{n} :tag :t . ");
    }
    let fixture = Fixture::new(&format!("{data} :t rdfs:label 'jazz' ."));
    let examples = fixture.now().overview().unwrap().examples;
    assert!(
        ["Ada Quill, Bo Marsh", "Bo Marsh, Ada Quill"].contains(&&*examples[0]),
        "{examples:?}"
    );
    assert!(examples.len() >= 3 && !examples.concat().contains("jazz"), "{examples:?}");
}

#[test]
fn a_list_keeps_its_order_and_a_job_s_title_is_no_name() {
    let data = ":a :firstName 'Ada' ; :lastName 'Quill' ; :name 'Ada Quill' ; :title 'Clerk' ; :sings ('one' 'two' 'three' 'four') .";
    let entity = Fixture::new(data).now().entity(":a", &Default::default()).unwrap();
    let fact = |name: &str| entity.facts.iter().find(|fact| fact.name == name).unwrap();
    assert_eq!(fact("sings (list)").terms.join(" "), r#""one" "two" "three" "four""#);
    assert_eq!(["name", "first name", "title"].map(|name| fact(name).naming), [true, true, false]);
}
