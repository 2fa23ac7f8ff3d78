use crate::fixture::{Fixture, lines, options, outline};
use pathloom::{ErrorKind, RouteOptions};

#[test]
fn shared_classes_and_values_are_left_out_unless_asked_for() {
    let fixture = Fixture::new(
        r#":una a :Poet ; :born "1901" ; :wrote :ebb ; rdfs:label "Una Quill" .
        :ivo a :Actor ; :born "1901" ; rdfs:label "Ivo Marsh" .
        :ebb :staged [ :cast :ivo ] .
        :Poet rdfs:subClassOf :Person . :Actor rdfs:subClassOf :Person ."#,
    );
    let between = |to, change: fn(&mut RouteOptions)| {
        fixture.snapshot().routes_between("una quill", to, &options(change))
    };
    let lengths = |to, change| -> Vec<_> {
        between(to, change).unwrap().routes.iter().map(|route| route.triples.len()).collect()
    };
    assert_eq!(lengths("ivo marsh", |_| ()), [3]);
    assert_eq!(lengths("ivo marsh", |o| o.through_classes = true), [3, 4]);
    assert_eq!(lengths("ivo marsh", |o| o.through_literals = true), [2, 3]);
    assert_eq!(lengths("ivo marsh", |o| o.max_length = Some(2)), [0; 0]);
    assert_eq!(lengths(":Person", |_| ()), [2, 5]);
    assert_eq!(lengths("\"1901\"", |_| ()), [1, 4]);

    let found = between("ivo marsh", |_| ()).unwrap();
    assert_eq!(found.from.as_deref(), Some("<http://t.example/una>"));
    assert_eq!(found.to.as_deref(), Some("<http://t.example/ivo>"));
    assert_eq!(between("?", |_| ()).unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(between("zzyzx", |_| ()).unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn quiet_nodes_come_before_hubs() {
    let crowd = lines(200, |n| format!(":x{n} :in :hub ."));
    let fixture = Fixture::new(&(crowd + ":a :in :hub, :nook . :b :in :hub, :nook ."));
    let found = fixture.snapshot().routes_between(":a", ":b", &options(|_| ())).unwrap();
    assert_eq!(outline(&found), ["a nook b", "a hub b"]);
}

#[test]
fn two_hubs_that_share_their_members_do_not_multiply() {
    // Every `a gate x hub y gate b` has the right length, and passes the gate twice.
    let crowd = lines(10_000, |n| format!(":x{n} :in :gate, :hub ."));
    let fixture = Fixture::new(&(crowd + ":a :in :gate . :b :in :gate ."));
    let found = fixture.snapshot().routes_between(":a", ":b", &options(|_| ())).unwrap();
    assert_eq!(outline(&found), ["a gate b"]);
    assert!(!found.truncated);
}
