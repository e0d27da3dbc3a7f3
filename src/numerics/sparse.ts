/** A sparse matrix as parallel lists. Entries at one place add up. A symmetric matrix lists both triangles. */
export interface Triplets {
  rows: number[];
  columns: number[];
  values: number[];
}

export function emptyTriplets(): Triplets {
  return { rows: [], columns: [], values: [] };
}

export function addEntry(matrix: Triplets, row: number, column: number, value: number): void {
  if (value === 0) return;
  matrix.rows.push(row);
  matrix.columns.push(column);
  matrix.values.push(value);
}

/** The same matrix with one entry per place, in row order. */
export function compact({ rows, columns, values }: Triplets): Triplets {
  const order = rows.map((_, i) => i).sort((a, b) => rows[a] - rows[b] || columns[a] - columns[b]);
  const result = emptyTriplets();
  let total = 0;
  order.forEach((entry, position) => {
    total += values[entry];
    const next = order[position + 1];
    if (rows[next] === rows[entry] && columns[next] === columns[entry]) return;
    addEntry(result, rows[entry], columns[entry], total);
    total = 0;
  });
  return result;
}

/** The leading `size` rows and columns, as dense rows. */
export function toDense({ rows, columns, values }: Triplets, size: number): number[][] {
  const dense = Array.from({ length: size }, () => new Array<number>(size).fill(0));
  values.forEach((value, i) => {
    if (rows[i] < size && columns[i] < size) dense[rows[i]][columns[i]] += value;
  });
  return dense;
}

/** The product of the leading rows and columns that fit the vector, added to `product`. */
export function timesVector(
  { rows, columns, values }: Triplets,
  vector: ArrayLike<number>,
  product = new Float64Array(vector.length),
): Float64Array {
  for (let i = 0; i < values.length; i++)
    if (rows[i] < vector.length && columns[i] < vector.length) product[rows[i]] += values[i] * vector[columns[i]];
  return product;
}

/** A matrix that is left out adds nothing. */
export function weightedSum(terms: readonly (readonly [Triplets | undefined, number])[]): Triplets {
  const total = emptyTriplets();
  for (const [matrix, factor] of terms)
    matrix?.values.forEach((value, i) => addEntry(total, matrix.rows[i], matrix.columns[i], factor * value));
  return compact(total);
}
