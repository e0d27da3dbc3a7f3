import { channelsOf, inputChannelsOf, type Sensor, type Structure } from './structure.js';

/** Stands in where there is no model: channels, and no members. */
export function unmodelledStructure(
  name: string,
  channels: readonly string[],
  inputs: readonly string[] = [],
): Structure {
  const outputs = channels.filter((channel) => !inputs.includes(channel));
  const sensors = [...outputs, ...inputs].map((channel, coordinate): Sensor => ({
    channel,
    quantity: 'acceleration',
    reads: [{ coordinate, weight: 1 }],
  }));
  return {
    name,
    type: 'none',
    nodes: outputs.map((channel, i) => ({ name: channel, position: [0, 0, i + 1], supported: false })),
    members: [],
    dofs: outputs.map((_, node) => ({ node, direction: 'x' })),
    bases: inputs.map((channel) => ({ name: channel, direction: 'x' })),
    parameters: [],
    sensors,
    loads: [],
  };
}

export function isUnmodelled({ type }: Pick<Structure, 'type'>): boolean {
  return type === 'none';
}

/** All that is watched for a change: a structure's channels, and others that its model does not have. */
export function observedStructure(structure: Structure, others: readonly string[] = []): Structure {
  const observed = unmodelledStructure(
    structure.name,
    [...new Set([...channelsOf(structure), ...others])],
    inputChannelsOf(structure),
  );
  const quantityOf = (channel: string): Sensor['quantity'] =>
    structure.sensors.find((own) => own.channel === channel)?.quantity ?? 'acceleration';
  return {
    ...observed,
    sensors: observed.sensors.map((sensor) => ({ ...sensor, quantity: quantityOf(sensor.channel) })),
  };
}

/** The channels whose names say that they measure what drives the structure. */
export function likelyInputs(channels: readonly string[]): string[] {
  const inputs = channels.filter((name) => /^(ground|base|table|input|force)/i.test(name));
  return inputs.length < channels.length ? inputs : [];
}
