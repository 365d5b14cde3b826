//! Evaluates the expressions of LinuxCNC and of Fanuc's macro B while reading them.

use super::control::Control;
use super::cursor::Cursor;
use super::limits;
use super::parameters::{Parameter, Parameters};
use crate::{Error, Result};

/// Values closer than this are equal, and this close to a whole number are whole, as in LinuxCNC.
const EQUAL_WITHIN: f64 = 1e-4;
const LAST_PARAMETER: u32 = 199_999;

#[derive(Clone, Copy, Debug)]
enum Operator {
    Power,
    Times,
    Over,
    Modulo,
    Plus,
    Minus,
    Equal,
    Unequal,
    Above,
    AtLeast,
    Below,
    AtMost,
    And,
    Or,
    Xor,
}

/// Each with how tightly it binds.
const OPERATORS: [(&str, (Operator, u8)); 15] = [
    ("+", (Operator::Plus, 3)),
    ("-", (Operator::Minus, 3)),
    ("**", (Operator::Power, 5)),
    ("*", (Operator::Times, 4)),
    ("/", (Operator::Over, 4)),
    ("MOD", (Operator::Modulo, 4)),
    ("EQ", (Operator::Equal, 2)),
    ("NE", (Operator::Unequal, 2)),
    ("GT", (Operator::Above, 2)),
    ("GE", (Operator::AtLeast, 2)),
    ("LT", (Operator::Below, 2)),
    ("LE", (Operator::AtMost, 2)),
    ("AND", (Operator::And, 1)),
    ("OR", (Operator::Or, 1)),
    ("XOR", (Operator::Xor, 1)),
];

/// Takes its argument, and whether the program is macro B.
type Function = fn(f64, bool) -> f64;

const FUNCTIONS: [(&str, Function); 13] = [
    ("ABS", |x, _| x.abs()),
    ("ACOS", |x, _| x.acos().to_degrees()),
    ("ASIN", |x, _| x.asin().to_degrees()),
    ("COS", |x, _| x.to_radians().cos()),
    ("EXP", |x, _| x.exp()),
    ("FIX", |x, macro_b| if macro_b { x.trunc() } else { x.floor() }),
    ("FUP", |x, macro_b| if macro_b { x.abs().ceil().copysign(x) } else { x.ceil() }),
    ("LN", |x, _| x.ln()),
    ("ROUND", |x, _| x.round()),
    ("SIN", |x, _| x.to_radians().sin()),
    ("SQRT", |x, _| x.sqrt()),
    ("SQR", |x, _| x.sqrt()),
    ("TAN", |x, _| x.to_radians().tan()),
];

/// All that an expression can read. Its values are finite, or NaN for macro B's vacant.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    parameters: &'a Parameters,
    control: &'a Control<'a>,
    depth: usize,
}

impl<'a> Scope<'a> {
    pub fn new(parameters: &'a Parameters, control: &'a Control<'a>) -> Self {
        Self { parameters, control, depth: 0 }
    }

    /// Operands joined by operators.
    pub fn expression(self, cursor: &mut Cursor) -> Result<f64> {
        self.binding_tighter_than(0, cursor)
    }

    pub fn condition(self, cursor: &mut Cursor) -> Result<bool> {
        Ok(or_zero(self.expression(cursor)?) != 0.0)
    }

    /// A number, a parameter, a function or a bracket, with any sign.
    pub fn operand(self, cursor: &mut Cursor) -> Result<f64> {
        let inner = self.deeper()?;
        match cursor.peek() {
            Some(b'[') => inner.bracket(cursor),
            Some(b'#') => inner.parameter(cursor).and_then(|parameter| self.read(&parameter)),
            Some(sign @ (b'-' | b'+')) => {
                cursor.advance();
                inner.operand(cursor).map(|value| if sign == b'-' { -value } else { value })
            }
            Some(b'A'..=b'Z') => inner.function(cursor).and_then(finite),
            _ => cursor.number().ok_or_else(|| cursor.unexpected("a number")).and_then(|number| finite(number.value)),
        }
    }

    /// Reads `#1`, `#<name>`, `#[1 + 2]` or `##1`.
    pub fn parameter(self, cursor: &mut Cursor) -> Result<Parameter> {
        cursor.expect(b'#')?;
        if cursor.peek() == Some(b'<') {
            return cursor.name().map(Parameter::Named);
        }
        let value = self.operand(cursor)?;
        let number = whole(or_zero(value)).filter(|&number| number <= LAST_PARAMETER);
        number.map(Parameter::Numbered).ok_or_else(|| Error::new(format!("there is no parameter #{value:.1}")))
    }

    fn read(self, parameter: &Parameter) -> Result<f64> {
        let known = self.parameters.get(parameter).or_else(|| self.control.system_value(parameter));
        let value = known.map_or_else(|| self.parameters.unset(parameter), Ok)?;
        Ok(if self.parameters.macro_b { value } else { or_zero(value) })
    }

    fn deeper(self) -> Result<Self> {
        if self.depth == limits::NESTING {
            return Err(Error::new(format!("this expression is nested more than {} deep", limits::NESTING)));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }

    fn bracket(self, cursor: &mut Cursor) -> Result<f64> {
        cursor.expect(b'[')?;
        let value = self.expression(cursor)?;
        cursor.expect(b']').map(|()| value)
    }

    fn binding_tighter_than(self, floor: u8, cursor: &mut Cursor) -> Result<f64> {
        let mut value = self.operand(cursor)?;
        loop {
            let mut ahead = *cursor;
            let Some((operator, binding)) = ahead.eat_one_of(&OPERATORS).filter(|&(_, binding)| binding > floor) else {
                return Ok(value);
            };
            *cursor = ahead;
            value = self.apply(operator, value, self.binding_tighter_than(binding, cursor)?)?;
        }
    }

    fn apply(self, operator: Operator, left: f64, right: f64) -> Result<f64> {
        let equal = (left - right).abs() < EQUAL_WITHIN || (left.is_nan() && right.is_nan());
        let (a, b) = (or_zero(left), or_zero(right));
        let bits = |value: f64| if self.parameters.macro_b { value as i64 } else { i64::from(value != 0.0) };
        finite(match operator {
            Operator::Over | Operator::Modulo if b == 0.0 => return Err(Error::new("this expression divides by zero")),
            Operator::Power => a.powf(b),
            Operator::Times => a * b,
            Operator::Over => a / b,
            Operator::Modulo if self.parameters.macro_b => a % b,
            Operator::Modulo => a.rem_euclid(b),
            Operator::Plus => a + b,
            Operator::Minus => a - b,
            Operator::Equal => f64::from(equal),
            Operator::Unequal => f64::from(!equal),
            Operator::Above => f64::from(a > b),
            Operator::AtLeast => f64::from(a >= b || equal),
            Operator::Below => f64::from(a < b),
            Operator::AtMost => f64::from(a <= b || equal),
            Operator::And => (bits(a) & bits(b)) as f64,
            Operator::Or => (bits(a) | bits(b)) as f64,
            Operator::Xor => (bits(a) ^ bits(b)) as f64,
        })
    }

    fn function(self, cursor: &mut Cursor) -> Result<f64> {
        if let Some(function) = cursor.eat_one_of(&FUNCTIONS) {
            Ok(function(or_zero(self.bracket(cursor)?), self.parameters.macro_b))
        } else if cursor.eat_word("ATAN") {
            let (y, x) = self.two_arguments(cursor)?;
            let degrees = y.atan2(x.unwrap_or(1.0)).to_degrees();
            Ok(if self.parameters.macro_b && x.is_some() { degrees.rem_euclid(360.0) } else { degrees })
        } else if cursor.eat_word("POW") {
            let (base, exponent) = self.two_arguments(cursor)?;
            Ok(base.powf(exponent.ok_or_else(|| Error::new("POW needs two values, as in POW[2,3]"))?))
        } else if cursor.eat_word("EXISTS") {
            cursor.expect(b'[')?;
            let parameter = self.parameter(cursor)?;
            cursor.expect(b']').map(|()| f64::from(self.read(&parameter).is_ok()))
        } else {
            Err(cursor.unexpected("a number"))
        }
    }

    /// Reads `[a]/[b]`, `[a,b]` or `[a]`.
    fn two_arguments(self, cursor: &mut Cursor) -> Result<(f64, Option<f64>)> {
        cursor.expect(b'[')?;
        let first = self.expression(cursor)?;
        let mut second = cursor.eat(b',').then(|| self.expression(cursor)).transpose()?;
        cursor.expect(b']')?;
        let mut ahead = *cursor;
        if second.is_none() && ahead.eat(b'/') && ahead.peek() == Some(b'[') {
            *cursor = ahead;
            second = Some(self.bracket(cursor)?);
        }
        Ok((or_zero(first), second.map(or_zero)))
    }
}

/// The value as a count or a label, if it is one.
pub(super) fn whole(value: f64) -> Option<u32> {
    let nearest = (value + 0.5) as u32;
    ((value - f64::from(nearest)).abs() < EQUAL_WITHIN).then_some(nearest)
}

fn or_zero(value: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value }
}

fn finite(value: f64) -> Result<f64> {
    if value.is_finite() {
        return Ok(value);
    }
    Err(Error::new("this expression has no finite value")
        .with_help("look for an overflow, the root or logarithm of a negative number, or ASIN or ACOS beyond 1"))
}
