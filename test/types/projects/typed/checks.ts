import { expect } from 'chai';
import { addSteps, eventually, oncePerRun, step, type Chain } from 'fredastaire';

declare const list: { id: number; isPaid: boolean }[];

const checks = addSteps({
  'it asserts': () => {},
  'it asserts later': async () => {},
  'it compares': () => list.length > 0,
  'it compares later': async () => list.some(({ isPaid }) => isPaid),
  'it asks chai': () => expect(list).to.be.empty,
  'it asks a step': () => step('it compares'),
  'it parses': () => JSON.parse('1'),
  'it gives anything': (): unknown => list,
  'it matches': () => /a/.exec('b'),
  'it objects': () => (list.length > 0 ? false : undefined),
  'it finds': () => list.find(({ isPaid }) => isPaid),
  'it finds {int} later': async (id) => list.find((each) => each.id === id),
  'the first is paid': () => list.at(0)?.isPaid,
  'it finds once': oncePerRun(() => list.at(0)),
});
type Checks = typeof checks;
declare module 'fredastaire' {
  interface Steps extends Checks {}
}

eventually(checks['it asserts']);
eventually(checks['it asserts later']);
eventually(checks['it compares']);
eventually(checks['it compares later']);
eventually(checks['it asks chai']);
eventually(checks['it asks a step']);
eventually(checks['it parses']);
eventually(checks['it gives anything']);
eventually(checks['it matches']);
eventually(checks['it objects']);
export const patiently = <Fn extends () => unknown>(fn: Fn): Fn => eventually(fn, { timeout: 9000 });
// @ts-expect-error: it passes when it finds nothing
eventually(() => list.find(({ isPaid }) => isPaid));
// @ts-expect-error: so does its promise
addSteps({ 'order {int} is there': eventually(async (id) => list.find((each) => each.id === id)) });
// @ts-expect-error: it passes with an empty list
eventually(() => list.at(0)?.isPaid);

const thusLogged: typeof thus = (text, ...data) => thus(text, ...data);
export const keywords: (typeof given)[] = [given, thus];
export const chain: Chain = thusLogged('it compares');

describe('a check', () => {
  given('it finds').and('it finds 1 later');
  thus('it asserts').and('it asserts later').and('it compares').and('it compares later').and('it asks chai');
  thus('it asks a step').and('it parses').and('it gives anything').but('it matches').but('it objects');
  // @ts-expect-error: it passes when it finds nothing
  thus('it finds');
  // @ts-expect-error: so does its promise
  given('it asserts').thus('it finds 1 later');
  // @ts-expect-error: after a thus, `and` is a check
  thus('it asserts').and('the first is paid');
  // @ts-expect-error: through oncePerRun
  thus('it finds once');
  // @ts-expect-error: misspelt
  thus('it asserst');
});
