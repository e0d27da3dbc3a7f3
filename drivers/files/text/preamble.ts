import { isUnit, secondsPer, splitLabel } from '../labels.js';
import { nominalRate } from '../track.js';

const RATE_KEYS = [
  String.raw`(?:sampl\w*|output|data|scan|acquisition|logging|measur\w+)[ _]?(?:data[ _])?(?:rate|freq[a-z]*\.?)`,
  String.raw`samples?[ _](?:per|/)[ _]?s(?:ec(?:ond)?)?|f_?s|sps|odr|(?<=^\W*|[,;:] ?)rate`,
  String.raw`abtast(?:rate|frequenz)|messrate|(?:frecuencia|tasa|vel\.|velocidad) de muestreo|(?:taxa|frequ.ncia) de amostragem`,
  String.raw`fr.quence d..chantillonnage|frequenza di campionamento|частота дискретизации|采样频?率|サンプリング周波数`,
];
const STEP_KEYS = [
  String.raw`dt|delta(?:[ _]?[tx])?|Δt|time[ _]?(?:step|increment|interval)|(?:sampl\w*|scan|logging)[ _]?(?:interval|period|step|time)`,
  String.raw`(?<=^\W*)interval|abtastintervall|zeitschritt|intervalo de muestreo|pas de temps|采样间隔`,
];
const RATE_UNIT = String.raw`k?hz|k?s(?:a|amples?)?\/s(?:ec)?|k?sps|samples per sec(?:ond)?|muestras\/s|гц`;
const STEP_UNIT = String.raw`(?:milli|micro|[muµμ])?s(?:ec(?:ond)?s?)?`;
const NUMBER = String.raw`(?<value>(?:\d+[.,]?\d*|\.\d+)(?:e[-+]?\d+)?)`;

/** A key, perhaps with a unit or a range of channels, then a number that a unit, a mark or the end of the line closes. */
function keyed(keys: string[], unit: string): RegExp {
  const key = String.raw`(?<![\p{L}\d])(?:${keys.join('|')})(?:,? C\d+-C\d+,?)?`;
  const keyUnit = String.raw`(?:[ _]*(?:[([]|in )?(?<keyUnit>${unit})(?!\p{L})[)\]]?)?`;
  const end = String.raw`(?: ?[([]?(?<unit>${unit})(?!\p{L})|(?= ?(?:$|[;/]|, |\k<value>\b|[a-z]\w* ?[:=])))`;
  return new RegExp(String.raw`${key}${keyUnit}["']?(?: ?[:=：]|\s)[\s/"']*${NUMBER}${end}`, 'gimu');
}

const RATES = [
  keyed(RATE_KEYS, RATE_UNIT),
  new RegExp(
    String.raw`(?:sampled|recorded|logged|digiti[sz]ed|sampling (?:rate|frequency)) (?:at|of|is) ${NUMBER} ?(?<unit>${RATE_UNIT})\b`,
    'gi',
  ),
  new RegExp(
    String.raw`(?<![\d.,]|\d )${NUMBER} ?(?<unit>sps|(?:samples|pts|points)(?: per |\/)s(?:ec(?:ond)?)?|k?hz(?= sampl))\b`,
    'gi',
  ),
];
const STEPS = [
  keyed(STEP_KEYS, STEP_UNIT),
  new RegExp(
    String.raw`(?:(?:intervals?|spacing|time step) of|spaced at|sampled every) ${NUMBER} ?(?<unit>${STEP_UNIT})\b`,
    'gi',
  ),
];
const UNIT_KEY =
  /(?:^\W*|[,;] ?|\b(?:amplitude|data|y|y[- ]axis|signal|value|accel\w*|engineering|field|measurement|output)[ _]?)(?:units?|einheit|unidad(?:es)?(?: de los datos)?|unit[ée]s?|单位)\s*[:=：\s]\s*(.+)$/gimu;
const UNIT_PHRASES = [
  /\b(?:units (?:of|are(?: in)?|in)|(?:accel\w*|values|data|amplitudes?)(?: are| is)? in) (?!units)(\S+)/gi,
  /^\W*(?:accel\w*(?: data| values)?|(?:raw )?pga values) ?[([]([^)\]]+)[)\]](?! ?:? ?-?\d)/gim,
];
const COUNTS_PER_G =
  /(?<![\d.,])(\d+(?:\.\d+)?) ?(?:counts?|lsbs?) ?(?:per |\/ ?)g\b|(?:counts?|lsbs?)[ _]?(?:per[ _]|\/)g\)? ?[:= ] ?(\d+(?:\.\d+)?)/i;
const COUNTS =
  /\b(?:npts|ndata|length|(?:number|no\.?|num\.?) (?:of )?(?:data|points|samples|values)(?: points)?) ?[:= ] ?(\d+)(?![.\d])|(?<![.\d])(\d+) (?:data )?(?:points|pts|samples|values)\b(?! ?(?:per|\/|to a|in a|a line))/gi;
const MISSING =
  /\b(?:missing|no[ _]?data|null|fill|invalid)(?:[ _](?:values?|data|code|flag))* ?[:= ] ?(-\d+(?:\.\d+)?|9{3,}(?:\.9+)?)(?![\d.])/i;
const NAMES =
  /^\W*(?:headers?|columns?|fields?|channels?|components?|data ?sequence|labels|(?:column|channel|field)[ _]?(?:names|labels))(?: ?[:=] ?| )(.+)$/gim;
const NUMBERED_NAME = /^\W*(column|col|channel|chan|ch)\.? ?(\d+) ?[:=] ?(\p{L}.{0,40})$/gimu;

/** Every rate that the text above a table gives, those stated as rates ahead of those stated as steps. */
export function statedRates(text: string): number[] {
  const read = (
    patterns: RegExp[],
    toRate: (value: number, unit: string | undefined, whole: string) => number,
  ): number[] =>
    patterns.flatMap((pattern) =>
      [...text.matchAll(pattern)].flatMap(({ groups = {}, 0: whole }) =>
        // 1,000 may be one or a thousand.
        /^[1-9]\d{0,2},\d{3}$/.test(groups.value)
          ? []
          : toRate(Number(groups.value.replace(',', '.')), groups.unit ?? groups.keyUnit, whole),
      ),
    );
  const rates = read(RATES, (value, unit) => value * (/^k/i.test(unit ?? '') ? 1000 : 1));
  const steps = read(STEPS, (value, unit, whole) => {
    const seconds = value * (secondsPer(unit ?? 's') ?? 1);
    // With no unit, a step of 5 may be milliseconds. A "sampling time" of seconds is the length of the record.
    return seconds >= 1 && (unit === undefined || /sampl\w*[ _]?(time|period)/i.test(whole))
      ? NaN
      : nominalRate(seconds);
  });
  return [...rates, ...steps].filter((rateHz) => rateHz > 0 && Number.isFinite(rateHz));
}

/** One unit for all channels, or one for each column. Empty if the text gives none, or contradicts itself. */
export function statedUnits(text: string): string[] {
  const unitIn = (word: string): string[] =>
    [word, word.replace(/^[(["']+|[)\]"'.,;:]+$/g, '')].filter((form) => isUnit(form) || form === 'UTC').slice(-1);
  const isAboutTime = (units: string[]): boolean => units.every((unit) => secondsPer(unit));
  const lists = [...text.matchAll(UNIT_KEY)].map(([, rest]) => {
    const words = rest.split(/[,;\s]+/).filter(Boolean);
    const units = words.flatMap(unitIn);
    return units.length === words.length && !rest.includes('(') ? units : unitIn(words[0] ?? '');
  });
  const phrased = UNIT_PHRASES.flatMap((pattern) => [...text.matchAll(pattern)].map(([, word]) => unitIn(word)));
  const [found] = [lists, phrased]
    .map((own) => own.filter((units) => !isAboutTime(units)))
    .filter((own) => own.length > 0);
  return found?.every((units) => units.join() === found[0].join()) ? found[0] : [];
}

export function statedCountsPerG(text: string): string | undefined {
  const match = COUNTS_PER_G.exec(text);
  return match?.[1] ?? match?.[2];
}

/** The numbers of samples that the text gives. */
export function statedCounts(text: string): number[] {
  return [...text.matchAll(COUNTS)].map(([, keyedCount, count]) => Number(keyedCount ?? count));
}

export function statedMissingMark(text: string): number | undefined {
  const match = MISSING.exec(text);
  return match ? Number(match[1]) : undefined;
}

/**
 * Labels for all columns, from a line such as `Columns: time, a, b` or from lines such as `Channel 1: ground`.
 * @param hasTime The first column rises, so that a list of channels may leave it out.
 */
export function statedLabels(text: string, width: number, hasTime: boolean): string[] | undefined {
  const numbered = [...text.matchAll(NUMBERED_NAME)];
  const lists = [
    ...[...text.matchAll(NAMES)].flatMap(([, list]) => [
      list.split(/ ?[,;|] ?/),
      list.match(/[^\s,;|([]+(?: ?[([][^)\]]*[)\]])?/g) ?? [],
    ]),
    numbered.every(([, , number], i) => Number(number) === Number(numbered[0][2]) + i)
      ? numbered.map((match) => match[3])
      : [],
  ];
  const named = lists.filter(
    (labels) => labels.length > 0 && labels.every((label) => /^[^:=]*\p{L}[^:=]*$/u.test(splitLabel(label).name)),
  );
  const labels =
    named.find(({ length }) => length === width) ?? named.find(({ length }) => hasTime && length === width - 1);
  // The sign in "U(+)" gives the direction.
  return labels && [...(labels.length < width ? [''] : []), ...labels.map((label) => label.replace(/ ?\([-+]\)$/, ''))];
}
