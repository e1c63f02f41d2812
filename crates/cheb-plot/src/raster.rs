//! A depth buffer. Surfaces that pass through themselves cannot be drawn by sorting their faces.

use tiny_skia::{Pixmap, PremultipliedColorU8};

use crate::figure::Colour;

/// Each pixel of the image is the mean of this many samples in each direction.
pub(crate) const OVERSAMPLING: usize = 2;

/// Right, down, and towards the viewer.
pub(crate) type Vector = [f32; 3];

#[derive(Clone, Copy)]
pub(crate) struct Vertex {
    pub place: Vector,
    pub normal: Vector,
    pub colour: Colour,
}

pub(crate) struct Raster {
    side: usize,
    depths: Vec<f32>,
    colours: Vec<[u8; 3]>,
}

/// Light from the upper left, on whichever side faces the viewer.
fn shade(colour: Colour, normal: Vector) -> [u8; 3] {
    let length =
        normal.iter().map(|part| part * part).sum::<f32>().sqrt().max(1e-30).copysign(normal[2]);
    let facing = |light: Vector| {
        (0..3).map(|axis| light[axis] * normal[axis] / length).sum::<f32>().max(0.0)
    };
    let diffuse = 0.36 + 0.52 * facing([-0.42, -0.6, 0.68]) + 0.22 * facing([0.25, 0.1, 0.96]);
    let gloss = 62.0 * facing([-0.23, -0.33, 0.915]).powi(36);
    [colour.0, colour.1, colour.2].map(|part| (f32::from(part) * diffuse + gloss) as u8)
}

impl Raster {
    pub(crate) fn new(side: usize) -> Self {
        Self { side, depths: vec![f32::MIN; side * side], colours: vec![[0; 3]; side * side] }
    }

    fn span(&self, lo: f32, hi: f32) -> std::ops::Range<usize> {
        lo.ceil().max(0.0) as usize..((hi.floor() + 1.0).max(0.0) as usize).min(self.side)
    }

    fn put(&mut self, [x, y]: [usize; 2], depth: f32, colour: impl FnOnce() -> [u8; 3]) {
        let index = y * self.side + x;
        if depth > self.depths[index] {
            (self.depths[index], self.colours[index]) = (depth, colour());
        }
    }

    pub(crate) fn triangle(&mut self, corners: [Vertex; 3]) {
        let [a, b, c] = corners.map(|corner| corner.place);
        let area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
        if !area.is_normal() {
            return;
        }
        // Where a surface folds, neighbouring normals point to opposite sides.
        let side = |normal: Vector| {
            (0..3).map(|axis| normal[axis] * corners[0].normal[axis]).sum::<f32>().signum()
        };
        let normals = corners.map(|corner| corner.normal.map(|part| part * side(corner.normal)));
        let [xs, ys] = [0, 1].map(|axis| {
            self.span(a[axis].min(b[axis]).min(c[axis]), a[axis].max(b[axis]).max(c[axis]))
        });
        for y in ys {
            for x in xs.clone() {
                let (px, py) = (x as f32, y as f32);
                let weights = [(b, c), (c, a), (a, b)].map(|(p, q)| {
                    ((q[0] - p[0]) * (py - p[1]) - (q[1] - p[1]) * (px - p[0])) / area
                });
                if weights.iter().all(|&weight| weight >= -1e-4) {
                    let mix = |parts: [f32; 3]| (0..3).map(|k| weights[k] * parts[k]).sum::<f32>();
                    let normal = || [0, 1, 2].map(|axis| mix(normals.map(|normal| normal[axis])));
                    self.put([x, y], mix([a[2], b[2], c[2]]), || {
                        shade(corners[0].colour, normal())
                    });
                }
            }
        }
    }

    pub(crate) fn ball(&mut self, centre: Vector, radius: f32, colour: Colour) {
        let [xs, ys] = [0, 1].map(|axis| self.span(centre[axis] - radius, centre[axis] + radius));
        for y in ys {
            for x in xs.clone() {
                let (dx, dy) = (x as f32 - centre[0], y as f32 - centre[1]);
                let height = (radius * radius - dx * dx - dy * dy).sqrt();
                self.put([x, y], centre[2] + height, || shade(colour, [dx, dy, height]));
            }
        }
    }

    /// What nothing covers is transparent.
    pub(crate) fn image(&self) -> Option<Pixmap> {
        let side = self.side / OVERSAMPLING;
        let mut image = Pixmap::new(side as u32, side as u32)?;
        for (index, pixel) in image.pixels_mut().iter_mut().enumerate() {
            let corner = OVERSAMPLING * (index / side * self.side + index % side);
            let mut sum = [0; 4];
            for sample in (0..OVERSAMPLING.pow(2))
                .map(|k| corner + k / OVERSAMPLING * self.side + k % OVERSAMPLING)
            {
                let [red, green, blue] = self.colours[sample];
                let opacity = if self.depths[sample] > f32::MIN { 255 } else { 0 };
                sum.iter_mut()
                    .zip([red, green, blue, opacity])
                    .for_each(|(sum, part)| *sum += usize::from(part));
            }
            let [red, green, blue, opacity] = sum.map(|sum| (sum / OVERSAMPLING.pow(2)) as u8);
            *pixel = PremultipliedColorU8::from_rgba(red, green, blue, opacity)?;
        }
        Some(image)
    }
}
