import { render } from 'preact';
import { resume } from './state/memory.ts';
import './styles/index.css';
import { App } from './ui/app.tsx';

render(<App />, document.body);
resume();
