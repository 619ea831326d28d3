//! Assigns a different wire to each lane, at the minimum total cost.

/// Selects one choice for each lane, such that no two lanes use the same wire and the total cost is
/// minimal. `choices[lane][wire]` is `None` if the lane cannot use the wire.
pub(super) fn cheapest<T: Copy>(
    choices: &[Vec<Option<T>>],
    cost: impl Fn(&T) -> f32,
) -> Option<Vec<T>> {
    // For each set of n wires: the minimum cost of assigning them to the first n lanes, and the
    // wire that the last of those lanes gets.
    let mut best = vec![(f32::INFINITY, 0); 1 << choices.len()];
    best[0].0 = 0.0;
    for used in 0..best.len() - 1 {
        let (so_far, _) = best[used];
        if so_far.is_infinite() {
            continue;
        }
        for (wire, choice) in choices[used.count_ones() as usize].iter().enumerate() {
            let Some(choice) = *choice else { continue };
            if used >> wire & 1 != 0 {
                continue;
            }
            let (next_cost, next_wire) = &mut best[used | 1 << wire];
            if so_far + cost(&choice) < *next_cost {
                *next_cost = so_far + cost(&choice);
                *next_wire = wire;
            }
        }
    }
    let mut used = best.len() - 1;
    let mut chosen = Vec::new();
    for choices in choices.iter().rev() {
        let (_, wire) = Some(best[used]).filter(|(total, _)| total.is_finite())?;
        chosen.push(choices[wire]?);
        used &= !(1 << wire);
    }
    chosen.reverse();
    Some(chosen)
}
