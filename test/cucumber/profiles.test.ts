import { expect } from 'chai';
import { CucumberProject } from './compare';
import { theirSteps } from './shop';

describe('fredastaire cucumber --failed', () => {
  for (const mode of [[], ['--parallel', '2']]) {
    it(`belongs to one configuration file and its profiles ${mode[0] ?? ''}`, async () => {
      const profile = (broken: string) => ({ worldParameters: { broken } });
      const project = new CucumberProject({
        'features/steps.js': theirSteps(`Given('the {word}', function (name) {
          console.log('ran', name);
          if (this.parameters.broken === name) throw new Error('broken');
        });`),
        'features/a.feature': 'Feature: F\nScenario: A\nGiven the menu\nScenario: B\nGiven the sidebar',
        'cucumber.json': JSON.stringify({ default: profile('menu'), desktop: profile('sidebar') }),
        'other.json': JSON.stringify({ default: profile('none') }),
      });
      const ran = async (...args: string[]) => {
        const { out, code } = await project.ours([...mode, ...args]);
        return [code, ...out.match(/(?<=^ran )\w+/gm).sort()].join(' ');
      };
      await ran();
      await ran('-p', 'desktop');
      expect(await ran('--config', 'other.json', '--failed')).to.equal('0 menu sidebar');
      expect(await ran('-c', './cucumber.json', '-p', 'default', '--failed')).to.equal('1 menu');
      expect(await ran('--profile', 'desktop', '--failed')).to.equal('1 sidebar');
    });
  }
});
