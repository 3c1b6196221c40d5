import { render } from 'preact';
import { LANES } from './state/lane.ts';
import { resume } from './state/memory.ts';
import './styles/index.css';
import { App } from './ui/app.tsx';

render(<App />, document.body);
resume();
LANES.opening.prepare();
LANES.stitching.prepare();
