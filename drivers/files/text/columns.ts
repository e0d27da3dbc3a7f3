import { nameKey, splitLabel, timeName } from '../labels.js';
import type { Column } from '../table/table.js';
import { isRamp } from '../table/time-column.js';
import { checkColumnCount } from '../table/tracks.js';
import { cellKind, isValue } from './cells.js';
import { preambleText, type Layout } from './layout.js';
import { statedLabels } from './preamble.js';
import type { RowSource } from './row-source.js';

export interface TextColumn extends Column {
  position: number;
  /** The place of a column that holds the date for this one's time of day. */
  datePosition?: number;
}

/** Names the columns, and takes the units that stand in or under their names. Columns of text come last. */
export function describeColumns(source: RowSource, layout: Layout): { columns: TextColumn[]; width: number } {
  const { header, units, body, dense } = layout;
  const lastFilled = (cells: string[]): number => cells.findLastIndex((cell) => cell.trim() !== '') + 1;
  // A header fixes the width, so that a stray cell is an error and not a new channel.
  const width = Math.max(
    dense[dense.length - 1] + 1,
    ...(header ? [header] : body.slice(0, 50)).map(({ cells }) => lastFilled(cells)),
  );
  checkColumnCount(source.file, width);
  const labels = source.labels?.length === width ? source.labels : (header?.cells ?? listedLabels(layout, width) ?? []);
  const columns: TextColumn[] = [];
  const texts: TextColumn[] = [];
  for (let index = 0; index < width; index++) {
    // The apostrophe is the one that keeps a spreadsheet from running a name as a formula.
    const label = splitLabel((labels[index] ?? '').replace(/^'(?=\s*[-=+@])/, ''));
    const named = { name: label.name || String(index + 1), position: index + 1, isUnnamed: !label.name };
    const kinds = body.map(({ cells }) => cellKind(cells[index] ?? ''));
    const count = (kind: string): number => kinds.filter((other) => other === kind).length;
    const unit =
      label.unit ??
      units?.cells[index]
        ?.trim()
        .replace(/^[([](.*)[)\]]$/, '$1')
        .replace(/^(-+|TS|RN)$/, '');
    const holdsText = !dense.includes(index) && count('text') > kinds.filter(isValue).length;
    if (unit === 'Text' || (holdsText && !timeName(named.name)?.isSure)) texts.push({ ...named, labels: [] });
    else
      columns.push({
        ...named,
        unit: unit || undefined,
        isDate: count('date') > count('number'),
        isEmpty: !kinds.some(isValue),
      });
  }
  prefixGroups(columns, layout);
  return { columns: [...joinDateAndTime(columns, body[0].cells), ...texts], width };
}

function listedLabels(layout: Layout, width: number): string[] | undefined {
  const firsts = Float64Array.from(layout.body, ({ cells }) => parseFloat(cells[0].replace(',', '.')));
  return statedLabels(preambleText(layout), width, isRamp(firsts) || cellKind(layout.body[0].cells[0]) === 'date');
}

/** Under a row of group names, `X` and `X` become `floor1.X` and `floor2.X`. */
function prefixGroups(columns: TextColumn[], { groups }: Layout): void {
  const keys = columns.map(({ name }) => nameKey(name));
  if (!groups || groups.cells.length < 2) return;
  for (const [i, column] of columns.entries()) {
    const group = groups.cells.slice(0, column.position).findLast((cell) => cell.trim() !== '');
    const isShared = keys.indexOf(keys[i]) !== keys.lastIndexOf(keys[i]);
    if (group && isShared && !timeName(column.name)) column.name = `${group.trim()}.${column.name}`;
  }
}

function joinDateAndTime(columns: TextColumn[], cells: readonly string[]): TextColumn[] {
  const dated = columns.filter(({ isDate }) => isDate);
  const date = dated.find(({ position }) => !cells[position - 1]?.includes(':'));
  const time = dated.find(({ position }) => /^\s*\d+:/.test(cells[position - 1] ?? ''));
  if (!date || !time) return columns;
  time.datePosition = date.position;
  return columns.filter((column) => column !== date);
}
