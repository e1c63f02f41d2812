//! Text as outlines of the embedded DejaVu Serif. In a label, `$…$` is italic and `_{…}` a subscript.

use std::sync::LazyLock;

use tiny_skia::{PathBuilder, Transform};
use ttf_parser::{Face, OutlineBuilder};

use crate::figure::{Colour, Figure, Shape};

static FACES: LazyLock<[Option<Face<'static>>; 2]> = LazyLock::new(|| {
    [dejavu::serif::regular(), dejavu::serif::italic()].map(|font| Face::parse(font, 0).ok())
});

/// The label of a variable: in italics, with trailing digits lowered. Names hold no `$` or braces.
pub(crate) fn variable(name: &str) -> String {
    let name: String = name.chars().take(24).collect();
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    match &name[stem.len()..] {
        "" => format!("${stem}$"),
        digits => format!("${}$_{{{digits}}}", stem.trim_end_matches('_')),
    }
}

struct Pen {
    path: PathBuilder,
    origin: [f32; 2],
    scale: f32,
}

impl Pen {
    fn at(&self, x: f32, y: f32) -> (f32, f32) {
        (self.origin[0] + self.scale * x, self.origin[1] - self.scale * y)
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.at(x, y);
        self.path.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.at(x, y);
        self.path.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let ((x1, y1), (x, y)) = (self.at(x1, y1), self.at(x, y));
        self.path.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let ((x1, y1), (x2, y2), (x, y)) = (self.at(x1, y1), self.at(x2, y2), self.at(x, y));
        self.path.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}

/// A label laid out along a baseline from the origin.
pub(crate) struct Text {
    path: PathBuilder,
    plain: String,
    size: f32,
    pub width: f32,
}

impl Text {
    pub(crate) fn new(label: &str, size: f32) -> Self {
        let mut pen = Pen { path: PathBuilder::new(), origin: [0.0; 2], scale: 0.0 };
        let (mut italic, mut lowered, mut plain) = (false, false, String::new());
        for c in label.replace("_{", "{").chars() {
            match c {
                '$' => italic = !italic,
                '{' | '}' => lowered = c == '{',
                _ => {
                    let Some(face) = &FACES[usize::from(italic)] else { continue };
                    let glyph = face.glyph_index(c).unwrap_or_default();
                    pen.scale =
                        size * if lowered { 0.72 } else { 1.0 } / f32::from(face.units_per_em());
                    pen.origin[1] = if lowered { 0.2 * size } else { 0.0 };
                    face.outline_glyph(glyph, &mut pen);
                    pen.origin[0] +=
                        pen.scale * f32::from(face.glyph_hor_advance(glyph).unwrap_or(0));
                    plain.push(c);
                }
            }
        }
        Self { path: pen.path, plain, size, width: pen.origin[0] }
    }

    /// At this size, or smaller if it would be wider than `room`.
    pub(crate) fn fitted(label: &str, size: f32, room: f32) -> Self {
        Self::new(label, size * (room / Self::new(label, size).width).min(1.0))
    }

    /// Draws it with its middle at height `y`, and with this share of its width before `x`.
    pub(crate) fn draw(self, figure: &mut Figure, [x, y]: [f32; 2], share: f32, upright: bool) {
        let place = Transform::from_translate(-share * self.width, 0.36 * self.size)
            .post_rotate(if upright { 0.0 } else { -90.0 })
            .post_translate(x, y);
        let path = self.path.finish().and_then(|path| path.transform(place));
        figure.shapes.extend(path.map(|path| Shape {
            path,
            colour: Colour::INK,
            stroke: None,
            text: Some(self.plain),
        }));
    }
}
