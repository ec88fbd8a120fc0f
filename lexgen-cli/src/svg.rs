//! A graph as SVG. `layout-rs` places it; the drawing is done here, so that the picture has a
//! background, fits its frame, and looks the same in every viewer.

use std::collections::BTreeMap;
use std::fmt::Write;

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use lexgen_core::explain::stage::Graph;

/// The size of a character of the 14-pixel monospace font.
const CHARACTER: (f64, f64) = (8.5, 16.0);

fn extent(text: &str) -> Point {
    let widest = text.lines().map(|line| line.chars().count()).max().unwrap_or(0);
    Point::new(widest as f64 * CHARACTER.0, text.lines().count() as f64 * CHARACTER.1)
}

/// Points along a path of cubic curves.
fn samples(path: &[Point]) -> impl Iterator<Item = Point> + '_ {
    path.windows(4).step_by(3).flat_map(|curve| {
        (0..=32).map(|step| {
            let (t, u) = (f64::from(step) / 32.0, f64::from(32 - step) / 32.0);
            let weights = [u * u * u, 3.0 * u * u * t, 3.0 * u * t * t, t * t * t];
            curve.iter().zip(weights).fold(Point::zero(), |sum, (point, weight)| sum.add(point.scale(weight)))
        })
    })
}

pub fn draw(graph: &Graph) -> String {
    // Untangling the edges may move the first mode down. Then the nodes stay in their order.
    let (picture, is_in_order) = lay_out(graph, true);
    if is_in_order {
        picture
    } else {
        lay_out(graph, false).0
    }
}

/// The picture, and whether its first start is the highest.
fn lay_out(graph: &Graph, untangles: bool) -> (String, bool) {
    let mut placed = VisualGraph::new(Orientation::LeftToRight);
    let mut add = |shape: fn(&str) -> ShapeKind, text: &str, padding: Point| {
        let size = extent(text).add(padding);
        placed.add_node(Element::create(
            shape(text),
            StyleAttr::simple(),
            Orientation::TopToBottom,
            Point::new(size.x.max(size.y), size.y),
        ))
    };
    let starts: Vec<_> =
        graph.starts.iter().map(|(mode, _)| add(ShapeKind::new_box, mode, Point::new(12.0, 10.0))).collect();
    let mut handles = BTreeMap::new();
    for (&state, node) in &graph.states {
        let text = node.caption().join("\n");
        let handle = match node.accepts {
            Some(_) => add(ShapeKind::new_double_circle, &text, Point::new(36.0, 26.0)),
            None => add(ShapeKind::new_circle, &text, Point::new(20.0, 22.0)),
        };
        handles.insert(state, handle);
    }
    for (start, (_, state)) in starts.iter().copied().zip(&graph.starts) {
        placed.add_edge(Arrow::simple(""), start, handles[state]);
    }
    for (state, node) in &graph.states {
        node.edges.iter().for_each(|(label, to)| {
            placed.add_edge(Arrow::simple_with_properties(label, label), handles[state], handles[to])
        });
    }
    let mut canvas = Canvas {
        shapes: String::new(),
        labels: String::new(),
        last_shape: None,
        places: Vec::new(),
        low: Point::splat(f64::MAX),
        high: Point::splat(f64::MIN),
    };
    if graph.states.is_empty() {
        canvas.text(Point::zero(), "no states");
    } else {
        placed.do_it(false, !untangles, false, &mut canvas);
    }
    let heights: Vec<f64> = starts.iter().map(|&start| placed.pos(start).center().y).collect();
    (canvas.finish(), heights.iter().all(|&height| height >= heights[0]))
}

struct Canvas {
    shapes: String,
    labels: String,
    /// The centre and the size of the last state or start.
    last_shape: Option<(Point, Point)>,
    /// The column where the layout has left room for each label. Its row can be far from the edge.
    places: Vec<(String, f64)>,
    /// The corners of all that has been drawn.
    low: Point,
    high: Point,
}

impl Canvas {
    fn cover(&mut self, centre: Point, size: Point) {
        let (low, high) = (centre.sub(size.scale(0.5)), centre.add(size.scale(0.5)));
        self.low = Point::new(self.low.x.min(low.x), self.low.y.min(low.y));
        self.high = Point::new(self.high.x.max(high.x), self.high.y.max(high.y));
    }

    fn text(&mut self, centre: Point, text: &str) {
        let size = extent(text);
        self.cover(centre, size);
        for (index, line) in text.lines().enumerate() {
            let y = centre.y - size.y / 2.0 + (index as f64 + 0.8) * CHARACTER.1;
            let line = line.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            let _ = writeln!(self.labels, r#"<text x="{:.1}" y="{y:.1}">{line}</text>"#, centre.x);
        }
    }

    fn finish(self) -> String {
        let (Point { x, y }, size) =
            (self.low.sub(Point::splat(12.0)), self.high.sub(self.low).add(Point::splat(24.0)));
        let (width, height, shapes, labels) = (size.x, size.y, self.shapes, self.labels);
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="{x:.0} {y:.0} {width:.0} {height:.0}">
<defs><marker id="head" viewBox="0 0 10 8" refX="10" refY="4" markerWidth="8" markerHeight="7" orient="auto"><path d="M0 0L10 4L0 8z" fill="#444"/></marker></defs>
<rect x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}" fill="#fff"/>
<g fill="none" stroke="#444" stroke-width="1.3">
{shapes}</g>
<g font-family="monospace" font-size="14" text-anchor="middle" fill="#111" stroke="#fff" stroke-width="3" paint-order="stroke" xml:space="preserve">
{labels}</g>
</svg>
"##
        )
    }
}

impl RenderBackend for Canvas {
    fn draw_rect(
        &mut self,
        corner: Point,
        size: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
        self.last_shape = Some((corner.add(size.scale(0.5)), size));
    }

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, centre: Point, size: Point, _: &StyleAttr, _: Option<String>) {
        // An accepting state comes as two circles. The second is drawn just inside the first.
        let size = match self.last_shape.replace((centre, size)) {
            Some((last, outer)) if last == centre => outer.sub(Point::splat(8.0)),
            _ => size,
        };
        self.cover(centre, size);
        let (Point { x, y }, radius) = (centre, size.scale(0.5));
        let _ = writeln!(
            self.shapes,
            r##"<ellipse cx="{x:.1}" cy="{y:.1}" rx="{:.1}" ry="{:.1}" fill="#eef3fb"/>"##,
            radius.x, radius.y
        );
    }

    fn draw_text(&mut self, centre: Point, text: &str, _: &StyleAttr) {
        match self.last_shape.take() {
            Some(_) => self.text(centre, text),
            None => self.places.push((text.to_owned(), centre.x)),
        }
    }

    /// `path` is the start and its control point, then each further control point and its point.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        head: (bool, bool),
        _: &StyleAttr,
        label: Option<String>,
        _: &str,
    ) {
        let mut points: Vec<Point> = Vec::new();
        for (index, &(first, second)) in path.iter().enumerate() {
            if let [.., control, point] = points[..] {
                points.extend((index > 1).then(|| point.scale(2.0).sub(control)));
            }
            points.extend([first, second]);
        }
        if head.0 {
            points.reverse();
        }
        points.iter().step_by(3).for_each(|&point| self.cover(point, Point::splat(16.0)));
        if let Some(label) = label {
            let room = |point: &Point| {
                self.places
                    .iter()
                    .filter(|place| place.0 == label)
                    .map(|place| (place.1 - point.x).abs() as u32)
                    .min()
            };
            if let Some(point) =
                points[..points.len() - 1].iter().step_by(3).skip(1).copied().min_by_key(room)
            {
                // It clears the highest part of the edge that runs under it.
                let reach = extent(&label).x / 2.0 + 2.0;
                let is_under = |each: &Point| {
                    (each.x - point.x).abs() <= reach && (each.y - point.y).abs() <= 3.0 * reach
                };
                let top = samples(&points).filter(is_under).map(|each| each.y).fold(point.y, f64::min);
                self.text(Point::new(point.x, top - 11.0), &label);
            }
        }
        let command = |(index, point): (usize, &Point)| {
            format!("{}{:.1} {:.1}", ["M", " C", " "][index.min(2)], point.x, point.y)
        };
        let _ = writeln!(
            self.shapes,
            r#"<path d="{}" marker-end="url(#head)"/>"#,
            points.iter().enumerate().map(command).collect::<String>()
        );
    }

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
