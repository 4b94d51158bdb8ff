// Logarithms and exponentials of four singles at once, to about six digits: enough for the weights of a mixture.
// Hot loops call them through `inline.always`, because a call spills every vector register.

const LN2: f32 = Mathf.LN2;
/** The bits of √½. */
const ROOT_HALF: i32 = 0x3f35_04f3;

function horner(x: v128, higher: v128, coefficient: f32): v128 {
  return f32x4.add(f32x4.mul(x, higher), f32x4.splat(coefficient));
}

/** For x > 0. With x = 2ᵉm and m in [√½, √2), log m = 2·atanh s, where s = (m − 1)/(m + 1). */
export function logLanes(x: v128): v128 {
  const e = i32x4.shr_s(i32x4.sub(x, i32x4.splat(ROOT_HALF)), 23);
  const m = i32x4.sub(x, i32x4.shl(e, 23));
  const s = f32x4.div(f32x4.sub(m, f32x4.splat(1)), f32x4.add(m, f32x4.splat(1)));
  const s2 = f32x4.mul(s, s);
  const series = horner(s2, horner(s2, horner(s2, f32x4.splat(2 / 7.0), 2 / 5.0), 2 / 3.0), 2);
  return f32x4.add(f32x4.mul(s, series), f32x4.mul(f32x4.convert_i32x4_s(e), f32x4.splat(LN2)));
}

/** For x ≤ 0. Below −40 it gives 0, which keeps the slow subnormal numbers out of what follows. */
export function expLanes(x: v128): v128 {
  // Adding 1.5·2²³ rounds to a whole number, and leaves it in the low bits.
  const rounder = f32x4.splat(12_582_912);
  const shifted = f32x4.add(f32x4.mul(x, f32x4.splat(1 / LN2)), rounder);
  const r = f32x4.sub(x, f32x4.mul(f32x4.sub(shifted, rounder), f32x4.splat(LN2)));
  const upper = horner(r, horner(r, f32x4.splat(1 / 120.0), 1 / 24.0), 1 / 6.0);
  const series = horner(r, horner(r, horner(r, upper, 0.5), 1), 1);
  return v128.and(i32x4.add(series, i32x4.shl(shifted, 23)), f32x4.gt(x, f32x4.splat(-40)));
}

/** The density of Student's t with 8 degrees of freedom and a squared scale of s2, at r. Far tails are cut at 10⁻¹⁸. */
export function studentLanes(r: v128, s2: v128): v128 {
  const u = f32x4.pmin(horner(f32x4.div(f32x4.mul(r, r), s2), f32x4.splat(1 / 8.0), 1), f32x4.splat(1e4));
  const u2 = f32x4.mul(u, u);
  return f32x4.div(f32x4.splat(0.386699), f32x4.mul(f32x4.mul(u2, u2), f32x4.sqrt(f32x4.mul(u, s2))));
}

export function sumOfFour(x: v128): f64 {
  const halves = f32x4.add(x, v128.shuffle<f32>(x, x, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

/** The largest lane, in all four. */
export function maxOfFour(x: v128): v128 {
  const halves = f32x4.pmax(x, v128.shuffle<f32>(x, x, 2, 3, 0, 1));
  return f32x4.pmax(halves, v128.shuffle<f32>(halves, halves, 1, 0, 3, 2));
}
