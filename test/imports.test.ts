import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { globSync } from 'tinyglobby';
import ts from 'typescript';
import { expect, test } from 'vitest';

/** For each file, the files that it imports, for their types alone too. */
function importGraph(sources: Record<string, string>) {
  const stemOf = (path: string) => path.replace(/\.[jt]sx?$/, '');
  return new Map(
    Object.entries(sources).map(([path, text]) => [
      stemOf(path),
      ts
        .preProcessFile(text)
        .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
        .map(({ fileName }) => stemOf(posix.join(posix.dirname(path), fileName))),
    ]),
  );
}

function circlesIn(graph: Map<string, string[]>) {
  const circles: string[] = [];
  const finished = new Set<string>();
  const visit = (file: string, trail: string[]) => {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    else if (!finished.has(file)) {
      for (const imported of graph.get(file) ?? []) visit(imported, [...trail, file]);
      finished.add(file);
    }
  };
  for (const file of graph.keys()) visit(file, []);
  return circles;
}

test('no source file imports itself by way of others', () => {
  const paths = globSync('{src,drivers,simulators,dashboards}/**/*.{ts,tsx}');
  const graph = importGraph(Object.fromEntries(paths.map((path) => [path, readFileSync(path, 'utf8')])));
  expect(graph.get('src/cli/main')).toContain('src/cli/program');
  expect(circlesIn(graph)).toEqual([]);
});

test('a circle is found, also through a type or a re-export', () => {
  const graph = importGraph({
    'a.ts': "import { b } from './sub/b.js';",
    'sub/b.ts': "export { c as b } from './c.js';",
    'sub/c.ts': "import type { A } from '../a.js';",
  });
  expect(circlesIn(graph)).toEqual(['a → sub/b → sub/c → a']);
});
