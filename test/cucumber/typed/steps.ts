import { Readable } from 'node:stream';
import {
  After,
  AfterAll,
  AfterStep,
  Before,
  BeforeAll,
  BeforeStep,
  context,
  DataTable,
  defineParameterType,
  defineStep,
  Given,
  setDefaultTimeout,
  setDefinitionFunctionWrapper,
  setWorldConstructor,
  Status,
  Then,
  When,
  world,
  World,
  type IContext,
  type ITestCaseHookParameter,
  type ITestStepHookParameter,
  type IWorld,
  type IWorldOptions,
} from 'fredastaire/cucumber';

interface Parameters {
  url: string;
}

interface Shopping extends World<Parameters> {
  basket?: string[];
}

class Shop extends World<Parameters> implements Shopping {
  basket: string[] = [];

  constructor(options: IWorldOptions<Parameters>) {
    super(options);
    this.log(this.parameters.url);
  }
}

setWorldConstructor(Shop);
setDefaultTimeout(1000);
setDefinitionFunctionWrapper((fn: () => void) => fn);
defineParameterType({
  name: 'day',
  regexp: [/\d+/],
  transformer: (text) => new Date(text),
  useForSnippets: false,
});

Given('a {word}', function (this: Shop, name: string) {
  this.basket.push(name);
  // @ts-expect-error a world that is declared is checked
  this.trolley = [];
});
Given<Shopping>(/^b$/, { timeout: -1, wrapperOptions: { retry: 2 } }, function () {
  return this.basket?.length;
});
When('c', async function (table: DataTable, done) {
  this.anything = table.transpose().hashes()[0];
  await this.attach(Readable.from([]), { mediaType: 'text/plain', fileName: 'c.txt' });
  this.attach(Buffer.from(''), 'image/png');
  this.link('https://example.com');
  done();
});
Then('d', () => world.anything);
defineStep('e', function (this: IWorld<Parameters>) {
  return this.parameters.url;
});

Before({ tags: '@a', name: 'a', timeout: 1 }, function (this: Shop, { pickle }: ITestCaseHookParameter) {
  this.basket = pickle.tags.map(({ name }) => name);
});
After('@a', async function (this: Shop, { result, gherkinDocument, willBeRetried, error }) {
  if (result?.status === Status.FAILED && !willBeRetried) {
    this.log(`${gherkinDocument.feature?.name} ${error}`);
  }
  if (result?.status === 'PASSED') this.log(String(result.duration.seconds));
  // @ts-expect-error there is no such status
  this.log(Status.BROKEN);
});
BeforeStep(({ pickleStep }) => pickleStep.text);
AfterStep({ tags: '@a' }, ({ result }: ITestStepHookParameter) => result.status === Status.SKIPPED);
BeforeAll({ timeout: 1 }, async function () {
  this.parameters.url = 'here';
});
AfterAll(() => (context as IContext<Parameters>).parameters.url);
