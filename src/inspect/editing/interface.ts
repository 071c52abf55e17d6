// The interface that the language server gives Mocha: ours, but where Mocha would run, it answers questions.
import { workingDirectory } from '../../../steps/platform';
import { bindInterface } from '../../bind';
import { foreignWay } from '../../declare/feature-rules';
import { isFeatureFile } from '../../gherkin/file-names';
import { findMocha, optionsOf } from '../../mocha/host';
import { aroundRun } from '../../mocha/run';
import { realPath } from '../../plan/paths';
import { PlanReader } from '../../plan/reader';
import { isProjectFile, loadedFiles } from '../files';
import { reportDeclaredMistakes } from '../mistakes';
import { declaredUses } from '../uses';
import { failLoad } from './fail-load';
import { serve } from './serve';

export = function editingInterface(root: Mocha.Suite): void {
  let features: string[] = [];
  // Mocha is at its first file, which is this one, and goes on through the same array.
  root.once('pre-require', (_context, _file, { files }: Mocha) => {
    features = files.filter(isFeatureFile).map((file) => realPath(file));
    files.splice(0, files.length, ...files.filter((file) => !isFeatureFile(file)));
  });
  try {
    bindInterface(root);
  } catch (error) {
    // Of an error that a step file throws here, Mocha 10 and 11 print only "null".
    failLoad(error);
  }
  aroundRun(findMocha(root), root, (mocha) => {
    const begin = (): never => {
      reportDeclaredMistakes(root, false);
      return serve({
        folder: workingDirectory(),
        features,
        code: [...loadedFiles(), ...mocha.files.map((file) => realPath(file)).filter(isProjectFile)],
        declared: declaredUses(new PlanReader(root, mocha.files)),
        dialect: { isPlain: foreignWay(root, '') !== undefined },
      });
    };
    return optionsOf(mocha).delay ? void root.once('run', begin) : begin();
  });
};
