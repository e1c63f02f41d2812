//! Monodromy: all solutions of a generic system from one, by going back and forth between two random
//! systems along several paths (Duff, Hill, Jensen, Lee, Leykin and Sommars' graph with two nodes).
//!
//! The thresholds here are tuned.

use std::collections::HashSet;

use cheb_poly::Random;
use cheb_roots::Error;
use cheb_roots::evaluation::{Kind, Polynomials};
use cheb_roots::solver::Run;
use num_complex::Complex64;

use crate::family::Family;
use crate::index::Index;
use crate::symmetry::Symmetry;
use crate::tracker::{Deformation, Ending, PathPoint, Pencil, Precision, Track, TrackerOptions};

/// Edges between the two systems at the start. Each costs one path for each orbit.
const FIRST_EDGES: usize = 4;

/// After this many further edges in a row bring nothing, the two systems are drawn again.
const FRUITLESS_EDGES: usize = 8;

/// The least and the most draws. With few solutions there are few branch points, and a draw can have
/// them so close together that no edge passes between. Those draws are also the cheap ones.
const DRAWS: [usize; 2] = [3, 40];

/// Draws past the least go on while they have sought fewer solutions than this in all.
const CHEAP: usize = 2000;

/// A late edge is tracked in parts, since the count may be reached at any of them: a third, or this many paths.
const LEAST_PART: usize = 256;

/// A generic member of a family, with the solutions that were found.
pub(crate) struct Member {
    pub coefficients: Vec<Vec<Complex64>>,
    pub solutions: Vec<Vec<Complex64>>,
    /// One point of each orbit, in monodromy's coordinates.
    pub points: Vec<Vec<Complex64>>,
}

/// One of the two systems, with one point of each known orbit.
#[derive(Default)]
pub(crate) struct Node {
    points: Vec<Vec<Complex64>>,
    pub index: Index,
    pub solutions: Vec<Vec<Complex64>>,
}

impl Node {
    /// The number of the point's orbit, and whether it is new.
    pub(crate) fn enter(&mut self, point: Vec<Complex64>, symmetry: &Symmetry) -> (usize, bool) {
        let images = symmetry.solutions(&point);
        if let Some(orbit) = self.index.find(&images[0]) {
            return (orbit, false);
        }
        let orbit = self.points.len();
        self.points.push(point);
        for image in images {
            if symmetry.is_paired() {
                self.index.insert(image.iter().map(|v| v.finv()).collect(), orbit);
            }
            self.index.insert(image.clone(), orbit);
            self.solutions.push(image);
        }
        (orbit, true)
    }
}

/// Solves a random member of the family, stopping at its count. If that is not reached, the best
/// attempt is returned.
pub(crate) fn solve(family: &Family, random: &mut Random, run: &Run) -> Result<Member, Error> {
    let symmetry = Symmetry::of(family)?;
    let wanted = family.count / if symmetry.is_paired() { 2 } else { 1 };
    let mut best = attempt(family, &symmetry, wanted, random, run)?;
    for _ in 1..(CHEAP / wanted.max(1)).clamp(DRAWS[0], DRAWS[1]) {
        if best.solutions.len() != wanted && !run.is_cancelled() {
            let next = attempt(family, &symmetry, wanted, random, run)?;
            best =
                std::cmp::min_by_key(best, next, |solved| solved.solutions.len().abs_diff(wanted));
        }
    }
    Ok(best)
}

fn attempt(
    family: &Family,
    symmetry: &Symmetry,
    wanted: usize,
    random: &mut Random,
    run: &Run,
) -> Result<Member, Error> {
    let mut nodes = [Node::default(), Node::default()];
    let mut members: Vec<(Vec<Vec<Complex64>>, Polynomials)> = Vec::new();
    for node in &mut nodes {
        let (point, coefficients) = seed(family, symmetry, random)?;
        node.enter(point, symmetry);
        members.push((coefficients.clone(), symmetry.member(family, &coefficients)?));
    }
    let edges = |gammas: &[Complex64]| -> Box<dyn Deformation> {
        Box::new(Pencil { start: &members[0].1, target: &members[1].1, gammas: gammas.to_vec() })
    };
    explore(&mut nodes, &edges, symmetry, wanted, random, run);
    let side = usize::from(nodes[1].solutions.len() > nodes[0].solutions.len());
    Ok(Member {
        solutions: std::mem::take(&mut nodes[side].solutions),
        points: std::mem::take(&mut nodes[side].points),
        coefficients: members.swap_remove(side).0,
    })
}

/// The homotopy between two systems for some numbers `γ`. Branch `2k` leads from node 0 to node 1 along edge `k`,
/// and branch `2k + 1` leads back.
pub(crate) type Edges<'a> = &'a dyn Fn(&[Complex64]) -> Box<dyn Deformation + 'a>;

/// Adds edges until a node has the solutions that are wanted, or until they bring no more.
pub(crate) fn explore(
    nodes: &mut [Node; 2],
    edges: Edges<'_>,
    symmetry: &Symmetry,
    wanted: usize,
    random: &mut Random,
    run: &Run,
) {
    let mut gammas = Vec::new();
    let mut waiting: Vec<(usize, usize)> = Vec::new();
    let mut known = HashSet::new();
    let (first_phase, mut fruitless) = (random.uniform(), 0);
    let most = |nodes: &[Node; 2]| nodes[0].solutions.len().max(nodes[1].solutions.len());
    while most(nodes) < wanted && fruitless <= FRUITLESS_EDGES + FIRST_EDGES && !run.is_cancelled()
    {
        waiting.retain(|path| !known.contains(path));
        if waiting.is_empty() || gammas.len() < FIRST_EDGES {
            // Steps of the golden angle keep any number of edges evenly spread.
            let edge = gammas.len();
            gammas.push(Complex64::cis(
                std::f64::consts::TAU * (first_phase + 0.618_034 * edge as f64),
            ));
            for (side, node) in nodes.iter().enumerate() {
                waiting.extend((0..node.points.len()).map(|orbit| (2 * edge + side, orbit)));
            }
            fruitless += 1;
            continue;
        }
        // One direction at a time, so that no path is tracked from both ends at once.
        let side =
            usize::from(2 * waiting.iter().filter(|path| path.0 % 2 == 1).count() > waiting.len());
        let paths: Vec<_> = waiting
            .extract_if(.., |path| path.0 % 2 == side)
            .take(LEAST_PART.max(wanted / 3))
            .collect();
        let start = |&(branch, orbit): &(usize, usize)| {
            PathPoint::start(nodes[side].points[orbit].clone(), branch)
        };
        let (starts, found): (Vec<_>, _) = (paths.iter().map(start).collect(), most(nodes));
        let proceed =
            |_, _| run.proceed("solving a generic system by monodromy", found, Some(wanted), 0);
        let deformation = edges(&gammas);
        let tracks =
            Precision::Double.track(&*deformation, &starts, TrackerOptions::FAST, &proceed);
        let landed =
            tracks.into_iter().zip(paths).filter(|(track, _)| track.ending == Ending::Landed);
        let end = |(track, (branch, _)): (Track, _)| PathPoint {
            x: track.end.rounded.into_vec(),
            tau: 0.0,
            branch,
        };
        let ends: Vec<_> = landed.map(end).collect();
        for (point, end) in Precision::Double.polish(&*deformation, &ends).into_iter().zip(&ends) {
            let Some(point) = point else { continue };
            let (orbit, is_new) = nodes[1 - side].enter(point.rounded.into_vec(), symmetry);
            known.insert((end.branch ^ 1, orbit));
            if is_new {
                fruitless = FIRST_EDGES;
                waiting.extend((0..gammas.len()).map(|edge| (2 * edge + 1 - side, orbit)));
            }
        }
    }
}

/// A random point and a random system through it. The coefficients enter linearly, so it is enough
/// to project random ones.
fn seed(
    family: &Family,
    symmetry: &Symmetry,
    random: &mut Random,
) -> Result<(Vec<Complex64>, Vec<Vec<Complex64>>), Error> {
    let degree =
        family.supports.iter().flatten().map(|a| a.iter().map(|k| k.abs()).sum::<i64>()).max();
    let spread = 1.0 / degree.unwrap_or(1).max(1) as f64;
    let v: Vec<_> = family
        .supports
        .iter()
        .map(|_| random.phase() * (spread * (0.2 + random.uniform())).exp())
        .collect();
    let chebyshev = symmetry.kind() == Kind::Chebyshev;
    let factor = |(v, &k): (&Complex64, &i64)| {
        let power = v.powi(k as i32);
        if chebyshev { 0.5 * (power + power.inv()) } else { power }
    };
    let mut coefficients = Vec::new();
    for support in &family.supports {
        let mut values = Vec::new();
        for a in support {
            let (exponents, weight) = symmetry.expand(a)?;
            let products =
                exponents.iter().map(|a| v.iter().zip(a).map(factor).product::<Complex64>());
            values.push(weight * products.sum::<Complex64>());
        }
        let row: Vec<_> =
            support.iter().map(|_| random.phase() * (0.7 + 0.6 * random.uniform())).collect();
        let excess = row.iter().zip(&values).map(|(c, value)| c * value).sum::<Complex64>()
            / values.iter().map(Complex64::norm_sqr).sum::<f64>();
        coefficients
            .push(row.iter().zip(&values).map(|(c, value)| c - excess * value.conj()).collect());
    }
    Ok((v.iter().map(|v| factor((v, &1))).collect(), coefficients))
}
