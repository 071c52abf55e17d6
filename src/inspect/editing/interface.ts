// The interface that the language server gives Mocha: ours, except that it answers questions in place of running the tests.
import { workingDirectory } from '../../../steps/platform';
import { bindInterface } from '../../bind';
import { adapterOf } from '../../declare/feature-rules';
import { findMocha, optionsOf } from '../../mocha/host';
import { aroundRun } from '../../mocha/run';
import { realPath } from '../../plan/paths';
import { PlanReader } from '../../plan/reader';
import { isProjectFile } from '../../declare/imports';
import { loadedFiles } from '../loaded-files';
import { reportDeclaredMistakes } from '../judge';
import { declaredUses } from '../uses';
import { serve } from './serve';

export = function editingInterface(root: Mocha.Suite): void {
  bindInterface(root);
  aroundRun(findMocha(root), root, (mocha) => {
    const begin = (): never => {
      reportDeclaredMistakes(root, false);
      return serve({
        folder: workingDirectory(),
        features: (mocha.options as { fredastaireFeatures: string[] }).fredastaireFeatures,
        code: [...loadedFiles(), ...mocha.files.map((file) => realPath(file)).filter(isProjectFile)],
        declared: declaredUses(new PlanReader(root, mocha.files)),
        dialect: { isPlain: adapterOf(root, '') !== undefined },
      });
    };
    return optionsOf(mocha).delay ? void root.once('run', begin) : begin();
  });
};
