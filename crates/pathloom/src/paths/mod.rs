//! The retrieval queries, answered from the matrix.

mod results;

pub use results::*;

use crate::labels::Speller;
use crate::list::IdKind;
use crate::node::Wanted;
use crate::{Error, ErrorKind, ListOptions, Result, Snapshot};
use pathloom_paths::{Ids, Path, PathId, TemplateId};
use pathloom_store::{Deadline, TermId};
use pathloom_text::{Shelf, predicate_word};
use std::cmp::Reverse;

/// Which part of a path a cut keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Keep {
    /// The part that ends at the node.
    Before,
    /// The part that starts at the node.
    After,
}

impl Snapshot {
    /// The full-paths through a node, grouped by template but for those that edits added.
    ///
    /// Here and in the other queries on paths, `node` is a term, or keywords that choose the
    /// literal or IRI that matches best.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let store = pathloom::Store::open(folder.path())?;
    /// # store.load([pathloom::Input::sample()], &Default::default())?;
    /// # let films = store.snapshot()?;
    /// let (mut page, mut seen) = (pathloom::ListOptions::default(), 0);
    /// loop {
    ///     let list = films.paths_through("movie:Jaws_(1975)", &page)?.list;
    ///     seen += list.paths.len() as u64;
    ///     page.after = list.next;
    ///     if page.after.is_none() {
    ///         break assert_eq!(seen, list.total);
    ///     }
    /// }
    /// # Ok::<(), pathloom::Error>(())
    /// ```
    pub fn paths_through(&self, node: &str, page: &ListOptions) -> Result<NodePaths> {
        self.node_paths(node, page, |node| {
            Ok((self.matrix().through(node)?, self.matrix().count_through(node)?))
        })
    }

    /// The full-paths that end at a node.
    pub fn paths_ending_at(&self, node: &str, page: &ListOptions) -> Result<NodePaths> {
        self.node_paths(node, page, |node| {
            Ok((self.matrix().ending_at(node)?, self.matrix().count_ending_at(node)?))
        })
    }

    /// All full-paths, or those of one template.
    pub fn paths(&self, template: Option<&str>, page: &ListOptions) -> Result<PathList> {
        let matrix = self.matrix();
        let Some(id) = template else {
            return self.list(matrix.paths()?, self.graph.manifest.counts.paths, None, page);
        };
        let template = TemplateId(self.read_id(IdKind::Template, id)?);
        match matrix.count_of(template)? {
            0 => Err(Error::new(ErrorKind::NotFound, format!("there is no template {id}"))),
            total => self.list(matrix.paths_of(template)?, total, None, page),
        }
    }

    /// One full-path with its cells.
    pub fn path(&self, id: &str) -> Result<PathCells> {
        let ((id, template, found), mut speller) = (self.find_path(id)?, Speller::new(self)?);
        let path = self.spell_path(id.0, template, &found, &mut speller)?;
        let cell = |(_, position): (TermId, u8)| {
            let position = usize::from(position);
            Cell {
                node: path.nodes[position - 1].clone(),
                position,
                length: path.nodes.len(),
                template: path.template.clone(),
            }
        };
        Ok(PathCells {
            cells: found.cells().map(cell).collect(),
            path,
            labels: speller.take_labels(),
        })
    }

    /// The nodes that two full-paths share.
    pub fn intersect(&self, id: &str, other: &str) -> Result<Intersection> {
        let (shared, mut speller) =
            (self.find_path(id)?.2.shared_nodes(&self.find_path(other)?.2), Speller::new(self)?);
        Ok(Intersection { nodes: speller.terms(&shared)?, labels: speller.take_labels() })
    }

    /// The other full-paths that share a node with this one.
    pub fn intersecting(&self, id: &str, page: &ListOptions) -> Result<PathList> {
        let (id, _, path) = self.find_path(id)?;
        let (paths, total) = self.matrix().through_any(&path.nodes)?;
        self.list(paths, total.saturating_sub(1), Some(id), page)
    }

    /// The part of a full-path that ends or starts at a node, or if `exclusive` just short of it.
    pub fn cut(&self, id: &str, node: &str, keep: Keep, exclusive: bool) -> Result<Cut> {
        let ((path_id, _, path), mut speller) = (self.find_path(id)?, Speller::new(self)?);
        let choices = self.choose(node, Wanted::Text)?;
        let cells =
            choices.iter().filter_map(|&node| self.matrix().position(node, path_id).transpose());
        let Some(position) = cells.take(1).next().transpose()? else {
            return Err(Error::invalid(format!(
                "{} is not on the path {id}",
                speller.term(choices[0])?
            )));
        };
        let (at, length) = (usize::from(position) - 1, path.nodes.len());
        // On a path that ends where it began, that node is the last as well as the first.
        let end = if path.nodes[at] == path.last() { length } else { at + 1 };
        let part = path.part(match keep {
            Keep::Before => 0..end - usize::from(exclusive),
            Keep::After => at + usize::from(exclusive)..length,
        });
        let (node, nodes, predicates) = (
            speller.term(path.nodes[at])?,
            speller.terms(&part.nodes)?,
            speller.terms(&part.predicates)?,
        );
        Ok(Cut { node, nodes, predicates, labels: speller.take_labels() })
    }

    /// The nodes at which paths are cut.
    pub fn junctions(&self, page: &ListOptions) -> Result<JunctionList> {
        let (mut junctions, mut speller) = (self.matrix().junctions()?, Speller::new(self)?);
        let (ids, next) = self.paginate(page, |start| junctions.seek(start).map(|_| junctions))?;
        let nodes =
            ids.into_iter().map(|id| speller.term(TermId(id as u32))).collect::<Result<_>>()?;
        Ok(JunctionList {
            total: self.graph.manifest.counts.junctions,
            nodes,
            next,
            labels: speller.take_labels(),
        })
    }

    /// The templates, the commonest first; with `words`, those whose predicates they all name.
    pub fn templates(&self, words: Option<&str>, page: &ListOptions) -> Result<TemplateList> {
        let (matrix, mut speller) = (self.matrix(), Speller::new(self)?);
        let mut found = Vec::new();
        for id in self.template_ids(words.unwrap_or_default())? {
            let paths = matrix.count_of(TemplateId(id))?;
            found.extend((paths > 0).then_some((Reverse(paths), id)));
        }
        found.sort_unstable();
        let (places, next) =
            self.paginate(page, |start| Ok((start..found.len() as u64).map(Ok)))?;
        let template = |place: u64| {
            let (Reverse(paths), id) = found[place as usize];
            Ok(Template {
                id: self.spell_id(IdKind::Template, id),
                predicates: speller.terms(&matrix.predicates(TemplateId(id))?)?,
                paths,
            })
        };
        let templates = places.into_iter().map(template).collect::<Result<_>>()?;
        Ok(TemplateList {
            total: found.len() as u64,
            templates,
            next,
            labels: speller.take_labels(),
        })
    }

    fn template_ids(&self, words: &str) -> Result<Vec<u64>> {
        let named =
            pathloom_search::find_predicates(&self.search_context(Deadline::default())?, words)?;
        if named.is_empty() {
            return Ok((0..self.matrix().template_ids()?).collect());
        }
        let spelled: Vec<Vec<_>> = named
            .into_iter()
            .map(|predicates| predicates.into_iter().map(predicate_word).collect())
            .collect();
        let choices: Vec<Vec<_>> =
            spelled.iter().map(|words| words.iter().map(String::as_str).collect()).collect();
        let (lists, _) = self.text().matching(Shelf::Templates, &choices, usize::MAX)?;
        Ok(lists.iter().flatten().map(|template| template.id).collect())
    }

    fn find_path(&self, id: &str) -> Result<(PathId, TemplateId, Path)> {
        let number = PathId(self.read_id(IdKind::Path, id)?);
        let (template, path) = self
            .matrix()
            .path(number)?
            .ok_or_else(|| Error::new(ErrorKind::NotFound, format!("there is no path {id}")))?;
        Ok((number, template, path))
    }

    fn node_paths<'a>(
        &'a self,
        node: &str,
        page: &ListOptions,
        row: impl FnOnce(TermId) -> Result<(Ids<'a>, u64)>,
    ) -> Result<NodePaths> {
        let (choices, mut speller) = (self.choose(node, Wanted::Text)?, Speller::new(self)?);
        let (paths, total) = row(choices[0])?;
        let (node, alternatives) = (speller.term(choices[0])?, speller.terms(&choices[1..])?);
        let mut list = self.list(paths, total, None, page)?;
        list.labels.extend(speller.take_labels());
        Ok(NodePaths { node, alternatives, list })
    }

    fn list(
        &self,
        mut paths: Ids<'_>,
        total: u64,
        except: Option<PathId>,
        page: &ListOptions,
    ) -> Result<PathList> {
        let is_other = |id: &Result<u64>| !id.as_ref().is_ok_and(|&id| Some(PathId(id)) == except);
        let (ids, next) =
            self.paginate(page, |start| paths.seek(start).map(|_| paths.filter(is_other)))?;
        let mut speller = Speller::new(self)?;
        let spell = |id| {
            self.matrix()
                .listed_path(id)
                .and_then(|(template, path)| self.spell_path(id, template, &path, &mut speller))
        };
        let paths = ids.into_iter().map(spell).collect::<Result<_>>()?;
        Ok(PathList { total, paths, next, labels: speller.take_labels() })
    }

    fn spell_path(
        &self,
        id: u64,
        template: TemplateId,
        path: &Path,
        speller: &mut Speller<'_>,
    ) -> Result<FullPath> {
        Ok(FullPath {
            id: self.spell_id(IdKind::Path, id),
            nodes: speller.terms(&path.nodes)?,
            predicates: speller.terms(&path.predicates)?,
            template: self.spell_id(IdKind::Template, template.0),
            continues: self.graph.out_degree(path.last())? > 0,
        })
    }
}
