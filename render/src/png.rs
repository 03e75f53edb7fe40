//! Pixmaps to and from PNG.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Cursor, Seek, Write};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use png::{ColorType, Compression, Decoder, Encoder, Transformations};

use crate::{Color, Pixmap, Size};

/// The most pixels that a decoded picture may have: 8192 by 8192.
pub const MAX_PIXELS: u64 = 1 << 26;

/// Why a picture could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data is not a PNG, or is damaged.
    #[error("not a valid PNG: {0}")]
    Invalid(String),
    /// The picture has more than [`MAX_PIXELS`].
    #[error("a picture of {0}x{1} pixels is too large")]
    TooLarge(u32, u32),
    /// The file could not be read. One that is no PNG gives [`io::ErrorKind::InvalidData`].
    #[error("cannot read {0:?}: {1}")]
    Read(PathBuf, io::Error),
    /// The file could not be written.
    #[error("cannot write {0:?}: {1}")]
    Write(PathBuf, io::Error),
}

/// The picture as a PNG file, with an alpha channel only if it needs one.
pub fn encode(pixmap: &Pixmap) -> Vec<u8> {
    let mut file = Vec::new();
    write(pixmap, &mut file).expect("a pixmap has a valid size, and memory takes any write");
    file
}

fn write(pixmap: &Pixmap, file: impl Write) -> io::Result<()> {
    let size = pixmap.size().to_u32();
    let opaque = pixmap.data().iter().all(|pixel| pixel >> 24 == 255);
    let color_type = if opaque { ColorType::Rgb } else { ColorType::Rgba };
    let mut samples = Vec::with_capacity(pixmap.data().len() * color_type.samples());
    for &pixel in pixmap.data() {
        samples.extend_from_slice(&Color::from_argb(pixel).to_straight()[..color_type.samples()]);
    }
    let mut encoder = Encoder::new(file, size.width, size.height);
    encoder.set_color(color_type);
    encoder.set_compression(Compression::Balanced);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&samples)?;
    Ok(writer.finish()?)
}

/// Reads a PNG of any colour type and depth.
pub fn decode(file: &[u8]) -> Result<Pixmap, Error> {
    read(Cursor::new(file))
}

fn read(file: impl BufRead + Seek) -> Result<Pixmap, Error> {
    let invalid = |error: png::DecodingError| Error::Invalid(error.to_string());
    let mut decoder = Decoder::new(file);
    decoder.set_transformations(Transformations::ALPHA | Transformations::STRIP_16);
    let (width, height) = decoder.read_header_info().map_err(invalid)?.size();
    if u64::from(width) * u64::from(height) > MAX_PIXELS {
        return Err(Error::TooLarge(width, height));
    }
    let size = Size::new(width as i32, height as i32);
    let mut pixmap = Pixmap::new(size).map_err(|_| Error::TooLarge(width, height))?;
    let mut reader = decoder.read_info().map_err(invalid)?;
    let mut samples = vec![0; reader.output_buffer_size().ok_or(Error::TooLarge(width, height))?];
    let frame = reader.next_frame(&mut samples).map_err(invalid)?;
    for (pixel, sample) in
        pixmap.data_mut().iter_mut().zip(samples.chunks(frame.color_type.samples()))
    {
        let rgba = match *sample {
            [grey, alpha] => [grey, grey, grey, alpha],
            [red, green, blue, alpha] => [red, green, blue, alpha],
            _ => return Err(Error::Invalid(format!("unexpected {:?} pixels", frame.color_type))),
        };
        *pixel = Color::rgba(u32::from_be_bytes(rgba)).to_argb();
    }
    Ok(pixmap)
}

/// Reads a PNG file.
pub fn load(path: impl AsRef<Path>) -> Result<Pixmap, Error> {
    let failed = |cause| Error::Read(path.as_ref().to_owned(), cause);
    let file = BufReader::new(File::open(&path).map_err(failed)?);
    read(file).map_err(|error| failed(io::Error::new(io::ErrorKind::InvalidData, error)))
}

/// Writes a PNG file. If that fails, a file that was there is left whole.
pub fn save(pixmap: &Pixmap, path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    replace(path, &encode(pixmap)).map_err(|cause| Error::Write(path.to_owned(), cause))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A pipe or a device is there to be written to, not replaced.
        return fs::write(path, contents);
    }
    // Through a symbolic link, it is the file that is replaced.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let mode = old.as_ref().map_or(0o666, |old| old.permissions().mode());
    // Opened here, since the errors of tempfile's own files name the temporary one.
    let create = |path: &Path| File::options().write(true).create_new(true).mode(mode).open(path);
    let (mut file, temporary) =
        tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?.into_parts();
    if let Some(old) = old {
        // Restores what the umask took. FAT has no modes, which is no reason to fail.
        _ = file.set_permissions(old.permissions());
    }
    file.write_all(contents)?;
    file.sync_all()?;
    temporary.persist(&path)?;
    Ok(())
}
