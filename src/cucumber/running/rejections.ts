import { listeners } from '../../../steps/platform';
import { shared } from '../../../steps/shared';
import { doesUserHearRejections } from '../../process/listeners';

const { listener } = shared('rejections as errors', () => ({ listener: onRejection }));

/**
 * Under cucumber-js, Node makes an uncaught error of any unhandled rejection, which stops the step that is running.
 * Our own rule lets that step go on, and `allow` can turn our rule off.
 */
export function failOnRejections(isOn: boolean): void {
  if (isOn === listeners.of('unhandledRejection').includes(listener)) return;
  if (isOn) listeners.add('unhandledRejection', listener);
  else listeners.remove('unhandledRejection', listener);
}

function onRejection(reason: unknown): void {
  // Thrown from here, it would keep Node from telling of the rejections after it.
  if (!doesUserHearRejections(listener)) {
    process.nextTick(() => {
      throw reason;
    });
  }
}
