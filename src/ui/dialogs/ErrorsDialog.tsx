import { useState } from 'react';
import { readErrorLines } from '../../explain/error-lines';
import { diagnose } from '../../explain/findings';
import { CAPTURE_COMMAND } from '../../explain/verdicts';
import { findingsOf } from '../../store/derived';
import { isOwnMachine } from '../../store/session';
import { showDialog, useStore } from '../../store/state';
import { Button } from '../common/Button';
import { Command } from '../common/Command';
import { FindingNote } from '../common/FindingNote';
import { Callout } from '../common/tones';
import { useOpener } from './use-opener';

export function ErrorsDialog() {
  const session = useStore((state) => state.session);
  const looseErrors = useStore((state) => state.looseErrors);
  const [text, setText] = useState('');
  const { error, open } = useOpener();
  const isOwn = isOwnMachine(session);
  const findings = isOwn ? findingsOf(session) : diagnose(readErrorLines(looseErrors));
  return (
    <>
      <textarea
        aria-label="Error lines"
        rows={3}
        spellCheck={false}
        placeholder="Paste a line or a whole log, from dmesg, QEMU, libvirt, Proxmox or a shell"
        value={text}
        onChange={({ target }) => setText(target.value)}
        className="field block w-full py-1.5 font-mono text-xs"
      />
      {error && (
        <Callout tone="bad" role="alert">
          {error}
        </Callout>
      )}
      <Button look="primary" disabled={!text.trim()} onClick={() => open([text], 'either')}>
        Explain
      </Button>
      <div aria-live="polite" className="space-y-2">
        {findings.map((finding) => (
          <FindingNote key={finding.text} finding={finding} />
        ))}
      </div>
      {!isOwn && (
        <>
          <p>
            The machine on show is made up, so only the general cause can be given. For the cause on yours, and a fix,
            run this there and open its file:
          </p>
          <Command text={CAPTURE_COMMAND} />
          <Button onClick={() => showDialog('import')}>Open my machine</Button>
        </>
      )}
    </>
  );
}
