/** The product of two singles above this is a normal number. Subnormal ones take a hundred times as long on some processors. */
export const LEAST_SINGLE: f32 = 1e-18;

/** Adding 1.5·2⁵² rounds to a whole number, and leaves it in the low bits. */
export const ROUNDER: f64 = 6_755_399_441_055_744;
