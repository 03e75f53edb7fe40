//! Measures Transom beside Weston and sway, in turns within one run, and prints Markdown tables
//! of medians. `docs/performance.md` has the method.

mod bare;
mod client;
mod compositor;
mod measure;
mod scene;

use clap::Parser;

use crate::compositor::Kind;
use crate::measure::{Session, median};
use crate::scene::Scene;

/// Measure Transom beside Weston and sway
#[derive(Parser)]
struct Args {
    /// Turns that each compositor has at each measurement
    #[arg(long, default_value_t = 3)]
    rounds: u32,
    /// Frames that are timed in each turn
    #[arg(long, default_value_t = 120, value_parser = clap::value_parser!(u32).range(1..))]
    frames: u32,
    /// Only the scenes whose name holds this, or `footprint` or `growth`
    #[arg(long, default_value = "")]
    only: String,
}

/// One measure's samples, in the order of [`Kind::ALL`].
#[derive(Default)]
struct Row([Vec<f64>; 3]);

impl Row {
    fn push(&mut self, kind: Kind, sample: f64) {
        self.0[kind as usize].push(sample);
    }

    /// The cells for the three medians, and for Transom's as a ratio to the better peer's.
    fn cells(self, decimals: usize) -> String {
        let [weston, sway, transom] = self.0.map(median);
        let better = [weston, sway].into_iter().flatten().reduce(f64::min).filter(|it| *it > 0.0);
        let ratio = transom.zip(better).map(|(transom, better)| transom / better);
        let cell = |value: Option<f64>, decimals| {
            value.map_or("-".into(), |it| format!("{it:.decimals$}"))
        };
        [cell(weston, decimals), cell(sway, decimals), cell(transom, decimals), cell(ratio, 2)]
            .join(" | ")
    }
}

impl Args {
    fn wants(&self, name: &str) -> bool {
        name.to_lowercase().contains(&self.only.to_lowercase())
    }

    fn turns(&self) -> impl Iterator<Item = Kind> {
        (0..self.rounds).flat_map(|_| Kind::ALL)
    }
}

fn main() -> anyhow::Result<()> {
    let args = Args::parse();
    let versions = Kind::ALL.map(Kind::version).into_iter().collect::<anyhow::Result<Vec<_>>>()?;
    println!("{} ({})", versions.join(", "), transom_render::Renderer::new().instruction_set());
    frames(&args)?;
    if args.wants("footprint") {
        footprint(&args)?;
    }
    if args.wants("growth") {
        growth(&args)?;
    }
    Ok(())
}

fn frames(args: &Args) -> anyhow::Result<()> {
    println!(
        "\n| CPU per frame, ms | Weston | sway | Transom | Ratio | Goal | MB moved | Bare, ms |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for (scene, goal) in Scene::all().iter().filter(|(scene, _)| args.wants(scene.name)) {
        let mut row = Row::default();
        for kind in args.turns().filter(|kind| kind.can_run(scene)) {
            let mut session = Session::start(kind, scene)?;
            row.push(kind, session.cpu_per_frame(args.frames)?);
            if kind == Kind::Transom {
                session.check_picture()?;
            }
        }
        let ((read, written), bare) = (scene.traffic(), bare::traffic(scene));
        let moved = (read + written) as f64 / 1e6;
        println!("| {} | {} | {goal:.1} | {moved:.2} | {bare:.3} |", scene.name, row.cells(3));
    }
    println!("\nA frame's two wake-ups add {:.3} ms to each bare time.", bare::wake_ups()?);
    Ok(())
}

fn footprint(args: &Args) -> anyhow::Result<()> {
    let [mut memory, mut start, mut wake_ups, mut commit, mut touch] = <[Row; 5]>::default();
    for kind in args.turns() {
        let mut session = Session::start(kind, &Scene::opaque())?;
        memory.push(kind, session.compositor.resident_megabytes()?);
        start.push(kind, session.start_up());
        wake_ups.push(kind, session.idle_wake_ups()?);
        commit.push(kind, session.commit_to_frame()?);
        if kind == Kind::Transom {
            touch.push(kind, session.tap()?.0);
        }
    }
    println!(
        "\n| In the first scene | Weston | sway | Transom | Ratio | Goal |\n|---|--:|--:|--:|--:|--:|"
    );
    println!("| Resident memory, MB | {} | 0.8 |", memory.cells(1));
    println!("| Start to first answered client, ms | {} | 1.0 |", start.cells(1));
    println!("| Wake-ups a second when idle | {} | none |", wake_ups.cells(0));
    println!("| Commit to frame callback, ms | {} | |", commit.cells(1));
    println!("| Injected touch to client, ms | {} | |", touch.cells(2));
    Ok(())
}

fn growth(args: &Args) -> anyhow::Result<()> {
    let mut samples = <[[Vec<f64>; 2]; 3]>::default();
    for (column, windows) in (0..args.rounds).flat_map(|_| [100, 1000].into_iter().enumerate()) {
        let mut session = Session::start(Kind::Transom, &Scene::crowded(windows))?;
        samples[2][column].push(session.cpu_per_frame(args.frames)?);
        session.check_picture()?;
        samples[1][column].push(session.tap()?.1);
        samples[0][column].push(session.cpu_per_add()?);
    }
    println!("\n| Transom's CPU, ms | 100 windows | 1,000 windows | Growth |\n|---|--:|--:|--:|");
    for (name, columns) in
        ["An add, to its first frame", "A tap", "A 64x64 frame"].into_iter().zip(samples)
    {
        let [few, many] = columns.map(|column| median(column).unwrap_or_default());
        println!("| {name} | {few:.3} | {many:.3} | {:.1} times |", many / few);
    }
    Ok(())
}
