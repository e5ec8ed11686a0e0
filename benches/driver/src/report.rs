//! Markdown tables, and their places in docs/performance.md.

use std::{fmt, fs};

use anyhow::{Context, Result};

use crate::{chart::Chart, system};

/// The results of one part.
pub struct Section {
    name: &'static str,
    markdown: String,
    chart: Option<Chart>,
}

impl Section {
    pub fn new(name: &'static str, markdown: String) -> Self {
        Self {
            name,
            markdown,
            chart: None,
        }
    }

    pub fn with_chart(mut self, chart: Chart) -> Self {
        self.chart = Some(chart);
        self
    }

    /// Replaces the text between `<!-- name -->` and `<!-- /name -->` with this section.
    pub fn write(&self) -> Result<()> {
        let docs = system::project_dir().join("docs");
        let mut markdown = self.markdown.clone();
        if let Some(chart) = &self.chart {
            let file = format!("performance-{}.svg", self.name);
            fs::write(docs.join(&file), chart.to_string())?;
            markdown = format!("![{}]({file})\n\n{markdown}", chart.title);
        }

        let path = docs.join("performance.md");
        let page = fs::read_to_string(&path).context("cannot read docs/performance.md")?;
        let start = format!("<!-- {} -->", self.name);
        let end = format!("<!-- /{} -->", self.name);
        let missing = |marker| format!("docs/performance.md lacks the marker {marker}");
        let (before, rest) = page.split_once(&start).with_context(|| missing(&start))?;
        let (_, after) = rest.split_once(&end).with_context(|| missing(&end))?;
        let page = format!("{before}{start}\n\n{markdown}\n{end}{after}");
        Ok(fs::write(path, page)?)
    }
}

impl fmt::Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "## {}\n\n{}", self.name, self.markdown)
    }
}

/// A Markdown table with labels on the left and figures on the right, padded so that it is readable
/// in a terminal too.
pub struct Table(Vec<Vec<String>>);

impl Table {
    pub fn new(corner: &str) -> Self {
        Self(vec![vec![corner.into()]])
    }

    pub fn columns(&mut self, headings: impl IntoIterator<Item: Into<String>>) {
        self.0[0].extend(headings.into_iter().map(Into::into));
    }

    pub fn row(&mut self, label: &str, cells: impl IntoIterator<Item = Option<String>>) {
        let mut row = vec![label.into()];
        row.extend(cells.into_iter().map(Option::unwrap_or_default));
        self.0.push(row);
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| self.0.iter().map(|row| row[column].chars().count()).max();
        let widths: Vec<usize> = (0..self.0[0].len()).filter_map(width).collect();
        for (at, row) in self.0.iter().enumerate() {
            write!(f, "| {:<1$} |", row[0], widths[0])?;
            for (cell, &width) in row.iter().zip(&widths).skip(1) {
                write!(f, " {cell:>width$} |")?;
            }
            if at == 0 {
                write!(f, "\n|-{}-|", "-".repeat(widths[0]))?;
                for &width in &widths[1..] {
                    write!(f, "-{}:|", "-".repeat(width))?;
                }
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

pub fn ratio(value: f64) -> String {
    format!("{value:.2}")
}

/// Rounds to a whole number, as in `12,991`.
pub fn thousands(value: f64) -> String {
    let mut text = format!("{value:.0}");
    let digits = text.trim_start_matches('-').len();
    for commas in 0..(digits - 1) / 3 {
        text.insert(text.len() - 4 * commas - 3, ',');
    }
    text
}
