//! A bar chart in SVG, with a panel for each workload.

use std::fmt;

use bench_harness::Workload;

use crate::{contender::Contender, report::thousands};

const PANEL_WIDTH: usize = 400;
const PANEL_HEIGHT: usize = 156;
const TITLE_HEIGHT: usize = 44;
const LABEL_WIDTH: usize = 88;
const LONGEST_BAR: f64 = 250.0;
const ROW_HEIGHT: usize = 22;

const STYLE: &str = "text { font: 13px sans-serif; fill: #24292f } \
    .title { font-size: 16px } .title, .heading, text.ours { font-weight: bold } \
    rect { fill: #aab2bb } rect.ours { fill: #0b6bcb } .paper { fill: #fff }";

pub struct Chart {
    pub title: &'static str,
    panels: Vec<(String, Vec<(Contender, f64)>)>,
}

impl Chart {
    pub fn new(
        title: &'static str,
        workloads: &[Workload],
        figure: impl Fn(&str, Contender) -> Option<f64>,
    ) -> Self {
        let panels = workloads.iter().map(|Workload { name, .. }| {
            let bar = |contender| Some((contender, figure(name, contender)?));
            let bars = Contender::ALL.into_iter().filter_map(bar).collect();
            (name.clone(), bars)
        });
        Self {
            title,
            panels: panels.collect(),
        }
    }
}

impl fmt::Display for Chart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = 2 * PANEL_WIDTH;
        let height = TITLE_HEIGHT + self.panels.len().div_ceil(2) * PANEL_HEIGHT;
        let bars = self.panels.iter().flat_map(|(_, bars)| bars);
        let scale = LONGEST_BAR / bars.map(|(_, figure)| *figure).fold(0.0, f64::max);

        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<style>{STYLE}</style>
<rect class="paper" width="{width}" height="{height}" rx="6"/>
<text class="title" x="16" y="28">{}</text>"#,
            self.title
        )?;
        for (at, (name, bars)) in self.panels.iter().enumerate() {
            let x = at % 2 * PANEL_WIDTH + LABEL_WIDTH;
            let y = at / 2 * PANEL_HEIGHT + TITLE_HEIGHT;
            writeln!(f, r#"<g transform="translate({x} {y})">"#)?;
            writeln!(f, r#"<text class="heading" y="18">{name}</text>"#)?;
            for (row, &(contender, figure)) in bars.iter().enumerate() {
                write_bar(f, 28 + row * ROW_HEIGHT, contender, figure, figure * scale)?;
            }
            writeln!(f, "</g>")?;
        }
        writeln!(f, "</svg>")
    }
}

fn write_bar(
    f: &mut fmt::Formatter<'_>,
    top: usize,
    contender: Contender,
    figure: f64,
    length: f64,
) -> fmt::Result {
    let class = match contender {
        Contender::Jaxrs => "ours",
        _ => "peer",
    };
    let (baseline, after, figure) = (top + 13, length + 6.0, thousands(figure));
    writeln!(
        f,
        r#"<text class="{class}" x="-8" y="{baseline}" text-anchor="end">{contender}</text>
<rect class="{class}" y="{top}" width="{length:.1}" height="16"/>
<text class="{class}" x="{after:.1}" y="{baseline}">{figure}</text>"#
    )
}
