// Structures on which the damage methods are tried from records.

type Flaws = Partial<Record<string, { axial?: number; bending?: number; shear?: number }>>;

/** Five like storeys with a sensor on each. */
export function fiveStoreys(): object {
  return {
    type: 'shear-building',
    base: { channel: 'ground' },
    storeys: [1, 2, 3, 4, 5].map((i) => {
      return { mass: 1000, stiffness: 2e6, damping: 3000, channel: `floor${i}` };
    }),
  };
}

export const SLAB = {
  type: 'plate',
  size: [8, 6],
  thickness: 0.2,
  elements: [4, 3],
  divisions: 2,
  edges: 'simply-supported',
  material: { E: 32e9, nu: 0.2, density: 2500 },
  rayleigh: { ratio: 0.02, frequenciesHz: [12, 60] },
  sensors: 'translations',
  loads: [{ at: [3, 2], channel: 'shaker' }],
};

/** A cantilever 6 m long and 1.5 m deep. `flaws` gives, by member, the factors on its I and its shear area. */
export function deepCantilever(flaws: Flaws = {}): object {
  const members = [1, 2, 3, 4, 5, 6];
  return {
    type: 'general',
    nodes: Object.fromEntries([0, ...members].map((i) => [i, [i]])),
    supports: [{ node: '0', fix: 'fixed' }],
    elements: members.map((i) => ({
      type: 'timoshenko-beam',
      nodes: [`${i - 1}`, `${i}`],
      material: { E: 30e9, nu: 0.2, density: 2500 },
      section: { A: 0.45, I: 0.084 * (flaws[i]?.bending ?? 1), shearArea: 0.375 * (flaws[i]?.shear ?? 1) },
    })),
    rayleigh: { ratio: 0.01, frequenciesHz: [20, 400] },
    sensors: 'all',
    loads: [{ node: '6', direction: 'z', channel: 'shaker' }],
  };
}

/** A steel portal with heavy joints, so that its members stretch within the band. `flaws` is by member, as above. */
export function portal(flaws: Flaws = {}): object {
  const members = { left: ['A', 'B'], girder: ['B', 'C'], right: ['D', 'C'] };
  return {
    type: 'general',
    nodes: { A: [0, 0], B: [0, 3], C: [4, 3], D: [4, 0] },
    supports: [{ nodes: ['A', 'D'], fix: 'fixed' }],
    elements: [
      ...Object.entries(members).map(([name, nodes]) => ({
        name,
        type: 'plane-frame',
        nodes,
        material: { E: 210e9, density: 7850 },
        section: { A: 0.005 * (flaws[name]?.axial ?? 1), I: 8e-5 * (flaws[name]?.bending ?? 1) },
      })),
      { type: 'mass', node: 'B', mass: 5000, inertia: { ry: 3000 } },
      { type: 'mass', node: 'C', mass: 9000, inertia: { ry: 8000 } },
    ],
    rayleigh: { ratio: 0.015, frequenciesHz: [4, 45] },
    sensors: 'all',
    loads: ['x', 'z'].flatMap((direction) =>
      ['B', 'C'].map((node) => ({ node, direction, channel: node + direction })),
    ),
  };
}
