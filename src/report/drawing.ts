import { extentOf } from '../numerics/extent.js';
import { motionOf } from '../structure/motion.js';
import { hasStoreys, type Direction, type Member, type Point, type Structure } from '../structure/structure.js';

export type Pixel = [x: number, y: number];
export type Form = 'storey' | 'floor' | 'block' | 'spring' | 'line' | 'panel' | 'diaphragm';

export interface Shape {
  member: string;
  form: Form;
  /** Lists of nodes: one line, or the elements of a panel. */
  paths: number[][];
  /** Whether it has a stiffness, and so can be damaged. */
  isElastic: boolean;
}

/** A structure of any type as seen on a page, with y downwards. Plain JSON. */
export interface Drawing {
  width: number;
  height: number;
  nodes: Pixel[];
  shapes: Shape[];
  supports: number[];
  sensors: { channel: string; node: number }[];
}

export const TRANSLATIONS = ['x', 'y', 'z'] as const satisfies Direction[];

const WIDTH = 400;
const BUILDING_WIDTH = 300;
const TALLEST = 250;
const MARGIN: Pixel = [28, 28];
const LEAST_HEIGHT = 150;
const BACK_TO_FRONT: Form[] = ['panel', 'diaphragm', 'line', 'spring', 'storey', 'floor', 'block'];

export function drawingOf(structure: Structure): Drawing {
  const flat = structure.nodes.map(({ position }) => position).map(projectionOf(structure));
  const [[left, right], [top, bottom]] = [0, 1].map((axis) => extentOf(flat.map((point) => point[axis])));
  const fit = Math.min((WIDTH - 2 * MARGIN[0]) / (right - left), TALLEST / (bottom - top));
  const scale = Number.isFinite(fit) ? fit : 1;
  const height = Math.max(LEAST_HEIGHT, Math.round(scale * (bottom - top)) + 2 * MARGIN[1]);
  const elastic = new Set(structure.parameters.flatMap(({ kind, members }) => (kind === 'stiffness' ? members : [])));
  const shapes = structure.members.map((member, i): Shape => {
    return { member: member.name, ...outlineOf(member, structure), isElastic: elastic.has(i) };
  });
  const width = hasStoreys(structure) ? BUILDING_WIDTH : WIDTH;
  return {
    width,
    height,
    nodes: flat.map(([x, y]) => [
      Math.round(10 * (width / 2 + scale * (x - (left + right) / 2))) / 10,
      Math.round(10 * (height / 2 + scale * (y - (top + bottom) / 2))) / 10,
    ]),
    shapes: shapes.sort((a, b) => BACK_TO_FRONT.indexOf(a.form) - BACK_TO_FRONT.indexOf(b.form)),
    supports: structure.nodes.flatMap(({ supported }, node) => (supported ? [node] : [])),
    sensors: placeSensors(structure),
  };
}

/** Face on where the structure lies and moves in one plane, and otherwise from above one corner. */
export function projectionOf(structure: Structure): (point: Point) => Pixel {
  const [usesX, usesY, usesZ] = TRANSLATIONS.map((axis, i) => {
    const [least, most] = extentOf(structure.nodes.map(({ position }) => position[i]));
    return most > least || structure.dofs.some(({ direction }) => direction === axis);
  });
  return ([x, y, z]) => {
    if (!usesY) return [x, -z];
    if (!usesX) return [y, -z];
    return usesZ ? [0.92 * x + 0.45 * y, 0.16 * x - 0.42 * y - 0.9 * z] : [x, -y];
  };
}

function outlineOf({ type, nodes, mesh }: Member, structure: Structure): Pick<Shape, 'form' | 'paths'> {
  const own = [[...nodes]];
  if (type === 'storey') return { form: 'storey', paths: own };
  if (type === 'mass') return { form: hasStoreys(structure) ? 'floor' : 'block', paths: own };
  if (type === 'plate') return { form: 'panel', paths: mesh?.map((element) => [...element]) ?? own };
  if (type === 'rigid-floor') return { form: 'diaphragm', paths: [aroundCentre(nodes, structure)] };
  if (type === 'spring' || type === 'damper') {
    const [from, to = from] = nodes.map((node) => structure.nodes[node].position);
    // A spring between two levels stands for a wall or a column.
    return { form: from[2] === to[2] ? 'spring' : 'line', paths: own };
  }
  return { form: 'line', paths: mesh ? [[...new Set(mesh.flat())]] : own };
}

function aroundCentre([centre, ...edge]: readonly number[], { nodes }: Structure): number[] {
  const [x, y] = nodes[centre].position;
  const angle = (node: number): number => Math.atan2(nodes[node].position[1] - y, nodes[node].position[0] - x);
  return edge.length > 0 ? edge.sort((a, b) => angle(a) - angle(b)) : [centre];
}

function placeSensors(structure: Structure): Drawing['sensors'] {
  const byMotion = new Map<string, number>();
  for (let node = structure.nodes.length - 1; node >= 0; node--)
    for (const direction of TRANSLATIONS) byMotion.set(JSON.stringify(motionOf(structure, node, direction)), node);
  return structure.sensors.flatMap(({ channel, reads }) => {
    const node = byMotion.get(JSON.stringify(reads)) ?? structure.dofs.at(reads[0]?.coordinate)?.node;
    return node === undefined ? [] : [{ channel, node }];
  });
}
