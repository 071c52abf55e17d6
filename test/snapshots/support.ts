import fs from 'node:fs';
import path from 'node:path';
import { PNG } from 'pngjs';
import { LoggedProject } from '../fixtures/support';

export const UPDATE = '--update-snapshots';

export class SnapshotProject extends LoggedProject {
  /** The paths of all snapshots, from the project's folder. */
  get files() {
    const all = fs.readdirSync(path.join(this.project.dir, 'test'), { recursive: true, withFileTypes: true });
    return all
      .filter((entry) => entry.isFile() && entry.parentPath.includes('__snapshots__'))
      .map((entry) => path.relative(this.project.dir, path.join(entry.parentPath, entry.name)))
      .sort();
  }

  get texts() {
    return this.files.map((file) => this.project.read(file)).sort();
  }
}

/** A white PNG, whose first `dark` pixels are a shade darker. */
export function picture(width: number, height: number, dark = 0) {
  const png = new PNG({ width, height });
  png.data.fill(255);
  for (let at = 0; at < dark; at++) png.data[at * 4] = 254;
  return PNG.sync.write(png);
}
