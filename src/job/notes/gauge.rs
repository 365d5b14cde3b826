//! Twist drills that are named by number or letter, as in `NO. 7 DRILL` and `LTR. F DRILL`.

use super::words::Token;

/// The diameters of drills 1 to 60, in ten-thousandths of an inch.
#[rustfmt::skip]
const BY_NUMBER: [u16; 60] = [
    2280, 2210, 2130, 2090, 2055, 2040, 2010, 1990, 1960, 1935, 1910, 1890, 1850, 1820, 1800, 1770, 1730, 1695, 1660, 1610,
    1590, 1570, 1540, 1520, 1495, 1470, 1440, 1405, 1360, 1285, 1200, 1160, 1130, 1110, 1100, 1065, 1040, 1015, 995, 980,
    960, 935, 890, 860, 820, 810, 785, 760, 730, 700, 670, 635, 595, 550, 520, 465, 430, 420, 410, 400,
];
/// The same, of drills A to Z.
#[rustfmt::skip]
const BY_LETTER: [u16; 26] = [
    2340, 2380, 2420, 2460, 2500, 2570, 2610, 2660, 2720, 2770, 2810, 2900, 2950,
    3020, 3160, 3230, 3320, 3390, 3480, 3580, 3680, 3770, 3860, 3970, 4040, 4130,
];

/// The diameter of the drill that a phrase names so, if any.
pub(super) fn drill_mm(tokens: &[Token]) -> Option<f64> {
    let size = tokens.windows(3).filter(|three| three[2].is(&["drill"])).find_map(|three| match (three[0], three[1]) {
        (Token::Mark('#') | Token::Word("no"), Token::Number(number)) if number.is_whole => {
            BY_NUMBER.get((number.value as usize).checked_sub(1)?)
        }
        (Token::Word("ltr" | "letter"), Token::Word(letter)) if letter.len() == 1 => {
            BY_LETTER.get(usize::from(letter.as_bytes()[0].checked_sub(b'a')?))
        }
        _ => None,
    });
    size.map(|&size| f64::from(size) * 25.4e-4)
}
