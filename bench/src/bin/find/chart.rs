//! The README's chart: the lead of the whole command on every row that has a peer.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/images/lead.svg");
const ROW_HEIGHT: u32 = 20;
const AHEAD: RGBColor = RGBColor(0x1F, 0x6F, 0xB2);
const BEHIND: RGBColor = RGBColor(0xC4, 0x4E, 0x1C);

/// A row's name, and the fastest peer's time divided by strawl's.
pub type Lead = (String, f64);

pub fn draw(leads: &[Lead]) -> Result<(), Box<dyn std::error::Error>> {
    let rows = leads.len() as f64;
    let canvas = SVGBackend::new(PATH, (860, 90 + ROW_HEIGHT * leads.len() as u32)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let (least, most) =
        leads.iter().fold((1.0, 10.0), |(least, most), lead| (lead.1.min(least), lead.1.max(most)));
    let title = "strawl find: times as fast as the fastest of grep, ripgrep and ugrep";
    let mut chart = ChartBuilder::on(&canvas.titled(title, ("sans-serif", 21))?.margin(10, 5, 370, 10))
        .x_label_area_size(40)
        .build_cartesian_2d((0.9 * least..2.0 * most).log_scale(), 0.0..rows)?;
    chart
        .configure_mesh()
        .disable_y_mesh()
        .light_line_style(TRANSPARENT)
        .label_style(("sans-serif", 15))
        .x_label_formatter(&|lead| format!("{lead}×"))
        .x_desc("one thread, building included, logarithmic scale")
        .draw()?;
    let font = |side| TextStyle::from(("sans-serif", 15)).pos(Pos::new(side, VPos::Center));
    for (row, (name, lead)) in leads.iter().enumerate() {
        let (middle, color) = (rows - row as f64 - 0.5, if *lead < 1.0 { BEHIND } else { AHEAD });
        chart
            .draw_series([Rectangle::new([(1.0, middle + 0.35), (*lead, middle - 0.35)], color.filled())])?;
        let (left, right) =
            (chart.backend_coord(&(0.9 * least, middle)), chart.backend_coord(&(lead.max(1.0), middle)));
        canvas.draw_text(&name.replace('`', ""), &font(HPos::Right), (left.0 - 6, left.1))?;
        canvas.draw_text(
            &format!("{}×", strawl_bench::figure(*lead)),
            &font(HPos::Left),
            (right.0 + 5, right.1),
        )?;
    }
    Ok(canvas.present()?)
}
