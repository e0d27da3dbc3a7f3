import { isMap, parseDocument, visit, type Document, type Node } from 'yaml';
import { z } from 'zod';
import { quantity } from './quantity.js';
import type { Member, Parameter, Structure } from './structure.js';

type Path = (string | number)[];

export interface TunedStiffness {
  parameter: Parameter;
  value: number;
}

const DIGITS = 5;
const stiffnessField = quantity(z.number(), 'stiffness', 'rotational stiffness');

/** Whether the form has one material for all its members, and so no place for a stiffness of each. */
export function sharesMaterial({ type, members }: Structure, parameter: Parameter): boolean {
  return (type === 'beam' || type === 'plate') && members[parameter.members[0]].material !== undefined;
}

/** A structure's file with new stiffnesses in it. Comments and order stay, and aliases are written out. */
export function withStiffnesses(text: string, structure: Structure, tuned: readonly TunedStiffness[]): string {
  const document = parseDocument(text, { merge: true });
  // An edit under an anchor would reach every alias of it.
  visit(document, { Alias: (_, alias) => alias.resolve(document)?.clone() as Node | undefined });
  visit(document, { Value: (_, node) => void delete node.anchor });
  const list = { building: 'storeys', 'shear-building': 'storeys', chain: 'springs' }[structure.type];
  if (list !== undefined)
    for (const { parameter, value } of tuned) setNumber(document, [list, parameter.members[0], 'stiffness'], value);
  else tuneElements(document, structure, tuned);
  return document.toString({ lineWidth: 0 });
}

function tuneElements(document: Document, { type, members }: Structure, tuned: readonly TunedStiffness[]): void {
  const description = document.toJS() as Record<string, Record<string, unknown>[] | undefined>;
  const firstAttachment = members.length - (description.attachments?.length ?? 0);
  const ofMember = new Map<number, TunedStiffness[]>();
  for (const own of tuned) for (const m of own.parameter.members) ofMember.set(m, [...(ofMember.get(m) ?? []), own]);

  for (const [m, own] of ofMember) {
    const path: Path =
      type === 'general' ? ['elements', m] : m < firstAttachment ? [] : ['attachments', m - firstAttachment];
    const factorOf = ({ parameter, value }: TunedStiffness): number => value / (parameter.value ?? 1);
    if (members[m].material) {
      const ofAction = (action: string): number =>
        factorOf(own.find(({ parameter }) => parameter.name.endsWith(`.${action}`)) ?? own[0]);
      tuneMember(document, path, members[m], ofAction);
    } else {
      // A group's parameter is a factor on the stiffness that each of its springs states.
      const stated = description[path[0]]?.[Number(path[1])].stiffness;
      setNumber(
        document,
        [...path, 'stiffness'],
        own[0].parameter.unit === '1' ? own[0].value * stiffnessField.parse(stated) : own[0].value,
      );
    }
  }
}

/** The moduli carry the change. Where the actions differ, the section carries the rest, so that the mass stays. */
function tuneMember(
  document: Document,
  path: Path,
  { material, section }: Member,
  factorOf: (action: string) => number,
): void {
  if (!material) return;
  const [axial, bending, torsion] = ['axial', 'bending', 'torsion'].map(factorOf);
  const at = [...path, 'material'];
  const flow = (values: object): Node => document.createNode(values, { flow: true });
  if (!isMap(document.getIn(at))) document.setIn(at, flow({ E: 0, G: material.G, density: material.density }));
  setNumber(document, [...at, 'E'], axial * material.E);
  if (material.G !== undefined && !(document.hasIn([...at, 'nu']) && !document.hasIn([...at, 'G'])))
    setNumber(document, [...at, 'G'], axial * material.G);
  if (!section || (axial === bending && axial === torsion)) return;
  const scaled = (value: number | undefined, factor: number): number | undefined =>
    value && rounded((value * factor) / axial);
  const [Iy, Iz, shearArea] = [section.Iy, section.Iz, section.shearArea].map((value) => scaled(value, bending));
  document.setIn([...path, 'section'], flow({ A: section.A, Iy, Iz, J: scaled(section.J, torsion), shearArea }));
}

function setNumber(document: Document, path: Path, value: number): void {
  const earlier = document.getIn(path, true) as Node | undefined;
  const node = document.createNode(rounded(value));
  document.setIn(path, Object.assign(node, { comment: earlier?.comment, ...(value >= 1e6 && { format: 'EXP' }) }));
}

function rounded(value: number): number {
  return Number(value.toPrecision(DIGITS));
}
