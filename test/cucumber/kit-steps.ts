// Definitions for the features of Cucumber's compatibility kit. Each sample gets the common ones, or its own.
import fs from 'node:fs';
import path from 'node:path';
import { repository } from '../support/project';
import type { Suite } from './support';

const KIT = path.join(repository, 'node_modules/@cucumber/compatibility-kit/features');

const idle = (...texts: string[]) =>
  texts
    .map((text) => `Given(${JSON.stringify(text)}, (${text.includes('{') ? 'value' : ''}) => {});`)
    .join('\n');
const FAIL = "() => assert.fail('as the sample asks')";
const PASS = '() => {}';
const hooks = (kind: string, ...bodies: string[]) => bodies.map((body) => `${kind}(${body});`).join('\n');

/** `kit` gives the path of a file of the sample. */
const COMMON = `
  const file = (name) => require('node:fs').createReadStream(kit(name));
  ${idle('a step', 'a step passes', 'a normal step', 'an action', 'an outcome', 'an order for {string}')}
  ${idle('an implemented step', 'an implemented non-pending step', 'an implemented step that is skipped')}
  ${idle('a step that will be skipped', 'a step that is skipped', 'a step that does not skip', 'a step that is used')}
  ${idle('a step that always passes', 'this might or might not run', 'I have {int} (<![CDATA[)cukes(]]>) in my belly')}
  Given(/^a (?:failing step|step fails|step that always fails|step throws an exception)$/, ${FAIL});
  Given(/^(?:a|an unimplemented) pending step$/, () => 'pending');
  Given(/^(?:a skipped step|a step that skips|I skip a step)$/, () => 'skipped');
  Given(/^an ambiguous/, ${PASS});
  Given(/ambiguous step$/, ${PASS});
  Given(/^(?:a doc string|some TypeScript code|some classic Gherkin):$/, (data) => assert.ok(data));
  Given('a {string} with a table', (name, table) => assert.deepEqual([name, table.raw()[0][0]], ['Cucumber', 'Species']));
  Given('a {string} with a doc string:', (name, text) => assert.match(name + text, /^CucumberCucumis/));
  Given('the following table is transposed:', (table) => { world.table = table.transpose(); });
  Given('it should be:', (table) => assert.deepEqual(world.table, table));

  Given(/^there are (\\d+) (cucumbers|friends)$/, (count, what) => { world[what] = count; });
  Given('I eat {int} cucumbers', (count) => { world.cucumbers -= count; });
  Given('I should have {int} cucumbers', (count) => assert.equal(world.cucumbers, count));
  Given('each person can eat {int} cucumbers', (count) => assert.equal(Math.trunc(world.cucumbers / (world.friends + 1)), count));

  Given('the customer has {int} cents', (cents) => { world.cents = cents; });
  Given(/^there are (no )?chocolate bars in stock$/, (none) => { world.inStock = !none; });
  Given('the customer tries to buy a {int} cent chocolate bar', (price) => { world.sold = world.inStock && price <= world.cents; });
  Given(/^the sale should (not )?happen$/, (not) => assert.equal(world.sold, !not));

  defineParameterType({ name: 'route', regexp: /(\\w+)-(\\w+)/, transformer: (...ends) => ends });
  Given('{route} has been delayed', (route) => assert.deepEqual(route, ['LHR', 'CDG']));
  Given('{airport} is closed because of a strike', (airport) => {});
  const tries = { second: -2, third: -3 };
  Given('a step that passes the {word} time', (nth) => assert.equal(++tries[nth], 0));

  Given(/^the string "(.*)" is attached as "(.*)"( before a failure)?$/, (text, type, fails) => { world.attach(text, type); assert.ok(!fails); });
  Given('the string {string} is logged', (text) => world.log(text));
  Given('the following string is attached as {string}:', (type, text) => world.attach(text, type));
  Given('an array with {int} bytes is attached as {string}', (length, type) => world.attach(Buffer.from(Array.from({ length }, (_, at) => at)), type));
  Given('a link to {string} is attached', (url) => world.link(url));
  Given('a PDF document is attached and renamed', () => world.attach(file('document.pdf'), { fileName: 'renamed.pdf', mediaType: 'application/pdf' }));
  Given(/^a (JPEG|PNG) image is attached$/, (kind, done) => world.attach(file('cucumber.' + kind.toLowerCase()), 'image/' + kind.toLowerCase(), done));
  Given('text with ANSI escapes is logged', () => {
    const colours = [31, 91, 33, 32, 34, 95, 35];
    world.log('This displays a ' + [...'rainbow'].map((letter, at) => '\\x1b[' + colours[at] + 'm' + letter + '\\x1b[0m').join(''));
  });
  Given('we use a data table and attach something and then {word}', (word, table) => {
    world.log('We are logging some plain text (' + word + ')');
    assert.notEqual(word, 'fail');
  });`;

const AROUND = hooks('Before', PASS) + hooks('After', PASS);
const PICTURE = "() => world.attach(file('cucumber.svg'), 'image/svg+xml')";

const HOOKS = {
  'global-hooks': hooks('BeforeAll', PASS, PASS) + hooks('AfterAll', PASS, PASS),
  'global-hooks-afterall-error': hooks('BeforeAll', PASS, PASS) + hooks('AfterAll', PASS, FAIL, PASS),
  'global-hooks-beforeall-error': hooks('BeforeAll', PASS, FAIL, PASS) + hooks('AfterAll', PASS, PASS),
  'global-hooks-attachments': ['BeforeAll', 'AfterAll']
    .map((kind) => hooks(kind, `function () { this.attach('Attachment from ${kind} hook'); }`))
    .join(''),
  hooks: AROUND,
  'hooks-named': AROUND,
  'hooks-undefined': AROUND,
  'hooks-attachment': hooks('Before', PICTURE) + hooks('After', PICTURE),
  'hooks-conditional':
    hooks('Before', `'@passing-hook', ${PASS}`, `'@fail-before', ${FAIL}`) +
    hooks('After', `'@fail-after', ${FAIL}`, `'@passing-hook', ${PASS}`),
  'hooks-skipped':
    hooks('Before', PASS, "'@skip-before', () => 'skipped'", PASS) +
    hooks('After', PASS, "'@skip-after', () => 'skipped'", PASS),
  'skipped-failing-hook': hooks('After', FAIL),
};

const OWN = {
  ambiguous: `Given(/^a step with/, ${PASS}); Given(/ with /, ${PASS});`,
  'regular-expression':
    'Given(/^a (\\w+)(?: and a (\\w+))?(?: and a (\\w+))?$/, (one, two, three) => assert.ok(one));',
};

function stepsOf(sample: string): string {
  return OWN[sample] ?? COMMON + (HOOKS[sample] ?? '');
}

export const kitSamples = () => fs.readdirSync(KIT);

export const readSample = (sample: string, name: string) =>
  fs.readFileSync(path.join(KIT, sample, name), 'utf8');

export function kitSuite(sample: string): Suite {
  const folder = path.join(KIT, sample);
  const read = (name: string) => readSample(sample, name);
  const names = fs.readdirSync(folder);
  const flags = names.filter((name) => name.endsWith('.arguments.txt')).map(read);
  return {
    steps: `const kit = (name) => require('node:path').join(${JSON.stringify(folder)}, name);${stepsOf(sample)}`,
    feature: Object.fromEntries(
      names.filter((name) => /\.feature(\.md)?$/.test(name)).map((name) => [name, read(name)]),
    ),
    retries: Number(/--retry (\d+)/.exec(flags.join())?.[1] ?? 0),
  };
}
