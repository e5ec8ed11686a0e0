//! Summaries of the rounds of a wall-clock measurement.

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    f64::midpoint(values[(values.len() - 1) / 2], values[values.len() / 2])
}

/// The median of each round's own ratio, which cancels the machine's drift between rounds.
pub fn median_ratio<T>(ours: &[T], theirs: &[T], figure: impl Fn(&T) -> f64) -> f64 {
    let rounds = ours.iter().zip(theirs);
    median(rounds.map(|(ours, theirs)| figure(ours) / figure(theirs)))
}

/// The places `0..count`, backwards in every other round, so that nobody always goes first.
pub fn turns(round: usize, count: usize) -> impl Iterator<Item = usize> {
    (0..count).map(move |at| {
        if round.is_multiple_of(2) {
            at
        } else {
            count - 1 - at
        }
    })
}
