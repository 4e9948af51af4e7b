import { toScenario } from '../scenario';
import recoveryAgainstRemove from './recovery-against-remove.json';
import removeAgainstVfs from './remove-against-vfs.json';
import resetAgainstVfs from './reset-against-vfs.json';
import unbindAgainstVfio from './unbind-against-vfio.json';
import unlockOrder2013 from './unlock-order-2013.json';
import unplugAgainstSlotReset from './unplug-against-slot-reset.json';

/** Races that real kernels have or had. */
export const KNOWN_RACES = [
  resetAgainstVfs,
  removeAgainstVfs,
  unplugAgainstSlotReset,
  unbindAgainstVfio,
  recoveryAgainstRemove,
  unlockOrder2013,
].map((data) => toScenario(data));
