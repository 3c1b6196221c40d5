import { Lock, Play } from 'lucide-preact';
import type { JSX } from 'preact';
import { Preview } from '../stage/stage.tsx';
import { preview } from '../state/glimpses.ts';
import { opening, openSample } from '../state/session.ts';
import { chooseFiles } from './choose-files.ts';

/** The first screen. */
export function Welcome(): JSX.Element {
  if (opening.progress.value && preview.value) {
    return (
      <div class="stage">
        <Preview />
      </div>
    );
  }
  return (
    <div class="welcome">
      <div class="drop-zone">
        <Emblem />
        <h1>Drop a video, photos or a folder</h1>
        <p>rollstitch straightens what the rolling shutter bent, steadies video and stitches panoramas.</p>
        <div class="choices">
          <button class="button primary" onClick={() => chooseFiles('files')}>
            Choose files
          </button>
          <button class="button" onClick={() => chooseFiles('folder')}>
            Choose a folder
          </button>
          <button class="button" onClick={openSample}>
            <Play />
            Try the sample
          </button>
        </div>
      </div>
      <p class="assurance">
        <Lock />
        Nothing is uploaded. It all runs on this device.
      </p>
    </div>
  );
}

/** Skewed frames that straighten into a panorama. */
function Emblem(): JSX.Element {
  return (
    <svg class="emblem" viewBox="0 0 300 84" aria-hidden="true">
      <g class="frames">
        <rect width="52" height="60" rx="6" transform="translate(24 16) skewX(-18)" />
        <rect width="52" height="60" rx="6" transform="translate(58 8) skewX(-11)" />
        <rect width="52" height="60" rx="6" transform="translate(92 14) skewX(-5)" />
      </g>
      <rect class="whole" x="128" y="12" width="168" height="60" rx="6" />
      <path class="skyline" d="M138 60h12V42h16v10h12V36l9-10 9 10v18h14V44h20v16h12V40h18v12h14v8h12" />
      <circle class="skyline" cx="276" cy="28" r="5" />
    </svg>
  );
}
