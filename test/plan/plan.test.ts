import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { readFeature } from '../../src/gherkin/feature';
import { findMocha } from '../../src/mocha/host';
import { EMPTY_LIST, withFiles, listedFilter, settle } from '../../src/plan/rerun-list';
import { PlanReader } from '../../src/plan/reader';
import { select } from '../../src/plan/select';
import { filesOfShard, tagFilterOf, unitsOfShard } from '../../src/plan/filters';
import { durationsOf, longestFirst, unitsOf } from '../../src/plan/units';
import { markTest, suiteMark } from '../../src/run/marks';
import { declareEach } from '../../src/tables/each';

const { Suite, Test } = findMocha();
const RUNS = { seed: 1, numRuns: 150 };
const FILES = ['a', 'b', 'c', 'd'].map((name) => path.resolve(`${name}.js`));

/** A test is its title. A suite is its title and what it holds; `!` makes it isolated, and `+` gives it a hook. */
type Node = string | [string, ...Node[]];

function planOf(files: Node[][]) {
  const root = new Suite('', undefined, true);
  const add = (parent, node: Node, file: string) => {
    if (typeof node === 'string') return parent.addTest(Object.assign(new Test(node, () => {}), { file }));
    const [title, ...children] = node;
    const suite = Object.assign(Suite.create(parent, title), { file });
    if (title.includes('!')) suiteMark(suite).isolatedIn ??= suite;
    if (title.includes('+')) suite.beforeAll(() => {});
    for (const child of children) add(suite, child, file);
  };
  files.forEach((nodes, at) => nodes.forEach((node) => add(root, node, FILES[at])));
  return new PlanReader(root, FILES.slice(0, files.length)).plan;
}

const title = fc.constantFrom(
  'a',
  'b',
  'c @x',
  'd @y',
  'e @serial',
  'f @parallel',
  'g!',
  'h! @x',
  'i+ @parallel',
  'j @lock:l',
);
const node: fc.Arbitrary<Node> = fc.letrec((tie) => ({
  node: fc.oneof(
    { maxDepth: 3 },
    title,
    fc.tuple(title, fc.array(tie('node'), { maxLength: 4 })).map(([own, inner]) => [own, ...inner]),
  ),
})).node;
const project = fc.array(fc.array(node, { maxLength: 5 }), { minLength: 1, maxLength: 4 });
const idsOf = (tests) => tests.map(({ id }) => id);

describe('the shards of a plan', () => {
  it('are disjoint and complete for any selection, by files and by timings', () => {
    const times = fc.array(fc.option(fc.double({ min: 0, max: 5000, noNaN: true })));
    const tags = fc.option(fc.constantFrom('@x', 'not @y'), { nil: undefined });
    const seed = fc.option(fc.nat(), { nil: undefined });
    fc.assert(
      fc.property(
        project,
        fc.integer({ min: 1, max: 6 }),
        tags,
        seed,
        fc.option(times),
        (files, count, tags, seed, times) => {
          const plan = planOf(files);
          const criteria = { tags: tags && tagFilterOf({ value: tags, source: '' }), seed };
          const timings = new Map(
            plan.tests.flatMap(({ id }, at) => (typeof times?.[at] === 'number' ? [[id, times[at]]] : [])),
          );
          const ofShard = (number: number) => (tests) => {
            // Another machine may list its files in another order.
            const listed = number % 2 ? tests : tests.toReversed();
            const mine = times
              ? unitsOfShard(unitsOf(listed), timings, { number, count }).flatMap((unit) => unit.tests)
              : tests.filter(({ file }) => filesOfShard(plan.files, { number, count }).includes(file));
            return (test) => mine.includes(test);
          };
          const dealt = Array.from(
            { length: count },
            (_, at) => select(plan, { ...criteria, shard: ofShard(at + 1) }).tests,
          );
          const whole = idsOf(select(plan, criteria).tests);
          expect(idsOf(dealt.flat()).sort()).to.deep.equal(whole.toSorted());
          expect(new Set(whole).size).to.equal(whole.length);
        },
      ),
      RUNS,
    );
  });

  it('take about the same time, and count an unknown test as an average one', () => {
    const { tests } = planOf([[['S!', ...'abcdefg']]]);
    const timings = new Map([900, 500, 400, 100, 50, 50].map((time, at) => [tests[at].id, time]));
    const units = unitsOf(tests);
    expect(durationsOf(units, timings).get(units[6])).to.equal(333);
    const titles = (number: number) =>
      unitsOfShard(units, timings, { number, count: 2 }).map((unit) => unit.tests[0].titles[1]);
    expect([titles(1).slice(0, 2), titles(2).slice(0, 3)]).to.deep.equal([
      ['a', 'g'],
      ['b', 'c', 'd'],
    ]);
  });
});

describe("a test's id", () => {
  it('survives inserted tests and reordered siblings', () => {
    const edit = (nodes: Node[], salt: number): Node[] =>
      [
        ...nodes.map((each): Node =>
          typeof each === 'string' ? each : [each[0], ...edit(each.slice(1), salt + 1)],
        ),
        `new ${salt}`,
      ].reverse();
    fc.assert(
      fc.property(project, (files) => {
        const names = ({ tests }) => tests.map(({ id, file, titles }) => [id, file, ...titles].join());
        expect(names(planOf(files.map((nodes) => edit(nodes, 0))))).to.include.members(names(planOf(files)));
      }),
      RUNS,
    );
  });

  const values = fc.uniqueArray(fc.nat(99), { minLength: 2, maxLength: 6 });
  const reordered = values.chain((rows) =>
    fc.tuple(
      fc.constant(rows),
      fc.shuffledSubarray([...rows, 100], { minLength: rows.length + 1 }),
      fc.nat(3),
    ),
  );
  /** By the value of each row. */
  const idsOfRows = (root, rows: number[]) =>
    Object.fromEntries(new PlanReader(root, []).plan.tests.map(({ id }, at) => [rows[at], id]));

  it('follows the values of a row of an outline, through moved lines, rows and columns', () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fredastaire-'));
    const read = (rows: number[], gap: number) => {
      const cells = (n, m) => (gap % 2 ? `|${m}|${n}|` : `|${n}|${m}|`);
      const text = [
        'Feature: F',
        'Scenario Outline: O',
        '* <n> <m>',
        'Examples:',
        cells('n', 'm'),
        ...rows.map((n) => cells(n, 0)),
      ];
      fs.writeFileSync(path.join(folder, 'a.feature'), text.join('\n'.repeat(gap + 1)));
      const root = new Suite('', undefined, true);
      for (const scenario of readFeature(path.join(folder, 'a.feature')).scenarios) {
        root.addTest(markTest(new Test(scenario.title), { scenario }));
      }
      return idsOfRows(root, rows);
    };
    try {
      fc.assert(
        fc.property(
          reordered,
          ([before, after, gap]) => void expect(read(after, gap)).to.include(read(before, 0)),
        ),
        { ...RUNS, numRuns: 30 },
      );
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  });

  it('follows the values of a row of a table, whether or not its title shows them', () => {
    const read = (rows: number[], title: string) => {
      const root = new Suite('', undefined, true);
      const declare = (text: string) => root.addTest(new Test(text)).tests.at(-1);
      declareEach(declare, 'it.each', {}, [rows.map((n) => ({ kind: 'same', deep: { n } }))])(
        title,
        () => {},
      );
      return idsOfRows(root, rows);
    };
    fc.assert(
      fc.property(reordered, fc.constantFrom('<kind>', '<deep.n>', 'plain'), ([before, after], title) => {
        expect(read(after, title)).to.include(read(before, title));
      }),
      RUNS,
    );
  });
});

describe('units', () => {
  const cases: [string, Node[], string][] = [
    ['all plain tests of a file', ['1', ['A', '2', ['B!', '3', '4']], ['C', '5']], '12345'],
    ['each test of a top-level isolated suite', [['A!', '1', '2', ['B', '3', '4']]], '1 2 3 4'],
    [
      'a @serial suite',
      [
        ['A! @serial', '1', ['B @parallel', '2', '3']],
        ['C!', '4', ['D @serial', '5', '6']],
      ],
      '123 4 56',
    ],
    ['the @serial tests of a suite', [['A!', '1 @serial', '2', '3 @serial']], '13 2'],
    [
      'what is directly in a @parallel suite',
      [['A @parallel', '1', '2', ['B', '3', '4'], ['C!', '5', '6']]],
      '1 2 34 56',
    ],
    [
      'a @parallel suite inside a plain one',
      [['A', '1', ['B @parallel', '2', '3'], ['C @serial', '4']]],
      '14 2 3',
    ],
    [
      'a suite whose hooks need its lock',
      [
        ['A+ @parallel @lock:db', '1', '2'],
        ['B @parallel @lock:db', '3', '4'],
      ],
      '12 3 4',
    ],
  ];
  for (const [what, nodes, expected] of cases) {
    it(`are ${what}`, () => {
      const units = unitsOf(planOf([nodes]).tests);
      expect(
        units.map(({ tests }) => tests.map(({ titles }) => titles.at(-1)[0]).join('')).join(' '),
      ).to.equal(expected);
    });
  }

  it('start with the longest, and the units of one lock count together', () => {
    const { tests } = planOf([[['A!', 'short', 'long', 'x @lock:l', 'y @lock:l', 'middle']]]);
    const timings = new Map([1, 100, 30, 40, 50].map((time, at) => [tests[at].id, time]));
    const order = longestFirst(unitsOf(tests), timings).map((unit) => unit.tests[0].titles[1].split(' ')[0]);
    expect(order).to.deep.equal(['long', 'y', 'x', 'middle', 'short']);
  });
});

describe('the rerun list', () => {
  const { tests, files } = planOf([['a', 'a', 'b @x', 'c']]);
  const listedTitles = (list) =>
    tests
      .filter(listedFilter(list, tests))
      .map(({ titles }) => titles[0][0])
      .join('');
  const ran = (list, ...states) =>
    settle(list, 'now', [
      { files, tests: tests.map((test, at) => ({ ...test, state: states[at] ?? 'left out' })) },
    ]);

  it('holds tests with equal titles together', () => {
    const list = ran(EMPTY_LIST, 'cleared', 'failing');
    expect([
      listedTitles(list),
      listedTitles(ran(list, 'left out', 'cleared')),
      listedTitles(ran(list, 'cleared', 'cleared')),
    ]).to.deep.equal(['aa', 'aa', '']);
  });

  it('keeps the filter of a run that did not end, until its tests are known', () => {
    const crashed = (filter) => withFiles(EMPTY_LIST, files, { run: 'earlier', ...filter });
    expect(listedTitles(crashed({ tags: '@x' }))).to.equal('b');
    expect(listedTitles(crashed({ grep: { source: '^A', flags: 'i', invert: true } }))).to.equal('bc');
    expect(listedTitles(crashed({ grep: { source: '(', flags: '', invert: false } }))).to.equal('aabc');
    expect(listedTitles(ran(withFiles(crashed({}), files, { run: 'now' }), 'cleared', 'cleared'))).to.equal(
      'bc',
    );
  });
});
