import { batch } from '@preact/signals';
import { TriangleAlert } from 'lucide-preact';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { FRESH_PANORAMA, type Job } from '../job.ts';
import type { Stitched } from '../results.ts';
import { frameAt, partPath, seamPath } from '../seams.ts';
import { offers } from '../state/details.ts';
import { change, type Result } from '../state/session.ts';
import { shortfallOf } from '../state/shortfall.ts';
import { mode, pickedFrame, reachFrame, tool } from '../state/view.ts';
import { Switch } from '../ui/fields.tsx';
import { Segments } from '../ui/segments.tsx';
import { CropTool } from './crop-tool.tsx';
import { Bitmap } from './fitted.tsx';
import { LevelTool } from './level-tool.tsx';
import { LookAround } from './look-around.tsx';
import { Panes } from './panes.tsx';

/** The panorama, and the tools that finish it. */
export function PanoramaView({ job, result }: { job: Job; result: Result }): JSX.Element {
  return (
    <>
      <Shortfall result={result} />
      <div class="toolbar">
        <Segments
          label="Tool"
          value={tool.value}
          onChange={(value) => (tool.value = value)}
          choices={[
            { value: 'explore', label: 'View' },
            { value: 'around', label: 'Look around' },
            { value: 'level', label: 'Level' },
            { value: 'crop', label: 'Crop' },
            { value: 'seams', label: 'Seams' },
          ]}
        />
        <Switch
          label="Remove passers-by"
          value={job.settings.removeMovers}
          onChange={(removeMovers) => change({ removeMovers })}
        />
      </div>
      <Tool job={job} result={result} />
      <Offers result={result} />
    </>
  );
}

/** The way out for a clip that makes no panorama. */
export function StabiliseInstead(): JSX.Element {
  const stabilise = (): void =>
    batch(() => {
      mode.value = 'video';
      change({ method: 'auto', stabilize: 'smooth' });
    });
  return (
    <button class="button primary" onClick={stabilise}>
      Stabilise it instead
    </button>
  );
}

function Tool({ job, result }: { job: Job; result: Result }): JSX.Element {
  const { panorama } = result;
  if (tool.value === 'level') return <LevelTool job={job} result={result} />;
  if (tool.value === 'crop') return <CropTool job={job} result={result} />;
  if (tool.value !== 'around') return <Explore panorama={panorama} withSeams={tool.value === 'seams'} />;
  if ('horizonY' in panorama.projection) return <LookAround panorama={panorama} />;
  const canCurve = job.settings.projection !== 'spherical' && panorama.focalPx !== undefined;
  return (
    <div class="placeholder">
      <h2>This panorama has no inside</h2>
      <p>
        Looking around needs a cylinder or a sphere.{' '}
        {canCurve ? `Its projection is ${panorama.projection.kind}.` : 'A camera that travels makes a flat mosaic.'}
      </p>
      {canCurve && (
        <button class="button" onClick={() => change({ projection: 'spherical' })}>
          Draw it on a sphere
        </button>
      )}
    </div>
  );
}

function Explore({ panorama, withSeams }: { panorama: Stitched; withSeams: boolean }): JSX.Element {
  const { pyramid, width, height } = panorama;
  const map = withSeams ? panorama.frameMap : undefined;
  const seams = useMemo(() => map && seamPath(map), [map]);
  const marks = map && (
    <g transform={`translate(-0.5 -0.5) scale(${width / map.width} ${height / map.height})`}>
      <path class="part" d={partPath(map, pickedFrame.value)} />
      <path class="halo" d={seams} />
      <path class="seams" d={seams} />
    </g>
  );
  return (
    <>
      <Panes
        first={{
          name: 'Panorama',
          pyramid,
          marks,
          onTap: ({ x, y }) => map && reachFrame(frameAt(map, { x: x / width, y: y / height }) ?? pickedFrame.value),
        }}
      />
      {map && <p class="legend">Click a part to pick its frame. You can then leave it out.</p>}
    </>
  );
}

function Shortfall({ result }: { result: Result }): JSX.Element | null {
  const cause = shortfallOf(result);
  if (!cause) return null;
  return (
    <div class="banner" role="alert">
      <TriangleAlert />
      <p>
        <strong>This clip makes a poor panorama.</strong> {cause} For a panorama, stand still and turn, or trim to a
        part where you did.
      </p>
      <StabiliseInstead />
    </div>
  );
}

/** Pinning one of a panorama's frames chooses it, here as on the command line. */
function Offers({ result: { clip, panorama } }: { result: Result }): JSX.Element | null {
  const { value: all = [] } = offers.outcome.value;
  if (all.length < 2) return null;
  return (
    <div class="offers" role="group" aria-label="Panoramas">
      {all.map(({ frames, thumbnail }, i) => (
        <button
          key={frames[0]}
          class="button"
          aria-pressed={panorama.usedFrames.some((index) => frames.includes(index))}
          onClick={() => change({ ...FRESH_PANORAMA, pin: [frames[frames.length >> 1]] })}
        >
          <Bitmap bitmap={thumbnail} />
          <span>
            Panorama {i + 1}
            <small>
              {clip.kind === 'video' ? `from ${clip.frames[frames[0]].time.toFixed(1)} s` : `${frames.length} photos`}
            </small>
          </span>
        </button>
      ))}
    </div>
  );
}
