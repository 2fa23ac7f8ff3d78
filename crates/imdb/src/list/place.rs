//! Filming locations. A place runs from the specific to the general, and only position tells
//! which part is the city.

use crate::graph::{Graph, Object, Tag};
use crate::iri::Iri;
use crate::vocabulary::Term;

/// Countries where IMDb always names the state, so that a lone part is one.
const ALWAYS_WITH_STATE: [&str; 4] = ["USA", "UK", "Canada", "Australia"];

/// Large cities that IMDb puts right before their country, with no state between.
const STATELESS_CITIES: [&str; 26] = [
    "Athens",
    "Bangkok",
    "Beijing",
    "Belgrade",
    "Berlin",
    "Brussels",
    "Bucharest",
    "Budapest",
    "Cairo",
    "Copenhagen",
    "Hamburg",
    "Helsinki",
    "Istanbul",
    "Kyoto",
    "Lisbon",
    "Madrid",
    "Moscow",
    "Munich",
    "Oslo",
    "Paris",
    "Prague",
    "Seoul",
    "Shanghai",
    "Sofia",
    "Tokyo",
    "Vienna",
];

/// English counties whose names do not show that they are counties.
const COUNTIES: [&str; 18] = [
    "Cornwall",
    "Cumbria",
    "Devon",
    "Dorset",
    "East Sussex",
    "Essex",
    "Greater London",
    "Greater Manchester",
    "Kent",
    "Merseyside",
    "Middlesex",
    "Norfolk",
    "Northumberland",
    "Somerset",
    "Suffolk",
    "Surrey",
    "West Midlands",
    "West Sussex",
];

/// Links `title` to the place with this name, and describes the place if it is new.
pub(super) fn link(title: &Iri, name: &str, place: &mut Iri, graph: &mut Graph) {
    if graph.introduce(place.set("place", name), Term::Place) {
        graph.describe(place, Term::Name, Object::Text(name));
        describe_address(name, place, graph);
    }
    graph.fact(title, Term::Location, Object::Node(place));
}

fn describe_address(name: &str, place: &Iri, graph: &mut Graph) {
    // A venue is joined to its address by a dash. Neither it nor a street is a city or a state.
    let (venue, address) = name.rsplit_once(" - ").unwrap_or(("", name));
    let mut parts: Vec<_> =
        address.split(',').map(str::trim_ascii).filter(|part| !part.is_empty()).collect();
    let Some(country) = parts.pop() else { return };
    graph.link_to_tag(place, Term::InCountry, Tag::Country, country);
    if parts.first().is_some_and(|part| is_street(part) || (!venue.is_empty() && parts.len() > 2)) {
        parts.remove(0);
    }
    if (parts.len() > 1 || ALWAYS_WITH_STATE.contains(&country))
        && let Some(state) = parts.pop_if(|part| !STATELESS_CITIES.contains(part))
    {
        graph.describe(place, Term::State, Object::Text(state));
    }
    if let Some(city) =
        parts.into_iter().rfind(|part| !is_county(part, country)).filter(|part| !is_street(part))
    {
        graph.describe(place, Term::City, Object::Text(city));
    }
}

fn is_street(part: &str) -> bool {
    part.starts_with(|c: char| c.is_ascii_digit())
}

fn is_county(part: &str, country: &str) -> bool {
    part.starts_with("County ")
        || part.ends_with(" County")
        || (country == "UK" && (part.ends_with("shire") || COUNTIES.contains(&part)))
}
