import assert from 'node:assert/strict';
import { Given, Then, When, type DataTable } from '@cucumber/cucumber';
import type { Station } from './world';

Given('these ships have docked', function (this: Station, ships: DataTable) {
  for (const { name } of ships.hashes()) this.dock(name);
});

When('{string} asks to dock', function (this: Station, ship: string) {
  this.dock(ship);
});

When('{string} leaves', function (this: Station, ship: string) {
  this.ports[this.ports.indexOf(ship)] = null;
});

Then(/^it is given port (\d+)$/, function (this: Station, port: number) {
  assert.equal(this.answer, port);
});

Then('it has to wait', function (this: Station) {
  assert.equal(this.answer, 'wait');
});
