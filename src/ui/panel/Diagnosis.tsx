import type { Finding } from '../../explain/findings';
import { FindingNote } from '../common/FindingNote';
import Fixes from './Fixes';
import type { DeviceProps } from './parts';

/** The user's error lines about a function: their causes, and what would help. */
export default function Diagnosis({ findings, ...props }: DeviceProps & { findings: Finding[] }) {
  return (
    <div className="space-y-2">
      <h3 className="heading">Your error</h3>
      {findings.map((finding) => (
        <FindingNote key={finding.text} finding={finding} />
      ))}
      <h3 className="heading pt-1">Fixes that work in the model</h3>
      <Fixes {...props} findings={findings} />
    </div>
  );
}
