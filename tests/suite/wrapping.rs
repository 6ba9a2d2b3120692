//! Sweeps of tori, against enumeration and exact thresholds.

use percolation::fit::{self, NoFit};
use percolation::{Bond, Ensemble, Error, Model, Periodic, Quantity, Site};

use crate::support::{assert_agrees, named, out_of_range};

/// In how many independent directions the open edges wrap a torus of this side. An edge is a site and a step.
fn rank(side: i32, open: &[([i32; 2], [i32; 2])]) -> usize {
    let (mut lifted, mut loops) = (std::collections::HashMap::<_, [i32; 2]>::new(), Vec::new());
    for &(start, _) in open {
        let mut waiting = Vec::from_iter((!lifted.contains_key(&start)).then_some(start));
        while let Some(at) = waiting.pop() {
            let site = at.map(|x: i32| x.rem_euclid(side));
            if let Some(&[x, y]) = lifted.get(&site) {
                loops.extend(Some([at[0] - x, at[1] - y]).filter(|&gap| gap != [0, 0]));
                continue;
            }
            lifted.insert(site, at);
            for &(from, [dx, dy]) in open {
                waiting.extend((from == site).then_some([at[0] + dx, at[1] + dy]));
                waiting.extend(
                    ([from[0] + dx, from[1] + dy].map(|x| x.rem_euclid(side)) == site)
                        .then_some([at[0] - dx, at[1] - dy]),
                );
            }
        }
    }
    loops.first().map_or(0, |a| 1 + usize::from(loops.iter().any(|b| a[0] * b[1] != a[1] * b[0])))
}

/// For each number occupied, the mean of the two chances of wrapping, over every configuration.
fn enumerate(side: i32, steps: &[[i32; 2]], model: Model) -> Vec<f64> {
    let sites = (0..side * side).map(|site| [site % side, site / side]);
    let edges = Vec::from_iter(sites.flat_map(|site| steps.iter().map(move |&step| (site, step))));
    let elements = if model == Bond { edges.len() } else { (side * side) as usize };
    let mut sums = vec![(0.0, 0.0); elements + 1];
    for occupied in 0..1u32 << elements {
        let has = |[x, y]: [i32; 2]| occupied >> (x.rem_euclid(side) + side * y.rem_euclid(side)) & 1 == 1;
        let is_open = |&(number, &(from, step)): &(usize, &([i32; 2], [i32; 2]))| match model {
            Bond => occupied >> number & 1 == 1,
            _ => has(from) && has([from[0] + step[0], from[1] + step[1]]),
        };
        let open = Vec::from_iter(edges.iter().enumerate().filter(is_open).map(|(_, &edge)| edge));
        let (halves, count) = &mut sums[occupied.count_ones() as usize];
        (*halves, *count) = (*halves + rank(side, &open) as f64 / 2.0, *count + 1.0);
    }
    sums.into_iter().map(|(halves, count)| halves / count).collect()
}

#[test]
fn tiny_tori_wrap_as_enumeration_says() {
    let steps = [[1, 0], [0, 1], [1, -1], [1, 1]];
    for (name, steps, model, side) in [
        ("z2", &steps[..2], Site, 3),
        ("z2", &steps[..2], Bond, 2),
        ("triangular", &steps[..3], Bond, 2),
        ("z2:1+2", &steps[..], Site, 3),
    ] {
        let (exact, tally) = (
            enumerate(side, steps, model),
            Ensemble::wrapping(named(name), model, side as u64).runs(100_000).run().unwrap(),
        );
        let points = tally.points();
        assert!(
            exact[points[0].size as usize - 1] == 0.0 && points[points.len() - 1].value == 1.0,
            "{name} {model}"
        );
        for point in points {
            assert_agrees(
                point.value,
                point.error + 1e-12,
                exact[point.size as usize],
                format_args!("{name} {model} at {}", point.size),
            );
        }
    }
}

#[test]
fn the_bias_of_small_tori_is_removed() {
    let tori = [2, 4, 8]
        .map(|side| Ensemble::wrapping(named("z2"), Site, side).runs(150_000).seed(side).run().unwrap());
    let found = fit::joint_threshold(&tori).unwrap();
    assert_agrees(found.p_c.value, found.p_c.error, 0.592_746_05, "z2 site");
    assert!(found.p_c.error < 3e-4 && found.p_c.systematic > 0.0);
    assert!(matches!(fit::joint_threshold(&tori[1..]), Err(NoFit::TooFewPoints { found: 2, .. })));
    assert!(matches!(fit::joint_threshold([&tori[0], &tori[1], &tori[1]]), Err(NoFit::Mixed { .. })));
}

#[test]
fn a_skewed_cell_gives_a_square_torus() {
    let skewed = Periodic::from_edges([(0, 0, [1, 0, 3]), (0, 0, [19, 1, 57])]).unwrap();
    let [ours, square] = [skewed, named("z2")]
        .map(|lattice| Ensemble::wrapping(lattice, Site, 4).runs(20_000).run().unwrap().points());
    assert_eq!((ours[0].size, ours.len()), (square[0].size, square.len()));
    ours.iter().zip(square).for_each(|(ours, square)| {
        assert_agrees(ours.value, ours.error.hypot(square.error), square.value, ours.size)
    });
}

#[test]
fn what_cannot_wrap_is_refused() {
    assert!(matches!(Ensemble::wrapping(named("z3"), Site, 8).plan(), Err(Error::Unsuited { .. })));
    assert!(matches!(
        Ensemble::wrapping(percolation::Bethe::new(3).unwrap(), Site, 8).plan(),
        Err(Error::Unsuited { .. })
    ));
    assert!(matches!(
        Ensemble::wrapping(named("z2"), Site, 8).sizes([4, 8]).plan(),
        Err(Error::Unsuited { .. })
    ));
    for (name, side) in [("z2", 0), ("z2", u64::MAX), ("z2:1+200", 2)] {
        assert_eq!(out_of_range(Ensemble::wrapping(named(name), Bond, side).plan()), Quantity::TorusSide);
    }
}
