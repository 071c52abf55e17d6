import fc from 'fast-check';
import type { Suite } from './support';

/** What a step or hook does. None depends on how fast the machine is: what times out never ends. */
const DEEDS = {
  passes: 'return 1;',
  false: 'return false;',
  skips: "return 'skipped';",
  pends: "return 'pending';",
  throws: "throw new Error('thrown');",
  text: "throw 'a text';",
  flaky: "if (this.attempt < 2) throw new Error('flaky');",
};
const STYLES = {
  sync: (body: string, head: string) => `function (${head}) { ${body} }`,
  async: (body: string, head: string) => `async function (${head}) { await sleep(0); ${body} }`,
  callback: (body: string, head: string) =>
    `function (${head}, done) { sleep(0).then(() => { ${body} }).then((result) => done(null, result), done); }`,
};
const STRAYS = {
  hangs: '',
  crashes: "setTimeout(() => { throw new Error('uncaught'); });",
  drops: "Promise.reject(new Error('dropped'));",
};

const deed = fc.oneof(
  { weight: 8, arbitrary: fc.constant('passes') },
  { weight: 5, arbitrary: fc.constantFrom(...Object.keys(DEEDS)) },
  { weight: 1, arbitrary: fc.constantFrom(...Object.keys(STRAYS)) },
);
const code = fc.record({ deed, style: fc.constantFrom(...Object.keys(STYLES)) });
const hook = fc.record({
  kind: fc.constantFrom('Before', 'After', 'BeforeStep', 'AfterStep'),
  tags: fc.constantFrom('', '@a', '@b', '@skip', '@a and not @b', '@only or @failing', '@a and @b'),
  code,
});
const tags = fc.subarray(['@a', '@b', '@skip', '@only', '@failing'], { maxLength: 2 });
const DEFINED = 12;
/** The last two numbers are an undefined step and an ambiguous one. */
const steps = (maxLength: number) => fc.array(fc.nat(DEFINED + 1), { maxLength, size: 'max' });
const scenario = fc.record({ tags, steps: steps(3), rows: fc.constantFrom(0, 0, 0, 2) });
const feature = fc.record({
  tags: fc.subarray(['@b'], { maxLength: 1 }),
  background: steps(1),
  scenarios: fc.array(scenario, { minLength: 8, maxLength: 14 }),
});
const project = fc.record({
  definitions: fc.array(code, { minLength: DEFINED, maxLength: DEFINED }),
  hooks: fc.array(hook, { minLength: 2, maxLength: 7 }),
  features: fc.array(feature, { minLength: 1, maxLength: 3 }),
  retries: fc.nat(2),
});

/** The options and the function. It says its name, and what it was given. */
function written({ deed, style }, name: string, options: string) {
  const told = `say('${name}', this.attempt, given.pickleStep?.text, given.result?.status, given.error?.message?.replace(/.*(timed out).*/, '$1') ?? given.error, given.willBeRetried);`;
  if (deed in DEEDS) return `{ ${options} }, ${STYLES[style](told + DEEDS[deed], 'given')}`;
  const timeout = deed === 'hangs' ? 5 : -1;
  return `{ timeout: ${timeout}, ${options} }, function (given) { ${told} ${STRAYS[deed]} return new Promise(() => {}); }`;
}

function featureText({ tags, background, scenarios }, file: number) {
  const stepLines = (numbers: number[]) =>
    numbers.map((number, at) => `${at ? 'Then' : 'Given'} step ${number} of 1`);
  const scenarioLines = ({ tags, steps, rows }, at: number) => [
    tags.join(' '),
    `Scenario: ${file}.${at}${rows ? ' <row>' : ''}`,
    ...stepLines(steps),
    ...(rows ? ['Examples:', '| row |', '| x |', '| y |'] : []),
  ];
  return [
    tags.join(' '),
    'Feature: f',
    'Background:',
    ...stepLines(background),
    ...scenarios.flatMap(scenarioLines),
  ].join('\n');
}

/** A suite of hooks, tags, results, time-outs and retries, which is the same for a seed. */
export function randomSuite(seed: number): Suite {
  const [{ definitions, hooks, features, retries }] = fc.sample(project, {
    seed,
    numRuns: 1,
    unbiased: true,
  });
  const lines = [
    'const attempts = {};',
    'setDefaultTimeout(60000);',
    "BeforeAll(() => say('BeforeAll')); AfterAll(() => say('AfterAll'));",
    'Before(function ({ pickle }) { say(pickle.name); this.attempt = attempts[pickle.id] = (attempts[pickle.id] ?? 0) + 1; });',
    ...definitions.map((each, at) => `Given('step ${at} of {int}', ${written(each, `step ${at}`, '')});`),
    `Given('step ${DEFINED + 1} of 1', () => {}); Given(/^step ${DEFINED + 1} /, () => {});`,
    ...hooks.map(
      ({ kind, tags, code }, at) => `${kind}(${written(code, `${kind} ${at}`, `tags: '${tags}'`)});`,
    ),
  ];
  const files = features.map((each, at) => [`${at}.feature`, featureText(each, at)]);
  return { steps: lines.join('\n'), feature: Object.fromEntries(files), retries };
}
