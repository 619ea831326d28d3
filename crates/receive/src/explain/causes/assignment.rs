//! Giving each lane a wire of its own.

/// For each lane one of its `ways`, no two from the same wire, at the least cost.
pub(super) fn cheapest<T: Copy>(
    ways: &[Vec<Option<T>>],
    cost: impl Fn(&T) -> f32,
) -> Option<Vec<T>> {
    // For each set of wires, the least cost of giving them to the first lanes, and the last given.
    let mut least = vec![(f32::INFINITY, 0); 1 << ways.len()];
    least[0].0 = 0.0;
    for used in 0..least.len() - 1 {
        let so_far = least[used].0;
        if so_far.is_infinite() {
            continue;
        }
        for (from, way) in ways[used.count_ones() as usize].iter().enumerate() {
            let Some(way) = way.filter(|_| used >> from & 1 == 0) else { continue };
            let next = &mut least[used | 1 << from];
            if so_far + cost(&way) < next.0 {
                *next = (so_far + cost(&way), from);
            }
        }
    }
    let mut used = least.len() - 1;
    let mut chosen = Vec::new();
    for ways in ways.iter().rev() {
        let (_, from) = Some(least[used]).filter(|entry| entry.0.is_finite())?;
        chosen.push(ways[from]?);
        used &= !(1 << from);
    }
    chosen.reverse();
    Some(chosen)
}
