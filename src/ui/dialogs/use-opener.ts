import { useState } from 'react';
import type { Given } from '../../store/jobs.worker';
import { messageOf } from '../../store/notices';
import { type OpenMode, openGiven } from '../../store/opening';

/** Opens input from a dialog. An error is kept for the dialog to show, beside the text that caused it. */
export function useOpener() {
  const [error, setError] = useState<string>();
  function open(given: Given[], mode: OpenMode) {
    setError(undefined);
    openGiven(given, mode).catch((caught) => setError(messageOf(caught)));
  }
  return { error, open };
}
