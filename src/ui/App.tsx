import { ReactFlowProvider } from '@xyflow/react';
import { lazy, Suspense, useEffect } from 'react';
import { useStore } from '../store/state';
import { Canvas } from './canvas/Canvas';
import { Guarded } from './common/Guarded';
import { Dock } from './dock/Dock';
import { Notices } from './Notices';
import { Panel } from './panel/Panel';
import { TopBar } from './top-bar/TopBar';

const Dialogs = lazy(() => import('./dialogs/Dialogs'));
const LessonBar = lazy(() => import('./lesson/LessonBar'));

export function App() {
  const isOpen = useStore(({ openings }) => openings > 0);
  const inLesson = useStore(({ lesson }) => Boolean(lesson));
  const dialog = useStore((state) => state.dialog);
  const presenting = useStore((state) => state.presenting);
  useEffect(() => {
    document.documentElement.toggleAttribute('data-presenting', presenting);
  }, [presenting]);

  return (
    <div className="flex min-h-dvh flex-col md:h-dvh">
      <TopBar />
      <main className="grid min-h-0 flex-1 grid-cols-1 md:grid-cols-[minmax(0,1fr)_clamp(20rem,30vw,27rem)] md:grid-rows-[auto_minmax(0,1fr)_auto]">
        <div className="min-w-0">
          {inLesson && (
            <Guarded>
              <LessonBar />
            </Guarded>
          )}
        </div>
        <div className="relative h-[52dvh] min-w-0 md:col-start-1 md:h-auto">
          {isOpen && (
            <Guarded>
              <ReactFlowProvider>
                <Canvas />
              </ReactFlowProvider>
            </Guarded>
          )}
        </div>
        {isOpen && <Panel />}
        {isOpen && <Dock />}
      </main>
      <Notices />
      <Suspense>{dialog && <Dialogs name={dialog} />}</Suspense>
    </div>
  );
}
