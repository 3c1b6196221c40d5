import { CircleHelp } from 'lucide-preact';
import type { JSX } from 'preact';
import { methods } from '../state/session.ts';
import { Dialog } from './dialog.tsx';

const VIEWS = {
  Video: 'The clip as taken and corrected. Smooth follows the camera gently, and Lock holds it as a tripod would.',
  Panorama: 'For a camera that turns or travels sideways, and for photos that overlap. Level, crop and save it.',
  Compare: 'The chosen method against another, or a table of all.',
  Frame: 'One frame close up, with its matches and the mesh of its warp.',
};
const SETTINGS = {
  Trim: 'Drag the handles at the ends of the filmstrip. A short part is quicker, and often better.',
  Readout: 'The share of a frame’s time that the sensor takes from its first line to its last. Empty, it is found.',
  Mask: 'Paint over what is not scenery. It is then not tracked, and not drawn into a panorama.',
  Marks: 'Above the filmstrip, a bar is a frame that was used, a drop one that is pinned, and a cross one left out.',
};
const KEYS = {
  Space: 'Play or pause.',
  Arrows: 'Step by a frame, or move what has the focus.',
  '+  −  0': 'Zoom in, zoom out, fit.',
  Escape: 'Cancel.',
};

/** What the views, the settings and the methods are. */
export function HelpDialog(): JSX.Element {
  const summaries = Object.fromEntries(methods.value.map(({ name, summary }) => [name, summary]));
  const topics = Object.entries({ Views: VIEWS, Settings: SETTINGS, Keys: KEYS, Methods: summaries });
  return (
    <Dialog label="Help" icon={<CircleHelp />} title="Help">
      {topics
        .filter(([, terms]) => Object.keys(terms).length > 0)
        .map(([topic, terms]) => (
          <section key={topic} class="glossary">
            <h3>{topic}</h3>
            <dl>{Object.entries(terms).map(([term, meaning]) => [<dt>{term}</dt>, <dd>{meaning}</dd>])}</dl>
          </section>
        ))}
    </Dialog>
  );
}
