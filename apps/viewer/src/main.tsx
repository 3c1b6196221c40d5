import { render } from 'preact';
import { open } from './state/session.ts';
import { servedSource } from './state/sources.ts';
import './styles/index.css';
import { App } from './ui/app.tsx';

render(<App />, document.body);
open(servedSource);
