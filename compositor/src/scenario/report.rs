//! The pictures that failures leave behind, and the page that shows them side by side.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::Context;
use transom_render::png;

use super::Failure;

const HEAD: &str = r#"<!doctype html>
<meta charset="utf-8">
<title>Transom: failed scenarios</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; margin: 2rem; color: #1c2230 }
h2 { margin: 2.5rem 0 0; font-size: 1.1rem }
pre { white-space: pre-wrap }
div { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1rem }
figure { margin: 0 }
img { max-width: 100%; outline: 1px solid #c5cad3 }
</style>
<h1>Failed scenarios</h1>
"#;

pub(crate) struct Report {
    folder: PathBuf,
    sections: Vec<String>,
}

impl Report {
    pub(crate) fn new(folder: PathBuf) -> Self {
        Self { folder, sections: Vec::new() }
    }

    /// Saves a failure's pictures, and rewrites the page with it.
    pub(crate) fn add(
        &mut self,
        scenario: &Path,
        place: &str,
        failure: &Failure,
    ) -> anyhow::Result<()> {
        std::fs::create_dir_all(&self.folder)
            .with_context(|| format!("cannot make {}", self.folder.display()))?;
        // Numbered, as two scenarios may share a name; plain, so that it is its own URL.
        let stem = scenario.file_stem().unwrap_or_default().to_string_lossy();
        let stem = format!(
            "{}-{}",
            self.sections.len() + 1,
            stem.replace(|c: char| !c.is_alphanumeric(), "-")
        );

        let mut section =
            format!("<h2>{}</h2>\n<pre>{}</pre>\n<div>\n", escape(place), escape(&failure.cause));
        let Failure { expected, actual, difference, log, .. } = failure;
        for (kind, picture) in
            [("expected", expected), ("actual", actual), ("difference", difference)]
        {
            let Some(picture) = picture else { continue };
            let file = format!("{stem}-{kind}.png");
            png::save(picture, self.folder.join(&file))?;
            writeln!(
                section,
                r#"<figure><figcaption>{kind}</figcaption><a href="{file}"><img src="{file}" alt="{kind}"></a></figure>"#
            )?;
        }
        writeln!(
            section,
            "</div>\n<details><summary>Log</summary><pre>{}</pre></details>",
            escape(log)
        )?;
        self.sections.push(section);
        let page = self.page();
        std::fs::write(&page, HEAD.to_owned() + &self.sections.concat())
            .with_context(|| format!("cannot write {}", page.display()))
    }

    pub(crate) fn page(&self) -> PathBuf {
        self.folder.join("index.html")
    }
}

/// For text between tags. Titles and logs are clients' words.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
