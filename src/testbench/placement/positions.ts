import { hasStoreys } from '../../structure/structure.js';
import { Document } from 'yaml';
import {
  channelsOf,
  type Combination,
  type Direction,
  type Sensor,
  type Structure,
} from '../../structure/structure.js';
import { DIRECTIONS, TRANSLATIONS } from '../../structure/geometry.js';
import { motionOf } from '../../structure/motion.js';

/** A place where an accelerometer could go. One that the structure has there already keeps its name. */
export interface Position {
  node: string;
  direction: Direction;
  sensor: Sensor;
}

const keyOf = (reads: Combination): string => reads.map(({ coordinate, weight }) => `${coordinate}:${weight}`).join();

export function isAtSamePlace(a: Sensor, b: Sensor): boolean {
  return keyOf(a.reads) === keyOf(b.reads);
}

function listKeyOf({ type }: Structure): 'storeys' | 'masses' | undefined {
  return hasStoreys({ type }) ? 'storeys' : type === 'chain' ? 'masses' : undefined;
}

/** Every direction in which a node moves. Nodes of a rigid floor that move alike count once. */
export function positionsOf(structure: Structure, withRotations: boolean, nodes?: readonly string[]): Position[] {
  const taken = new Set(channelsOf(structure));
  const present = new Map(
    structure.sensors.flatMap((own) => (own.quantity === 'acceleration' ? [[keyOf(own.reads), own]] : [])),
  );
  const positions = new Map<string, Position>();
  structure.nodes.forEach(({ name: node }, index) => {
    if (nodes && !nodes.includes(node)) return;
    for (const direction of withRotations ? DIRECTIONS : TRANSLATIONS) {
      const reads = motionOf(structure, index, direction);
      if (positions.has(keyOf(reads)) || !reads.some(({ coordinate }) => coordinate < structure.dofs.length)) continue;
      let channel = listKeyOf(structure) ? node.replace(' ', '') : `${node}.${direction}`;
      while (taken.has(channel)) channel += '_new';
      const sensor = present.get(keyOf(reads)) ?? { channel, quantity: 'acceleration', reads };
      positions.set(keyOf(reads), { node, direction, sensor });
    }
  });
  return [...positions.values()];
}

type Entry = Record<string, unknown>;

/**
 * The key of the structure's file that holds its sensors, with only these.
 * @param written The structure's description as the user wrote it.
 * @param offered The positions that were chosen from.
 */
export function sensorsAsYaml(
  structure: Structure,
  written: Entry,
  sensors: readonly Sensor[],
  offered: readonly Position[],
): string {
  const listKey = listKeyOf(structure);
  const named = ({ channel, quantity }: Sensor): Entry => ({
    channel,
    ...(quantity !== 'acceleration' && { quantity }),
  });
  const onMass = (entry: Entry, mass: number): Entry => {
    const sensor = sensors.find(({ reads }) => reads[0].coordinate === mass);
    return { ...entry, channel: undefined, quantity: undefined, ...(sensor && named(sensor)) };
  };
  const listed = Array.isArray(written.sensors) ? (written.sensors as Entry[]) : [];
  const positions = [...offered, ...positionsOf(structure, true)];
  const entryOf = (sensor: Sensor): Entry => {
    // The sensors that the user listed come after those on the bases.
    const own = listed[structure.sensors.indexOf(sensor) - (structure.sensors.length - listed.length)];
    if (own) return own;
    const { node, direction } = positions.find((position) => isAtSamePlace(position.sensor, sensor))!;
    return { node, direction, ...named(sensor) };
  };
  const document = new Document({});
  const entries = listKey ? (written[listKey] as Entry[]).map(onMass) : sensors.map(entryOf);
  const list = document.createNode(entries.map((entry) => document.createNode(entry, { flow: true })));
  document.set(listKey ?? 'sensors', list);
  return document.toString({ lineWidth: 0 });
}
