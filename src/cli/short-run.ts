import { setFlagsFromString } from 'node:v8';

/**
 * Tunes V8 for a run that is over in a moment: a young heap that grows touches memory that it then hardly reuses, and
 * inlining makes optimised code arrive too late. V8's flags change between versions, so only the measured one gets them.
 */
export function tuneForShortRun() {
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--semi-space-growth-factor=1 --no-turbo-inlining');
}
