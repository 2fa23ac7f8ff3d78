//! Internal to Pathloom: the dictionary, the triples, the edits and their files.
