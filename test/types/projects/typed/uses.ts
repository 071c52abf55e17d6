import { across, given as imported, lazy, world } from 'fredastaire';
import { exactly } from './steps';

describe('what compiles', () => {
  given('a user', { name: 'root' }).and('a clean slate').when('a slow start').but('a context');
  imported('some options');
  given('some options', { loud: true });
  given('a limit').and('a limit', 3).and('a callback');
  given('I have 3 cukes').and('I have -3 cukes').and('2 more');
  given('root pays 1.5 for "a big cuke"').and("root pays 2 for 'it'");
  given('I eat 1 thing in the kitchen', { fast: true });
  given('I drink 2 things at the kitchen', { fast: true });
  given('1 probe is lost').and('2 probes in orbit are lost');
  given('the note says any words at all in the end');
  given('the sky is deep blue').and('it costs $5').and('the id is 12');
  given('a path a/b (3) {x}').and('a/b (c)');
  given('the body is {"a": 1}', { strict: true });
  given('the database is up', { size: 1 }).and('a pool of 3');
  given('an order', { total: '3' }).and('order number 7', { paid: true });
  given('I wait 5 ms');
  given('a user', across([{ name: 'a' }]));
  given(
    'a user',
    lazy((world) => world.user),
  );
  given(
    'a user',
    lazy(async () => across([world.user])),
  );
  for (const count of [1, 2]) given(`I have ${count} cukes`);
  for (const count of [1, 2] as const) given(`I have ${count} cukes`);
  for (const what of ['a b', 'c']) given(`root pays 1 for "${what}"`);
  thus('a clean slate').and('I have 3 cukes');
  it('reads the world', () => exactly<string>()(world.user.name));
  it.failing('is known', () => {});
  describe.isolated.only('apart', function () {
    this.timeout(1);
  });
});

describe('what does not', () => {
  // @ts-expect-error: misspelt
  given('a usr');
  // @ts-expect-error: misspelt, in a chain
  given('a clean slate').and('a usr');
  // @ts-expect-error: misspelt, imported
  imported('a usr');
  // @ts-expect-error: wrong data
  given('a user', { name: 3 });
  // @ts-expect-error: missing data
  given('a user');
  // @ts-expect-error: data that the step would ignore
  given('a clean slate', { name: 'root' });
  // @ts-expect-error: wrong optional data
  given('a limit', 'three');
  // @ts-expect-error: no number
  given('I have many cukes');
  // @ts-expect-error: the pattern itself
  given('I have {int} cukes');
  // @ts-expect-error: a word too many
  given('I have 3 cukes now');
  // @ts-expect-error: no quotes
  given('root pays 1.5 for it');
  // @ts-expect-error: no such alternative
  given('I cook 1 thing in the kitchen', { fast: true });
  // @ts-expect-error: wrong data after a capture
  given('I eat 1 thing in the kitchen', { fast: 1 });
  // @ts-expect-error: a literal name has no alternatives
  given('a');
  const three = lazy(() => 3);
  // @ts-expect-error: wrong lazy data
  given('a user', three);
  // @ts-expect-error: wrong targets
  given('a user', across([1]));
  // @ts-expect-error: the schema's input is a string
  given('an order', { total: 3 });
  // @ts-expect-error: wrong data through oncePerRun
  given('the database is up', { size: 'big' });
  // @ts-expect-error: one of the two is misspelt
  given('a clean slate' as 'a clean slate' | 'a usr');
  // @ts-expect-error: any string might be no step
  given('a clean slate' as string);
  // @ts-expect-error: no such key
  world.usr = 1;
});
