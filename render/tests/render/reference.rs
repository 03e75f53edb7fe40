//! The documented rules, followed one pixel at a time with no thought for speed.

use transom_render::*;

use crate::inputs::{Buffer, Screen};

/// Red, green, blue, alpha.
type Rgba = [i64; 4];

fn times(color: Rgba, factor: i64) -> Rgba {
    color.map(|channel| (2 * channel * factor + 255) / 510)
}

fn over(above: Rgba, below: Rgba) -> Rgba {
    let below = times(below, 255 - above[3]);
    [0, 1, 2, 3].map(|c| (above[c] + below[c]).min(255))
}

fn mix(a: Rgba, b: Rgba, weight: i64) -> Rgba {
    [0, 1, 2, 3].map(|c| (a[c] * (256 - weight) + b[c] * weight + 128) / 256)
}

fn texel(image: &Buffer, x: i64, y: i64) -> Rgba {
    let at = image.offset + y as usize * image.stride + x as usize * image.format.bytes_per_pixel();
    let byte = |index: usize| i64::from(image.bytes[at + index]);
    match image.format {
        Format::Argb8888 => [2, 1, 0, 3].map(byte),
        Format::Abgr8888 => [0, 1, 2, 3].map(byte),
        Format::Xrgb8888 => [byte(2), byte(1), byte(0), 255],
        Format::Xbgr8888 => [byte(0), byte(1), byte(2), 255],
        _ => {
            let word = byte(0) + 256 * byte(1);
            let (r, g, b) = (word >> 11, word >> 5 & 63, word & 31);
            [r * 8 + r / 4, g * 4 + g / 16, b * 8 + b / 4, 255]
        }
    }
}

/// Where pixel (x, y) of an upright picture is in its buffer: flipped, then turned anticlockwise.
pub(crate) fn place(transform: Transform, mut at: Point, mut size: Size) -> Point {
    if transform as u32 >= 4 {
        at.x = size.width - 1 - at.x;
    }
    for _ in 0..transform as u32 % 4 {
        (at, size) = (Point::new(at.y, size.width - 1 - at.x), Size::new(size.height, size.width));
    }
    at
}

/// The two pixels around the centre of sample `index` of `count`, and the second one's weight.
/// Crops are in quarter pixels, so that this can be exact.
fn taps(index: i32, count: i32, start: f64, length: f64, side: i32) -> Option<(i64, i64, i64)> {
    let (first, last) =
        (start.floor() as i64, ((start + length).ceil() as i64).min(side.into()) - 1);
    let (index, count) = (i64::from(index), i64::from(count));
    let along = ((2 * index + 1) * (length * 256.0) as i64 + count) / (2 * count);
    let position = ((start * 256.0) as i64 + along - 128).max(first * 256).min(last * 256);
    (first <= last).then_some((position / 256, (position + 255) / 256, position % 256))
}

/// An image's colour at a pixel of `dest`, and whether it promised to be opaque there.
fn sample(
    image: &Buffer,
    source: RectF,
    transform: Transform,
    dest: Rect,
    at: Point,
) -> Option<(Rgba, bool)> {
    let index = place(transform, at - dest.origin.to_vector(), dest.size);
    let count = transform.map_size(dest.size);
    let (left, right, across) =
        taps(index.x, count.width, source.min_x(), source.width(), image.size.width)?;
    let (top, bottom, down) =
        taps(index.y, count.height, source.min_y(), source.height(), image.size.height)?;
    let column = |x| mix(texel(image, x, top), texel(image, x, bottom), down);
    let read = rect(left, top, right - left + 1, bottom - top + 1).to_i32();
    let promised = image.opaque.iter().any(|part| part.contains_rect(&read));
    Some((mix(column(left), column(right), across), promised))
}

fn points(area: Rect) -> impl Iterator<Item = Point> {
    area.y_range().flat_map(move |y| area.x_range().map(move |x| Point::new(x, y)))
}

fn blurred(frame: &[Rgba], width: i32, area: Rect, radius: i32) -> Vec<Rgba> {
    let index = |at: Point| (at.y * width + at.x) as usize;
    let mut frame = frame.to_vec();
    for (dx, dy) in [(1, 0), (0, 1)] {
        for reach in [radius / 3, (radius + 1) / 3, (radius + 2) / 3] {
            let before = frame.clone();
            for at in points(area) {
                let mut sum = [0; 4];
                for step in -reach..=reach {
                    let x = (at.x + step * dx).clamp(area.min_x(), area.max_x() - 1);
                    let y = (at.y + step * dy).clamp(area.min_y(), area.max_y() - 1);
                    (0..4).for_each(|c| sum[c] += before[index(Point::new(x, y))][c]);
                }
                frame[index(at)] =
                    sum.map(|sum| (sum + i64::from(reach)) / i64::from(2 * reach + 1));
            }
        }
    }
    frame
}

fn compose(scene: &Scene<Buffer>) -> Vec<Rgba> {
    const BLACK: Rgba = [0, 0, 0, 255];
    let mut frame = vec![BLACK; scene.size.area() as usize];
    for item in &scene.items {
        let area = item
            .dest
            .intersection(&item.clip)
            .and_then(|it| it.intersection(&Rect::from_size(scene.size)));
        let (area, opacity) = (area.unwrap_or_default(), (item.alpha * 255.0).round() as i64);
        let soft = match item.content {
            Content::Blur { radius: radius @ 1.. } => {
                blurred(&frame, scene.size.width, area, radius.min(255) as i32)
            }
            _ => Vec::new(),
        };
        for at in points(area) {
            let index = (at.y * scene.size.width + at.x) as usize;
            let paint = match &item.content {
                Content::Fill(color) => {
                    Some(([color.r, color.g, color.b, color.a].map(i64::from), false))
                }
                Content::Image { image, source, transform } => {
                    sample(image, *source, *transform, item.dest, at)
                }
                Content::Blur { .. } => soft.get(index).map(|&color| (color, false)),
            };
            if let Some((color, promised)) = paint {
                let below = if promised && opacity == 255 { BLACK } else { frame[index] };
                frame[index] = over(times(color, opacity), below);
            }
        }
    }
    frame
}

fn quantize(value: i64, bits: u32, at: Point) -> i64 {
    if bits >= 8 {
        return (value * 257) >> (16 - bits);
    }
    let small = |x: i32, y: i32| [[0, 2], [3, 1]][y as usize % 2][x as usize % 2];
    let threshold = 4 * small(at.x, at.y) + small(at.x / 2, at.y / 2);
    let step = 256 >> bits;
    (value - (value >> bits) + threshold * step / 16) / step
}

/// What fresh canvas memory holds once the damaged part of a scene has been drawn.
pub(crate) fn draw(scene: &Scene<Buffer>, damage: &Damage, screen: Screen) -> Vec<u8> {
    let (mut memory, depth) = (screen.memory(scene.size), screen.layout.bytes_per_pixel());
    for (at, color) in points(Rect::from_size(scene.size)).zip(compose(scene)) {
        if damage.contains(at) {
            let at = place(screen.transform, at, scene.size);
            let mut word = -1_i64;
            for (Channel { offset, length }, value) in
                screen.layout.channels().into_iter().zip(color)
            {
                word &= !(((1 << length) - 1) << offset);
                word |= quantize(value, length, at) << offset;
            }
            let start =
                screen.offset + at.y as usize * screen.stride(scene.size) + at.x as usize * depth;
            memory[start..][..depth].copy_from_slice(&word.to_le_bytes()[..depth]);
        }
    }
    memory
}
