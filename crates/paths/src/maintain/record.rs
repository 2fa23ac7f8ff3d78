//! Enters paths and junctions in the edits, and keeps the counts.

use super::Maintainer;
use crate::overlay::{self, TOMBSTONE};
use crate::{Path, PathId, TemplateId, path};
use pathloom_store::{Key, Result, Space, TermId};

impl Maintainer<'_> {
    pub(super) fn set_junction(&mut self, node: TermId, present: bool) -> Result<()> {
        self.snapshot.edits.touch(node);
        grow(&mut self.snapshot.manifest.counts.junctions, if present { 1 } else { -1 });
        self.snapshot.edits.mark(overlay::junction(node), present)
    }

    /// The template with these predicates, which is made if there is none.
    pub(super) fn template(&mut self, predicates: &[TermId]) -> Result<TemplateId> {
        if let Some(template) = self.matrix().find_template(predicates)? {
            return Ok(template);
        }
        let (template, edits) =
            (TemplateId(self.matrix().template_ids()?), &mut self.snapshot.edits);
        edits.add(overlay::templates_added(), 1)?;
        edits.put(
            overlay::template(template),
            Key::new(Space::Template).terms(predicates).into_value(),
        );
        edits.put(overlay::template_by_predicates(predicates), template.0.to_be_bytes().into());
        Ok(template)
    }

    /// Counts `paths` more paths of a template, with `cells` between them. Both may be negative.
    pub(super) fn count(&mut self, template: TemplateId, paths: i64, cells: i64) -> Result<()> {
        let before = self.matrix().count_of(template)? as i64;
        self.snapshot.edits.add(overlay::template_growth(template), paths)?;
        let counts = &mut self.snapshot.manifest.counts;
        grow(&mut counts.templates, i64::from(before + paths > 0) - i64::from(before > 0));
        grow(&mut counts.paths, paths);
        grow(&mut counts.cells, cells);
        Ok(())
    }

    pub(super) fn add_path(&mut self, path: &Path) -> Result<()> {
        let template = self.template(&path.predicates)?;
        let added = self.snapshot.edits.add(overlay::paths_added(), 1)? as u64;
        self.record(PathId(self.base.by_path.path_count + added - 1), template, path, true)
    }

    /// Removes and returns those of the paths that are `doomed`.
    pub(super) fn remove_paths(
        &mut self,
        ids: Vec<u64>,
        doomed: impl Fn(&Path) -> bool,
    ) -> Result<Vec<Path>> {
        let mut removed = Vec::new();
        if self.afford(ids.len() as u64) {
            for id in ids {
                let (template, path) = self.matrix().listed_path(id)?;
                if doomed(&path) {
                    self.record(PathId(id), template, &path, false)?;
                    removed.push(path);
                }
            }
        }
        Ok(removed)
    }

    /// Enters a path in the edits as added or removed, by path, by template and by node.
    fn record(
        &mut self,
        id: PathId,
        template: TemplateId,
        path: &Path,
        present: bool,
    ) -> Result<()> {
        let (in_base, growth) = (id.0 < self.base.by_path.path_count, if present { 1 } else { -1 });
        let edits = &mut self.snapshot.edits;
        let mut entries = vec![
            (
                overlay::path(id),
                Key::new(Space::Path).number(template.0).terms(&path.nodes).into_value(),
            ),
            (overlay::template_paths(template).number(id.0), vec![1]),
        ];
        for (node, position, is_final) in path::cells(&path.nodes) {
            entries.push((overlay::row(node, is_final).number(id.0), vec![position]));
            edits.add(overlay::row_growth(node, is_final), growth)?;
            edits.touch(node);
        }
        for (key, value) in entries {
            match (present, in_base) {
                (true, _) => edits.put(key, value),
                (false, true) => edits.put(key, TOMBSTONE.into()),
                (false, false) => edits.delete(key),
            }
        }
        self.count(template, growth, growth * path.cells().count() as i64)
    }
}

fn grow(count: &mut u64, by: i64) {
    *count = count.saturating_add_signed(by);
}
