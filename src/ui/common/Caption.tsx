import { PHASE_LABELS, whyPhase } from '../../explain/narration';
import { currentRow, drawnKernel } from '../../store/derived';
import { useStore } from '../../store/state';
import { Chip, PHASE_TONES } from './tones';

/** Tells what is happening, and why, while the timeline is out of sight. */
export function Caption({ className }: { className: string }) {
  const row = useStore(currentRow);
  const kernel = useStore(drawnKernel);
  return (
    row && (
      <div className={className}>
        <p className="font-medium">
          {row.phase && (
            <Chip tone={PHASE_TONES[row.phase]} className="mr-2">
              {PHASE_LABELS[row.phase]}
            </Chip>
          )}
          {row.text}
        </p>
        {row.phase && <p className="text-muted max-md:hidden">{whyPhase(kernel, row.phase)}</p>}
      </div>
    )
  );
}
