//! Which sites are cut off from the outlets before the invader reaches them.
//!
//! Trapping changes nothing outside the trap, so it can be found after a plain invasion. Run
//! backwards, the defender's sites only ever join, which is a job for union-find.

use crate::forest::Forest;
use crate::{Graph, memory};

/// The steps between the three loads that lead from a site to its neighbours, all made early.
const LOOKAHEAD: usize = 8;

/// For each site, whether it is trapped. `order` is the sites as they were invaded, without the
/// inlets. Those that never were lie in other components, and play no part.
pub(super) fn trapped(graph: &Graph, order: &[u32], outlets: &[bool]) -> Vec<bool> {
    // One more site stands for the world beyond the outlets, which stay a way out when invaded.
    let sites = graph.site_count();
    let mut trapped = vec![false; sites];
    let mut forest = Forest::new(sites + 1);
    let mut defended = outlets.to_vec();
    (0..sites).filter(|&site| outlets[site]).for_each(|site| _ = forest.join(sites, site));
    for (step, &site) in order.iter().enumerate().rev() {
        let [near, middle, far] = [1, 2, 3].map(|n| order[step.saturating_sub(n * LOOKAHEAD)] as usize);
        graph.prefetch(far);
        memory::prefetch_range(graph.all_links(), graph.link_range(middle));
        graph.links(near).iter().for_each(|link| forest.prefetch(link.to as usize));
        defended[site as usize] = true;
        let open = graph.links(site as usize).iter().filter(|link| defended[link.to as usize]);
        open.for_each(|link| _ = forest.join(site as usize, link.to as usize));
        trapped[site as usize] = forest.root(site as usize) != forest.root(sites);
    }
    trapped
}
