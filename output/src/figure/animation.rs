use std::path::Path;

use super::{Figure, draw};
use crate::{OutputError, write_whole};

/// Writes figures of one size as a looping GIF, which lasts a few seconds. Each is dropped once drawn.
pub fn save_animation<E: From<OutputError>>(
    path: &Path,
    figures: impl ExactSizeIterator<Item = Result<Figure, E>>,
) -> Result<(), E> {
    let failed = |cause| OutputError::write(path, cause);
    let hundredths = (400 / figures.len().max(1)).clamp(5, 80) as u16;
    let mut frames = figures.map(|figure| {
        let (pixels, width, height) = draw::pixels(&figure?);
        let frame = gif::Frame::from_rgb_speed(width as u16, height as u16, &pixels, 5);
        Ok::<_, E>(gif::Frame { delay: hundredths, ..frame })
    });
    let first =
        frames.next().ok_or_else(|| OutputError::write(path, "there is nothing to animate"))??;
    let mut encoder =
        gif::Encoder::new(Vec::new(), first.width, first.height, &[]).map_err(failed)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
    for frame in [Ok(first)].into_iter().chain(frames) {
        encoder.write_frame(&frame?).map_err(failed)?;
    }
    Ok(write_whole(path, &encoder.into_inner().map_err(failed)?)?)
}
