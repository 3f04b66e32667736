//! A PDF page that is one image. The plotting library's own PDF leaves a field's picture blank.

use miniz_oxide::deflate::compress_to_vec_zlib;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref};

const POINTS_PER_INCH: f32 = 72.0;

/// From red, green and blue bytes, with the width and the height.
pub(super) fn page((pixels, width, height): (Vec<u8>, u32, u32), dpi: f64) -> Vec<u8> {
    let [catalog, pages, page, image, content] = [1, 2, 3, 4, 5].map(Ref::new);
    let [right, top] = [width, height].map(|pixels| pixels as f32 * POINTS_PER_INCH / dpi as f32);
    let (mut pdf, name) = (Pdf::new(), Name(b"Figure"));
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    let mut sheet = pdf.page(page);
    sheet.media_box(Rect::new(0.0, 0.0, right, top)).parent(pages).contents(content);
    sheet.resources().x_objects().pair(name, image);
    sheet.finish();

    let packed = compress_to_vec_zlib(&pixels, 6);
    let mut picture = pdf.image_xobject(image, &packed);
    picture.width(width as i32).height(height as i32).bits_per_component(8);
    picture.filter(Filter::FlateDecode);
    picture.color_space().device_rgb();
    picture.finish();

    let mut strokes = Content::new();
    strokes.transform([right, 0.0, 0.0, top, 0.0, 0.0]).x_object(name);
    pdf.stream(content, &strokes.finish());
    pdf.finish()
}
