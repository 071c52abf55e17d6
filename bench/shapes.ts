import type { Contestant } from './contestant';

interface ShapeWork {
  name: string;
  size: number;
  unit: string;
  /** It is given `size` and that many `records()`, and counts each item that it has checked. */
  code: string;
}

const HEAD = `const { anyOf, arrayOf, assertShape, compareShape, fromXml, including } = require('fredastaire/match');
const records = () => Array.from({ length: size }, (_, id) => ({ id, name: 'probe ' + id, mass: id % 97 }));
const counted = () => ++tally.count;
const shapes = () => records().reverse().map((record) => ({ ...record, mass: counted }));`;

export const SHAPE_WORK: ShapeWork[] = [
  {
    name: 'arrayOf',
    size: 50_000,
    unit: 'items',
    code: 'assertShape(records(), arrayOf({ id: Number, name: /^probe/, mass: counted }));',
  },
  {
    name: 'including',
    size: 5000,
    unit: 'items',
    // It tries each pair once to choose it, and once more to report it.
    code: 'assertShape(records(), including(...shapes())); tally.count /= 2;',
  },
  {
    name: 'arrayOf(anyOf)',
    size: 5000,
    unit: 'items',
    code: 'assertShape(records(), arrayOf(anyOf(...shapes())));',
  },
  {
    name: 'XML',
    size: 20_000,
    unit: 'records',
    code: `const lines = records().map(({ id, name, mass }) => \`<Probe id="\${id}"><Name>\${name}</Name><Mass>\${mass}</Mass></Probe>\`);
      const probe = { '@id': /^\\d+$/, Name: String, Mass: counted };
      assertShape(fromXml('<Fleet>' + lines.join('') + '</Fleet>'), { Fleet: { Probe: arrayOf(probe) } });`,
  },
  {
    name: 'a mismatch in the last',
    size: 10_000_000,
    unit: 'bytes',
    code: `const [failure] = compareShape(Buffer.alloc(size, 1), Buffer.alloc(size, 1).fill(2, size - 1)).failures;
      tally.count = Number(/offset (\\d+)/.exec(failure.message)[1]) + 1;`,
  },
];

export function shapeWork({ code }: ShapeWork, size: number): Contestant {
  const main = `const size = ${size};\n${HEAD}\n${code}\nconsole.log('done');`;
  return { files: { 'main.js': main }, args: ['main.js'], says: /^done$/m, tally: size };
}
