import { stringify } from 'yaml';
import type { RecordOptions } from '../../drivers/files/record.js';

export interface Starter {
  base: string;
  floors: readonly string[];
  learnSeconds: number;
  /** Left out for a simulated source. */
  record?: { path: string | readonly string[] } & RecordOptions;
}

const inline = (value: unknown): string =>
  stringify(value, {
    collectionStyle: 'flow',
    lineWidth: 0,
    doubleQuotedAsJSON: true,
    defaultStringType: typeof value === 'string' ? 'QUOTE_DOUBLE' : 'PLAIN',
  }).trim();

/** The files of a first set-up, by name. */
export function starterFiles({ base, floors, learnSeconds, record }: Starter): Record<string, string> {
  const known = record ? '' : ', stiffness: 2.0e6, damping: 3000';
  const structure = `# The structure. See docs/structures.md for chains, frames, trusses, beams and plates.
name: structure
type: building
# The sensor on the shake table or the ground. Leave this out where there is none.
base: { channel: ${inline(base)} }
# Bottom to top. ${record ? "Check the order of the channels, and put in each floor's mass in kg: their ratios matter." : 'Mass in kg, stiffness in N/m, damping in N·s/m. Only the simulator needs the last two.'}
storeys:
${floors.map((channel) => `  - { mass: 1000${known}, channel: ${inline(channel)} }`).join('\n')}
`;
  const config = `# Start with: shakebench run shakebench.yaml. See docs/monitoring.md for every key.
monitors:
  - structure: structure.yaml
    sources:
      - ${inline(record ? { type: 'file', ...record } : { type: 'simulator', scenario: 'scenario.yaml' })}
      # - { type: serial, path: /dev/ttyUSB0, baudRate: 115200, format: csv, rateHz: 200, channels: [ground, floor1], unit: g }
      # - { type: mqtt, url: "mqtt://127.0.0.1:1883", topic: "lab/frame/+" }
    # Each window gives one verdict.
    window: { seconds: 10, hopSeconds: 2 }
    # The first motion is taken as healthy. To learn from records instead: { files: [healthy.csv] }
    baseline: { learnSeconds: ${learnSeconds} }
    # An alert needs a sure loss of this share of a member's stiffness, for this many windows in a row.
    alerts: { thresholds: { stiffness: 0.03 }, windows: 3 }
# Samples, indices, modes, baselines and alerts are kept in this folder.
store: { path: data }
# Serve the dashboard on this computer.
# http: { port: 8080 }
`;
  const scenario = `# A simulated shake-table test. See docs/simulator.md.
structure: structure.yaml
rateHz: 200
seconds: 120
seed: 1
excitation: { type: band-noise, bandHz: [0.5, 20], rms: 0.5 }
sensors: { noise: 0.05 } # a share of each channel's standard deviation
damage: [{ at: 80, parameter: k2, severity: -0.1 }]
baseline: { learnSeconds: 60 }
expect: [{ alert: k2, withinSeconds: 15 }]
`;
  return { 'shakebench.yaml': config, 'structure.yaml': structure, ...(record ? {} : { 'scenario.yaml': scenario }) };
}
