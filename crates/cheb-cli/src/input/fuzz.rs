//! No bytes make a reader panic. `PROPTEST_CASES` turns this into a long fuzzing run.

use std::path::Path;

use chebyshev_varieties::ndarray::array;
use ndarray_npy::WriteNpyExt;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Content, content, points, region, system_of};

fn samples() -> Vec<Vec<u8>> {
    let mut npy = Vec::new();
    array![[1.0, 2.0, -0.5]].write_npy(&mut npy).unwrap();
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("a.npy", zip::write::SimpleFileOptions::default()).unwrap();
    std::io::Write::write_all(&mut archive, &npy).unwrap();
    let texts = [
        r#"{"basis": "cosine", "A": [[1, -2]], "C": [[[1, 0.5], [2, 0]]], "c0": [1], "box": [[0, "2*pi"]]}"#,
        r#"{"variables": ["x", "y"], "equations": ["T(2,x) = y²", "sin(x*y)"], "box": [-1, 1]}"#,
        r#"{"variables": ["x"], "solutions": [{"re": [0.5], "im": [0]}]}"#,
        "[[[0.5, 1]], [[1e-3, 0]]]",
        "sep=;\r\nTitle;\r\n\"1,5\";−2;3e-4\r\n",
        "x_re,x_im\n0.25,1\n",
        "2\n (1 + 2*i)*x^2*y - 1.0E-01;\n x - y;\nTITLE : t",
        "x, y\n0\n25x*y-12/5,\nT_{3}(x)^2 + √(y)·π # note",
        "A = np.array([[1, -1, 3/2],\n [2, 0, 1e1]], dtype=int)",
        "-1:1,0:2*pi",
        "L := 4.2\nf(s,n) := sum(besselj(k,s*L), k, 1, n)\nf(x[1],2) = max(gamma(3), airy(x1)[2])",
        r#"{"equations": ["a := b/2", "x = a"], "parameters": {"b": "pi"}, "box": ["-inf", "b"]}"#,
    ];
    texts
        .map(|text| text.as_bytes().to_vec())
        .into_iter()
        .chain([npy, archive.finish().unwrap().into_inner()])
        .collect()
}

/// A sample with some bytes replaced, inserted or removed, or with a piece of another spliced in.
fn damaged() -> impl Strategy<Value = Vec<u8>> {
    let edit = (any::<prop::sample::Index>(), 0..4u8, any::<u8>(), any::<prop::sample::Index>());
    let all = samples().concat();
    (prop::sample::select(samples()), prop::collection::vec(edit, 0..5)).prop_map(
        move |(mut bytes, edits)| {
            for (place, kind, byte, from) in edits {
                let (place, from) = (place.index(bytes.len() + 1), from.index(all.len()));
                let (removed, inserted) = match kind {
                    0 => (1, vec![byte]),
                    1 => (usize::from(byte % 8), Vec::new()),
                    _ => (
                        usize::from(kind % 2),
                        all[from..all.len().min(from + 1 + usize::from(byte % 6))].to_vec(),
                    ),
                };
                bytes.splice(place..bytes.len().min(place + removed), inserted);
            }
            bytes
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

    #[test]
    fn readers_answer_or_give_a_reason(batch in prop::collection::vec(prop_oneof![9 => damaged(), 1 => any::<Vec<u8>>()], 20)) {
        for bytes in batch {
            let (text, variables) = (String::from_utf8_lossy(&bytes), ["x".to_owned()]);
            let mut reasons = vec![points::parse(&bytes, &variables).err(), region::parse(&text, &variables).err(), crate::matrix::parse(&text).err()];
            for name in ["s.txt", "s.json", "s.csv"] {
                reasons.push(match content(Path::new(name), &bytes, 10_000, super::Wanted::System) {
                    Ok(Content::Arrays(arrays)) => system_of(arrays).err(),
                    Ok(Content::Whole(input)) => input.source(&[]).and_then(|source| source.problem.formulas().map(drop).map_err(|error| error.to_string())).err(),
                    Err(reason) => Some(reason),
                });
            }
            prop_assert!(reasons.into_iter().flatten().all(|reason| !reason.is_empty()));
        }
    }
}
