//! Finds where a function changes sign, smoothly or by a jump.

/// Enough halvings to shrink any bracket to the spacing of f64, were only every third step to halve it.
const MOST_STEPS: u32 = 180;

/// A place, and the function's value there.
pub(super) type Point = (f64, f64);

/// Narrows a bracket, at whose `low` end `f` is not positive and at whose `high` end it is not negative, until it
/// is `width` wide. Where `f` comes within `near_zero`, or is NaN, both ends are that place.
///
/// False position with the Illinois rule (Dowell and Jarratt, BIT 11, 1971), and halving where that is slow.
pub(super) fn narrow(
    mut low: Point,
    mut high: Point,
    width: f64,
    near_zero: f64,
    mut f: impl FnMut(f64) -> f64,
) -> [f64; 2] {
    if let Some((place, _)) = [low, high].into_iter().find(|(_, value)| value.abs() <= near_zero) {
        return [place; 2];
    }
    let mut moved_low = None;
    for step in 0..MOST_STEPS {
        if high.0 - low.0 <= width {
            break;
        }
        let share = low.1 / (low.1 - high.1);
        let interpolates = share > 0.0 && share < 1.0 && (step < 6 || step % 3 != 0);
        let place = low.0 + (high.0 - low.0) * if interpolates { share } else { 0.5 };
        let value = f(place);
        if value.is_nan() || value.abs() <= near_zero {
            return [place; 2];
        }
        let (moved, kept) = if value < 0.0 { (&mut low, &mut high) } else { (&mut high, &mut low) };
        *moved = (place, value);
        if moved_low.replace(value < 0.0) == Some(value < 0.0) {
            kept.1 /= 2.0;
        }
    }
    [low.0, high.0]
}
