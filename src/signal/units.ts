/** Standard gravity, in m/s². */
export const GRAVITY = 9.80665;

export interface Unit {
  /** The SI unit of the same quantity, as results spell it. */
  si: string;
  /** Multiplies a value into `si`. */
  factor: number;
}

const spellings: Record<string, Record<string, number>> = {
  'm/s2': {
    'm/s2': 1,
    g: GRAVITY,
    mg: GRAVITY / 1000,
    'cm/s2': 0.01,
    gal: 0.01,
    'mm/s2': 0.001,
    'um/s2': 1e-6,
    'nm/s2': 1e-9,
    'in/s2': 0.0254,
    'ft/s2': 0.3048,
  },
  'm/s': { 'm/s': 1, 'cm/s': 0.01, 'mm/s': 0.001, 'um/s': 1e-6, 'nm/s': 1e-9, 'in/s': 0.0254 },
  m: { m: 1, cm: 0.01, mm: 0.001, um: 1e-6, in: 0.0254 },
  N: { n: 1, kn: 1000, lbf: 4.4482216152605, kip: 4448.2216152605 },
};

/** Every unit that can be converted, for messages. */
export const UNIT_NAMES: readonly string[] = Object.values(spellings).flatMap(Object.keys);

/** Reads a unit as people write it (`m/s²`, `M/S^2`, `cm/sec/sec`, `G`). Undefined if it has no SI conversion here. */
export function parseUnit(text: string): Unit | undefined {
  const plain = text
    .toLowerCase()
    .replace(/[\s^*]/g, '')
    .replace('²', '2')
    .replace(/[µμ]/, 'u')
    .replaceAll('sec', 's')
    .replace(/\/s\/s$|[.·]?s-2$/, '/s2');
  for (const [si, factors] of Object.entries(spellings)) {
    if (Object.hasOwn(factors, plain)) return { si, factor: factors[plain] };
  }
  return undefined;
}
