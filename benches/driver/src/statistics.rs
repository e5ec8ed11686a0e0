//! Summaries of the rounds of a wall-clock measurement.

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    f64::midpoint(values[(values.len() - 1) / 2], values[values.len() / 2])
}

/// The median of the per-round ratios. Taking the ratio within each round cancels the machine's
/// drift.
pub fn median_ratio<T>(ours: &[T], theirs: &[T], figure: impl Fn(&T) -> f64) -> f64 {
    let rounds = ours.iter().zip(theirs);
    median(rounds.map(|(ours, theirs)| figure(ours) / figure(theirs)))
}

/// The indices `0..count`, reversed in every other round so that no contender always goes first.
pub fn turns(round: usize, count: usize) -> impl Iterator<Item = usize> {
    (0..count).map(move |at| {
        if round.is_multiple_of(2) {
            at
        } else {
            count - 1 - at
        }
    })
}
