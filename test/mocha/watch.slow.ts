import { expect } from 'chai';
import { mochaMajor, Project, TSCONFIG } from '../support/project';
import { useWatch } from './watching';

describe('--watch', () => {
  const watch = useWatch();

  const typed = (word: string) =>
    `import { addSteps } from 'fredastaire';\naddSteps({ a: (): void => console.log('${word}') });`;
  for (const [loader, mode] of [['require=ts-node/register'], ['import=tsx'], ['import=tsx', '--parallel']]) {
    it(`picks up an edited TypeScript step file with ${loader} ${mode ?? ''}`, async function () {
      const project = new Project({
        '.mocharc.json': JSON.stringify({ 'node-option': [loader], extension: ['ts'], jobs: 2 }),
        'tsconfig.json': TSCONFIG,
        'steps.ts': typed('first'),
        'test/a.ts': "thus('a');",
      });
      const node = parseInt((await project.node(['-p', 'process.versions.node'])).stdout);
      // There, Node's own type stripping takes the file before ts-node can, and as an ES module.
      if (loader.includes('ts-node') && mochaMajor === 10 && node >= 22) this.skip();
      const next = watch(project, mode ? [mode] : []);
      expect(await next({}, 'first')).to.include('1 passing');
      expect(await next({ 'steps.ts': typed('second') }, 'second')).to.include('1 passing');
    });
  }
});
