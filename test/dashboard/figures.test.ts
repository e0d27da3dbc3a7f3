import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { assessmentReport } from '../../src/report/assessment-report.js';
import { drawingOf } from '../../src/report/drawing.js';
import { modeMotions } from '../../src/report/mode-motion.js';
import { slabSurface } from '../../src/report/slab-surface.js';
import { headlineOf } from '../../src/report/standing.js';
import { defineStructure, loadStructure } from '../../src/structure/load.js';
import { SLAB as exampleSlab } from '../../src/verify/specimens.js';

const result = (name, members, more) => ({
  name,
  kind: 'stiffness',
  members,
  damaged: false,
  verdict: 'healthy',
  ...more,
});
const assessed = (status, parameters, more) => ({
  status,
  method: 'power',
  parameters,
  sensors: [],
  notes: [],
  ...more,
});
const loss = { damaged: true, verdict: 'damaged', severity: -0.2, interval: [-0.22, -0.18] };
const verdictsIn = (html) =>
  Object.fromEntries([...html.matchAll(/data-member="([^"]*)" data-verdict="(\w+)"/g)].map((found) => found.slice(1)));

describe('the drawing', () => {
  it.each(readdirSync('config/structures'))(
    'of %s fits its frame, and leaves no member looking healthy unjudged',
    (file) => {
      const structure = loadStructure(`config/structures/${file}`);
      const { width, height, nodes, sensors } = drawingOf(structure);
      expect(nodes.every(([x, y]) => x > 0 && x < width && y > 0 && y < height)).toBe(true);
      expect(sensors).toHaveLength(structure.sensors.length);
      const { name, members } = structure.parameters.find(({ kind }) => kind === 'stiffness');
      const member = structure.members[members[0]].name;
      const html = assessmentReport([assessed('damaged', [result(name, [member], loss)])], { structure });
      const { [member]: own, ...others } = verdictsIn(html);
      expect([own, ...new Set(Object.values(others))]).toEqual(['damaged', 'inconclusive']);
      expect(html).not.toMatch(/NaN|undefined|Infinity/);
    },
  );

  it('fills in a mode between sensors as the beam would bend', () => {
    const beam = loadStructure('config/structures/beam.yaml');
    const [motion] = modeMotions(beam, ['4.z'], [{ frequencyHz: 4, shape: [1] }]);
    // Under a load at midspan, the quarter point deflects 11/16 as much.
    expect(motion[2][1] / motion[4][1]).toBeCloseTo(11 / 16, 2);
  });

  it('lays a slab through scattered sensors, unless they are too few for the mode', () => {
    const places = [
      [1, 1],
      [3, 1],
      [6, 1],
      [2, 2],
      [5, 2],
      [7, 2],
      [1, 3],
      [4, 3],
      [6, 4],
      [2, 4],
      [4, 5],
      [1, 5],
      [7, 5],
    ];
    const sensors = places.map(([i, j]) => ({ node: `${i}/${j}`, channel: `${i}/${j}` }));
    const slab = defineStructure({ ...exampleSlab, sensors });
    const navier = (waves, [x, y]) => Math.sin((waves * Math.PI * x) / 8) * Math.sin((Math.PI * y) / 6);
    const vectorOf = (waves) => Float64Array.from(slab.dofs, ({ node }) => navier(waves, slab.nodes[node].position));
    const exact = slab.nodes.map(({ position }) => expect.closeTo(navier(1, position), 1));
    expect(slabSurface(slab, vectorOf(1))).toEqual(exact);
    expect(slabSurface(slab, vectorOf(5))).toBeUndefined();
    const mode = { frequencyHz: 12, shape: places.map((place) => navier(1, place)) };
    const [motion] = modeMotions(
      slab,
      sensors.map(({ channel }) => channel),
      [mode],
    );
    expect(motion.map((own) => Math.hypot(...own))).toEqual(exact);
  });

  it('needs no stiffness values to draw a mode', () => {
    const storeys = [{ mass: 1 }, { mass: 1, channel: 'roof' }];
    const [motion] = modeMotions(
      defineStructure({ type: 'shear-building', storeys }),
      ['roof'],
      [{ frequencyHz: 1, shape: [1] }],
    );
    expect(motion.map(([x]) => x)).toEqual([0, 0.5, 1]);
  });
});

describe('the verdict', () => {
  const quiet = assessed('inconclusive', [], { obstacle: 'quiet', reason: 'Too quiet.' });
  const structure = loadStructure('config/structures/frame.yaml');

  it('stays at damage through a quiet window, while the alert stands', () => {
    const raised = [{ kind: 'damage', subject: 'k2', members: ['storey 2'], message: 'storey 2 lost 20%.', ...loss }];
    expect(headlineOf({ assessment: quiet, raised })).toMatchObject({
      status: 'damaged',
      title: 'Damage: storey 2 lost 20%',
    });
    expect(headlineOf({ assessment: quiet, raised: [] })).toMatchObject({
      status: 'inconclusive',
      title: 'Too quiet to tell',
    });
  });

  it('is not healthy where earlier windows of the record were damaged', () => {
    const damaged = assessed('damaged', [result('k2', ['storey 2'], loss)]);
    expect(assessmentReport([damaged, quiet])).toContain('class="verdict damaged"');
    expect(assessmentReport([damaged, assessed('healthy', [])])).toContain('class="verdict inconclusive"');
  });

  it('lets a group speak for its members', () => {
    const inGroup = { verdict: 'inconclusive', group: 'k1+k2' };
    const parameters = [
      result('k1', ['storey 1'], inGroup),
      result('k2', ['storey 2'], inGroup),
      result('k1+k2', ['storey 1', 'storey 2'], { ...loss, includes: ['k1', 'k2'] }),
    ];
    const html = assessmentReport([assessed('damaged', parameters)], { structure });
    expect(verdictsIn(html)).toMatchObject({ 'storey 1': 'damaged', 'storey 2': 'damaged' });
    expect(html).toContain('storey 1, storey 2 together lost 20.0% of their stiffness');
  });

  it('gives no amount from a method that only ranks', () => {
    const parameters = [1, 2].map((i) =>
      result(`k${i}`, [`storey ${i}`], { score: i, damaged: true, verdict: 'damaged' }),
    );
    const html = assessmentReport([assessed('damaged', parameters)], { structure });
    expect(html).toMatch(/storey 2 is the most likely place.*does not measure by how much.*Score/s);
  });
});
