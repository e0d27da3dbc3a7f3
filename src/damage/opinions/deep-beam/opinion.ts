import { motionOf } from '../../../structure/motion.js';
import type { Member, Parameter, Structure } from '../../../structure/structure.js';
import { DEFAULT_THRESHOLDS } from '../../settings.js';
import { examineParts } from '../disassembly/opinion.js';
import type { Estimate, Evidence, Findings, Opinion } from '../opinion.js';
import type { RealModes } from '../strains/strain-modes.js';
import { memberEvidence, severityOf, type MemberEvidence } from '../strains/members.js';
import { difference, examineSplit, segmentsOf, splitStiffnesses, type Deformation } from '../strains/split.js';
import { stiffnessProfiles, zonesOf, type BeamMode, type Zone } from './profiles.js';

const LEAST_MEMBERS = 3;
/** A zone of the profiles is reported where they and the member's own figure both show this loss. */
const LEAST_ZONE_LOSS = DEFAULT_THRESHOLDS.stiffness;
const VERDICT_FROM =
  "The verdict and severities come from the equations of disassembly. The deep beam's strain profiles give only the zones.";

type Action = 'bending' | 'shear';

export const deepBeam: Opinion = {
  name: 'deep-beam',
  summary: 'Bending and shear loss apart',
  needs: ['rotations', 'sensors at every joint'],
  lacks,
  errors: 'own',
  examine(evidence) {
    const { structure } = evidence;
    const split = splitStiffnesses(structure, ['bending', 'shear'], (parameter) => rotationsOf(structure, parameter));
    return { ...examineSplit(evidence, split, examineActions), verdictFrom: VERDICT_FROM };
  },
};

const isBeam = ({ type }: Member): boolean => type === 'timoshenko-beam';

function lacks(structure: Structure): string | undefined {
  const { members, dofs, parameters } = structure;
  const isAlongX = ({ axes }: Member): boolean => Math.abs(axes?.[0][0] ?? 0) > 0.999;
  const beams = members.filter(isBeam);
  if (
    beams.length < LEAST_MEMBERS ||
    !beams.every(isAlongX) ||
    dofs.some(({ direction }) => !/^(z|ry)$/.test(direction))
  )
    return `it needs a beam along x, of ${LEAST_MEMBERS} members or more. Use "type: beam" with "theory: timoshenko".`;
  if (parameters.some(({ name }) => name.endsWith('.bending'))) return 'it splits the members itself. Remove "split".';
  const group = parameters.find(({ kind, members: own }) => kind === 'stiffness' && own.length > 1);
  return group ? `it judges each member alone, and ${group.name} is a group. Remove it.` : undefined;
}

/** A uniform moment turns one end of an element against the other. The rest of its stiffness is against sway. */
function rotationsOf(structure: Structure, { members }: Parameter): Deformation[] {
  const beam = structure.members[members[0]];
  if (!isBeam(beam)) return [];
  return segmentsOf(structure, beam).map(({ from, to, length }) => ({
    row: difference(motionOf(structure, to, 'ry'), motionOf(structure, from, 'ry')),
    stiffness: ((beam.material?.E ?? 0) * (beam.section?.Iy ?? 0)) / length,
  }));
}

function examineActions(evidence: Evidence): Findings {
  const { structure } = evidence;
  const parts = examineParts(evidence).estimates;
  const estimates = parts.map((part): Estimate => {
    const { severity: sway = NaN, ...identity } = part;
    const bending = parts.find(({ name }) => name === part.name.replace(/\.shear$/, '.bending'));
    const beam = structure.members.find(({ name }) => name === part.members[0]);
    if (!bending || bending === part || !beam) return part;
    // An element's sway under a shear force is one part bending and `ratio` parts shear.
    const ratio = shearRatioOf(structure, beam);
    const compliance = ((1 + ratio) / (1 + sway) - 1 / (1 + (bending.severity ?? NaN))) / ratio;
    return { ...identity, ...severityOf(1, 1 / compliance) };
  });
  return { estimates, details: { zones: confirmedZones(structure, memberEvidence(evidence), estimates) } };
}

function endsOf({ nodes }: Structure, member: Member): number[] {
  return member.nodes.map((node) => nodes[node].position[0]).sort((a, b) => a - b);
}

/** 12·EI / (G·As·L²). */
function shearRatioOf(structure: Structure, member: Member): number {
  const [{ length }] = segmentsOf(structure, member);
  const { E = 0, G = 0 } = member.material ?? {};
  const { Iy = 0, shearArea = 0 } = member.section ?? {};
  return (12 * E * Iy) / (G * shearArea * length ** 2);
}

/** The profiles place a loss more finely than a member, but ripple, so a zone needs the member's figure too. */
function confirmedZones(
  structure: Structure,
  { joints, modes }: MemberEvidence,
  estimates: readonly Estimate[],
): (Zone & { action: Action })[] {
  const beams = structure.members.filter(isBeam);
  const xOf = (node: number): number => structure.nodes[node].position[0];
  const nodes = [...new Set(beams.flatMap((beam) => beam.nodes))].sort((a, b) => xOf(a) - xOf(b));
  const stations = nodes.map(xOf);
  if (new Set(stations).size < stations.length) return [];
  const atStations = ({ eigenvalues, shapes }: RealModes): BeamMode[] =>
    eigenvalues.map((eigenvalue, r) => {
      const shape = shapes.getColumn(r);
      const [deflection, rotation] = ['z', 'ry'].map((direction) =>
        nodes.map((node) => shape[joints.findIndex((own) => own.node === node && own.direction === direction)] ?? 0),
      );
      return { eigenvalue, deflection, rotation };
    });
  const [healthy, current] = [modes.healthy, modes.current].map(atStations);
  const swings = healthy[0].deflection.map(Math.abs);
  const { Iy = 0, A = 1 } = beams[0].section ?? {};
  const beam = { stations, gyrationSquared: Iy / A, loadAt: stations[swings.indexOf(Math.max(...swings))] };
  const profiles = stiffnessProfiles(beam, healthy, current);
  return (['bending', 'shear'] as const).flatMap((action) => {
    const weakened = estimates
      .filter(({ name, severity = 0 }) => name.endsWith(`.${action}`) && severity <= -LEAST_ZONE_LOSS)
      .flatMap(({ members }) => beams.filter(({ name }) => members.includes(name)))
      .map((member) => endsOf(structure, member));
    return zonesOf(profiles[action], LEAST_ZONE_LOSS)
      .filter(({ centre }) => weakened.some(([from, to]) => centre >= from && centre <= to))
      .map((zone) => ({ action, ...zone }));
  });
}
