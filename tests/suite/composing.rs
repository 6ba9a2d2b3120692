//! Results that convert, print and are read back.

use std::ops::ControlFlow::Break;

use percolation::fit::{self, Estimate, NoFit};
use percolation::network::Drainage;
use percolation::published::Published;
use percolation::report::{Axis, Panel, Report};
use percolation::weighting::Table;
use percolation::{Ensemble, Error, Graph, Invasion, Search, Site};

use crate::support::{named, slab};

#[test]
fn an_estimate_is_read_back_from_its_json_and_its_text() {
    let tally = Ensemble::new(slab(40), Site, Invasion).max_size(800).runs(40).run().unwrap();
    let doubted = fit::threshold(&tally).unwrap().p_c;
    assert!(matches!(doubted.warning, Some(fit::Warning::Crossover { .. })), "{doubted}");
    assert_eq!(serde_json::from_str::<Estimate>(&serde_json::to_string(&doubted).unwrap()).unwrap(), doubted);
    assert_eq!(doubted.to_string().parse::<Estimate>().unwrap().to_string(), doubted.to_string());
    for (text, value, error) in
        [("-0.3(5)", -0.3, 0.5), ("161.5(2.0)", 161.5, 2.0), ("12 +- 1.5", 12.0, 1.5), ("0.5", 0.5, 0.0)]
    {
        assert_eq!(text.parse(), Ok(Estimate::new(value, error)));
    }
    for text in ["", "0.3(", "1e5(2)", "1 ± -1", "NaN"] {
        assert!(matches!(text.parse::<Estimate>(), Err(Error::NotAnEstimate(_))), "{text}");
    }
}

#[test]
fn a_finding_is_reported_as_its_search_is() {
    let search = Search::new(named("z2"), Site).error(2e-3);
    let reports = [Report::finding(&search.run().unwrap()), Report::search(&search.gather().unwrap())];
    assert_eq!((reports[0].csv(), reports[0].svg()), (reports[1].csv(), reports[1].svg()));
    let source = format!("my notes, page {}", 12);
    assert!(reports[0].clone().against(Published::new(0.59, 0.01, &source)).to_string().contains("page 12"));
}

#[test]
fn a_search_that_is_cut_short_says_so() {
    let (evidence, _) = Search::new(named("z3"), Site).gather_with(|_| Break(())).unwrap();
    assert_eq!(evidence.finding(), Err(NoFit::CutShort));
}

#[test]
fn points_of_any_type_draw_alike() {
    let points = Ensemble::new(named("z2"), Site, Invasion).max_size(200).runs(5).run().unwrap().points();
    let panel = || Panel::new("", Axis::log("N"), Axis::linear("N/B"));
    let plain = panel().dots("a", points.iter().map(|point| (point.size as f64, point.value, point.error)));
    let paired = panel().points("a", points.iter().map(|&point| (point.size as f64, Estimate::from(point))));
    let [plain, paired, direct] =
        [plain, paired, panel().points("a", &points)].map(|panel| Report::figure([panel]).svg());
    assert!(plain == paired && plain == direct);
}

#[test]
fn weights_over_many_decades_are_drawn_on_a_logarithmic_axis() {
    let row = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3)]).unwrap();
    let figure = |weights: [f64; 3]| {
        Report::drainage(&Drainage::new(&row, &Table::bonds(&row, weights).unwrap()).run().unwrap()).svg()
    };
    assert!(figure([1.0, 2.0, 9000.0]).contains("\n10\n") && !figure([-1.0, 2.0, 9000.0]).contains("\n10\n"));
}

#[test]
fn a_question_mark_takes_errors_of_input_and_output() {
    let attempt = || -> percolation::Result<String> { Ok(std::fs::read_to_string("no such file")?) };
    assert!(matches!(attempt(), Err(Error::Io { kind: std::io::ErrorKind::NotFound, .. })));
}
