import Mocha from 'mocha';
import fredastaire = require('fredastaire');
import addSteps = require('fredastaire/steps');
import Reporter = require('fredastaire/reporter');

addSteps({ 'a user': () => (fredastaire.world.anything = 1) });
addSteps.clearSteps();
new Mocha({ reporter: Reporter as unknown as string }).ui(fredastaire as unknown as 'bdd');

describe('with nothing declared', () => {
  given('any text').and('any data', 3);
  for (const keyword of [given, thus]) keyword('any text');
  when('a' + 'computed text');
  // @ts-expect-error: a text is a string
  given(3);
});
