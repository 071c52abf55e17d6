// An entry of its own, which the interface loads only for a run that selects, orders or keeps a ledger.
export { keepLedger } from './ledger';
export { readSelectionSettings, Selector } from './selector';
