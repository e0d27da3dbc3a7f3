import { isUnit, nameKey, secondsPer, timeName, unitSuffix } from '../labels.js';
import type { Column, Table } from '../table/table.js';
import { findTimeColumns, isRamp, keepsRising } from '../table/time-column.js';
import { isWhole } from '../table/unit-doubt.js';
import { brief, quoted, type Reading } from '../track.js';
import { parseUnitOption } from '../unit-option.js';
import { applyDialects } from './dialects.js';
import { preambleText, type Layout } from './layout.js';
import { statedCountsPerG, statedMissingMark, statedRates, statedUnits } from './preamble.js';

/** Completes a table with what the text above it, its names and its maker say of its rate and its units. */
export function addImplied(table: Table, layout: Layout, reading: Reading): void {
  const text = preambleText(layout);
  addRate(table, text, reading);
  table.missingMark = statedMissingMark(text);
  applyDialects(table, text, reading);

  const { columns, head } = table;
  const tellsTime = ({ name, isDate, isTime }: Column): boolean => Boolean(isDate || isTime || timeName(name));
  const isClock = (i: number): boolean => i < 2 && columns.length > 1 && (isRamp(head[i]) || keepsRising(head[i]));
  const bare = columns.filter(
    (column, i) =>
      column.unit === undefined && !column.labels && !tellsTime(column) && !(column.isUnnamed && isClock(i)),
  );
  if (layout.header !== undefined && columns.some(tellsTime)) {
    const isPlain = columns.some(({ name }) => name === 'time_s');
    for (const column of bare) Object.assign(column, { assumedUnit: 'm/s2', isPlain });
  }
  if (parseUnitOption(reading.options.unit).rest !== undefined) return;
  addSuffixUnits(table.file, bare, reading);
  const { counters } = findTimeColumns(table);
  const signals = bare.filter(
    (column) => !isClock(columns.indexOf(column)) && !counters.includes(columns.indexOf(column)),
  );
  addPreambleUnits(table, signals, layout, reading);
  const bracketed = bare.find(({ name, unit }) => unit === undefined && /[([][^)\]]*\p{L}[^)\]]*[)\]]$/u.test(name));
  if (bracketed)
    reading.note(table.file, `the brackets in ${quoted(bracketed.name)} hold no known unit (--unit gives one).`);
}

function addRate(table: Table, text: string, reading: Reading): void {
  const [rateHz, ...others] = statedRates(text);
  if (rateHz === undefined) return;
  const given = reading.options.rateHz;
  const rival = others.find((other) => Math.abs(other / rateHz - 1) > 0.05);
  const stated = `the text above the table gives a rate of ${brief(rateHz)} Hz`;
  if (rival) table.rateDoubt = `${stated} and one of ${brief(rival)} Hz`;
  else if (given === undefined) {
    table.rateHz = rateHz;
    reading.note(table.file, `${stated}.`);
  } else if (Math.abs(given / rateHz - 1) > 1e-3)
    reading.note(table.file, `${stated}, which --rate ${given} overrules.`);
}

/** One name that ends in "_g" among others may as well mean the ground. */
function addSuffixUnits(file: string, bare: readonly Column[], reading: Reading): void {
  const suffixed = bare.filter(({ name }) => unitSuffix(name));
  if (suffixed.length === 0) return;
  const example = quoted(suffixed[0].name);
  if (suffixed.length > 1 || bare.length === 1) {
    for (const column of suffixed) column.unit = unitSuffix(column.name)?.unit;
    reading.note(file, `the ends of names such as ${example} are read as units (--unit says otherwise).`);
  } else reading.note(file, `the end of the name ${example} is not read as a unit. If it is one, put it in brackets.`);
}

function addPreambleUnits(
  { file, columns, head }: Table,
  signals: readonly Column[],
  layout: Layout,
  reading: Reading,
): void {
  const text = preambleText(layout);
  const units = statedUnits(text);
  const countsPerG = statedCountsPerG(text);
  // A table of channels has a row for each, which starts with its name.
  const listedUnit = ({ name }: Column): string | undefined =>
    layout.preamble
      .find(({ cells }) => nameKey(cells[0].replace(/:$/, '')) === nameKey(name) && /\p{L}/u.test(name))
      ?.cells.slice(1)
      .map((cell) => cell.trim())
      .findLast((cell) => isUnit(cell) && !secondsPer(cell) && !/hz$/i.test(cell));
  const unitAt = (column: Column): string | undefined => {
    if (units.length === layout.dense.length) return units[layout.dense.indexOf((column.position ?? 1) - 1)];
    return units.length === signals.length
      ? units[signals.indexOf(column)]
      : new Set(units).size === 1
        ? units[0]
        : undefined;
  };
  for (const column of signals.filter(({ unit }) => unit === undefined)) {
    const isCounts = countsPerG !== undefined && isWhole(head[columns.indexOf(column)]);
    column.unit = isCounts ? `g/${countsPerG}` : (listedUnit(column) ?? unitAt(column));
    column.sharesUnit = true;
    if (column.unit) reading.note(file, `the text above the table gives the unit ${column.unit}.`);
  }
}
