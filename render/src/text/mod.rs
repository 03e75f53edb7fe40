//! Wrapped, shaped text in any script, drawn on a tiny-skia pixmap.
//!
//! ```
//! use transom_render::text::{Fonts, Style};
//! use transom_render::{Color, tiny_skia};
//!
//! let mut fonts = Fonts::new();
//! let text = fonts.layout("Card accepted", &Style::new(16.0).bold().max_width(200.0));
//! let mut pixmap = tiny_skia::Pixmap::new(400, 60).unwrap();
//! fonts.draw(&mut pixmap.as_mut(), &text, 0.0, 4.0, 2.0, Color::WHITE);
//! ```

mod fallback;

use std::sync::Arc;

use cosmic_text::{
    Attrs, Buffer, Ellipsize, EllipsizeHeightLimit, Family, FontSystem, LayoutGlyph, Metrics,
    Shaping, SwashCache, SwashContent, SwashImage, Weight, Wrap, fontdb,
};
use tiny_skia::PixmapMut;

use crate::Color;

const FAMILY: &str = "DejaVu Sans";
/// Shaping costs more than linear time for some strings, so longer ones are cut.
const MAX_CHARS: usize = 4096;
/// The same for a string whose words may each be tried in several fonts.
const MAX_FALLBACK_CHARS: usize = 1024;
/// The largest font that is drawn, in pixels.
const MAX_SIZE: f32 = 1024.0;
/// The glyph cache is emptied when it holds more than this many bytes.
const MAX_CACHE: usize = 2 << 20;

/// Where shorter lines lie beside the longest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    /// Where the script starts: left for Latin, right for Arabic.
    #[default]
    Start,
    /// In the middle.
    Center,
    /// Where the script ends.
    End,
}

/// How text is set. Lengths are in the caller's units, which [`Fonts::draw`] scales to pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    size: f32,
    line_spacing: f32,
    bold: bool,
    align: Align,
    max_width: Option<f32>,
    max_lines: usize,
}

impl Style {
    /// Regular text of this font size, not wrapped.
    pub const fn new(size: f32) -> Self {
        let size = size.max(1.0).min(MAX_SIZE);
        Self {
            size,
            line_spacing: 1.3,
            bold: false,
            align: Align::Start,
            max_width: None,
            max_lines: MAX_CHARS,
        }
    }

    /// In bold.
    pub const fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    /// With lines aligned like this.
    pub const fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// With lines this many font sizes apart, rather than 1.3.
    pub const fn line_spacing(self, factor: f32) -> Self {
        Self { line_spacing: factor.max(0.5).min(10.0), ..self }
    }

    /// Wrapped to this width: between words, and inside one that is too long.
    pub const fn max_width(self, width: f32) -> Self {
        Self { max_width: Some(width.max(0.0).min(1e6)), ..self }
    }

    /// Cut after this many lines, at least one, with an ellipsis.
    pub const fn max_lines(self, lines: usize) -> Self {
        Self { max_lines: if lines == 0 { 1 } else { lines }, ..self }
    }

    fn weight(&self) -> Weight {
        if self.bold { Weight::BOLD } else { Weight::NORMAL }
    }
}

/// Text that has been laid out, in a box as wide as its longest line.
#[derive(Clone, Debug)]
pub struct Text {
    lines: Vec<Line>,
    width: f32,
    line_height: f32,
    truncated: bool,
}

#[derive(Clone, Debug)]
struct Line {
    glyphs: Vec<LayoutGlyph>,
    /// What to add to the glyphs' positions.
    x: f32,
    baseline: f32,
    width: f32,
    right_to_left: bool,
}

impl Text {
    /// The width of the longest line.
    pub fn width(&self) -> f32 {
        self.width
    }

    /// The height of all lines.
    pub fn height(&self) -> f32 {
        self.lines.len() as f32 * self.line_height
    }

    /// The number of lines.
    pub fn lines(&self) -> usize {
        self.lines.len()
    }

    /// Whether an ellipsis stands for the end of the string.
    pub fn is_truncated(&self) -> bool {
        self.truncated
    }
}

/// The fonts, and the glyphs drawn from them.
///
/// DejaVu Sans is built in and is tried first, so the scripts that it covers look the same on
/// every machine. The system's fonts are loaded when a string first needs a glyph that it lacks.
#[derive(Debug, Default)]
pub struct Fonts {
    built_in: Option<FontSystem>,
    /// The built-in fonts under the same ids, then the system's.
    all: Option<FontSystem>,
    cache: Option<SwashCache>,
    cached_bytes: usize,
}

impl Fonts {
    /// Costs nothing until text is laid out.
    pub fn new() -> Self {
        Self::default()
    }

    /// Shapes and wraps a string. At most its first 4,096 characters are looked at, and
    /// 1,024 if it needs the system's fonts.
    pub fn layout(&mut self, string: &str, style: &Style) -> Text {
        let whole = string;
        let (mut string, mut cut) = printable(whole, MAX_CHARS);
        let mut text = set(self.built_in(), &string, style);
        if text.lines.iter().flat_map(|line| &line.glyphs).any(|glyph| glyph.glyph_id == 0) {
            (string, cut) = printable(whole, MAX_FALLBACK_CHARS);
            let built_in: Vec<_> = self.built_in().db().faces().map(|face| face.id).collect();
            let mut fonts = fallback::fonts_for(&string, style.weight(), &built_in, self.all());
            text = set(&mut fonts, &string, style);
        }
        text.truncated |= cut;
        text
    }

    /// Draws text that these fonts laid out, with its top left corner at (`x`, `y`). The position
    /// and the text are both multiplied by `scale`.
    pub fn draw(
        &mut self,
        target: &mut PixmapMut<'_>,
        text: &Text,
        x: f32,
        y: f32,
        scale: f32,
        color: Color,
    ) {
        let Some(fonts) = self.all.as_mut().or(self.built_in.as_mut()) else { return };
        let cache = self.cache.get_or_insert_with(SwashCache::new);
        for line in &text.lines {
            let origin = ((x + line.x) * scale, ((y + line.baseline) * scale).round());
            for glyph in &line.glyphs {
                let size = glyph.font_size * scale;
                let near =
                    |at: f32, side: u32| (-4.0 * size..side as f32 + 4.0 * size).contains(&at);
                if !((0.5..=MAX_SIZE).contains(&size)
                    && near(origin.0 + glyph.x * scale, target.width())
                    && near(origin.1 + glyph.y * scale, target.height()))
                {
                    continue;
                }
                if self.cached_bytes > MAX_CACHE {
                    cache.image_cache.clear();
                    self.cached_bytes = 0;
                }
                let placed = glyph.physical(origin, scale);
                let is_new = !cache.image_cache.contains_key(&placed.cache_key);
                let image = cache.get_image(fonts, placed.cache_key).as_ref();
                if is_new {
                    self.cached_bytes += 128 + image.map_or(0, |image| image.data.len());
                }
                if let Some(image) = image {
                    stamp(target, image, placed.x, placed.y, color);
                }
            }
        }
    }

    fn built_in(&mut self) -> &mut FontSystem {
        self.built_in.get_or_insert_with(|| {
            let mut faces = fontdb::Database::new();
            for font in [dejavu::sans::regular(), dejavu::sans::bold()] {
                faces.load_font_source(fontdb::Source::Binary(Arc::new(font)));
            }
            FontSystem::new_with_locale_and_db("en-US".to_owned(), faces)
        })
    }

    fn all(&mut self) -> &mut FontSystem {
        let all = self.all.take().unwrap_or_else(|| {
            let mut faces = self.built_in().db().clone();
            faces.load_system_fonts();
            // The locale chooses between the Chinese, Japanese and Korean forms of a character.
            let locale = sys_locale::get_locale().unwrap_or_else(|| "en-US".to_owned());
            FontSystem::new_with_locale_and_db(locale, faces)
        });
        self.all.insert(all)
    }
}

/// The start of a string, with line feeds as its only control characters, and whether it was cut.
fn printable(string: &str, most: usize) -> (String, bool) {
    let mut rest = string.chars();
    let visible = rest.by_ref().take(most).filter_map(|c| match c {
        '\n' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\t' => Some(' '),
        _ => (!c.is_control()).then_some(c),
    });
    let mut start: String = visible.collect();
    let cut = rest.next().is_some();
    start.extend(cut.then_some('…'));
    (start, cut)
}

/// Lays out paragraph by paragraph, until the lines run out.
fn set(fonts: &mut FontSystem, string: &str, style: &Style) -> Text {
    let line_height = style.size * style.line_spacing;
    let attrs = Attrs::new().family(Family::Name(FAMILY)).weight(style.weight());
    let mut buffer = Buffer::new_empty(Metrics::new(style.size, line_height));
    buffer.set_wrap(Wrap::WordOrGlyph);
    buffer.set_size(style.max_width, None);
    let mut wrap = |paragraph: &str, ellipsize| -> Vec<Line> {
        buffer.set_ellipsize(ellipsize);
        buffer.set_text(paragraph, &attrs, Shaping::Advanced, None);
        buffer.shape_until_scroll(fonts, false);
        let lines = buffer.layout_runs().map(|run| Line {
            glyphs: run.glyphs.to_vec(),
            x: -run.glyphs.iter().map(|glyph| glyph.x).reduce(f32::min).unwrap_or(0.0),
            baseline: run.line_y - run.line_top,
            width: run.line_w,
            right_to_left: run.rtl,
        });
        lines.collect()
    };

    let (mut lines, mut truncated) = (Vec::new(), false);
    let mut paragraphs = string.lines().peekable();
    while !truncated && let Some(paragraph) = paragraphs.next() {
        let room = style.max_lines - lines.len();
        let mut wrapped = wrap(paragraph, Ellipsize::None);
        truncated = wrapped.len() > room || (wrapped.len() == room && paragraphs.peek().is_some());
        if truncated {
            // The last line is set again, with all that would have followed it.
            let last = &mut wrapped[room - 1];
            let start = last.glyphs.iter().map(|glyph| glyph.start).min().unwrap_or(0);
            let direction = if last.right_to_left { '\u{200f}' } else { '\u{200e}' };
            let rest = format!("{direction}{}…", paragraph.get(start..).unwrap_or_default());
            if let Some(line) =
                wrap(&rest, Ellipsize::End(EllipsizeHeightLimit::Lines(1))).into_iter().next()
            {
                *last = line;
            }
        }
        lines.extend(wrapped.into_iter().take(room));
    }

    let width = lines.iter().map(|line| line.width).fold(0.0, f32::max);
    for (index, line) in lines.iter_mut().enumerate() {
        line.baseline += index as f32 * line_height;
        line.x += match (style.align, line.right_to_left) {
            (Align::Start, false) | (Align::End, true) => 0.0,
            (Align::Center, _) => (width - line.width) / 2.0,
            (Align::Start, true) | (Align::End, false) => width - line.width,
        };
    }
    Text { lines, width, line_height, truncated }
}

/// Blends a glyph whose origin is at (`x`, `y`).
fn stamp(target: &mut PixmapMut<'_>, glyph: &SwashImage, x: i32, y: i32, color: Color) {
    let (width, height) = (target.width() as i32, target.height() as i32);
    let (pixels, _) = target.data_mut().as_chunks_mut::<4>();
    let place = glyph.placement;
    let (left, top) = (x + place.left, y - place.top);
    for y in top.max(0)..(top + place.height as i32).min(height) {
        for x in left.max(0)..(left + place.width as i32).min(width) {
            let index = ((y - top) * place.width as i32 + x - left) as usize;
            let ink = match glyph.content {
                SwashContent::Mask => color.times(glyph.data[index]),
                SwashContent::Color | SwashContent::SubpixelMask => {
                    Color::rgba(u32::from_be_bytes(glyph.data.as_chunks().0[index])).times(color.a)
                }
            };
            let pixel = &mut pixels[(y * width + x) as usize];
            let [r, g, b, a] = *pixel;
            let Color { r, g, b, a } = ink.over(Color { r, g, b, a });
            *pixel = [r, g, b, a];
        }
    }
}
