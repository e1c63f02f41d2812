//! A picture as a list of shapes, written as SVG or painted as PNG.

use std::fmt::Write;

use base64::Engine;
use tiny_skia::{
    FillRule, FilterQuality, LineCap, LineJoin, Paint, Path, PathSegment, Pixmap, PixmapPaint,
    Stroke, Transform,
};

use crate::Error;

/// A PNG has this many pixels for each unit of the figure.
pub(crate) const RESOLUTION: f32 = 2.0;

/// Red, green, blue and opacity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour(pub u8, pub u8, pub u8, pub u8);

/// Okabe and Ito's palette, which readers with colour blindness can tell apart.
impl Colour {
    /// Blue.
    pub const BLUE: Self = Self(0, 114, 178, 255);
    /// Orange.
    pub const ORANGE: Self = Self(230, 159, 0, 255);
    /// Bluish green.
    pub const GREEN: Self = Self(0, 158, 115, 255);
    /// Vermilion.
    pub const RED: Self = Self(213, 94, 0, 255);
    /// Reddish purple.
    pub const PURPLE: Self = Self(204, 121, 167, 255);
    /// Sky blue.
    pub const SKY: Self = Self(86, 180, 233, 255);
    /// Nearly black, for text and frames.
    pub const INK: Self = Self(25, 25, 25, 255);
    /// Grey, for guides.
    pub const GREY: Self = Self(150, 150, 150, 255);
    /// Light grey, for backgrounds.
    pub const FAINT: Self = Self(228, 228, 228, 255);

    /// The same colour with this opacity.
    #[must_use]
    pub const fn faded(self, opacity: u8) -> Self {
        Self(self.0, self.1, self.2, opacity)
    }

    fn svg(self, attribute: &str) -> String {
        let Self(red, green, blue, opacity) = self;
        let opacity = if opacity < 255 {
            format!(" {attribute}-opacity=\"{:.2}\"", f32::from(opacity) / 255.0)
        } else {
            String::new()
        };
        format!("{attribute}=\"#{red:02x}{green:02x}{blue:02x}\"{opacity}")
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub path: Path,
    pub colour: Colour,
    /// The width of the line, or `None` for a filled shape.
    pub stroke: Option<f32>,
    /// The words that the shape spells.
    pub text: Option<String>,
}

/// A finished picture. Its lettering is drawn as outlines, so it needs no fonts.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(crate) width: f32,
    pub(crate) height: f32,
    pub(crate) shapes: Vec<Shape>,
    /// Shaded images, drawn over the shapes at [`RESOLUTION`], each with its corner.
    pub(crate) images: Vec<(Pixmap, [f32; 2])>,
}

impl Figure {
    pub(crate) fn new(width: f32, height: f32) -> Self {
        Self { width, height, shapes: Vec::new(), images: Vec::new() }
    }

    pub(crate) fn add(&mut self, path: Option<Path>, colour: Colour, stroke: Option<f32>) {
        self.shapes.extend(path.map(|path| Shape { path, colour, stroke, text: None }));
    }

    /// This figure with another to its right.
    #[must_use]
    pub fn beside(mut self, other: Self) -> Self {
        let shift = self.width;
        let moved = |shape: Shape| {
            Some(Shape {
                path: shape.path.transform(Transform::from_translate(shift, 0.0))?,
                ..shape
            })
        };
        self.shapes.extend(other.shapes.into_iter().filter_map(moved));
        self.images.extend(other.images.into_iter().map(|(image, [x, y])| (image, [x + shift, y])));
        Self { width: shift + other.width, height: self.height.max(other.height), ..self }
    }

    /// A self-contained SVG document. A shaded surface is embedded in it as an image.
    ///
    /// # Errors
    ///
    /// Such an image could not be encoded.
    pub fn to_svg(&self) -> Result<String, Error> {
        let Self { width, height, .. } = self;
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             stroke-linecap=\"round\" stroke-linejoin=\"round\">\n<rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n"
        );
        for Shape { path, colour, stroke, text } in &self.shapes {
            let paint = stroke.map_or(colour.svg("fill"), |width| {
                format!("fill=\"none\" stroke-width=\"{width:.2}\" {}", colour.svg("stroke"))
            });
            let escaped = |text: &String| {
                text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
            };
            let end = text
                .as_ref()
                .map_or("/>".into(), |text| format!("><title>{}</title></path>", escaped(text)));
            svg += &format!("<path {paint} d=\"{}\"{end}\n", path_data(path));
        }
        for (image, [x, y]) in &self.images {
            let (width, height) =
                (image.width() as f32 / RESOLUTION, image.height() as f32 / RESOLUTION);
            let data = base64::engine::general_purpose::STANDARD.encode(encode(image)?);
            svg += &format!(
                "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" href=\"data:image/png;base64,{data}\"/>\n"
            );
        }
        Ok(svg + "</svg>\n")
    }

    /// The bytes of a PNG file, with two pixels for each unit of the SVG.
    ///
    /// # Errors
    ///
    /// The image could not be encoded.
    pub fn to_png(&self) -> Result<Vec<u8>, Error> {
        let canvas =
            Pixmap::new((self.width * RESOLUTION) as u32, (self.height * RESOLUTION) as u32);
        let mut canvas = canvas.ok_or_else(|| Error::Encoding("the figure is too wide".into()))?;
        canvas.fill(tiny_skia::Color::WHITE);
        let scale = Transform::from_scale(RESOLUTION, RESOLUTION);
        for Shape { path, colour, stroke, .. } in &self.shapes {
            let mut paint = Paint::default();
            paint.set_color_rgba8(colour.0, colour.1, colour.2, colour.3);
            match *stroke {
                Some(width) => {
                    let stroke = Stroke {
                        width,
                        line_cap: LineCap::Round,
                        line_join: LineJoin::Round,
                        ..Stroke::default()
                    };
                    canvas.stroke_path(path, &paint, &stroke, scale, None);
                }
                None => canvas.fill_path(path, &paint, FillRule::Winding, scale, None),
            }
        }
        for (image, corner) in &self.images {
            let [x, y] = corner.map(|place| (place * RESOLUTION) as i32);
            let paint = PixmapPaint { quality: FilterQuality::Nearest, ..PixmapPaint::default() };
            canvas.draw_pixmap(x, y, image.as_ref(), &paint, Transform::identity(), None);
        }
        encode(&canvas)
    }
}

fn encode(image: &Pixmap) -> Result<Vec<u8>, Error> {
    image.encode_png().map_err(|error| Error::Encoding(error.to_string()))
}

fn path_data(path: &Path) -> String {
    let mut data = String::new();
    for segment in path.segments() {
        let (letter, points) = match segment {
            PathSegment::MoveTo(to) => ('M', vec![to]),
            PathSegment::LineTo(to) => ('L', vec![to]),
            PathSegment::QuadTo(control, to) => ('Q', vec![control, to]),
            PathSegment::CubicTo(first, second, to) => ('C', vec![first, second, to]),
            PathSegment::Close => ('Z', Vec::new()),
        };
        data.push(letter);
        for point in points {
            // Writing to a string cannot fail.
            let _ = write!(data, "{:.2} {:.2} ", point.x, point.y);
        }
    }
    data
}
