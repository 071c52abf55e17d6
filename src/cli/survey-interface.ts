// The interface that `check` and `steps` give Mocha: ours, but where Mocha would run, it reports and ends.
import { writeFileSync } from 'node:fs';
import { bindInterface } from '../bind';
import { findMocha, optionsOf } from '../mocha/host';
import { aroundRun } from '../mocha/run';
import { survey } from './survey';

export = function surveyInterface(root: Mocha.Suite): void {
  bindInterface(root);
  aroundRun(findMocha(root), root, (mocha) => {
    const report = (): never => {
      writeFileSync(process.env.FREDASTAIRE_SURVEY_FILE!, JSON.stringify(survey(root, mocha.files)));
      // A step file may have opened something that would keep the process alive.
      process.exit(0);
    };
    if (optionsOf(mocha).delay) root.once('run', report);
    else report();
    return undefined;
  });
};
