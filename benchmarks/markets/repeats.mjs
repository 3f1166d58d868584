/** A run this long has spent little of its time waiting for the compiler. */
const LONG_SECONDS = 2;

/** The least time of `run`, which took `first` seconds in a fresh process, once its code is compiled. */
export function warmSeconds(first, run) {
  return first > LONG_SECONDS ? first : Math.min(first, run(), run());
}
