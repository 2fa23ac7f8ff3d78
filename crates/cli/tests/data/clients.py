"""Uses a server as rdflib's and SPARQLWrapper's manuals do: clients.py ENDPOINT TOKEN"""

import sys

from rdflib import RDFS, Graph, Literal, Namespace
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore
from SPARQLWrapper import BASIC, JSON, JSONLD, POST, SPARQLWrapper

endpoint, token = sys.argv[1:]
E = Namespace("http://e/")

store = SPARQLUpdateStore(endpoint, endpoint, auth=("anyone", token), autocommit=False)
graph = Graph(store, identifier=E.g)
graph.bind("e", E)
graph.add((E.oak, RDFS.label, Literal("Eiche", lang="de")))
graph.add((E.elm, RDFS.label, Literal("elm")))
graph.update("INSERT DATA { e:oak e:height 30.5 }")
graph.update("INSERT DATA { t:v1.2.3 e:height 1 }", initNs={"t": E, "e": E})
graph.remove((E.elm, None, None))
store.commit()
assert set(graph.subjects()) == {E.oak, E["v1.2.3"]}
assert len(graph) == 3

client = SPARQLWrapper(endpoint, defaultGraph=str(E.g))
client.setQuery("CONSTRUCT WHERE { ?s ?p ?o }")
client.setReturnFormat(JSONLD)
assert set(client.queryAndConvert().triples((None, None, None))) == set(graph)

client = SPARQLWrapper(endpoint)
client.setHTTPAuth(BASIC)
client.setCredentials("anyone", token)
client.setMethod(POST)
client.setQuery("MOVE <http://e/g> TO DEFAULT")
client.query()
client.setQuery("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")
client.setReturnFormat(JSON)
assert client.queryAndConvert()["results"]["bindings"][0]["n"]["value"] == "3"
