export const TYPES = ['building', 'shear-building'];

export const building = (type, masses, channels, base?) => ({
  type,
  ...(base && { base: { channel: base } }),
  storeys: masses.map((mass, i) => ({ mass, [Array.isArray(channels[i]) ? 'channels' : 'channel']: channels[i] })),
});
