// How specs load, beyond what Mocha does: features, ES modules under tsx, and a spec that a worker loads during its run.
import { extname, resolve } from 'node:path';
import { gherkin } from '../../steps/libraries';
import { workingDirectory } from '../../steps/platform';
import { isFeatureFile } from '../gherkin/file-names';
import type { MochaModule } from '../mocha/host';
import { importFile, loadSpecBy, loadSpecsBy, requireOrImport, type LoadOptions } from '../mocha/loading';
import { aroundLoading } from '../mocha/run';
import { realPath } from '../plan/paths';
import type { LateSpec, LateSpecs } from '../plan/types';
import { addScenarioHooks } from '../run/extra-hooks';
import { suiteMark } from '../run/marks';
import { isEsModule, mustImportEsModules } from './es-modules';
import type * as Features from './features';
import type { SuiteBuilder } from './suite-builder';

export class SpecLoader implements LateSpecs {
  /** As Node does with a module, a feature is read once, under whatever names and links it is listed. */
  private readonly features = new Set<string>();
  private importsEsModules: boolean | undefined = undefined;
  private isLate: ((mocha: Mocha) => (spec: string) => boolean) | undefined = undefined;

  constructor(
    private readonly host: MochaModule,
    private readonly builder: SuiteBuilder,
    private readonly stepFiles: string[],
  ) {}

  /** Call it after `loadStepFiles`, so that the step files load first. */
  install(): void {
    const { host, builder } = this;
    this.acceptFeatures(builder.root);
    aroundLoading(host, builder.root, async (mocha, proceed, options?: LoadOptions) => {
      const { files } = mocha;
      if (this.isLate) mocha.files = withoutLate(files, this.isLate(mocha));
      try {
        if (!this.imports(mocha)) return await proceed();
        await loadSpecsBy(mocha, (spec) => this.load(mocha, spec, options), proceed);
      } finally {
        mocha.files = files;
      }
    });
  }

  /** Loads a step file or a spec. */
  load(mocha: Mocha, file: string, options?: LoadOptions): Promise<unknown> {
    const load = this.imports(mocha) && isEsModule(file) ? importFile : requireOrImport.bind(null, this.host);
    return load(file, options);
  }

  defer(isLate: (mocha: Mocha) => (spec: string) => boolean): void {
    this.isLate = isLate;
    suiteMark(this.builder.root).hasLateTests = true;
  }

  async loadLate(mocha: Mocha, { file, feature }: LateSpec): Promise<void> {
    const { builder } = this;
    builder.running = false;
    try {
      await loadSpecBy(mocha, file, async () =>
        feature
          ? this.declareFeature(feature.path, feature.text)
          : this.load(mocha, resolve(workingDirectory(), file)),
      );
      await builder.asyncSuites.settle();
    } finally {
      builder.running = true;
    }
    addScenarioHooks(this.host, builder.root);
  }

  private imports(mocha: Mocha): boolean {
    return (this.importsEsModules ??= this.stepFiles.some(isEsModule) && mustImportEsModules(mocha));
  }

  /**
   * Mocha requires each file, so Node must take a feature for a module. Mocha 11 would mask an error thrown from
   * there, so the file is read afterwards.
   */
  private acceptFeatures(root: Mocha.Suite): void {
    root.on('pre-require', (_context, file) => {
      if (!isFeatureFile(file)) return;
      // Not being enumerable, the ending plays no part in resolving other modules.
      Object.defineProperty(require.extensions, extname(file), {
        value: () => {},
        writable: true,
        configurable: true,
      });
    });
    root.on('require', (_exports, file) => isFeatureFile(file) && this.declareFeature(realPath(file)));
  }

  private declareFeature(path: string, text?: string): void {
    if (this.features.has(path)) return;
    this.features.add(path);
    loadFeatures().declareFeature(this.builder, path, text);
  }
}

function withoutLate(files: string[], isLate: (spec: string) => boolean): string[] {
  // By the time that their code is needed, a hook may have mocked the disk.
  if (files.some(isFeatureFile)) {
    loadFeatures();
    gherkin();
  }
  return files.filter((file) => !isLate(file));
}

/** Only a run with a feature reads the code for features. */
function loadFeatures(): typeof Features {
  return require('./features') as typeof Features;
}
