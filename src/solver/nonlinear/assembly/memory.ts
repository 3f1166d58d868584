// Arrays are bare addresses.

export function real(array: usize, k: i32): f64 {
  return load<f64>(array + ((<usize>k) << 3));
}

export function setReal(array: usize, k: i32, value: f64): void {
  store<f64>(array + ((<usize>k) << 3), value);
}

export function addReal(array: usize, k: i32, value: f64): void {
  setReal(array, k, real(array, k) + value);
}

export function int(array: usize, k: i32): i32 {
  return load<i32>(array + ((<usize>k) << 2));
}

export function setInt(array: usize, k: i32, value: i32): void {
  store<i32>(array + ((<usize>k) << 2), value);
}

/** The array of reals from entry k on. */
export function from(array: usize, k: i32): usize {
  return array + ((<usize>k) << 3);
}

export function clear(array: usize, count: i32): void {
  memory.fill(array, 0, (<usize>count) << 3);
}
