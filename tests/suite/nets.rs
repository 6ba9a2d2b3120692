//! Named crystals, cells by their edges, and hyperbolic tilings.

use std::collections::{BTreeMap, HashSet};

use percolation::{
    AnyLattice, Bond, Ensemble, Error, Field, Hyperbolic, Invasion, Lattice, Leath, Periodic, Process,
    Quantity, Site, limits,
};

use crate::support::{MODELS, named, out_of_range, slab};

/// The sites at each distance from the origin.
fn layers<L: Lattice>(lattice: &L, count: usize) -> Vec<usize> {
    let (mut seen, mut layer) = (HashSet::from([lattice.key(&lattice.origin())]), vec![lattice.origin()]);
    let mut next = || {
        let size = layer.len();
        let around = Vec::from_iter(layer.iter().flat_map(|site| lattice.neighbours(site)));
        layer = around.into_iter().filter(|site| seen.insert(lattice.key(site))).collect();
        size
    };
    (0..count).map(|_| next()).collect()
}

#[test]
fn crystals_have_their_coordination_sequences() {
    for (name, sequence) in [
        ("4.8.8", &[3, 5, 8, 11, 13, 16][..]),
        ("3.12^2", &[3, 4, 6, 8, 12, 14]),
        ("4.6.12", &[3, 5, 7, 9, 12, 15]),
        ("3.4.6.4", &[4, 8, 12, 16]),
        ("3^4.6", &[5, 9, 15, 19, 24]),
        ("3^2.4.3.4", &[5, 11, 16, 21, 27]),
        ("3^3.4^2", &[5, 10, 15, 20]),
        ("dice", &[6, 6, 18, 12]),
        ("lieb", &[4, 4, 12, 8]),
        ("hcp", &[12, 44, 96]),
        ("ice", &[4, 12, 25, 44, 67]),
        ("d4", &[24, 144]),
        ("e6", &[72, 1062]),
        ("e7", &[126]),
        ("e8", &[240]),
        ("fcc:1+2", &[18]),
        ("bcc:1+2+3", &[26]),
        ("honeycomb:1+2+3", &[12]),
        ("diamond:1+2", &[16]),
        ("hcp:1+2+3", &[20]),
        ("kagome:1+2", &[8]),
        ("e8:2", &[2160]),
    ] {
        assert_eq!(layers(&named(name), sequence.len() + 1)[1..], *sequence, "{name}");
        assert_eq!(named(&named(name).name()), named(name));
    }
    assert_eq!(layers(&named("fcc:1+2"), 4), layers(&named("z3:2+4"), 4));
    assert_eq!(layers(&named("honeycomb:2"), 5), layers(&named("triangular"), 5));
    assert_eq!(out_of_range("e8:200".parse::<Periodic>()), Quantity::Coordination);
}

#[test]
fn an_alias_is_the_same_lattice() {
    for (aliases, name) in [
        (&["square", "Z^2", "4^4", "(4, 4, 4, 4)"][..], "z2"),
        (&["Cubic", "SC", "simple-cubic", "Z³", "cubic:1"], "z3"),
        (&["kagomé", "3.6.3.6", "6.3.6.3"], "kagome2"),
        (&["FCC", "d3", "fcc:1"], "fcc3"),
        (&["3.12²", "12.3.12"], "3.12.12"),
        (&["12.6.4"], "4.6.12"),
        (&["square:2+1"], "z2:1+2"),
        (&["pyrochlore"], "kagome3"),
    ] {
        aliases.iter().for_each(|alias| assert_eq!(named(alias), named(name), "{alias}"));
    }
    for (name, advice) in [
        ("cubc", "cubic?"),
        ("daimond4", "diamond4?"),
        ("hexagonal", "honeycomb"),
        ("bethe", "bethe3"),
        ("4.8.6", "4.8.8?"),
    ] {
        let message = name.parse::<AnyLattice>().unwrap_err().to_string();
        assert!(message.contains(advice), "{message}");
    }
}

#[test]
fn the_true_dimension_is_that_of_the_cycles() {
    let dimension = |edges: &[(usize, usize, [i64; 3])]| {
        Periodic::from_edges(edges.iter().copied()).unwrap().true_dimension().unwrap()
    };
    assert_eq!(dimension(&[(0, 1, [5, 0, 2])]), 0);
    assert_eq!(dimension(&[(0, 1, [1, 0, 0]), (1, 2, [0, 1, 0]), (2, 0, [0, 0, 1])]), 1);
    assert_eq!(dimension(&[(0, 0, [1, -1, 0]), (0, 0, [0, 1, -1]), (0, 0, [1, 0, -1])]), 2);
    assert_eq!(
        dimension(&[(0, 0, [2_000_000_000, 1, 0]), (0, 0, [1_999_999_999, 1, 0]), (0, 0, [0, 7, 3])]),
        3
    );
    assert_eq!(["bcc12", "kagome9", "e7"].map(|name| named(name).true_dimension().unwrap()), [12, 9, 7]);
}

#[test]
fn a_net_is_placed_where_its_symmetry_would_put_it() {
    // Diamond, on skewed axes.
    let diamond =
        Periodic::from_edges([[0, 0, 0], [1, 0, 0], [19, 1, 0], [-4, 7, 1]].map(|vector| (0, 1, vector)))
            .unwrap()
            .placed()
            .unwrap();
    let mut process = Process::new(diamond, Site, Leath::new(1.0).unwrap(), Field::new(0, 0)).unwrap();
    process.grow_to(17).unwrap();
    let squares = process.positions().into_iter().map(|position| position.iter().map(|x| x * x).sum::<f64>());
    let expected = [0.0].into_iter().chain([1.0; 4]).chain([8.0 / 3.0; 12]);
    squares.zip(expected).for_each(|(ours, theirs)| assert!((ours - theirs).abs() < 1e-9, "{ours}"));
}

#[test]
fn separate_nets_are_split_on_request() {
    let edges = [(0, 2, [0, 0]), (0, 2, [1, 0]), (0, 2, [0, 1]), (1, 1, [1, 0]), (1, 1, [0, 1])];
    assert!(matches!(Periodic::from_edges(edges), Err(Error::Disconnected { site: 1, .. })));
    let parts = Periodic::components_from_edges(edges).unwrap();
    assert_eq!(
        Vec::from_iter(parts.iter().map(|part| layers(part, 4))),
        [layers(&named("honeycomb"), 4), layers(&named("z2"), 4)]
    );
    assert_eq!(out_of_range(Periodic::from_edges([(0, limits::MAX_CELL_SITES, [1])])), Quantity::Sites);
    assert_eq!(out_of_range(Periodic::from_edges([(0, usize::MAX, [1])])), Quantity::Sites);
}

#[test]
fn a_cell_of_16384_sites_takes_both_paths_alike() {
    let step = |site: usize, axis: usize| {
        let (stride, mut vector) = ([1, 128][axis], [0, 0]);
        vector[axis] = i32::from(site / stride % 128 == 127);
        (site, site + stride - vector[axis] as usize * 128 * stride, vector)
    };
    let supercell =
        Periodic::from_edges((0..16_384).flat_map(|site| [step(site, 0), step(site, 1)])).unwrap();
    assert_eq!(layers(&supercell, 200)[199], 4 * 199);
    for model in MODELS {
        let job = Ensemble::new(supercell.clone(), model, Invasion).max_size(20_000).runs(2);
        assert_eq!(job.run(), job.with_store::<HashSet<u128>, percolation::store::MinHeap>().run());
    }
}

#[test]
fn two_cells_of_one_name_do_not_merge() {
    // They differ only far from the origin.
    let [thin, thick] = [300, 301].map(|layers| {
        Ensemble::new(slab(layers).named("slab"), Site, Invasion).sizes([10]).runs(1).run().unwrap()
    });
    assert!(matches!(
        percolation::Tally::merge([&thin, &thick]),
        Err(Error::Mismatch { field: "unit cell", .. })
    ));
}

#[test]
fn hyperbolic_layers_follow_the_known_recurrences() {
    let tiling = |sides, degree| Hyperbolic::new(sides, degree).unwrap();
    assert_eq!(layers(&tiling(5, 4), 6), [1, 4, 12, 28, 64, 148]);
    // For triangles and squares, each layer is a fixed multiple of the last, less the one before.
    for (sides, degree, multiple) in [(3, 7, 3), (3, 8, 4), (4, 5, 3), (4, 6, 4)] {
        let found = layers(&tiling(sides, degree), 8);
        assert_eq!(found[1..3], [degree, degree * multiple]);
        found[1..].windows(3).for_each(|three| assert_eq!(three[2], multiple * three[1] - three[0]));
    }
    // It is a tree until two ways round a polygon meet.
    assert_eq!(layers(&tiling(12, 3), 7), [1, 3, 6, 12, 24, 48, 93]);
    assert!(matches!(Hyperbolic::new(4, 4), Err(Error::Unsuited { .. })));
    assert_eq!(
        [Hyperbolic::new(2, 9), Hyperbolic::new(9, usize::MAX)].map(out_of_range),
        [Quantity::PolygonSides, Quantity::Degree]
    );
}

#[test]
fn far_out_a_hyperbolic_edge_still_leads_back() {
    let tiling = Hyperbolic::new(7, 3).unwrap();
    let far =
        (0..5000).fold(tiling.origin(), |site, step| tiling.neighbours(&site).nth(1 + step % 2).unwrap());
    let mut keys = BTreeMap::new();
    let around = (0..7).fold(far, |site, step| {
        keys.insert(tiling.key(&site), step);
        tiling.neighbours(&site).nth(1).unwrap()
    });
    assert_eq!((keys.len(), tiling.key(&around)), (7, tiling.key(&far)));
    let next = tiling.neighbours(&far).nth(2).unwrap();
    assert_eq!(tiling.key(&tiling.neighbours(&next).next().unwrap()), tiling.key(&far));
}

#[test]
fn any_lattice_gives_the_counts_of_the_one_it_holds() {
    fn same<L: Lattice + Sync>(lattice: L) {
        let any: AnyLattice = lattice.name().parse().unwrap();
        assert_eq!(
            Ensemble::new(lattice, Bond, Invasion).max_size(200).runs(5).run(),
            Ensemble::new(any, Bond, Invasion).max_size(200).runs(5).run()
        );
    }
    same(named("ice"));
    same(percolation::Bethe::new(4).unwrap());
    same(Hyperbolic::new(4, 5).unwrap());
}
