import type { JSX } from 'preact';
import { Stage } from '../stage/stage.tsx';
import { job } from '../state/session.ts';
import { Timeline } from '../timeline/timeline.tsx';
import { Controls } from './controls.tsx';
import { DropTarget } from './drop-target.tsx';
import { Header } from './header.tsx';
import { Messages } from './messages.tsx';
import { Welcome } from './welcome.tsx';

/** The whole page. */
export function App(): JSX.Element {
  const current = job.value;
  return (
    <>
      <Header job={current} />
      <main>
        {current ? <Stage job={current} /> : <Welcome />}
        <Messages />
      </main>
      {current && (
        <footer>
          <Controls job={current} />
          <Timeline job={current} />
        </footer>
      )}
      <DropTarget />
    </>
  );
}
