// Written for cucumber-js. Only the import has changed, here and in steps.ts.
import { After, Before, setWorldConstructor, Status, World } from '@cucumber/cucumber';

export class Station extends World<{ ports: number }> {
  ports: (string | null)[] = Array.from({ length: this.parameters.ports }, () => null);
  answer: number | 'wait' | undefined;

  dock(ship: string): void {
    const free = this.ports.indexOf(null);
    if (free >= 0) this.ports[free] = ship;
    this.answer = free >= 0 ? free + 1 : 'wait';
  }
}

setWorldConstructor(Station);

Before('@busy', function (this: Station) {
  this.ports.fill('a freighter');
});

After(function (this: Station, { result }) {
  if (result?.status === Status.FAILED) this.attach(JSON.stringify(this.ports), 'application/json');
});
