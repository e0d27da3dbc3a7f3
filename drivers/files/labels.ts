import { GRAVITY, parseUnit, type Unit } from '../../src/signal/units.js';

const longForms: [RegExp, string][] = [
  [/⁻²/, '-2'],
  // UTF-8 that was once read as a Windows code page.
  [/â(?=[²µ])/, ''],
  [/^g['’]?s$|^g[-_ ]?(force|pk|n)$/, 'g'],
  [/^milli-?g$/, 'mg'],
  [/^gals$/, 'gal'],
  [/^newtons?$/, 'n'],
  [/^met(er|re)s?\b/, 'm'],
  [/^inch(es)?\b/, 'in'],
  [/seconds?/g, 's'],
  [/^(m|cm|mm)[_p]?s[2s]$/, '$1/s2'],
];

/** Units that are recognised as such but have no conversion. */
const OTHER_UNITS =
  /^([mkuµμ]?(v|volts?|pa|hz)|[hm]pa|ma|m?bar|psi|db|°[cf]?|deg(rees?)? ?[cf]?|celsius|rad|dps|rpm|%|counts?|lsb|raw|adc|[uµμ][tεe]|(micro)?strain|lux|lx|kg|lbs?|k?n[ .·]?m|ft|a\.u\.|[^\s\d/]{1,6}\/[^\s/]{1,6})$/i;

/** `g/16384` is the unit of counts of which 16384 make one g. */
const PER_COUNT = /^(\D.{0,20})\/(\d+(?:\.\d+)?)$/;

const timeUnits: [RegExp, number][] = [
  [/^(s|secs?|seconds?|sek|с)$/, 1],
  [/^(ms|msecs?|millis|milliseconds?)$/, 1e-3],
  [/^([uµμ](s|secs?)|micros|microseconds?)$/, 1e-6],
  [/^(ns|nsecs?|nanos|nanoseconds?)$/, 1e-9],
  [/^0\.1 ms$/, 1e-4],
  [/^(mins?|minutes?)$/, 60],
  [/^(h|hours?)$/, 3600],
];

const TIME_NAME =
  /^(time|time ?stamp|date ?time|(elapsed|relative|unix) time|time elapsed|elapsed|seconds elapsed|seconds|secs?|millis|milliseconds|micros|microseconds|epoch|zeit|temps|tiempo|tempo|tijd|时间|時間|время)$/;

/** The SI conversion of a unit as files spell it. */
export function conversionOf(unit: string): Unit | undefined {
  const [, whole, counts] = PER_COUNT.exec(unit.trim()) ?? [];
  if (Number(counts) > 0) {
    const conversion = conversionOf(whole);
    return conversion && { si: conversion.si, factor: conversion.factor / Number(counts) };
  }
  const text = longForms.reduce((short, [long, form]) => short.replace(long, form), unit.trim().toLowerCase());
  if (/^([uµμ]|micro-?)g$/.test(text)) return { si: 'm/s2', factor: GRAVITY / 1e6 };
  return parseUnit(text);
}

export function isPerCount(unit: string): boolean {
  return PER_COUNT.test(unit);
}

export function secondsPer(unit: string): number | undefined {
  return timeUnits.find(([spelling]) => spelling.test(unit.trim().toLowerCase()))?.[1];
}

export function isUnit(text: string): boolean {
  return conversionOf(text) !== undefined || secondsPer(text) !== undefined || OTHER_UNITS.test(text.trim());
}

/** Parts `floor1 (g)`, `floor1 [g]`, `floor1 / g` or `floor1 in g`. Brackets that hold no unit stay in the name. */
export function splitLabel(label: string): { name: string; unit?: string } {
  const text = label
    .replace(/[（）［］]/g, (wide) => wide.normalize('NFKC'))
    .trim()
    .replace(/\s+/g, ' ');
  const forms = [/^(.+?) ?\(([^()]+)\)$/, /^(.+?) ?\[([^[\]]+)\]$/, /^(.+?)(?: \/ | in |, )(\S+)$/];
  for (const form of text.length < 200 ? forms : []) {
    const [, name, unit] = form.exec(text) ?? [];
    if (unit && isUnit(unit)) return { name: name.replace(/_$/, ''), unit: unit.trim() };
  }
  return { name: text };
}

/** The acceleration unit at the end of a name such as `floor1_g` or `ax m/s2`. */
export function unitSuffix(name: string): { stem: string; unit: string } | undefined {
  const [, stem, unit] = /^(.+?)[_ ]((?:[cm]?m_)?[^_ ]+)$/.exec(name) ?? [];
  return unit && conversionOf(unit)?.si === 'm/s2' ? { stem, unit } : undefined;
}

/** The words of a name in lower case, whether blanks, marks or capitals part them. */
export function wordsOf(name: string): string[] {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\d]+/u)
    .filter(Boolean);
}

/** How surely a column's name means time, and the unit that the name gives. */
export function timeName(name: string): { isSure: boolean; seconds?: number } | undefined {
  const words = wordsOf(name);
  const seconds = words.map(secondsPer).findLast((unit) => unit !== undefined);
  const stem = words.length > 1 && secondsPer(words[words.length - 1]) ? words.slice(0, -1) : words;
  if (TIME_NAME.test(stem.join(' '))) return { isSure: true, seconds };
  const isLikely = /^(t|ts|ms|us)$/.test(stem.join(' ')) || words.some((word) => TIME_NAME.test(word));
  return isLikely ? { isSure: false, seconds } : undefined;
}

/** Names compare equal whatever their letter case, spacing or Unicode form. */
export function nameKey(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_]+/g, '');
}
