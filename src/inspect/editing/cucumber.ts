import { workingDirectory } from '../../../steps/platform';
import { loadCucumberProject } from '../../cucumber/borrowed/inspect';
import { realPath } from '../../plan/paths';
import { isProjectFile, loadedFiles } from '../files';
import { serve } from './serve';

/** Loads the package through its own cucumber-js, and answers questions about it. */
export async function serveCucumber(config: string | undefined): Promise<never> {
  const { features, support, language } = await loadCucumberProject(config ? ['--config', config] : []);
  return serve({
    folder: workingDirectory(),
    features: features.map(realPath),
    code: [...loadedFiles(), ...support.map(realPath).filter(isProjectFile)],
    declared: [],
    dialect: { isPlain: true, language },
  });
}
